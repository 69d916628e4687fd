"""A `Program` as a QUBO with linear rows, over the bits of its variables and helpers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack, vstack

from ge_qubo.model.encoding import Encoding, Excesses
from ge_qubo.model.integers import bit_sizes
from ge_qubo.problem.assembly import quadratic_parts
from ge_qubo.problem.bounds import column_ranges, tightened
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.limits import MAX_TERM_EXPANSION, check_expansion, check_size
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.program import Program
from ge_qubo.problem.rows import Rows
from ge_qubo.problem.terms import Terms, multiplied, of_degree, scaled, without_powers
from ge_qubo.reductions.products import Products
from ge_qubo.reductions.soft_rows import relaxation


class Encoded(NamedTuple):
    binary: Problem  # it has the program's values wherever the helpers are as they should be
    encoding: Encoding
    integers: csr_array  # as in `Constraints`
    is_exact: bool  # whether multiplying out has rounded nothing that matters


def encode(program: Program) -> Encoded:
    """Raises InputError if its terms would multiply out to more than the limits."""
    if program.cases:
        return _one_hot(program, program.cases)
    lower, upper = _tight_bounds(program)
    steps = 1 + program.spins.astype(np.int64)
    sizes = bit_sizes((upper - lower) // steps)
    sizes.data *= steps.repeat(np.diff(sizes.indptr))
    forms = hstack([sizes, csr_array(lower[:, None])], "csr")
    products, soft = Products(sizes.nnz), program.soft
    given = list(program.objective())
    objective = _in_bits(given, forms)
    hard, tolerances = _rows_in_bits(program.declared, (lower, upper), forms, products)
    relaxed, allowed = _rows_in_bits(soft and soft.declared, (lower, upper), forms, products)
    if soft:
        relaxed = relaxed._replace(weights=soft.weights)
    cost, ties, excesses = relaxation(relaxed, allowed, soft.squared if soft else allowed > 0)

    excess_stage, products.n = len(products.stages), ties.matrix.shape[1]
    products.stages.append(products.stages[0])  # so that there is such a stage
    objective += _binary([scaled(each, 1 if program.sense == "min" else -1) for each in cost])
    objective = products.lowered(objective, 2)
    n = products.n
    check_size(n)
    linear, pairs, offset = quadratic_parts(n, objective, program.offset)
    for matrix in (sizes, hard.matrix, ties.matrix, excesses.matrix, excesses.sizes):
        matrix.resize(matrix.shape[0], n)
    tolerances = np.r_[tolerances, Declared(ties, ()).tolerances]
    names = [*map(str, program.declared.names if program.declared else ())]
    names += ["a soft constraint"] * len(ties.low)
    penalty = program.declared.penalty if program.declared else None
    declared = Declared(Rows.joined(n, [hard, ties]), names, penalty, (tolerances, tolerances))
    binary = Problem("qubo", program.sense, linear, pairs, 1, offset, (), declared)

    stages = np.cumsum([0, *map(len, products.stages)])
    encoding = Encoding(
        lower,
        sizes,
        _dtype(program),
        program.declared,
        products.all,
        stages,
        excesses,
        excess_stage,
    )
    integers = vstack([sizes, excesses.sizes], "csr")
    weights = [*(each.weights for each in given), *([soft.weights] if soft else [])]
    smallest = min(np.abs(each[each != 0], dtype=float).min(initial=np.inf) for each in weights)
    total = sum(np.abs(each.weights, dtype=float).sum() for each in objective if each.degree)
    is_whole = program.is_whole and linear.dtype.kind == pairs.dtype.kind == "i"
    is_whole &= all(each.weights.dtype.kind == "i" for each in objective)
    is_exact = is_whole or total * 2.0**-52 <= 1e-6 * smallest
    return Encoded(binary, encoding, integers[np.diff(integers.indptr) > 1], bool(is_exact))


def _one_hot(program: Program, cases: Problem) -> Encoded:
    assert cases.declared is not None
    groups, empty = cases.declared.rows, Rows.joined(cases.n, [])
    numbers = np.arange(cases.n) - groups.per_entry(groups.matrix.indptr[:-1])
    declared = replace(cases.declared, names=[*map(str, program.labels)])
    excesses = Excesses(empty.matrix, empty.low, empty.low, empty.matrix)
    helpers = Products(0).all, np.zeros(1, np.int64), excesses, 0
    sizes = groups.with_data(numbers).matrix
    encoding = Encoding(program.lower, sizes, _dtype(program), declared, *helpers, is_one_hot=True)
    binary = replace(cases, sense=program.sense, declared=declared)
    return Encoded(binary, encoding, empty.matrix, is_exact=True)


def _dtype(program: Program) -> str:
    return "int64" if program.domain == "integer" else "int8"


def _tight_bounds(program: Program) -> tuple[np.ndarray, np.ndarray]:
    if not (declared := program.declared):
        return program.lower, program.upper
    bounds = program.lower.astype(np.float64), program.upper.astype(np.float64)
    lower, upper = tightened(declared.widest(), declared.monomials, *bounds)
    lower += program.spins & (lower == 0)
    upper = np.maximum(lower, upper - (program.spins & (upper == 0)))
    return lower.astype(np.int64), upper.astype(np.int64)


def _in_bits(blocks: Sequence[Terms], forms: csr_array) -> list[Terms]:
    lengths = np.diff(forms.indptr).astype(np.float64)
    counts = np.concatenate([lengths[each.factors].prod(axis=1) for each in blocks])
    check_expansion(counts, MAX_TERM_EXPANSION)
    return _binary([multiplied(each, forms) for each in blocks])


def _binary(blocks: Sequence[Terms]) -> list[Terms]:
    count = 1 + max(each.factors.max(initial=0) for each in blocks)
    return without_powers(blocks, np.ones(count, bool), np.zeros(count, bool))


def _rows_in_bits(
    declared: Declared | None,
    bounds: tuple[np.ndarray, np.ndarray],
    forms: csr_array,
    products: Products,
) -> tuple[Rows, np.ndarray]:
    """Linear in bits and products, with tolerances that let pass whatever the user's rows do."""
    if declared is None:
        return Rows.joined(products.n, []), np.zeros(0)
    rows, first, columns = declared.rows, 0, []
    for factors in (np.arange(forms.shape[0])[:, None], *declared.monomials):
        part = rows.matrix[:, first : first + len(factors)].tocoo()
        columns.append(
            scaled(Terms(factors[part.col], np.ones(part.nnz, int), part.row), part.data)
        )
        first += len(factors)
    blocks, count = products.lowered(_in_bits(columns, forms), 1), len(rows.low)
    constant, linear = of_degree(blocks, 0), of_degree(blocks, 1)
    entries = linear.weights.astype(np.float64), (linear.rows, linear.factors[:, 0])
    matrix = coo_array(entries, (count, products.n)).tocsr()
    matrix.eliminate_zeros()
    shifts = np.bincount(constant.rows, constant.weights, count)
    lower, upper = np.array(bounds, np.float64)
    reach = np.abs(column_ranges(lower, upper, declared.monomials)).max(axis=0)
    totals = abs(rows.matrix) @ reach
    rounding = np.where(totals < 2**52, 0, totals * 2.0**-50)
    tolerances = replace(declared, reach=reach).tolerances + rounding
    return Rows.of(matrix, rows.low - shifts, rows.high - shifts), tolerances
