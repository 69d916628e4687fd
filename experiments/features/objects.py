"""`load` of models in memory, beside the library's own way to take their numbers out."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import dimod
import networkx as nx
import numpy as np
import pandas as pd

import ge_qubo as gq
from experiments.features.inputs import cover, graph, numbered, square, symmetric
from experiments.features.timing import Feature, Jobs


def bqm(size: int, **shape: Any) -> dimod.BQM:
    n, *pairs = graph(size, **shape)
    fields = np.random.default_rng(size).choice(pairs[2], n)
    return dimod.BQM.from_numpy_vectors(fields, pairs, 0, "SPIN")


def cqm(size: int) -> dimod.CQM:
    model, given = dimod.CQM(), cover(size)
    model.set_objective(dimod.BQM(given.costs, {}, 0, "BINARY"))
    for r, row in enumerate(given.rows()):
        model.add_constraint_from_iterable(row, ">=", 1, label=f"c{r}")
    return model


def cubic(size: int) -> dict[tuple[int, ...], int]:
    """A row's first three variables make a term."""
    return {tuple(j for j, _ in row[:3]): row[0][1] - 5 for row in cover(10 * size).rows()}


def networkx_graph(size: int) -> nx.Graph:
    return nx.Graph((u, v, {"weight": w}) for u, v, w in graph(size).edges())


def _dqm(size: int) -> dimod.DQM:
    n, heads, tails, weights = graph(size)
    pairs = 3 * heads + tails % 3, 3 * tails + heads % 3, weights.astype(float)
    return dimod.DQM.from_numpy_vectors(3 * np.arange(n), np.ones(3 * n), pairs)


def _rustworkx(size: int) -> Any:
    import rustworkx

    built = rustworkx.PyGraph()
    built.extend_from_weighted_edge_list(list(graph(size).edges()))
    return built


def _pulp(size: int) -> Any:
    import pulp

    model, given = pulp.LpProblem(), cover(size)
    x = [model.add_variable(f"x{j}", cat="Binary") for j in range(len(given.costs))]
    model += pulp.LpAffineExpression(zip(x, given.costs, strict=True))
    for row in given.rows():
        model += pulp.LpAffineExpression((x[j], w) for j, w in row) >= 1
    return model


def _pyomo(size: int) -> Any:
    from pyomo import environ

    model, given = environ.ConcreteModel(), cover(size)
    model.x = x = environ.Var(range(len(given.costs)), domain=environ.Binary)
    model.cost = environ.Objective(expr=sum(w * x[j] for j, w in enumerate(given.costs)))
    model.rows = environ.ConstraintList()
    for row in given.rows():
        model.rows.add(sum(w * x[j] for j, w in row) >= 1)
    return model


def _docplex(size: int) -> Any:
    from docplex.mp.model import Model

    model, given = Model(), cover(size)
    x = model.binary_var_list(len(given.costs), name="x")
    model.minimize(model.dot(x, given.costs))
    model.add_constraints(model.sum(w * x[j] for j, w in row) >= 1 for row in given.rows())
    return model


def _pyqubo(size: int) -> Any:
    import pyqubo

    x = pyqubo.Array.create("x", graph(size).n, "BINARY")
    return sum(w * x[u] * x[v] for u, v, w in graph(size).edges()).compile()


def _of_edges(edges: Any) -> object:
    return numbered(*map(list, zip(*edges, strict=True)))


def _walked(model: dimod.CQM) -> object:
    sides = [model.objective, *(each.lhs for each in model.constraints.values())]
    return [(list(each.iter_linear()), list(each.iter_quadratic())) for each in sides]


def features(folder: Path) -> Iterator[Feature]:
    def feature(
        name: str,
        large: int,
        build: Callable[[int], Any],
        beside: str,
        peer: Callable[[Any], object],
    ) -> Feature:
        def jobs(size: int) -> Jobs:
            model = build(size)
            return partial(gq.load, model), partial(peer, model)

        return Feature(name, beside, jobs, 200, large, "entries")

    def qubo(size: int) -> dict[tuple[str, str], float]:
        return {(f"x{u}", f"x{v}"): w for u, v, w in graph(size).edges()}

    def frame(size: int) -> pd.DataFrame:
        return pd.DataFrame(dict(zip(["source", "target", "weight"], graph(size)[1:], strict=True)))

    many, some, few = 400_000, 100_000, 20_000
    yield feature("An array", 10 * many, square, "Q + Q'", lambda q: q + q.T)
    yield feature(
        "A sparse matrix", many, lambda size: graph(size).matrix(), "Q + Q'", lambda q: q + q.T
    )
    yield feature("A dictionary", some, qubo, "dimod", dimod.BQM.from_qubo)
    yield feature(
        *("A DataFrame of edges", some, frame, "`factorize`"),
        lambda f: symmetric(*pd.factorize(np.r_[f.source, f.target])[0].reshape(2, -1), f.weight),
    )
    yield feature(
        *("A BQM", many, bqm, "`to_numpy_vectors`"),
        lambda model: symmetric(*model.to_numpy_vectors()[1]),
    )
    yield feature("A CQM", some, cqm, "`iter_linear`", _walked)
    yield feature(
        *("A DQM", some, _dqm, "`to_numpy_vectors`"),
        lambda model: symmetric(*model.to_numpy_vectors(True)[2]),
    )
    yield feature(
        *("A polynomial", few, lambda size: dimod.BinaryPolynomial(cubic(size), "BINARY")),
        *("dimod's copy", lambda terms: terms.copy()),
    )
    yield feature("networkx", some, networkx_graph, "its sparse array", nx.to_scipy_sparse_array)
    if find_spec("rustworkx"):
        yield feature(
            *("rustworkx", some, _rustworkx, "its list of edges"),
            lambda built: _of_edges(built.weighted_edge_list()),
        )
    if find_spec("pyqubo"):
        yield feature("PyQUBO", few // 4, _pyqubo, "`to_bqm`", lambda model: model.to_bqm())
    written = str(folder / "written.lp")
    for name, build, write in [
        ("PuLP", _pulp, lambda model: model.writeLP(written)),
        ("Pyomo", _pyomo, lambda model: model.write(written)),
        ("DOcplex", _docplex, lambda model: model.export_as_lp(written)),
    ]:
        if find_spec(name.lower()):
            yield feature(name, few, build, "its LP writer", write)
