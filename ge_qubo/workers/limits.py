"""The most runs that one request may list. Each is held in memory until the last has ended."""

from ge_qubo.errors import InputError

MAX_LISTED_RUNS = 1_000_000


def check_runs(option: str, repeats: int, runs_per_repeat: int) -> None:
    """Raises `InputError`, naming `option`, if so many repeats make too many runs."""
    if repeats * runs_per_repeat > MAX_LISTED_RUNS:
        most = MAX_LISTED_RUNS // runs_per_repeat
        cure = f"Give at most {most}." if most else "Use fewer instances or algorithms."
        raise InputError(
            f"{option} {repeats} makes {repeats * runs_per_repeat:,} runs, which is past the "
            f"limit of {MAX_LISTED_RUNS:,}. {cure}"
        )
