"""A prepared problem on disk, for workers to map into memory. It is not a format that lasts."""

import json
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.kernels.layout import Dense, Sparse
from ge_qubo.model.constraints import Constraints, HardRows
from ge_qubo.model.encoding import Encoding, Excesses
from ge_qubo.model.model import Model
from ge_qubo.model.substitution import Substitution
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.rows import Rows
from ge_qubo.problem.store import open_problem, save_problem
from ge_qubo.reductions.fixed_point import Scale
from ge_qubo.reductions.prepare import Prepared
from ge_qubo.reductions.presolve import Removals

_RECORDS = (Constraints, Dense, HardRows, Model, Prepared, Removals, Rows, Scale, Sparse)
_TYPES = {each.__name__: each for each in (*_RECORDS, Declared, Encoding, Excesses, Substitution)}


def save_prepared(prepared: Prepared, folder: Path) -> None:
    """Each array gets a file, and `model.json` says how they fit together."""
    save_problem(prepared.problem, folder / "problem")
    saved: dict[int, tuple[int, np.ndarray]] = {}  # by identity, so that none is written twice

    def described(part: Any) -> list[Any]:
        if isinstance(part, np.ndarray):
            if id(part) not in saved:
                np.save(folder / f"{len(saved)}.npy", part, allow_pickle=False)
                saved[id(part)] = len(saved), part
            return ["array", saved[id(part)][0]]
        if isinstance(part, csr_array):
            return ["matrix", part.shape, *map(described, (part.data, part.indices, part.indptr))]
        if part is prepared.problem or (part is not None and part is prepared.problem.declared):
            return ["problem" if part is prepared.problem else "declared"]
        if is_dataclass(part):
            members = [getattr(part, each.name) for each in fields(part) if each.init]
            return [type(part).__name__, *map(described, members)]
        if isinstance(part, tuple):
            return [type(part).__name__, *map(described, part)]
        return ["plain", part.item() if isinstance(part, np.generic) else part]

    (folder / "model.json").write_text(json.dumps(described(prepared)), encoding="utf-8")


def open_prepared(folder: Path) -> Prepared:
    problem = open_problem(folder / "problem")

    def built(description: list[Any]) -> Any:
        kind, *members = description
        if kind == "array":
            file = folder / f"{members[0]}.npy"
            return np.asarray(np.load(file, mmap_mode="r", allow_pickle=False))
        if kind == "matrix":  # a copy, as scipy may sort it in place
            return csr_array(tuple(map(built, members[1:])), tuple(members[0]), copy=True)
        if kind in _TYPES:
            return _TYPES[kind](*map(built, members))
        if kind == "tuple":
            return tuple(map(built, members))
        return members[0] if members else {"problem": problem, "declared": problem.declared}[kind]

    return built(json.loads((folder / "model.json").read_text(encoding="utf-8")))
