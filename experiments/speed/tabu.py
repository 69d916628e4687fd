"""Tabu search against the yardsticks, and as a sparse instance grows."""

import time
from collections.abc import Callable

import numpy as np

from experiments.speed.timing import TABU, in_turn, moves_per_second, prepared
from experiments.speed.yardsticks import fused_tabu, plain_tabu
from experiments.tables import print_table

DENSE = "p5000.4"


def yardstick_rate(search: Callable[..., int], moves: int) -> float:
    model = prepared(DENSE).model
    arrays = np.array(model.couplings.weights), np.array(model.gains)
    search(*arrays, 10)
    start = time.perf_counter()
    search(*arrays, moves)
    return moves / (time.perf_counter() - start)


def ours(instance: str, text: str = TABU) -> Callable[[int], float]:
    return lambda seed: moves_per_second(instance, text, seed=seed)


def main() -> None:
    dense = in_turn(
        {
            f"ours, {DENSE}": ours(DENSE),
            "fused_tabu": lambda _: yardstick_rate(fused_tabu, 1_000_000),
            "plain_tabu": lambda _: yardstick_rate(plain_tabu, 30_000),
            "ours, 5000 Gaussian": ours("glass:n=5000,weights=gaussian"),
        }
    )
    print_table(
        ["Dense tabu", "Moves a second", "Over fused_tabu"],
        (
            [name, f"{rate:,.0f}", f"{rate / dense['fused_tabu']:.2f}"]
            for name, rate in dense.items()
        ),
    )
    rows = []
    for tenure in ("n/310 + rand(25)", "n/10 + rand(25)"):
        text = f"STS(tenure={tenure}, stagnation=inf)"
        tori = {k: ours(f"torus:rows=100,columns={k},weights=pm1", text) for k in ("100", "1000")}
        small, large = (1e9 / rate for rate in in_turn(tori).values())
        rows.append([tenure, f"{small:.0f}", f"{large:.0f}", f"{large / small:.2f}"])
    print_table(["Sparse tabu, tenure", "ns a move, 10,000", "100,000", "Ratio"], rows)
