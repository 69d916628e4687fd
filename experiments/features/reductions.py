"""Each step from a problem to the model that is searched."""

import sys
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from math import isqrt
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
from scipy.sparse import eye_array, hstack, kron

import ge_qubo as gq
from experiments.features import texts
from experiments.features.inputs import cover, graph, square, symmetric
from experiments.features.objects import bqm, cqm, cubic
from experiments.features.timing import Feature, Jobs, Seconds, run
from ge_qubo.model.substitution import Substitution
from ge_qubo.problem.pairs import stored_arrays
from ge_qubo.reductions.contraction import fixed_model
from ge_qubo.reductions.encode import encode
from ge_qubo.reductions.penalties import Penalties
from ge_qubo.reductions.prepare import prepare
from ge_qubo.reductions.recognition.recognition import recognise

_HIGHS = """
import sys, time, highspy
solver = highspy.Highs()
solver.silent()
solver.setOptionValue("threads", 1)
solver.readModel(sys.argv[1])
start = time.process_time()
solver.presolve()
print(time.process_time() - start)
"""
# For each kind of penalty model, a generator call with about so many variables.
_PENALTY_MODELS = {
    "a tour": lambda n: f"tsp:cities={isqrt(n)}",
    "a QAP": lambda n: f"qap:size={isqrt(n)}",
    "knapsacks": lambda n: f"knapsack:n={n},constraints=5",
    "a bisection": lambda n: f"bisection:n={n}",
    "a partitioning": lambda n: f"set-partitioning:rows={n // 6}",
    "a colouring": lambda n: f"colouring:n={n // 3}",
}


def _dense(size: int) -> Jobs:
    problem = gq.load(square(size))
    return partial(prepare, problem), lambda: np.square(problem.pairs, dtype=float).sum(axis=1)


def _sparse(size: int) -> Jobs:
    problem = gq.load(bqm(size, real=True))
    return partial(prepare, problem), partial(symmetric, *graph(size, real=True)[1:])


def _presolve(size: int) -> Jobs:
    thin = graph(size, degree=3)
    problem, peer = gq.load(thin.matrix(), format="maxcut"), nx.Graph(e[:2] for e in thin.edges())
    return partial(prepare, problem), partial(nx.k_core, peer, 2)


def _row_presolve(folder: Path, size: int) -> Jobs:
    (path := folder / "presolved.mps").write_text(texts.mps(size))
    return partial(prepare, gq.load(path)), lambda: Seconds(run(sys.executable, "-c", _HIGHS, path))


def _integers(size: int) -> Jobs:
    model = dimod.QuadraticModel()
    for j in range(graph(size).n):
        model.add_variable("INTEGER", j, upper_bound=10)
    model.add_quadratic_from(graph(size).edges())
    peer = dimod.CQM.from_quadratic_model(model)
    return partial(encode, gq.load(model)), partial(dimod.cqm_to_bqm, peer)


def _products(size: int) -> Jobs:
    terms = cubic(size)
    problem = gq.Problem.from_polynomial(terms)
    return partial(encode, problem), partial(dimod.make_quadratic, terms, 10, "BINARY")


def _penalties(size: int) -> Jobs:
    model, rows = prepare(gq.load(cqm(size)), may_prune=False).model, cover(size).matrix
    widened = hstack([rows, kron(eye_array(rows.shape[0]), [2 ** np.arange(6)])], "csr")
    return partial(Penalties, model), lambda: (widened.T @ widened).tocsr().sort_indices()


def _contraction(size: int) -> Jobs:
    model = prepare(gq.load(bqm(size))).model
    kept, pairs = np.arange(0, model.n, 2), model.pairs()
    fixing = Substitution.keeping(kept, x := np.ones(model.n, np.int8))
    return partial(fixed_model, model, fixing), lambda: (pairs[kept][:, kept], pairs @ x)


def _recognition(kind: str, size: int) -> Jobs:
    problem = gq.load(_PENALTY_MODELS[kind](size))
    weights, is_symmetric = stored_arrays(problem.pairs)["weights"], kind == "a bisection"
    return partial(recognise, problem, is_symmetric), lambda: np.sort(weights.astype(float), None)


def features(folder: Path) -> Iterator[Feature]:
    yield Feature("`prepare`, dense", "the rows' norms", _dense, 1600, 4_000_000, "entries")
    yield Feature("`prepare`, sparse", "building the matrix", _sparse, 5000, 400_000, "entries")
    yield Feature("Presolve of a graph", "networkx's `k_core`", _presolve, 200, 40_000, "edges")
    if find_spec("highspy"):
        rows = partial(_row_presolve, folder)
        yield Feature("Presolve of rows", "HiGHS's", rows, 200, 100_000, "entries")
    yield Feature("Integers", "`cqm_to_bqm`", _integers, 100, 2000, "pairs")
    yield Feature("Products", "`make_quadratic`", _products, 100, 2000, "terms")
    yield Feature("Penalties", "A'A, with slack bits", _penalties, 200, 100_000, "entries")
    yield Feature("Contraction", "scipy's submatrix", _contraction, 200, 400_000, "entries")
    for kind in _PENALTY_MODELS:
        jobs = partial(_recognition, kind)
        yield Feature(f"Recognising {kind}", "sorting its weights", jobs, 64, 1600, "variables")
