"""A problem on disk, in a form that many processes can map into memory and share."""

import json
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.errors import InputError
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.pairs import stored_arrays
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.rows import Rows

_FIELDS = ("kind", "sense", "pair_factor", "offset")
_DECLARED = "declared_"


def save_problem(problem: Problem, folder: Path) -> None:
    """Write everything but the labels. `problem.json` comes last and marks a complete copy."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "problem.json").unlink(missing_ok=True)
    arrays = {"linear": problem.linear, **stored_arrays(problem.pairs)}
    fields = {field: getattr(problem, field) for field in _FIELDS}
    if declared := problem.declared:
        rows = declared.rows
        parts = {"low": rows.low, "high": rows.high, **stored_arrays(rows.matrix)}
        arrays |= {_DECLARED + name: array for name, array in parts.items()}
        fields["declared"] = {"names": list(map(str, declared.names)), "penalty": declared.penalty}
    for name, array in arrays.items():
        # A new file, since truncating one that is mapped would crash whoever reads it.
        (folder / f"{name}.npy").unlink(missing_ok=True)
        np.save(folder / f"{name}.npy", array, allow_pickle=False)
    (folder / "problem.json").write_text(json.dumps(fields), encoding="utf-8")


def open_problem(folder: Path) -> Problem:
    def mapped(name: str) -> np.ndarray:
        return np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r", allow_pickle=False))

    try:
        fields = json.loads((folder / "problem.json").read_text(encoding="utf-8"))
        linear, pairs = mapped("linear"), mapped("weights")
        if pairs.ndim == 1:
            pairs = csr_array((pairs, mapped("indices"), mapped("indptr")), (len(linear),) * 2)
        if "declared" in fields:
            # Copies, as scipy may sort a matrix in place.
            low, high, *lists = (
                mapped(_DECLARED + name).copy()
                for name in ("low", "high", "weights", "indices", "indptr")
            )
            matrix = csr_array(tuple(lists), (len(low), len(linear)))
            fields["declared"] = Declared(Rows.of(matrix, low, high), **fields["declared"])
        return Problem(linear=linear, pairs=pairs, **fields)
    except (OSError, ValueError, EOFError, TypeError) as error:
        raise InputError(f"the stored problem is missing or damaged: {error}", folder) from None
