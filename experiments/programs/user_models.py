"""Models as users write them. All minimise. They stand for their kinds: never train on them."""

import itertools
from collections.abc import Callable, Hashable, Iterable

import dimod
import networkx as nx
import numpy as np


def program(
    linear: Iterable[tuple], quadratic: Iterable[tuple] = (), offset: float = 0
) -> dimod.CQM:
    cost = dimod.BQM("BINARY")
    cost.add_linear_from(linear)
    cost.add_quadratic_from(quadratic)
    cost.offset = offset
    return dimod.CQM.from_bqm(cost)


def count(model: dimod.CQM, variables: Iterable[Hashable], sense: str, bound: int) -> None:
    model.add_constraint([(v, 1) for v in variables], sense, bound)


def converted(model: dimod.CQM) -> dimod.BQM:
    return dimod.cqm_to_bqm(model)[0]


def compact(model: dimod.CQM, weight: int) -> dimod.BQM:
    """Penalties as Qiskit writes them: products for at-most-one, and x(1 - y) for x <= y."""
    bqm = dimod.BQM(
        model.objective.linear, model.objective.quadratic, model.objective.offset, "BINARY"
    )
    for number, row in enumerate(model.constraints.values()):
        sign = -1 if row.sense.value == ">=" else 1
        terms = sorted(((v, int(sign * w)) for v, w in row.lhs.linear.items()), key=lambda t: t[1])
        weights, bound = [w for _, w in terms], int(sign * row.rhs)
        if row.sense.value == "==":
            bqm.add_linear_equality_constraint(terms, weight, -bound)
        elif bound == 1 and set(weights) == {1}:
            bqm.add_quadratic_from(
                (u, v, weight) for (u, _), (v, _) in itertools.combinations(terms, 2)
            )
        elif bound == 0 and weights == [-1, 1]:
            bqm.add_linear(terms[1][0], weight)
            bqm.add_quadratic(terms[0][0], terms[1][0], -weight)
        else:
            bqm.add_linear_inequality_constraint(terms, weight, f"row{number}", ub=bound)
    return bqm


def roster(nurses: int = 30, days: int = 28) -> dimod.CQM:
    """Three shifts, exact cover, no backward rotation, five days in a row at most, and wishes."""
    cells = list(np.ndindex(nurses, days, 3))
    model = program(
        zip(cells, np.random.RandomState(0).randint(0, 10, len(cells)).tolist(), strict=True)
    )
    for d in range(days):
        for s, share in enumerate((0.27, 0.23, 0.17) if d % 7 < 5 else (0.2, 0.2, 0.14)):
            count(model, [(n, d, s) for n in range(nurses)], "==", round(share * nurses))
    for n in range(nurses):
        for d in range(days):
            count(model, [(n, d, s) for s in range(3)], "<=", 1)
            for late, early in ((2, 0), (2, 1), (1, 0)) * (d + 1 < days):
                count(model, [(n, d, late), (n, d + 1, early)], "<=", 1)
            if d + 5 < days:
                count(model, [(n, d + k, s) for k in range(6) for s in range(3)], "<=", 5)
        own = [(n, d, s) for d in range(days) for s in range(3)]
        count(model, own, ">=", 16)
        count(model, own, "<=", 20)
    return model


def routing(customers: int = 24, vehicles: int = 4, steps: int = 9) -> dimod.CQM:
    """Variable (vehicle, step, node). Node 0 is the depot, and pads short routes."""
    rng = np.random.RandomState(0)
    places = rng.rand(customers + 1, 2) * 100
    places[0] = 50
    demand = np.r_[0, rng.randint(5, 25, customers)]
    length = np.rint(np.linalg.norm(places[:, None] - places, axis=2))
    cells, nodes = list(np.ndindex(vehicles, steps, customers + 1)), range(customers + 1)
    model = program(
        [((v, t, i), length[0, i] * (t in (0, steps - 1))) for v, t, i in cells],
        [
            ((v, t, i), (v, t + 1, j), length[i, j])
            for v, t, i in cells
            for j in nodes
            if t + 1 < steps and i != j
        ],
    )
    for i in nodes[1:]:
        count(model, [cell for cell in cells if cell[2] == i], "==", 1)
    for v in range(vehicles):
        for t in range(steps):
            count(model, [(v, t, i) for i in nodes], "==", 1)
        load = [((v, t, i), demand[i]) for t in range(steps) for i in nodes[1:]]
        model.add_constraint(load, "<=", int(demand.sum() / vehicles / 0.9))
    return model


def facilities(sites: int = 25, clients: int = 100, capacitated: bool = True) -> dimod.CQM:
    rng = np.random.RandomState(0)
    at, site_at, demand = rng.rand(clients, 2), rng.rand(sites, 2), rng.randint(5, 36, clients)
    room = rng.randint(10, 161, sites)
    opening = np.rint(rng.randint(0, 91, sites) + rng.randint(100, 111, sites) * np.sqrt(room))
    room = np.rint(room * 3 * demand.sum() / room.sum())
    cost = np.rint(10 * np.linalg.norm(at[:, None] - site_at, axis=2) * demand[:, None])
    model = program([*np.ndenumerate(cost), *((("open", j), opening[j]) for j in range(sites))])
    for i in range(clients):
        count(model, [(i, j) for j in range(sites)], "==", 1)
    for j in range(sites):
        if capacitated:
            model.add_constraint(
                [*(((i, j), demand[i]) for i in range(clients)), (("open", j), -room[j])], "<=", 0
            )
        for i in range(clients):
            model.add_constraint([((i, j), 1), (("open", j), -1)], "<=", 0)
    return model


def set_cover(rows: int = 300, columns: int = 3000) -> dimod.CQM:
    rng = np.random.RandomState(0)
    model = program(enumerate(rng.randint(1, 101, columns).tolist()))
    for _ in range(rows):
        count(model, np.flatnonzero(rng.rand(columns) < 0.02).tolist(), ">=", 1)
    return model


def portfolio(assets: int = 80, budget: int = 40000) -> dimod.CQM:
    """Mean and variance over whole lots, with the budget spent and sectors capped."""
    rng = np.random.RandomState(0)
    price = rng.randint(20, 400, assets)
    factors = np.c_[0.15 + 0.05 * rng.randn(assets), 0.07 * rng.randn(assets, 4)]
    risk = (
        (factors @ factors.T + np.diag(rng.uniform(0.1, 0.3, assets) ** 2))
        * np.outer(price, price)
        * 3
        / budget
    )
    cost = dimod.QM()
    for i, gain in enumerate(rng.uniform(0.02, 0.15, assets) * price):
        cost.add_variable("INTEGER", i, upper_bound=15)
        cost.set_linear(i, -gain)
    cost.add_quadratic_from((i, j, w) for (i, j), w in np.ndenumerate(risk))
    model, spend = dimod.CQM(), list(enumerate(price))
    model.set_objective(cost)
    model.add_constraint(spend, "<=", budget)
    model.add_constraint(spend, ">=", 0.99 * budget)
    for sector in range(8):
        model.add_constraint(spend[sector::8], "<=", 0.2 * budget)
    return model


def partition(nodes: int = 400, parts: int = 8) -> dimod.CQM:
    """A mesh in equal parts, with the fewest edges cut."""
    places = np.random.RandomState(0).rand(nodes, 2)
    near = np.argsort(np.linalg.norm(places[:, None] - places, axis=2), axis=1)[:, 1:7]
    edges = sorted({(min(i, j), max(i, j)) for i in range(nodes) for j in near[i].tolist()})
    inside = [((i, p), (j, p), -1) for i, j in edges for p in range(parts)]
    model = program([(cell, 0) for cell in np.ndindex(nodes, parts)], inside, len(edges))
    for i in range(nodes):
        count(model, [(i, p) for p in range(parts)], "==", 1)
    for p in range(parts):
        count(model, [(i, p) for i in range(nodes)], "==", nodes // parts)
    return model


def sudoku() -> dimod.CQM:
    """Inkala's puzzle of 2012."""
    clues = "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4.."
    model = program([(cell, 0) for cell in np.ndindex(9, 9, 9)])
    for a, b in np.ndindex(9, 9):
        count(model, [(a, b, k) for k in range(9)], "==", 1)
        count(model, [(a, k, b) for k in range(9)], "==", 1)
        count(model, [(k, a, b) for k in range(9)], "==", 1)
        count(model, [(a // 3 * 3 + k // 3, a % 3 * 3 + k % 3, b) for k in range(9)], "==", 1)
        if clues[9 * a + b] != ".":
            count(model, [(a, b, int(clues[9 * a + b]) - 1)], "==", 1)
    return model


def assignment(size: int = 100) -> dimod.CQM:
    model = program(np.ndenumerate(np.random.RandomState(0).randint(1, 100, (size, size))))
    for a in range(size):
        count(model, [(a, b) for b in range(size)], "==", 1)
        count(model, [(b, a) for b in range(size)], "==", 1)
    return model


def equations(n: int = 50) -> dimod.CQM:
    rng = np.random.default_rng(0)
    rows = rng.integers(1, 30, (3, n))
    totals = rows @ rng.integers(0, 2, n)
    model = program(enumerate(rng.integers(-100, 100, n)))
    for row, total in zip(rows, totals, strict=True):
        model.add_constraint(list(enumerate(row)), "==", total)
    return model


def independent_set(n: int, degree: int = 8) -> dimod.CQM:
    model = program(enumerate(-np.random.default_rng(0).integers(1, 101, n)))
    for edge in nx.gnm_random_graph(n, n * degree // 2, seed=0).edges:
        count(model, edge, "<=", 1)
    return model


def choices(groups: int = 2000) -> dimod.CQM:
    """Groups of five that do not interact."""
    model = program(np.ndenumerate(np.random.default_rng(0).integers(1, 100, (groups, 5))))
    for group in range(groups):
        count(model, [(group, k) for k in range(5)], "==", 1)
    return model


def partly_constrained(n: int = 300) -> dimod.BQM:
    """A count over two fifths of the variables."""
    rng = np.random.default_rng(0)
    bqm = dimod.BQM(np.triu(rng.integers(-50, 51, (n, n)) * (rng.random((n, n)) < 0.1)), "BINARY")
    bqm.add_linear_equality_constraint([(i, 1) for i in range(2 * n // 5)], 5000, -30)
    return bqm


def two_scales() -> dimod.BQM:
    """Two parts, with weights near 10 and near 1000."""
    rng, bqm = np.random.default_rng(0), dimod.BQM("BINARY")
    for n, size in ((300, 10), (150, 1000)):
        bqm.add_linear_from(((n, i), rng.integers(-size, size + 1)) for i in range(n))
        edges = nx.gnm_random_graph(n, 4 * n, seed=1).edges
        bqm.add_quadratic_from(((n, i), (n, j), rng.integers(-size, size + 1)) for i, j in edges)
    return bqm


# Each is its name, a builder, and the least value that any solver found.
CASES: list[tuple[str, Callable[[], dimod.CQM | dimod.BQM], float]] = [
    ("set cover", set_cover, 245),
    ("assignment", assignment, 226),
    ("equations", equations, -1172),
    ("partition", partition, 98),
    ("facilities", lambda: facilities(50, 200), 19742),
    ("roster", lambda: roster(119), 2380),
    ("independent set", lambda: independent_set(10000), -205878),
    ("portfolio", portfolio, -2610.9155),
    ("facilities, compact", lambda: compact(facilities(capacitated=False), 2000), 7589),
    ("roster, compact", lambda: compact(roster(), 10000), 612),
    ("routing, converted", lambda: converted(routing()), 580),
    ("portfolio, converted", lambda: converted(portfolio()), -2610.9155),
    ("sudoku, compact", lambda: compact(sudoku(), 1), 0),
    ("independent set of 40, compact", lambda: compact(independent_set(40), 200), -792),
    ("independent set of 500, compact", lambda: compact(independent_set(500), 200), -11087),
    ("choices, compact", lambda: compact(choices(), 200), 33490),
    ("partly constrained", partly_constrained, -12533),
    ("two scales", two_scales, -79104),
]
