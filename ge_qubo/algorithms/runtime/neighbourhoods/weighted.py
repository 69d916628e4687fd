"""Flips and chains of flips, under weights on all the rows."""

import math
from functools import partial

import numpy as np

from ge_qubo import kernels, reductions
from ge_qubo.algorithms.language.sizes import Formula
from ge_qubo.algorithms.runtime.formulas import code_of
from ge_qubo.algorithms.runtime.neighbourhoods.base import Walk
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL, sorting_price
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.formulas.code import BATCH
from ge_qubo.kernels.layout import new_record
from ge_qubo.kernels.weighting.ledger import (
    MOVE_VARIABLES,
    OFFER,
    ROW,
    ROW_VARIABLES,
    RULES_TALLY,
    STATUS,
    VARIABLE,
    Design,
    Ledger,
    Rules,
)

LONGEST_CHAIN = 1000
_MOST_BITS = 64  # of an integer


class Weighted(Walk):
    """Its weights last from one walk to the next. It begins with a greedy solution, `first`."""

    @classmethod
    def of(cls, run: Run) -> "Weighted":
        return run.remember(Weighted.of, lambda: cls(run))

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.program = program = run.built(reductions.layouts.program_of)
        n, starts, sizes = run.n, program.rows.starts, np.abs(program.rows.values)
        self._lengths, count = np.diff(starts), len(program.low)
        run.charge(50 * NUMPY_CALL + 20 * n + 60 * count + 6 * len(sizes) + sorting_price(n))
        rows = np.zeros(count, ROW)
        rows["low"], rows["high"], rows["reach"] = program.low, program.high, sizes[starts[:-1]]
        rows["unit"] = np.add.reduceat(sizes, starts[:-1]) / self._lengths
        rows["is_even"] = rows["reach"] == sizes[starts[1:] - 1]
        self.state = Ledger(
            variables=np.zeros(n, VARIABLE),
            rows=rows,
            effects=np.zeros(len(sizes)),
            shifts=np.zeros(n),
            promising=np.zeros(n, np.int32),
            savers=np.zeros(n, np.int32),
            broken=np.zeros(count, np.int32),
            fresh=np.zeros(4 * LONGEST_CHAIN, np.int32),
            chain=np.zeros(LONGEST_CHAIN + _MOST_BITS, np.int32),
            pending=np.zeros(_MOST_BITS, np.int32),
            trail=np.zeros(n, np.int32),
            best=np.zeros(n, np.int8),
            progress=new_record(STATUS, rise=1),
        )
        self.first, self._is_new = self._greedy(), True
        savings = np.abs(self.state.variables["saving"])
        if not savings.any():  # a cost of pairs alone, none of whose variables is set yet
            run.charge(program.pairs.weights.size)
            savings = np.abs(program.pairs.weights)
        total = float(savings.sum(dtype=float))
        self._cost_unit = total / np.count_nonzero(savings) if total else 1.0

    @property
    def is_feasible(self) -> bool:
        """Whether the walk's best state keeps every row."""
        return not self.state.progress["fewest"]

    @property
    def feasible_states(self) -> int:
        """How many its walks have met."""
        return int(self.state.progress["feasible"])

    def prepare(
        self, flat: float, long: int, balance: float, memory: float, start: Solution
    ) -> None:
        """Set the weights and begin a walk. WEIGHTING explains the parameters."""
        progress = self.state.progress
        progress["flat"], progress["long"] = flat, np.count_nonzero(self._lengths > long)
        self._forget(0 if self._is_new else memory, balance / self._cost_unit)
        self.enter(max(start, self.first) if self._is_new else start)
        self._is_new = False

    def rules(
        self, choose: Formula | None, escape: Formula | None, rise: Formula | None
    ) -> Rules | None:
        """These formulas for `search`. None if all are absent."""
        run = self.run

        def make() -> Rules:
            run.charge(100_000 + run.n)
            return Rules(
                choose=code_of(choose, MOVE_VARIABLES, run.features),
                escape=code_of(escape, MOVE_VARIABLES, run.features),
                rise=code_of(rise, ROW_VARIABLES, run.features),
                offers=np.zeros(BATCH, OFFER),
                flips=np.zeros(run.n),
                cost_unit=self._cost_unit,
                tally=new_record(RULES_TALLY),
            )

        formulas = choose, escape, rise
        return run.remember((Weighted.rules, formulas), make) if any(formulas) else None

    def search(
        self, design: Design, patience: int, work: float = math.inf, rules: Rules | None = None
    ) -> bool:
        """Go on for about so much work, or until `patience` moves bring no new best: then True."""
        unit, self.state.progress["patience"] = self._cost_unit, patience
        pressure, insistence = design.pressure / unit, design.insistence / unit
        arguments = (
            self.program,
            self.state,
            design._replace(pressure=pressure, insistence=insistence),
            rules,
        )
        return self._persist(partial(self._call, kernels.weighted.search, *arguments), work)

    def _greedy(self) -> Solution:
        program, run = self.program, self.run
        self._forget(0, 0)
        self._begin(np.zeros(run.n, np.int8))
        shares = np.abs(program.rows.values) / self.state.rows["unit"].repeat(self._lengths)
        loads = np.bincount(program.rows.items, shares, run.n) + 1e-9
        order = run.rng.permutation(np.flatnonzero(program.is_free))
        order = order[np.argsort(-(np.abs(program.linear) / loads)[order], kind="stable")]
        with self.rescuing():
            self._call(kernels.weighted.greedy, program, self.state, order)
        return self.solution()

    def _forget(self, memory: float, cost_weight: float) -> None:
        """Move all weights back towards their first values, keeping the share `memory`."""
        rows, progress = self.state.rows, self.state.progress
        self.run.charge(10 * NUMPY_CALL + 15 * len(rows))
        kept = memory / progress["rise"]
        for side in ("over", "under"):
            rows[side] = kept * rows[side] + (1 - memory) / rows["unit"]
        progress["cost_weight"] = kept * progress["cost_weight"] + (1 - memory) * cost_weight
        progress["rise"] = 1

    def _begin(self, wishes: np.ndarray) -> None:
        x = ((wishes > 0) & self.program.is_free).astype(np.int8)
        self._call(kernels.reliefs.begin, self.program, self.state, x)

    def _best(self) -> np.ndarray:
        return self._filled(self.program.slack, self.state.best)
