"""Fewer variables in place of many: each old one is fixed, or follows a new one."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from ge_qubo.problem.rows import Rows

FIXED = -1


class Substitution(NamedTuple):
    """The old x[i] is base[i] ^ y[places[i]], or just base[i] where places[i] is FIXED."""

    base: np.ndarray
    places: np.ndarray
    n: int  # the number of new variables

    @classmethod
    def keeping(cls, kept: np.ndarray, x: np.ndarray) -> Substitution:
        """The variables `kept` stay as they are, and the others are fixed at their values in x."""
        places = np.full(len(x), FIXED)
        places[kept] = np.arange(len(kept))
        return cls(((x == 1) & (places == FIXED)).astype(np.int8), places, len(kept))

    @property
    def kept(self) -> np.ndarray:
        """The old variables that are not fixed."""
        return np.flatnonzero(self.places != FIXED)

    def lift(self, x: np.ndarray, ties: np.ndarray | None = None) -> np.ndarray:
        return self.base ^ np.append(x, np.int8(0))[self.places]

    def project(self, x: np.ndarray) -> np.ndarray:
        y = np.zeros(self.n + 1, np.int8)  # the last takes the fixed ones
        y[self.places] = x ^ self.base
        return y[:-1]

    def then(self, inner: Substitution) -> Substitution:
        """This one, and then one on its new variables."""
        places = np.append(inner.places, FIXED)[self.places]
        return Substitution(self.lift(inner.base), places, inner.n)

    def rows(self, rows: Rows) -> Rows:
        """The same rows over the new variables. Some may be left empty."""
        from scipy.sparse import csr_array

        kept, shape = self.kept, (len(self.base), self.n)
        signs = csr_array((1.0 - 2 * self.base[kept], (kept, self.places[kept])), shape)
        matrix, loads = (rows.matrix @ signs).sorted_indices(), rows.matrix @ self.base
        return rows._replace(
            matrix=matrix,
            centres=rows.centres - loads,
            low=rows.low - loads,
            high=rows.high - loads,
        )
