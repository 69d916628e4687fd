"""A QUBO, Ising or Max-Cut problem in the user's own coefficients."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy.sparse import coo_array, issparse

from ge_qubo.errors import InputError
from ge_qubo.problem.assembly import assemble, fold, square_size
from ge_qubo.problem.coefficients import as_number, as_numbers, exact_sum, widened
from ge_qubo.problem.labelled import dict_terms, graph_terms, number_terms
from ge_qubo.problem.pairs import Pairs, digest, stored_arrays, weight_between

Kind = Literal["qubo", "ising", "cut"]
Sense = Literal["min", "max"]


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """value = offset + linear . v + pair_factor * sum over i < j of pairs[i, j] * t(i, j).

    t(i, j) is v[i] * v[j], with v in {0, 1} for a "qubo" and in {-1, +1} for an "ising" problem.
    For a "cut" it is 1 where v[i] != v[j], and `linear` is zero. `pairs` is symmetric with a zero
    diagonal; `pair_factor` lets x'Qx of a symmetric int8 matrix stay in int8.

    Build one with a `from_` method, which checks and copies what it is given.
    """

    kind: Kind
    sense: Sense
    linear: np.ndarray
    pairs: Pairs
    pair_factor: int = 1
    offset: int | float = 0
    labels: Sequence[Hashable] = ()

    def __post_init__(self) -> None:
        if self.sense not in ("min", "max"):
            raise InputError(f"sense must be 'min' or 'max', not {self.sense!r}")
        linear = widened(as_numbers(self.linear, lambda k: f"linear term {k}"))
        object.__setattr__(self, "linear", linear)
        object.__setattr__(self, "offset", as_number(self.offset, "the offset"))
        object.__setattr__(self, "labels", self.labels or range(self.n))
        for array in (linear, *stored_arrays(self.pairs).values()):
            array.flags.writeable = False

    @classmethod
    def from_matrix(cls, matrix: Any, *, sense: Sense = "min", offset: float = 0) -> Problem:
        """x'Qx as written, for a numpy array, nested lists or a scipy.sparse matrix."""
        if issparse(matrix):
            n, entries = square_size(matrix.shape), coo_array(matrix)
            return cls(
                "qubo", sense, *assemble(n, entries.row, entries.col, entries.data), 1, offset
            )
        return cls("qubo", sense, *fold(_as_matrix(matrix)), offset)

    @classmethod
    def from_dict(
        cls, coefficients: Mapping[Any, Any], *, sense: Sense = "min", offset: float = 0
    ) -> Problem:
        """The sum of w * x[u] * x[v] over {(u, v): w}, for any hashable labels."""
        labels, *entries = number_terms(dict_terms(coefficients))
        return cls("qubo", sense, *assemble(len(labels), *entries), 1, offset, labels)

    @classmethod
    def from_ising(cls, h: Any, J: Any, *, sense: Sense = "min", offset: float = 0) -> Problem:
        """The sum of h[u] * s[u] and J[u, v] * s[u] * s[v], over spins of -1 and +1.

        `h` is a dictionary or a sequence, and `J` a dictionary or a matrix, taken as written.
        """
        if not isinstance(h, Mapping | Sequence | np.ndarray) or getattr(h, "ndim", 1) != 1:
            raise InputError("h must be a dictionary or a sequence of numbers; give {} for none")
        fields = h if isinstance(h, Mapping) else dict(enumerate(h))
        if isinstance(J, Mapping):
            spins = {(u, u): 0 for u in fields}  # so that every spin of h is a variable
            couplings = cls.from_dict({**spins, **J}, sense=sense)
        else:
            couplings = cls.from_matrix(J, sense=sense)
            fits = len(h) in (0, couplings.n) or isinstance(h, Mapping)
            if not fits or not fields.keys() <= set(couplings.labels):
                raise InputError(f"h does not match J, whose spins are 0 to {couplings.n - 1}")
        labels = couplings.labels
        linear = as_numbers([fields.get(u, 0) for u in labels], lambda k: f"h[{labels[k]!r}]")
        # A spin times itself is 1, so the diagonal of J is a constant.
        constant = Fraction(as_number(offset, "the offset")) + exact_sum(couplings.linear)
        total = int(constant) if constant.denominator == 1 else float(constant)
        return replace(couplings, kind="ising", linear=linear, offset=total)

    @classmethod
    def from_graph(
        cls, graph: Any, *, weight: str = "weight", sense: Sense = "max", offset: float = 0
    ) -> Problem:
        """Max-Cut of a networkx graph, or of a list of edges (u, v) or (u, v, weight)."""
        labels, *edges = graph_terms(graph, weight)
        loops, pairs = assemble(len(labels), *edges)
        return cls("cut", sense, np.zeros_like(loops), pairs, 1, offset, labels)

    @classmethod
    def from_entries(
        cls,
        n: int,
        rows: Any,
        columns: Any,
        weights: Any,
        *,
        kind: Kind = "qubo",
        sense: Sense = "min",
        pair_factor: int = 1,
        offset: float = 0,
        labels: Sequence[Hashable] = (),
    ) -> Problem:
        """From parallel arrays of indices and weights. An entry (i, i) is a linear term."""
        diagonal, pairs = assemble(n, rows, columns, weights)
        linear = np.zeros(n, np.int64) if kind == "cut" else diagonal
        return cls(kind, sense, linear, pairs, pair_factor, offset, labels)

    @property
    def n(self) -> int:
        return len(self.linear)

    @property
    def domain(self) -> Literal["binary", "spin"]:
        return "spin" if self.kind == "ising" else "binary"

    @cached_property
    def pair_count(self) -> int:
        """How many pairs of variables interact."""
        return int(np.count_nonzero(stored_arrays(self.pairs)["weights"])) // 2

    def as_vector(self, x: Any) -> np.ndarray:
        """A solution, in variable order or as a dictionary by label, as a checked int8 array."""
        if isinstance(x, Mapping):
            if missing := [label for label in self.labels if label not in x]:
                raise InputError(f"the solution has no value for variable {missing[0]!r}")
            x = [x[label] for label in self.labels]
        if not isinstance(x, Sequence | np.ndarray) or getattr(x, "ndim", 1) != 1:
            raise InputError("a solution is a flat sequence of values, or a dictionary by label")
        if len(x) != self.n:
            raise InputError(f"the solution has {len(x)} values, but there are {self.n} variables")
        vector = as_numbers(x, lambda k: f"variable {self.labels[k]!r}")
        low = -1 if self.domain == "spin" else 0
        if (wrong := (vector != low) & (vector != 1)).any():
            k = int(wrong.argmax())
            raise InputError(f"variable {self.labels[k]!r} is {vector[k]}; it must be {low} or 1")
        return vector.astype(np.int8)

    def evaluate(self, x: Any) -> int | float:
        """The value of a solution: exact for integer coefficients, else rounded just once."""
        high = self.as_vector(x) == 1
        total = Fraction(self.offset) + exact_sum(self.linear[high])
        if self.kind == "qubo":
            quadratic = weight_between(self.pairs, high, high) / 2
        else:
            quadratic = weight_between(self.pairs, high, ~high)
        if self.kind == "ising":
            total -= exact_sum(self.linear[~high])
            quadratic = self._total_pair_weight - 2 * quadratic
        total += self.pair_factor * quadratic
        whole = self.linear.dtype.kind == self.pairs.dtype.kind == "i"
        return int(total) if whole and isinstance(self.offset, int) else float(total)

    @cached_property
    def _total_pair_weight(self) -> Fraction:
        everything = np.ones(self.n, bool)
        return weight_between(self.pairs, everything, everything) / 2

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the objective and its sense, whatever the storage, file format or labels."""
        heading = f"{self.kind} {self.sense} {self.offset!r} {self.n}"
        linear = self.linear.astype(self.linear.dtype.newbyteorder("<")) + 0  # -0.0 + 0 is 0.0
        content = heading.encode() + linear.tobytes() + digest(self.pairs, self.pair_factor)
        return hashlib.sha256(content).hexdigest()[:32]

    def __repr__(self) -> str:
        return f"Problem({self.kind}, {self.sense}, {self.n} variables, {self.pair_count} pairs)"


def _as_matrix(matrix: Any) -> np.ndarray:
    if np.ma.is_masked(matrix):
        raise InputError("the matrix has masked entries; give them a value with .filled(0)")
    try:
        array = np.asarray(matrix)
    except ValueError:
        raise InputError("the matrix must be square, but its rows differ in length") from None
    if array.dtype.kind in "US":  # numpy turned every entry into text, hiding the culprit
        array = np.asarray(matrix, dtype=object)
    return array.reshape(0, 0) if array.shape == (0,) else array
