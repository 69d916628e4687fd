"""A problem on disk, in a form that many processes can map into memory and share."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.errors import InputError
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.pairs import stored_arrays
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.program import Program, Soft
from ge_qubo.problem.rows import Rows
from ge_qubo.problem.terms import Terms

_FIELDS = ("kind", "sense", "pair_factor", "offset")
_DOMAINS = ("lower", "upper", "spins")


def save_problem(problem: Problem, folder: Path) -> None:
    """Write everything but the labels. `problem.json` comes last and marks a complete copy."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "problem.json").unlink(missing_ok=True)
    arrays = {"linear": problem.linear, **stored_arrays(problem.pairs)}
    fields = {field: getattr(problem, field) for field in _FIELDS}
    if problem.declared:
        fields["declared"] = _described(problem.declared, "declared_", arrays)
    if isinstance(problem, Program):
        arrays |= {name: getattr(problem, name) for name in _DOMAINS}
        fields["higher"] = len(problem.higher)
        for k, terms in enumerate(problem.higher):
            arrays |= {f"factors_{k}": terms.factors, f"weights_{k}": terms.weights}
        if problem.cases:
            fields["cases"] = True
            save_problem(problem.cases, folder / "cases")
        if soft := problem.soft:
            fields["soft"] = _described(soft.declared, "soft_", arrays)
            arrays |= {"soft_costs": soft.weights, "soft_squared": soft.squared}
    for name, array in arrays.items():
        # A new file, since truncating one that is mapped would crash whoever reads it.
        (folder / f"{name}.npy").unlink(missing_ok=True)
        np.save(folder / f"{name}.npy", array, allow_pickle=False)
    (folder / "problem.json").write_text(json.dumps(fields), encoding="utf-8")


def _described(declared: Declared, prefix: str, arrays: dict[str, np.ndarray]) -> dict[str, Any]:
    """What JSON can hold of it. Its arrays are added to `arrays`."""
    rows = declared.rows
    facts: dict[str, Any] = {"names": list(map(str, declared.names)), "penalty": declared.penalty}
    parts = {"low": rows.low, "high": rows.high, **stored_arrays(rows.matrix)}
    if declared.reach is not None:
        facts["monomials"], parts["reach"] = len(declared.monomials), declared.reach
        parts |= {f"monomials_{k}": factors for k, factors in enumerate(declared.monomials)}
    arrays |= {prefix + name: array for name, array in parts.items()}
    return facts


def open_problem(folder: Path) -> Problem:
    def mapped(name: str) -> np.ndarray:
        return np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r", allow_pickle=False))

    def declared(facts: dict[str, Any], prefix: str, n: int) -> Declared:
        # Copies, as scipy may sort a matrix in place.
        names = ("low", "high", "weights", "indices", "indptr")
        low, high, *lists = (mapped(prefix + name).copy() for name in names)
        if "monomials" in facts:
            blocks = range(facts["monomials"])
            facts["monomials"] = tuple(mapped(f"{prefix}monomials_{k}") for k in blocks)
            facts["reach"] = mapped(prefix + "reach")
            n = len(facts["reach"])
        return Declared(Rows.of(csr_array(tuple(lists), (len(low), n)), low, high), **facts)

    try:
        fields = json.loads((folder / "problem.json").read_text(encoding="utf-8"))
        linear, pairs = mapped("linear"), mapped("weights")
        if pairs.ndim == 1:
            pairs = csr_array((pairs, mapped("indices"), mapped("indptr")), (len(linear),) * 2)
        if "declared" in fields:
            fields["declared"] = declared(fields["declared"], "declared_", len(linear))
        if fields["kind"] != "program":
            return Problem(linear=linear, pairs=pairs, **fields)
        if "cases" in fields:
            fields["cases"] = open_problem(folder / "cases")
        if "soft" in fields:
            rows = declared(fields["soft"], "soft_", len(linear))
            fields["soft"] = Soft(rows, mapped("soft_costs"), mapped("soft_squared"))
        higher = [(mapped(f"factors_{k}"), mapped(f"weights_{k}")) for k in range(fields["higher"])]
        fields["higher"] = tuple(Terms(*each, np.zeros(len(each[1]), np.int32)) for each in higher)
        fields |= {name: mapped(name) for name in _DOMAINS}
        return Program(linear=linear, pairs=pairs, **fields)
    except (OSError, ValueError, EOFError, TypeError, KeyError) as error:
        raise InputError(f"the stored problem is missing or damaged: {error}", folder) from None
