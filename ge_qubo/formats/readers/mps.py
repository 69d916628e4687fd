"""MPS files: an objective and constraints that are linear or quadratic."""

import math

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.mps_sections import Program, Quadratic, parse_mps
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.problem import Problem, Sense
from ge_qubo.problem.terms import Terms


def read_mps(source: Source) -> Problem:
    with source.at():
        return _problem(parse_mps(source.text.decode()), source)


def _problem(program: Program, source: Source) -> Problem:
    objective = -1 if program.objective is None else program.rows.get(program.objective)
    if objective is None or (objective >= 0 and program.relations[objective] != "N"):
        raise InputError(f"OBJNAME gives {program.objective!r:.60}, which is no N row")
    binding = np.array(program.relations, str) != "N"
    if (ignored := int((~binding).sum()) - 1) > 0:
        source.notes.append(f"further N rows and user cuts ignored: {ignored}")

    columns, rows = np.array([program.entry_columns, program.entry_rows], np.int64)
    blocks = [Terms(columns, np.array(program.weights), rows)]
    for row, quadratic in program.quadratic.items():
        blocks.append(_products(quadratic, objective if row is None else row, program.by_pyomo))
    numbers, kept = np.cumsum(binding) - 1, np.append(binding, False)  # -1 is no constraint
    constraints = (block.chosen(kept[block.rows]) for block in blocks)
    lower, upper = np.reshape([_bounds(program, k) for k in program.columns.values()], (-1, 2)).T
    return Problem.from_program(
        tuple(program.columns),
        [block.chosen(block.rows == objective) for block in blocks],
        ProgramRows(
            tuple(name for name, r in program.rows.items() if binding[r]),
            [block._replace(rows=numbers[block.rows]) for block in constraints],
            *(side[binding] for side in _row_limits(program)),
        ),
        kinds=[program.kinds.get(k, "continuous") for k in program.columns.values()],
        lower=lower,
        upper=upper,
        sense=_sense(program, source),
        offset=-program.right_sides.get(objective, 0),
        keep_fixed=False,
    )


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
    if column in program.kinds and column not in program.low and column not in program.high:
        return 0, 1
    return program.low.get(column, 0), program.high.get(column, math.inf)


def _products(quadratic: Quadratic, row: int, by_pyomo: bool) -> Terms:
    """The terms of x'Qx for QCMATRIX, and of x'Qx / 2 for the other sections.

    QMATRIX and QCMATRIX list all of Q. QUADOBJ and QSECTION list each pair once, though older
    versions of Pyomo list all of Q under QUADOBJ.
    """
    section, entries = quadratic
    mirrored = {(i, j) for i, j in entries if i != j and (j, i) in entries}
    whole, weights = section.endswith("MATRIX") or (by_pyomo and bool(mirrored)), []
    for (i, j), (weight, line) in entries.items():
        if whole and entries.get((j, i), (0, 0))[0] != weight:
            cause = "must be symmetric: give this pair the same value in both orders"
            raise InputError(f"{section} {cause}", line=line)
        if not whole and (i, j) in mirrored:
            cause = "lists this pair in both orders; keep one triangle of the symmetric matrix"
            raise InputError(f"{section} {cause}", line=line)
        halved = section != "QCMATRIX" and (whole or i == j)
        weights.append(weight / 2 if halved else weight)
    pairs = np.array(list(entries), np.int64).reshape(-1, 2)
    return Terms(pairs, np.array(weights), np.full(len(pairs), row))
