"""Fewer variables in place of many: each old one is fixed, or follows a new one."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from ge_qubo.problem.rows import Rows

FIXED = -1
OPEN = 2  # in a start, stands for a value that was left out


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
        """For each new variable, the first old one that follows it."""
        return np.unique(np.append(self.places, FIXED), return_index=True)[1][1:]

    def signs(self) -> csr_array:
        """By how much each old variable changes as each new one goes from 0 to 1."""
        from scipy.sparse import csr_array

        moving = np.flatnonzero(self.places != FIXED)
        entries = 1 - 2 * self.base[moving].astype(np.int64), (moving, self.places[moving])
        return csr_array(entries, (len(self.base), self.n))

    def lift(self, x: np.ndarray, ties: np.ndarray | None = None) -> np.ndarray:
        return self.base ^ np.append(x, np.int8(0))[self.places]

    def project(self, x: np.ndarray) -> np.ndarray:
        y, given = np.full(self.n + 1, OPEN, np.int8), x != OPEN  # the last takes the fixed ones
        y[self.places[given]] = (x ^ self.base)[given]
        return y[:-1]

    def then(self, inner: Substitution) -> Substitution:
        """This one, and then one on its new variables."""
        places = np.append(inner.places, FIXED)[self.places]
        return Substitution(self.lift(inner.base), places, inner.n)

    def rows(self, rows: Rows) -> Rows:
        """The same rows over the new variables. Some may be left empty."""
        matrix, loads = (rows.matrix @ self.signs()).sorted_indices(), rows.matrix @ self.base
        return rows._replace(
            matrix=matrix,
            centres=rows.centres - loads,
            low=rows.low - loads,
            high=rows.high - loads,
        )
