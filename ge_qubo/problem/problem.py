"""A QUBO, Ising or Max-Cut problem in the user's own coefficients."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from scipy.sparse import coo_array, csr_array, issparse, triu

from ge_qubo.errors import InputError
from ge_qubo.problem.assembly import assemble, fold, square_size
from ge_qubo.problem.coefficients import as_number, as_numbers, exact_sum, widened
from ge_qubo.problem.declared import Declared, checked_penalty
from ge_qubo.problem.frames import frame_matrix, is_frame, is_series, series_dict, series_values
from ge_qubo.problem.labelled import (
    dict_terms,
    graph_terms,
    is_adjacency,
    number_terms,
    polynomial_terms,
)
from ge_qubo.problem.pairs import Pairs, digest, stored_arrays, weight_between
from ge_qubo.problem.terms import Terms

if TYPE_CHECKING:
    from ge_qubo.problem.building import ProgramRows

Kind = Literal["qubo", "ising", "cut", "program"]
Domain = Literal["binary", "spin", "integer"]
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
    declared: Declared | None = None  # the user's own hard constraints, if there are any
    folded: Sequence[Hashable] = ()  # the labels of continuous variables that were folded away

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
        """x'Qx as written, for a numpy array, nested lists, a scipy.sparse matrix or a DataFrame.

        A DataFrame keeps its labels, and its rows are matched to its columns by label.
        """
        if is_frame(matrix):
            values, labels = frame_matrix(matrix)
            return cls("qubo", sense, *fold(values), offset, labels)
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

        `h` is a dictionary, a Series or a sequence. `J` is a dictionary or a matrix, as written.
        """
        if is_series(J):
            J = series_dict(J)
        if is_series(h) and isinstance(J, Mapping):
            h = series_dict(h)
        couplings = (
            None if isinstance(J, Mapping) and not issparse(J) else cls.from_matrix(J, sense=sense)
        )
        if is_series(h) and couplings:
            h = series_values(h, couplings.labels)
        if not isinstance(h, Mapping | Sequence | np.ndarray) or getattr(h, "ndim", 1) != 1:
            raise InputError("h must be a dictionary or a sequence of numbers; give {} for none")
        if couplings is None:
            fields = h if isinstance(h, Mapping) else dict(enumerate(h))
            spins = {(u, u): 0 for u in fields}  # so that every spin of h is a variable
            couplings = cls.from_dict({**spins, **J}, sense=sense)
        else:
            fields = _fields_by_label(h, couplings.labels)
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
        """Max-Cut of a networkx graph, of edges (u, v) or (u, v, weight), or of a matrix.

        Edges may be the rows of an array or a DataFrame. An array is an adjacency matrix only if it
        is square and symmetric with a zero diagonal. `weight` names the attribute or the column.
        """
        if is_adjacency(graph):
            return replace(adjacency_cut(graph), sense=sense, offset=offset)
        labels, *edges = graph_terms(graph, weight)
        loops, pairs = assemble(len(labels), *edges)
        return cls("cut", sense, np.zeros_like(loops), pairs, 1, offset, labels)

    @classmethod
    def from_bqm(cls, bqm: Any, *, sense: Sense = "min") -> Problem:
        """A dimod BinaryQuadraticModel, with its labels, their order, its vartype and its offset.

        Raises InputError for any other object, and for a bias that is not finite.
        """
        if not (hasattr(bqm, "to_numpy_vectors") and hasattr(bqm, "vartype")):
            raise InputError(f"expected a dimod BinaryQuadraticModel, not a {type(bqm).__name__}")
        labels = tuple(bqm.variables)
        linear, (heads, tails, weights), offset = bqm.to_numpy_vectors(variable_order=labels)
        linear = as_numbers(linear, lambda k: f"the bias of {labels[k]!r}")
        weights = as_numbers(
            weights, lambda k: f"the bias of {labels[heads[k]], labels[tails[k]]!r}"
        )
        _, pairs = assemble(len(labels), heads, tails, weights)
        kind: Kind = "ising" if bqm.vartype.name == "SPIN" else "qubo"
        return cls(kind, sense, linear, pairs, 1, offset, labels)

    @classmethod
    def from_cqm(cls, cqm: Any, penalty: float | None = None) -> Problem:
        """A dimod ConstrainedQuadraticModel: its objective, its constraints and its labels.

        `penalty` weighs a squared violation for the components that flip variables; with None it is
        chosen. Raises InputError as `from_program` does.
        """
        from ge_qubo.problem.cqm import cqm_problem  # which builds on this

        return cqm_problem(cqm, penalty)

    @classmethod
    def from_polynomial(
        cls, terms: Mapping[Any, Any], vartype: Any = None, *, sense: Sense = "min"
    ) -> Problem:
        """The sum of w times the product of a key's variables, over {(u, v, ...): w}.

        The key () is a constant. `vartype` is "binary" or "spin", or dimod's. By default it is a
        BinaryPolynomial's own, and otherwise binary. Raises InputError for a bad key or weight.
        """
        vartype = getattr(terms, "vartype", "binary") if vartype is None else vartype
        kind = str(getattr(vartype, "name", vartype)).lower()
        if kind not in ("binary", "spin"):
            raise InputError(f"vartype must be 'binary' or 'spin', not {vartype!r:.40}")
        labels, blocks = polynomial_terms(terms)
        return cls.from_program(labels, blocks, kinds=kind, sense=sense)

    @classmethod
    def from_program(
        cls,
        labels: Sequence[Hashable],
        objective: Iterable[Terms] = (),
        rows: ProgramRows | None = None,
        *,
        kinds: Any = "binary",
        lower: Any = 0,
        upper: Any = np.inf,
        sense: Sense = "min",
        offset: float = 0,
        penalty: float | None = None,
        keep_fixed: bool = True,
    ) -> Problem:
        """Variables, a polynomial objective, and polynomial constraints that are hard or soft.

        `kinds` ("binary", "spin", "integer" or "continuous"), `lower` and `upper` are each one
        value for all variables, or one for each. A spin ignores its bounds. The objective and the
        rows are blocks of `Terms`, which name variables by position; repeated terms add up.
        To minimise 3 a - a b under a + 2 b <= 4 is::

            objective = [Terms([0], [3]), Terms([[0, 1]], [-1])]
            rows = ProgramRows(["load"], [Terms([0, 1], [1, 2], rows=[0, 0])], high=[4])
            Problem.from_program(["a", "b"], objective, rows, kinds="integer")

        An integer's open bounds are inferred from the hard rows. A continuous variable that is a
        constant, one row's slack or the objective's name is folded away, and listed in `folded`.
        With `keep_fixed`, one that its bounds fix at 0 or 1 stays, as a fixed binary variable.
        The result is a QUBO with linear rows, or an Ising model, wherever that suffices.

        Raises InputError, by name, for any other continuous variable, for an integer that nothing
        bounds, for a bad number, and past the limits on a degree or a range.
        """
        from ge_qubo.problem.building import ProgramRows, drafted, finished  # which build on this

        draft = drafted(labels, kinds, (lower, upper), objective, rows or ProgramRows(), sense)
        if keep_fixed:
            draft.continuous &= ~((draft.lower == draft.upper) & np.isin(draft.lower, (0, 1)))
        return finished(draft, offset, checked_penalty(penalty))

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
    def domain(self) -> Domain:
        return "spin" if self.kind == "ising" else "binary"

    @property
    def bits(self) -> int:
        """How many binary variables its own would take."""
        return self.n

    @property
    def entries(self) -> int:
        """How many terms it has in constraints, or of a higher order."""
        return self.declared.rows.matrix.nnz if self.declared else 0

    @cached_property
    def pair_count(self) -> int:
        """How many pairs of variables interact."""
        return int(np.count_nonzero(stored_arrays(self.pairs)["weights"])) // 2

    def as_vector(self, x: Any) -> np.ndarray:
        """A solution, in variable order or as a dictionary or Series by label, as an array.

        Raises InputError if a value is missing or is not in the problem's domain.
        """
        if is_series(x):
            x = series_values(x, self.labels)
        if isinstance(x, Mapping):
            if missing := [label for label in self.labels if label not in x]:
                raise InputError(f"the solution has no value for variable {missing[0]!r}")
            x = [x[label] for label in self.labels]
        if not isinstance(x, Sequence | np.ndarray) or getattr(x, "ndim", 1) != 1:
            raise InputError("a solution is a flat sequence of values, or a dictionary by label")
        if len(x) != self.n:
            raise InputError(f"the solution has {len(x)} values, but there are {self.n} variables")
        vector = as_numbers(x, lambda k: f"variable {self.labels[k]!r}")
        return self.checked_values(vector, np.arange(self.n))

    def checked_values(self, values: np.ndarray, places: np.ndarray) -> np.ndarray:
        """Values of the variables at `places`: int8, or int64 if the problem has integers."""
        low = -1 if self.domain == "spin" else 0
        if (wrong := (values != low) & (values != 1)).any():
            k = int(wrong.argmax())
            label = self.labels[places[k]]
            raise InputError(f"variable {label!r} is {values[k]}; it must be {low} or 1")
        return values.astype(np.int8)

    def evaluate(self, x: Any) -> int | float:
        """The value of a solution: exact for integer coefficients, else rounded just once.

        With declared constraints this is the objective alone, whether or not they are kept.
        """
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

    def violation(self, x: Any) -> float:
        """By how much a solution breaks the declared constraints, in all. It is 0 if feasible."""
        vector = self.as_vector(x)
        return 0.0 if self.declared is None else self.declared.violation(vector)

    @cached_property
    def _total_pair_weight(self) -> Fraction:
        everything = np.ones(self.n, bool)
        return weight_between(self.pairs, everything, everything) / 2

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the objective, sense and constraints, whatever their storage or labels."""
        return hashlib.sha256(self.digest()).hexdigest()[:32]

    def digest(self) -> bytes:
        heading = f"{self.kind} {self.sense} {self.offset!r} {self.n}"
        linear = self.linear.astype(self.linear.dtype.newbyteorder("<")) + 0  # -0.0 + 0 is 0.0
        content = heading.encode() + linear.tobytes() + digest(self.pairs, self.pair_factor)
        if self.declared is not None:
            content += self.declared.digest()
        return content

    def __repr__(self) -> str:
        sizes = f"{self.n} variables, {self.pair_count} pairs"
        sizes += f", {len(self.declared.names)} constraints" if self.declared else ""
        return f"Problem({self.kind}, {self.sense}, {sizes})"


def adjacency_cut(matrix: Any) -> Problem:
    """Max-Cut of a matrix. A symmetric one holds each edge twice; otherwise each entry is one."""
    labels: Sequence[Hashable] = ()
    if is_frame(matrix):
        matrix, labels = frame_matrix(matrix)
    qubo = Problem.from_matrix(matrix)
    # The pairs of a symmetric matrix are kept once, with a factor of 2, unless it was sparse.
    if issparse(matrix) and is_symmetric(matrix):
        qubo = Problem.from_matrix(triu(matrix))
    return Problem("cut", "max", np.zeros(qubo.n), qubo.pairs, labels=labels)


def is_symmetric(matrix: Any) -> bool:
    if not issparse(matrix):
        return np.array_equal(matrix, np.transpose(matrix))
    summed = csr_array(matrix.astype(np.float64))
    return (summed != summed.T).nnz == 0


def _fields_by_label(h: Any, labels: Sequence[Hashable]) -> Mapping[Any, Any]:
    """`h` for a matrix J with these labels. Positions, where it has no labels, count from 0."""
    if isinstance(h, Mapping) and h.keys() <= set(labels):
        return h
    fields = h if isinstance(h, Mapping) else dict(enumerate(h))
    fits = isinstance(h, Mapping) or len(h) in (0, len(labels))
    if not fits or not fields.keys() <= set(range(len(labels))):
        spins = f"0 to {len(labels) - 1}" if isinstance(labels, range) else f"{labels!r:.60}"
        raise InputError(f"h does not match J, whose spins are {spins}")
    return {labels[k]: field for k, field in fields.items()}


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
