"""The example plugin's tabu search beside STS: `python -m experiments.plugin_speed`.

They run in turn and are timed by the CPU's clock, so other work on the machine matters little.
"""

import argparse
import time
from pathlib import Path
from statistics import median

import ge_qubo as gq
from experiments.tables import print_table
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.reductions.prepare import Prepared, prepare

PLUGIN = Path(__file__).parents[1] / "examples" / "kernel_tabu.py"


def rates(prepared: Prepared, search: Algorithm, seed: int, work: float) -> tuple[float, float]:
    """Moves a second, and nanoseconds a unit of work."""
    start = time.process_time()
    result = run_once(prepared, search, seed=seed, work=work)
    seconds = time.process_time() - start
    return result.moves / seconds, 1e9 * seconds / result.work


def compared(instance: str, turns: int, work: float) -> list[object]:
    prepared, searches = prepare(gq.load(instance)), [parse("STS"), parse("COOLING-TS")]
    for search in searches:  # compiles
        run_once(prepared, search, seed=0, work=work / 10)
    timings = [[rates(prepared, each, seed, work) for each in searches] for seed in range(turns)]
    ours, theirs = (
        [median(figures) for figures in zip(*each, strict=True)]
        for each in zip(*timings, strict=True)
    )
    moves = [f"{ours[0]:,.0f}", f"{theirs[0]:,.0f}", f"{theirs[0] / ours[0]:.2f}"]
    return [instance, *moves, f"{ours[1]:.1f}", f"{theirs[1]:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=["G14", "G55", "bqp500.4", "p3000.1"])
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--work", type=float, default=1e8)
    options = parser.parse_args()
    gq.load_plugin(PLUGIN)
    print_table(
        ["Instance", "STS, moves a second", "Plugin", "Ratio", "STS, ns a unit", "Plugin"],
        (compared(instance, options.turns, options.work) for instance in options.instances),
    )


if __name__ == "__main__":
    main()
