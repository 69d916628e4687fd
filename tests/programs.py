"""Small constrained programs, and the penalty models that dimod, Qiskit and PyQUBO make of them."""

from itertools import combinations
from typing import NamedTuple

import dimod
import numpy as np


class Program(NamedTuple):
    """Minimise x'(cost)x + linear . x over whole x from 0 to `most`. `known` is feasible."""

    linear: np.ndarray
    rows: list  # of ({variable: coefficient}, sense, bound)
    known: np.ndarray
    cost: np.ndarray | None = None
    most: int = 1

    def keeps(self, x):
        excess = [(sum(a * x[i] for i, a in row.items()) - b, s) for row, s, b in self.rows]
        return all({"<=": e <= 0, ">=": e >= 0, "==": e == 0}[sense] for e, sense in excess)

    def value(self, x):
        return self.linear @ x + (0 if self.cost is None else x @ self.cost @ x)

    @property
    def sizes(self):
        """Of each integer's bits. Bit k of variable i is labelled i * len(sizes) + k."""
        return encoding(self.most)


def encoding(most):
    powers = [2**k for k in range(int(most).bit_length() - 1)]
    return [*powers, most - sum(powers)]


def count(variables, sense, bound):
    return dict.fromkeys(map(int, variables), 1), sense, int(bound)


def implies(x, y):
    return {int(x): 1, int(y): -1}, "<=", 0


def edges(rng, n, number):
    return rng.permutation(list(combinations(range(n), 2)))[:number]


def by_dimod(program):
    cost, cqm, n = dimod.QM(), dimod.CQM(), len(program.linear)
    for i in range(n):
        cost.add_variable("INTEGER" if program.most > 1 else "BINARY", i, upper_bound=program.most)
        cost.set_linear(i, program.linear[i])
    if program.cost is not None:
        cost.add_quadratic_from((i, j, w) for (i, j), w in np.ndenumerate(program.cost) if w)
    cqm.set_objective(cost)
    for row, sense, bound in program.rows:
        cqm.add_constraint(row.items(), sense, bound)
    bqm, inverter = dimod.cqm_to_bqm(cqm)
    bits = [bit for i in range(n) for bit in inverter.to_dict()["integers"].get(i, [i])]
    return bqm.relabel_variables({bit: k for k, bit in enumerate(bits)}, inplace=False)


def by_qiskit(program):
    """As QuadraticProgramToQubo does: products where it can, and then far heavier squares."""
    bqm, squared = _cost(program), []
    weight = _range(bqm)
    for row in program.rows:
        if program.most > 1 or not _add_product(bqm, *row, weight):
            squared.append(row)
    weight = _range(bqm)
    for number, row in enumerate(squared):
        terms, bound = _as_equation(program, number, *row)
        bqm.add_linear_equality_constraint(terms, weight, -bound)
    return bqm


def by_pyqubo(program):
    """As its users write: one weight, with products where they serve and squares elsewhere."""
    import pyqubo

    bqm = _cost(program)
    weight = 5 * max(map(abs, [*bqm.linear.values(), *bqm.quadratic.values()])) or 1
    labels, total = {}, 0

    def binary(label):
        labels[str(label)] = label
        return pyqubo.Binary(str(label))

    for number, row in enumerate(program.rows):
        if program.most > 1 or not _add_product(bqm, *row, weight):
            terms, bound = _as_equation(program, number, *row)
            square = (sum(float(a) * binary(v) for v, a in terms) - bound) ** 2
            total += float(weight) * pyqubo.Constraint(square, f"row{number}")
    if labels:
        bqm.update(total.compile().to_bqm().relabel_variables(labels, inplace=False))
    return bqm


def _cost(program):
    bits = np.kron(np.eye(len(program.linear)), program.sizes)
    pairs = 0 if program.cost is None else bits.T @ program.cost @ bits
    return dimod.BQM(np.diag(program.linear @ bits) + pairs, "BINARY")


def _range(bqm):
    return 1 + sum(map(abs, [*bqm.linear.values(), *bqm.quadratic.values()]))


def _add_product(bqm, row, sense, bound, weight):
    """Penalise the row without slack, if it is one of the kinds that allow that."""
    values = sorted(row.values())
    if values == [-1, 1] and (sense, bound) == ("<=", 0):
        y, x = sorted(row, key=row.get)
        bqm.add_linear(x, weight)
        bqm.add_quadratic(x, y, -weight)
        return True
    if set(values) != {1} or (sense, bound) not in (("<=", 1), (">=", len(row) - 1)):
        return False
    bqm.add_quadratic_from((i, j, weight) for i, j in combinations(row, 2))
    if sense == ">=":
        bqm.add_linear_from((i, -weight * (len(row) - 1)) for i in row)
        bqm.offset += weight * len(row) * (len(row) - 1) / 2
    return True


def _as_equation(program, number, row, sense, bound):
    sizes, sign = program.sizes, -1 if sense == ">=" else 1
    terms = [(i * len(sizes) + k, a * size) for i, a in row.items() for k, size in enumerate(sizes)]
    room = sign * bound - sum(min(0, sign * a) for _, a in terms)
    if sense != "==" and room:
        terms += [(f"slack{number}.{k}", sign * size) for k, size in enumerate(encoding(room))]
    return terms, bound


def warehouses(rng, sites=7, shops=20, opened=0):
    """Each shop is served by one site, which must be open."""
    served = np.arange(shops * sites).reshape(shops, sites)
    is_open, known = served.size + np.arange(sites), np.zeros(served.size + sites, int)
    rows = [count(line, "==", 1) for line in served]
    rows += [implies(x, y) for line in served for x, y in zip(line, is_open, strict=True)]
    rows += [count(is_open, "==", opened)] * (opened > 0)
    known[[*served[:, 0], *is_open[: opened or 3]]] = 1
    return Program(
        np.r_[rng.integers(1, 60, served.size), rng.integers(50, 150, sites)], rows, known
    )


def medians(rng):
    return warehouses(rng, opened=3)


def projects(rng, n=60):
    """Some need earlier ones, and all share a budget."""
    rows = [implies(later, earlier) for earlier, later in edges(rng, n, 90)]
    prices = rng.integers(1, 30, n).tolist()
    rows.append((dict(enumerate(prices)), "<=", sum(prices[:20]) + 5))
    return Program(rng.integers(-45, 20, n) * 2 + 1, rows, 1 * (np.arange(n) < 20))


def pit(rng):
    program = projects(rng)
    return program._replace(rows=program.rows[:-1])


def packing(rng, n=70, pairs=200):
    clashes, known = edges(rng, n, pairs), np.ones(n, int)
    known[clashes[:, 0]] = 0
    return Program(-rng.integers(1, 50, n), [count(pair, "<=", 1) for pair in clashes], known)


def guards(rng, n=50):
    """A weighted vertex cover."""
    program = packing(rng, n, 120)
    rows = [count(row, ">=", 1) for row, _, _ in program.rows]
    return Program(-program.linear, rows, 1 - program.known)


def committee(rng, n=60):
    """Some pairs exclude each other, and of some others one must sit."""
    known = rng.integers(0, 2, n)
    pairs = edges(rng, n, 70)
    rows = [count(pair, ">=" if known[pair].any() else "<=", 1) for pair in pairs]
    return Program(rng.integers(-20, 20, n) * 2 + 1, rows, known)


def talks(rng, number=24, slots=6):
    """Each talk has a slot, each slot four talks, and some talks must not coincide."""
    cells = np.arange(number * slots).reshape(number, slots)
    rows = [count(line, "==", 1) for line in cells] + [count(line, "==", 4) for line in cells.T]
    apart = [pair for pair in edges(rng, number, 30) if np.ptp(pair) % slots]
    rows += [count(both, "<=", 1) for pair in apart for both in cells[pair].T]
    known = np.eye(slots, dtype=int)[np.arange(number) % slots].ravel()
    return Program(rng.integers(1, 20, cells.size), rows, known)


def teams(rng, people=48, number=4):
    """Equal teams that keep friends together."""
    cells, friends = np.arange(people * number).reshape(people, number), np.zeros((people, people))
    friends[tuple(edges(rng, people, 120).T)] = -1
    rows = [count(line, "==", 1) for line in cells] + [count(line, "==", 12) for line in cells.T]
    known = np.eye(number, dtype=int)[np.arange(people) % number].ravel()
    return Program(np.zeros(cells.size), rows, known, np.kron(friends, np.eye(number)))


def puzzle(rng, high=2, wide=3):
    """A sudoku with boxes of this shape."""
    size = high * wide
    cells = np.arange(size**3).reshape(size, size, size)
    boxes = cells.reshape(wide, high, high, wide, size).transpose(0, 2, 4, 1, 3)
    lines = [np.moveaxis(cells, axis, 2) for axis in range(3)] + [boxes]
    rows = [count(line, "==", 1) for each in lines for line in each.reshape(-1, size)]
    row, column = np.indices((size, size))
    known = np.eye(size, dtype=int)[(wide * row + row // high + column) % size].ravel()
    rows += [count([clue], "==", 1) for clue in rng.permutation(np.flatnonzero(known))[:size]]
    return Program(np.zeros(size**3), rows, known)


def small_puzzle(rng):
    return puzzle(rng, 2, 2)


def large_puzzle(rng):
    return puzzle(rng, 3, 3)


def flow(rng, nodes=30):
    """Two units cross a network, in which some roads run both ways."""
    ring = [(v, (v + step) % nodes) for step in (1, 2) for v in range(nodes)]
    arcs = sorted({*ring, *(tuple(rng.permutation(nodes)[:2]) for _ in range(60))})
    known = np.array(
        [(v == u + 1 and v <= 10) or (v == u + 2 <= 10 and u % 2 == 0) for u, v in arcs]
    )
    rows = []
    for node in range(nodes):
        row = {k: 1 if u == node else -1 for k, (u, v) in enumerate(arcs) if node in (u, v)}
        rows.append((row, "==", {0: 2, 10: -2}.get(node, 0)))
    return Program(rng.integers(1, 30, len(arcs)), rows, 1 * known)


def production(rng, n=14):
    """Whole batches from 0 to 11 share three resources."""
    needs, known = rng.integers(1, 20, (3, n)), rng.integers(0, 6, n)
    rows = [(dict(enumerate(row.tolist())), "<=", int(row @ known) + 9) for row in needs]
    return Program(-rng.integers(10, 90, n), rows, known, most=11)


def lots(rng):
    """The same, with a convex cost."""
    program = production(rng)
    factors = rng.normal(size=(len(program.linear), 5))
    return program._replace(cost=factors @ factors.T)


def spent(rng):
    """The same, with one resource, which must be used up."""
    program = lots(rng)
    row = program.rows[0][0]
    return program._replace(rows=[(row, "==", sum(a * program.known[i] for i, a in row.items()))])


def few_rules(rng, n=200):
    """A random quadratic cost, with rules on a few of its variables."""
    cost = np.triu(rng.integers(-9, 10, (n, n)) * (rng.random((n, n)) < 0.03), 1)
    rows = [count(range(6), "==", 1), count(range(6, 14), "==", 3), count(range(14, 18), "<=", 1)]
    rows += [count((20, 21), "<=", 1), implies(22, 23), implies(24, 23)]
    return Program(rng.integers(-9, 10, n), rows, 1 * np.isin(np.arange(n), (0, 6, 7, 8, 23)), cost)


PROGRAMS = [
    *(warehouses, medians, projects, pit, packing, guards, committee, talks, teams, puzzle, flow),
    *(small_puzzle, large_puzzle, production, lots, spent, few_rules),
]
TOOLS = [by_dimod, by_qiskit, by_pyqubo]
