"""The formats in which figures are saved. Checking one needs no plotting library."""

from ge_qubo.errors import InputError

FIGURE_FORMATS = ("pdf", "svg", "png")


def check_format(format: str | None) -> None:
    if format is not None and format not in FIGURE_FORMATS:
        raise InputError(f"figures must be pdf, svg or png, not {format!r:.40}.")
