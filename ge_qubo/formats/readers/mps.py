"""MPS files: a quadratic objective over binary variables, and linear constraints."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.mps_sections import Program, parse_mps
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.declared import Constraint, Declared, bounds_constraint
from ge_qubo.problem.problem import Problem, Sense


def read_mps(source: Source) -> Problem:
    with source.at():
        program = parse_mps(source.text.decode())
        return _problem(program, source)


def _problem(program: Program, source: Source) -> Problem:
    row_names, labels = list(program.rows), list(program.columns)
    places = np.array(program.entry_rows, np.int64), np.array(program.entry_columns, np.int64)
    matrix = sparse.csr_array((program.weights, places), (len(row_names), len(labels)))
    costs, offset = np.zeros(len(labels)), 0.0
    if program.objective is not None:
        objective = program.rows.get(program.objective)
        if objective is None or program.relations[objective] != "N":
            raise InputError(f"OBJNAME gives {program.objective!r:.60}, which is no N row")
        costs, offset = matrix[[objective]].toarray()[0], -program.right_sides.get(objective, 0)
    low, high = _row_limits(program)
    rows = np.array(program.relations, str) != "N"
    if (ignored := int((~rows).sum()) - 1) > 0:
        source.notes.append(f"further N rows and user cuts ignored: {ignored}")

    # A continuous column that is fixed at 0 or 1 is a constant. Pyomo fixes it by a row.
    for row in np.flatnonzero((np.diff(matrix.indptr) == 1) & (low == 1) & (high == 1)):
        column, weight = int(matrix.indices[matrix.indptr[row]]), matrix.data[matrix.indptr[row]]
        least, most = _bounds(program, column)
        if weight == 1 and column not in program.kinds and least <= 1 <= most:
            program.low[column] = program.high[column] = 1
            rows[row] = False
    fixings = _fixings(program, source)
    constants, kept = np.zeros(len(labels)), np.ones(len(labels), bool)
    for column in fixings.keys() - program.kinds.keys():
        constants[column], kept[column] = fixings.pop(column).low, False

    products = _products(program, by_pyomo=b"Pyomo MPS Writer" in source.text[:1000])
    offset += costs @ constants + constants @ (products @ constants)
    costs = costs + products @ constants + products.T @ constants
    terms = (products + sparse.diags_array(costs)).tocsr()[kept][:, kept].tocoo()
    names = tuple(label for label, keep in zip(labels, kept, strict=True) if keep)
    sense = _sense(program, source)
    problem = Problem.from_entries(
        len(names), terms.row, terms.col, terms.data, sense=sense, offset=offset + 0, labels=names
    )
    if not rows.any() and not fixings:
        return problem

    loads, fixed_at = matrix @ constants, [fixing.low for fixing in fixings.values()]
    units = sparse.eye_array(len(labels), format="csr")[list(fixings)]
    declared = Declared.checked(
        sparse.vstack([matrix[rows], units], format="csr")[:, kept].tocoo(),
        np.append((low - loads)[rows], fixed_at),
        np.append((high - loads)[rows], fixed_at),
        (*(row_names[r] for r in np.flatnonzero(rows)), *(each.name for each in fixings.values())),
    )
    return replace(problem, declared=declared)


def _sense(program: Program, source: Source) -> Sense:
    if program.sense is None and source.find(rb"\*SENSE:[ \t]*(max)"):
        source.notes.append("maximised, as PuLP's comment `*SENSE:Maximize` says")
        return "max"
    return program.sense or "min"


def _row_limits(program: Program) -> tuple[np.ndarray, np.ndarray]:
    """A range opens a G row upwards, an L row downwards, and an E row by its sign."""
    relations, sides = np.array(program.relations, str), np.zeros(len(program.rows))
    sides[list(program.right_sides)] = list(program.right_sides.values())
    low = np.where(np.isin(relations, ("G", "E")), sides, -math.inf)
    high = np.where(np.isin(relations, ("L", "E")), sides, math.inf)
    for row, width in program.ranges.items():
        if relations[row] == "G" or (relations[row] == "E" and width > 0):
            high[row] = float(sides[row]) + abs(width)
        elif relations[row] != "N":
            low[row] = float(sides[row]) - abs(width)
    return low, high


def _bounds(program: Program, column: int) -> tuple[float, float]:
    """As in CPLEX, Gurobi, SCIP and HiGHS, an integer with no bound at all is binary."""
    low, high = program.low.get(column, 0), program.high.get(column, math.inf)
    kind, bounded = program.kinds.get(column), column in program.low or column in program.high
    if kind == "binary" or (kind == "integer" and not bounded):
        return max(low, 0), min(high, 1)
    return low, high


def _fixings(program: Program, source: Source) -> dict[int, Constraint]:
    """The columns that their bounds fix. Raises InputError for one that is not binary."""
    fixings = {}
    for name, column in program.columns.items():
        whole, bounds = column in program.kinds, _bounds(program, column)
        if not whole or bounds != (0, 1):
            with source.at(program.column_lines[column]):
                if fixing := bounds_constraint(name, whole, *bounds):
                    fixings[column] = fixing
    return fixings


def _products(program: Program, by_pyomo: bool) -> sparse.csr_array:
    """The matrix P for which x'Px is the objective's quadratic part, x'Qx / 2.

    QMATRIX lists all of Q. QUADOBJ and QSECTION list each pair once, though older versions
    of Pyomo list all of Q under QUADOBJ.
    """
    section, entries = program.quadratic_section, program.quadratic
    mirrored = {(i, j) for i, j in entries if i != j and (j, i) in entries}
    whole, weights = section == "QMATRIX" or (by_pyomo and bool(mirrored)), []
    for (i, j), (weight, line) in entries.items():
        if whole and entries.get((j, i), (0, 0))[0] != weight:
            cause = "must be symmetric: give this pair the same value in both orders"
            raise InputError(f"{section} {cause}", line=line)
        if not whole and (i, j) in mirrored:
            cause = "lists this pair in both orders; keep one, or call the section QMATRIX"
            raise InputError(f"{section} {cause}", line=line)
        weights.append(weight / 2 if whole or i == j else weight)
    places, n = np.array(list(entries), np.int64).reshape(-1, 2), len(program.columns)
    return sparse.csr_array((weights, tuple(places.T)), (n, n))
