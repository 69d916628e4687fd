"""From a user's problem to the model that is searched."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.model.constraints import Constraints, HardRows
from ge_qubo.model.encoding import Encoding
from ge_qubo.model.model import GRAPH_DENSITY, MOST_ENUMERATED, Model, model_of
from ge_qubo.model.substitution import Substitution
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.pairs import Pairs, row_blocks
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.program import Program
from ge_qubo.problem.rows import Rows
from ge_qubo.reductions import Reduction
from ge_qubo.reductions.contraction import (
    constraints_under,
    declared_under,
    integers_under,
    product_rows,
    products_under,
    substituted_form,
)
from ge_qubo.reductions.encode import Encoded, encode
from ge_qubo.reductions.fixed_point import IntegerForm, Scale, integer_form, rounding_is_harmless
from ge_qubo.reductions.implications import (
    equal_variables,
    needless_values,
    undominated,
    with_cliques,
)
from ge_qubo.reductions.presolve import Removals, nothing_removed, presolve
from ge_qubo.reductions.recognition.recognition import recognise
from ge_qubo.reductions.row_presolve import (
    FREE,
    are_faithful,
    binding_rows,
    forced_values,
    plain_rows,
)
from ge_qubo.reductions.structure import with_constraints, with_hard_rows

_MOST_ROUNDS = 12  # of presolve on rows, each of which reads them all
GRAPH_ENTRIES = 2**24  # a matrix with more is not also kept as lists


@dataclass(frozen=True, eq=False)
class Prepared:
    problem: Problem
    model: Model
    reduction: Reduction
    scale: Scale
    recognised: Constraints | None = None  # over the problem's variables
    is_pruned: bool = False  # whether presolve cut off feasible solutions that are no better
    # For a `Program`: its bits, the value at the model's x = 0, and whether the two share optima.
    encoding: Encoding | None = None
    at_zero: int | float = 0
    is_faithful: bool = True

    @property
    def shares_optima(self) -> bool:
        """Whether an optimum of the model is one of the problem, in spite of any rounding."""
        return self.is_faithful if self.encoding else rounding_is_harmless(self.problem, self.scale)

    def to_problem(self, x: np.ndarray, ties: np.ndarray | None = None) -> np.ndarray:
        return self.in_domain(self.reduction.lift(x, ties))

    def to_model(self, x: np.ndarray) -> np.ndarray:
        """Values that are OPEN stay so."""
        return self.reduction.project(self.as_bits(x))

    def as_bits(self, x: np.ndarray) -> np.ndarray:
        """The problem's values as zeros and ones. For a `Program`, NaN becomes OPEN."""
        return self.encoding.project(x) if self.encoding else np.maximum(x, 0).astype(np.int8)

    def in_domain(self, ones: np.ndarray) -> np.ndarray:
        """Zeros and ones as the problem's values, which may be spins or integers."""
        x = ones.astype(np.int8)
        if self.encoding:
            return self.encoding.lift(x)
        return 2 * x - 1 if self.problem.domain == "spin" else x


def prepare(problem: Problem, may_prune: bool = True) -> Prepared:
    """Unless it `may_prune`, every feasible solution stays within reach, as `keep` needs."""
    if not isinstance(problem, Program):
        return _with_declared(problem, may_prune) if problem.declared else _unconstrained(problem)
    encoded = binary, encoding, integers, is_exact = encode(problem)
    has_rows = binary.declared and binary.declared.names
    if has_rows or len(encoding.products) or integers.nnz:
        prepared = _with_declared(binary, may_prune, encoded)
    else:
        prepared = _unconstrained(replace(binary, declared=None))
    at_zero = binary.evaluate(prepared.reduction.lift(np.zeros(prepared.model.n, np.int8)))
    return replace(
        prepared,
        problem=problem,
        recognised=None,
        encoding=encoding,
        at_zero=at_zero if problem.is_whole and is_exact else float(at_zero),
        is_faithful=is_exact and rounding_is_harmless(binary, prepared.scale),
    )


def _unconstrained(problem: Problem) -> Prepared:
    form = integer_form(problem)
    recognised = recognise(problem, symmetric=not form.fields.any())
    couplings, fields, removals = _presolved(form)
    if recognised and recognised.involved[removals.variables].any():
        # Removing those would blur their penalties. That is worth it only to try every solution.
        if len(fields) <= MOST_ENUMERATED:
            model = model_of(couplings, fields)
            return Prepared(problem, model, removals, form.scale, recognised)
        couplings, fields, removals = _presolved(form, spared=recognised.involved)
    model = model_of(couplings, fields)
    if recognised:
        kept = Substitution.keeping(removals.kept, np.zeros(problem.n))
        model = with_constraints(model, constraints_under(_in_scores(recognised, form.scale), kept))
    return Prepared(problem, model, removals, form.scale, recognised)


def _with_declared(problem: Problem, may_prune: bool, encoded: Encoded | None = None) -> Prepared:
    form, declared = integer_form(problem), problem.declared
    assert declared is not None
    values, is_pruned = forced_values(declared), False
    whole = Substitution.keeping(np.flatnonzero(values == FREE), values)
    couplings, fields = substituted_form(form.couplings, form.fields, whole)
    weight = 2 * (declared.penalty or 0) / abs(form.scale.unit)
    found = Constraints(binding_rows(declared, values, weight), np.zeros(whole.n, bool))
    if encoded:
        products, lost = products_under(encoded.encoding.products, whole)
        rows = plain_rows(Rows.joined(whole.n, [found.rows, whole.rows(lost)]))
        integers = integers_under(encoded.integers, whole)
        found = Constraints(rows, found.slack, products, np.zeros(len(products)), integers=integers)
    may_prune &= are_faithful(found.rows)
    for _ in range(_MOST_ROUNDS):
        found = replace(found, rows=undominated(found.rows))
        # As rows, products pass on what is implied, and keep their factors from being pruned.
        rows = Rows.joined(whole.n, [found.rows, product_rows(whole.n, found.products)])
        step = _fixing(forced_values(Declared(rows, ()))) or equal_variables(rows)
        if step is None and may_prune:
            step = _fixing(_whole_only(needless_values(rows, couplings, fields), found.integers))
            is_pruned |= step is not None
        if step is None:
            break
        whole, found = whole.then(step), declared_under(found, step)
        couplings, fields = substituted_form(couplings, fields, step)
    if isinstance(couplings, np.ndarray) and np.count_nonzero(couplings) <= min(
        GRAPH_ENTRIES, GRAPH_DENSITY * couplings.size
    ):
        couplings = csr_array(couplings)
    same = Substitution.keeping(np.arange(problem.n), np.zeros(problem.n))
    hard = HardRows(declared, same, encoded.encoding if encoded else None).under(whole)
    found = replace(found, rows=with_cliques(found.rows))
    model = with_hard_rows(model_of(couplings, fields), found, hard)
    return Prepared(problem, model, whole, form.scale, is_pruned=is_pruned)


def _whole_only(values: np.ndarray, integers: csr_array) -> np.ndarray:
    """With all the bits of an integer FREE if any is, so that moves can still change it whole."""
    if integers.nnz:
        values[integers[integers @ (values == FREE) > 0].indices] = FREE
    return values


def _fixing(values: np.ndarray) -> Substitution | None:
    free = np.flatnonzero(values == FREE)
    return Substitution.keeping(free, values) if len(free) < len(values) else None


def _presolved(
    form: IntegerForm, spared: np.ndarray | None = None
) -> tuple[Pairs, np.ndarray, Removals]:
    couplings, fields = form.couplings, form.fields
    if isinstance(couplings, np.ndarray) and not _worth_listing(couplings, fields):
        return couplings, fields, nothing_removed(len(fields))
    return presolve(csr_array(couplings), fields, spared)


def _worth_listing(matrix: np.ndarray, fields: np.ndarray) -> bool:
    """Whether it is sparse enough for a graph, or has a variable that presolve can fix."""
    entries = np.count_nonzero(matrix)
    if entries > GRAPH_ENTRIES:
        return False
    if entries <= GRAPH_DENSITY * matrix.size:
        return True
    blocks = row_blocks(len(matrix))
    return any((np.abs(fields[b]) >= np.abs(matrix[b]).sum(axis=1)).any() for b in blocks)


def _in_scores(found: Constraints, scale: Scale) -> Constraints:
    """With their weights in points of score, and no longer in the problem's units."""
    unit = abs(scale.unit)
    return replace(
        found,
        rows=found.rows._replace(weights=found.rows.weights / unit),
        product_weights=found.product_weights / unit,
        noise=found.noise / unit + (0 if scale.exact else 2),
    )
