"""From a user's problem to the model that is searched, and from a solution back."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.kernels.landscapes import Landscape
from ge_qubo.kernels.layout import Dense, Sparse
from ge_qubo.problem.coefficients import integer_type, magnitude
from ge_qubo.problem.constraints.expansion import Expansion
from ge_qubo.problem.constraints.found import Constraints
from ge_qubo.problem.constraints.given import given_constraints, given_landscape
from ge_qubo.problem.constraints.landscape import landscape_of
from ge_qubo.problem.constraints.quadratic import Quadratic
from ge_qubo.problem.constraints.recognition import recognise
from ge_qubo.problem.fixed_point import integer_form
from ge_qubo.problem.model import Model, build_model, dense_storage, sparse_storage
from ge_qubo.problem.pairs import Pairs
from ge_qubo.problem.presolve import Removals, nothing_removed, presolve
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.store import open_problem, save_problem

GRAPH_DENSITY = 1 / 4  # up to here, lists of neighbours serve replicas and clusters better
GRAPH_ENTRIES = 2**24  # a matrix with more is not also kept as lists
ROW_DENSITY = 1 / 30  # from here, a pass over a whole int8 row is the faster flip
_FOUND = "constraints_"
_SCALARS = ("largest_gain", "largest_weight", "pull", "features")


@dataclass(frozen=True, eq=False)
class Prepared:
    problem: Problem
    model: Model
    removals: Removals
    unit: float  # what a point of score is worth in the problem; negative when minimising
    exact: bool  # whether no coefficient was rounded
    constraints: Constraints | None  # over the problem's variables, as presolve would blur them
    # With declared constraints, the model is its penalised QUBO, and `constraints` are over its
    # free variables.
    expansion: Expansion | None = None

    @cached_property
    def landscape(self) -> Landscape | None:
        if self.constraints is None:
            return None
        if self.expansion:
            return given_landscape(self.expansion.cost, self.constraints)
        return landscape_of(lambda: Quadratic.of(self.problem), self.constraints)

    def to_problem(self, x: np.ndarray, ties: np.ndarray | None = None) -> np.ndarray:
        if self.expansion:
            return self.expansion.to_problem(x)
        whole = self.removals.expand(x, ties)
        return 2 * whole - 1 if self.problem.domain == "spin" else whole

    def to_model(self, x: np.ndarray) -> np.ndarray:
        if self.expansion:
            return self.expansion.with_slack(x[self.expansion.free])
        return (x[self.removals.kept] == 1).astype(np.int8)


def prepare(problem: Problem) -> Prepared:
    if problem.declared:
        return _prepare_declared(problem, Expansion.of(problem, problem.declared))
    couplings, fields, unit, exact = integer_form(problem)
    constraints = recognise(problem, symmetric=not fields.any())
    removals = nothing_removed(problem.n)
    if isinstance(couplings, np.ndarray) and _worth_listing(couplings, fields):
        couplings = csr_array(couplings)
    if not isinstance(couplings, np.ndarray):
        couplings, fields, removals = presolve(couplings, fields)
    model = model_of(couplings, fields)
    if constraints:
        model.features.update(constraints.features())
    return Prepared(problem, model, removals, unit, exact, constraints)


def _prepare_declared(problem: Problem, expansion: Expansion) -> Prepared:
    """With no presolve of the QUBO, which knows the constraints only as rounded penalties."""
    couplings, fields, unit, exact = integer_form(expansion.penalised())
    model, constraints = model_of(couplings, fields), given_constraints(expansion)
    if model.n:
        model.features.update(constraints.features())
    unit = unit if problem.sense == "min" else -unit
    return Prepared(problem, model, nothing_removed(model.n), unit, exact, constraints, expansion)


def model_of(couplings: Pairs, fields: np.ndarray) -> Model:
    """Choose the storage that is fastest for these integer couplings."""
    if isinstance(couplings, np.ndarray):
        return build_model(fields, dense_storage(couplings, couplings.dtype), None)
    dtype, cells = integer_type(magnitude(couplings.data)), len(fields) ** 2
    dense = graph = None
    if couplings.nnz > ROW_DENSITY * dtype.itemsize * cells:
        dense = dense_storage(couplings.astype(dtype).toarray(), dtype)
    if dense is None or couplings.nnz <= GRAPH_DENSITY * cells:
        graph = sparse_storage(couplings.indptr, couplings.indices, couplings.data, np.int64)
    return build_model(fields, dense, graph)


def _worth_listing(matrix: np.ndarray, fields: np.ndarray) -> bool:
    """Whether it is sparse enough for a graph, or has a variable that presolve can fix."""
    entries = np.count_nonzero(matrix)
    if entries > GRAPH_ENTRIES:
        return False
    if entries <= GRAPH_DENSITY * matrix.size:
        return True
    return any(abs(h) >= np.abs(row).sum() for h, row in zip(fields, matrix, strict=True))


def save_prepared(prepared: Prepared, folder: Path) -> None:
    """For workers on this machine to map into memory. Not a format that lasts."""
    save_problem(prepared.problem, folder / "problem")
    model = prepared.model
    arrays = {"model_fields": model.fields, "gains": model.gains, "pulls": model.pulls}
    arrays |= prepared.removals._asdict()
    if isinstance(model.couplings, Dense):
        arrays["dense"] = model.couplings.weights
    if model.graph:
        arrays |= {f"graph_{name}": array for name, array in model.graph._asdict().items()}
    if prepared.constraints:
        arrays |= {_FOUND + name: a for name, a in prepared.constraints.to_arrays().items()}
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array, allow_pickle=False)
    facts = {name: getattr(model, name) for name in _SCALARS}
    facts |= {"unit": prepared.unit, "exact": prepared.exact, "arrays": list(arrays)}
    (folder / "model.json").write_text(json.dumps(facts), encoding="utf-8")


def open_prepared(folder: Path) -> Prepared:
    facts = json.loads((folder / "model.json").read_text(encoding="utf-8"))
    arrays = {
        name: np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r", allow_pickle=False))
        for name in facts["arrays"]
    }
    graph = None
    if "graph_starts" in arrays:
        graph = Sparse(*(arrays[f"graph_{name}"] for name in Sparse._fields))
    couplings = Dense(arrays["dense"]) if "dense" in arrays else graph
    assert couplings is not None
    scalars = (facts[name] for name in _SCALARS)
    model = Model(
        couplings, graph, arrays["model_fields"], arrays["gains"], arrays["pulls"], *scalars
    )
    removals = Removals(*(arrays[name] for name in Removals._fields))
    found = {name.removeprefix(_FOUND): a for name, a in arrays.items() if name.startswith(_FOUND)}
    constraints = Constraints.from_arrays(found) if found else None
    problem = open_problem(folder / "problem")
    expansion = Expansion.of(problem, problem.declared) if problem.declared else None
    return Prepared(problem, model, removals, facts["unit"], facts["exact"], constraints, expansion)
