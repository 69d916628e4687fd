"""Constrained models of the kinds that users write in dimod, for training.

The generators that ship with the package write their own penalties, and choose them well. These
come with declared constraints, or with the penalties and slack bits of `dimod.cqm_to_bqm`.
"""

import json
from collections.abc import Callable
from itertools import combinations, pairwise, product
from pathlib import Path

import dimod
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from experiments.declared import assignment, knapsack, schedule
from experiments.penalties.converted import Jobs, job_shop, set_partitioning


def facilities(seed: int, sites: int = 12, customers: int = 40) -> dimod.CQM:
    """Each customer is served from one open site, within its capacity."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    demands = rng.randint(5, 36, customers)
    distances = _distances(rng, sites + customers)[:sites, sites:]
    for c in range(customers):
        cqm.add_discrete([(s, c) for s in range(sites)])
    cqm.add_variables("BINARY", sites)
    for s, capacity in enumerate(rng.randint(2, 5, sites) * demands.sum() // sites):
        load = [((s, c), demand) for c, demand in enumerate(demands)]
        cqm.add_constraint([*load, (s, -capacity)], "<=", 0)
    cqm.set_objective([*np.ndenumerate(distances), *enumerate(rng.randint(100, 300, sites))])
    return cqm


def cover(seed: int, rows: int = 100, columns: int = 400) -> dimod.CQM:
    """The cheapest columns that cover each row at least once."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    cqm.add_variables("BINARY", columns)
    for _ in range(rows):
        cqm.add_constraint([(int(j), 1) for j in rng.choice(columns, 14, replace=False)], ">=", 1)
    cqm.set_objective(enumerate(rng.randint(10, 20, columns)))
    return cqm


def roster(seed: int, nurses: int = 12, days: int = 14, shifts: int = 3) -> dimod.CQM:
    """Three nurses on each shift, fair loads, and no first shift after a last one."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    dislikes = rng.randint(1, 20, (nurses, days, shifts))
    cqm.add_variables("BINARY", np.ndindex(dislikes.shape))
    cqm.set_objective(np.ndenumerate(dislikes))
    for d, s in np.ndindex(days, shifts):
        cqm.add_constraint([((n, d, s), 1) for n in range(nurses)], "==", 3)
    for n in range(nurses):
        load = [((n, d, s), 1) for d, s in np.ndindex(days, shifts)]
        cqm.add_constraint(load, "<=", 3 * days * shifts // nurses + 1)
        for d in range(days):
            cqm.add_constraint([((n, d, s), 1) for s in range(shifts)], "<=", 1)
            if d:
                cqm.add_constraint([((n, d - 1, shifts - 1), 1), ((n, d, 0), 1)], "<=", 1)
    return cqm


def route(seed: int, stages: int = 14, width: int = 6) -> dimod.CQM:
    """The cheapest path through stages, within a limit on fuel. What enters a node leaves it."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    costs, fuel = rng.randint(1, 100, (2, stages, width, width))
    cqm.add_variables("BINARY", np.ndindex(costs.shape))
    cqm.set_objective(np.ndenumerate(costs))
    cqm.add_constraint([((0, u, v), 1) for u, v in np.ndindex(width, width)], "==", 1)
    for stage, v in product(range(1, stages), range(width)):
        entering = [((stage - 1, u, v), 1) for u in range(width)]
        leaving = [((stage, v, w), -1) for w in range(width)]
        cqm.add_constraint(entering + leaving, "==", 0)
    cqm.add_constraint(np.ndenumerate(fuel), "<=", 25 * stages)
    return cqm


def channels(seed: int, masts: int = 80, count: int = 7) -> dimod.CQM:
    """A channel for each mast. Near masts interfere on equal channels, and less on adjacent."""
    near = np.triu(np.maximum(0, 35 - _distances(np.random.RandomState(seed), masts)), 1)
    return _one_place_each(near, 3 * np.eye(count) + np.eye(count, k=1) + np.eye(count, k=-1))


def teams(seed: int, people: int = 96, count: int = 8) -> dimod.CQM:
    """Teams of equal size, with the least friction within them."""
    cqm = _one_place_each(_links(np.random.RandomState(seed), people, 0.6), np.eye(count))
    for team in range(count):
        members = range(team, people * count, count)
        cqm.add_constraint([(i, 1) for i in members], "==", people // count)
    return cqm


def racks(seed: int, servers: int = 90, count: int = 9) -> dimod.CQM:
    """Servers that talk to each other share a rack, as far as its power allows."""
    rng = np.random.RandomState(seed)
    traffic, power = _links(rng, servers, 0.3), rng.randint(5, 30, servers)
    return _within_capacities(-traffic, np.eye(count), power, per_cent=110)


def gates(seed: int, flights: int = 70, count: int = 10) -> dimod.CQM:
    """Transfers walk little between their flights' piers, and no pier is overfull."""
    rng = np.random.RandomState(seed)
    transfers, sizes = _links(rng, flights, 0.2), rng.randint(5, 30, flights)
    return _within_capacities(transfers, _distances(rng, count), sizes, per_cent=120)


def selection(seed: int, n: int = 400, count: int = 60) -> dimod.CQM:
    """So many items, as unlike each other as can be."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    cqm.set_objective(dimod.BQM(-np.triu(rng.randint(0, 100, (n, n)), 1), "BINARY"))
    cqm.add_constraint([(i, 1) for i in range(n)], "==", count)
    return cqm


def auction(seed: int, goods: int = 150, bids: int = 600) -> dimod.CQM:
    """The dearest bids for bundles, with no good sold twice."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    bundles = np.array([rng.permutation(goods) < rng.randint(3, 7) for _ in range(bids)])
    cqm.add_variables("BINARY", bids)
    cqm.set_objective(enumerate(-bundles.sum(axis=1) * rng.randint(20, 31, bids)))
    for bidders in bundles.T:
        cqm.add_constraint([(i, 1) for i in np.flatnonzero(bidders).tolist()], "<=", 1)
    return cqm


def partition(seed: int) -> dimod.CQM:
    return set_partitioning(seed).cqm()


def colouring(seed: int, nodes: int = 120, edges: int = 700, colours: int = 5) -> dimod.CQM:
    """The cheapest proper colouring. A hidden one shows that there is any."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    for node in range(nodes):
        cqm.add_discrete([(node, colour) for colour in range(colours)])
    hidden = rng.randint(colours, size=nodes)
    apart = np.argwhere(np.triu(hidden[:, None] != hidden)).tolist()
    for at, colour in product(rng.choice(len(apart), edges, replace=False), range(colours)):
        cqm.add_constraint([((node, colour), 1) for node in apart[at]], "<=", 1)
    cqm.set_objective(np.ndenumerate(rng.randint(1, 10, (nodes, colours))))
    return cqm


def bins(seed: int, items: int = 60, count: int = 30) -> dimod.CQM:
    """The cheapest bins that hold all items."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    sizes = rng.randint(20, 60, items)
    for item in range(items):
        cqm.add_discrete([(item, b) for b in range(count)])
    cqm.add_variables("BINARY", count)
    for b in range(count):
        load = [((item, b), size) for item, size in enumerate(sizes)]
        cqm.add_constraint([*load, (b, -100)], "<=", 0)
    cqm.set_objective(enumerate(rng.randint(8, 13, count)))
    return cqm


def glass(seed: int, n: int = 600, rules: int = 20) -> dimod.CQM:
    """Mostly a cost: a few rules bind a few of its variables."""
    rng = np.random.RandomState(seed)
    couplings = dimod.BQM(_couplings(rng, n), "SPIN")
    cqm = dimod.CQM.from_bqm(couplings.change_vartype("BINARY", inplace=False))
    for members in rng.permutation(n)[: 5 * rules].reshape(rules, 5).tolist():
        cqm.add_constraint(zip(members, rng.randint(1, 6, 5), strict=True), "<=", 7)
    return cqm


def choices(seed: int, groups: int = 200, size: int = 4) -> dimod.CQM:
    """One of each group, under pairs of either sign."""
    couplings = _couplings(np.random.RandomState(seed), groups * size)
    cqm = dimod.CQM.from_bqm(dimod.BQM(couplings, "BINARY"))
    for members in np.arange(groups * size).reshape(groups, size).tolist():
        cqm.add_constraint([(i, 1) for i in members], "==", 1)
    return cqm


def equations(seed: int, rows: int, length: int, largest: int, n: int = 240) -> dimod.CQM:
    """Pairs of either sign, under equations that a hidden vector satisfies."""
    rng = np.random.RandomState(seed)
    cqm, hidden = (
        dimod.CQM.from_bqm(dimod.BQM(_couplings(rng, n), "BINARY")),
        rng.randint(2, size=n),
    )
    for _ in range(rows):
        members = rng.choice(n, length, replace=False).tolist()
        weights = rng.randint(1, largest + 1, length) * rng.choice([-1, 1, 1], length)
        cqm.add_constraint(zip(members, weights, strict=True), "==", weights @ hidden[members])
    return cqm


def placement(seed: int, size: int = 26) -> dimod.CQM:
    """Quadratic assignment."""
    rng = np.random.RandomState(seed)
    return _permutation(_links(rng, size, 0.4), _distances(rng, size))


def tour(seed: int, cities: int = 50) -> dimod.CQM:
    following = np.roll(np.eye(cities), 1, axis=1)
    return _permutation(following, _distances(np.random.RandomState(seed), cities))


def shop(seed: int, size: int = 6) -> dimod.BQM:
    """A job shop with no time to spare. A loose one would reward only speed."""
    rng = np.random.RandomState(seed)
    jobs = [
        [(int(machine), rng.randint(1, 11)) for machine in rng.permutation(size)]
        for _ in range(size)
    ]
    return job_shop(jobs, _least_makespan(jobs))


def _least_makespan(jobs: Jobs) -> int:
    """By Manne's model: each step's start, the makespan, and the order of each two rivals."""
    steps = [(j, *step) for j, job in enumerate(jobs) for step in job]
    owners, machines, lengths = zip(*steps, strict=True)
    n, total = len(steps), sum(lengths)
    rivals = [(a, b) for a, b in combinations(range(n), 2) if machines[a] == machines[b]]
    unit = np.eye(n + 1 + len(rivals))
    in_turn = [(a, b if b < n and owners[a] == owners[b] else n) for a, b in pairwise(range(n + 1))]
    rules = [(unit[b] - unit[a], lengths[a]) for a, b in in_turn]
    for swapped, (a, b) in zip(unit[n + 1 :], rivals, strict=True):
        rules.append((unit[b] - unit[a] + total * swapped, lengths[a]))
        rules.append((unit[a] - unit[b] - total * swapped, lengths[b] - total))
    rows, least = zip(*rules, strict=True)
    bounds = Bounds(0, [total] * (n + 1) + [1] * len(rivals))
    constraints = LinearConstraint(np.array(rows), least)
    return round(milp(unit[n], constraints=constraints, integrality=1, bounds=bounds).fun)


def _one_place_each(flows: np.ndarray, distances: np.ndarray) -> dimod.CQM:
    """Two items cost their flow times the distance between their places."""
    cqm, places = dimod.CQM(), len(distances)
    cqm.set_objective(dimod.BQM(np.kron(flows, distances), "BINARY"))
    for item in range(len(flows)):
        cqm.add_discrete(range(item * places, (item + 1) * places))
    return cqm


def _within_capacities(
    flows: np.ndarray, distances: np.ndarray, sizes: np.ndarray, per_cent: int
) -> dimod.CQM:
    """Each place holds `per_cent` of an even share of the items' sizes."""
    cqm, places = _one_place_each(flows, distances), len(distances)
    for place in range(places):
        load = zip(range(place, len(sizes) * places, places), sizes, strict=True)
        cqm.add_constraint(load, "<=", per_cent * sizes.sum() // (100 * places))
    return cqm


def _permutation(flows: np.ndarray, distances: np.ndarray) -> dimod.CQM:
    cqm = dimod.CQM.from_bqm(dimod.BQM(np.kron(flows, distances), "BINARY"))
    cells = np.arange(flows.size).reshape(flows.shape)
    for line in [*cells.tolist(), *cells.T.tolist()]:
        cqm.add_constraint([(cell, 1) for cell in line], "==", 1)
    return cqm


def _links(rng: np.random.RandomState, n: int, density: float) -> np.ndarray:
    return np.triu(rng.randint(1, 10, (n, n)) * (rng.rand(n, n) < density), 1)


def _couplings(rng: np.random.RandomState, n: int) -> np.ndarray:
    """About 18 for each variable."""
    return np.triu(rng.randint(-9, 10, (n, n)) * (rng.rand(n, n) < 18 / n), 1)


def _distances(rng: np.random.RandomState, count: int) -> np.ndarray:
    """Between random points in a square of side 100."""
    points = 100 * rng.rand(count, 2)
    return np.rint(np.linalg.norm(points[:, None] - points, axis=2))


MODELS: dict[str, Callable[[int], dimod.CQM]] = {
    "knapsack": lambda seed: knapsack(seed, items=150, limits=5),
    "assignment": lambda seed: assignment(seed, agents=8, tasks=60),
    "schedule": lambda seed: schedule(seed, jobs=7, machines=4, horizon=36),
    **{build.__name__: build for build in (facilities, cover, roster, route, partition, auction)},
    **{build.__name__: build for build in (channels, teams, selection, colouring, glass)},
    **{build.__name__: build for build in (placement, tour, bins, choices, racks, gates)},
    "budgets": lambda seed: equations(seed, rows=3, length=200, largest=20),
    "balances": lambda seed: equations(seed, rows=50, length=9, largest=2),
}


def write(path: Path) -> None:
    """`roster-101.lp` gets that model with that seed, and `roster-101.json` its BQM."""
    name, seed = path.stem.split("-")
    path.parent.mkdir(exist_ok=True)
    if path.suffix == ".lp":
        path.write_text(dimod.lp.dumps(_numbered(MODELS[name](int(seed)))))
        return
    if name == "shop":
        bqm = shop(int(seed))
    else:
        bqm, _ = dimod.cqm_to_bqm(_numbered(MODELS[name](int(seed))))
    bqm.relabel_variables_as_integers()
    path.write_text(json.dumps(bqm.to_serializable()))


def _numbered(cqm: dimod.CQM) -> dimod.CQM:
    """dimod's own names for constraints and slack bits are random."""
    cqm.relabel_variables({label: f"x{at}" for at, label in enumerate(cqm.variables)})
    cqm.relabel_constraints({label: f"c{at}" for at, label in enumerate(cqm.constraints)})
    return cqm
