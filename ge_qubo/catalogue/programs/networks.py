"""Programs over places and arcs: location, flows, and assignment at the cost of distances."""

import math
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.catalogue.graphs import random_edges
from ge_qubo.catalogue.programs.program import (
    LARGEST_FACTOR,
    Program,
    check_range,
    distances,
    generator,
    nearest,
    numbered,
    one_hot,
)


@generator
def location(
    sites: int,
    customers: int = 0,
    reach: int = 20,
    links: Literal["each", "summed"] = "each",
    capacity: float = 0,
    count: int = 0,
    charge: float = 300,
    seed: int = 1,
) -> Program:
    """Declared: open sites, and serve each customer from one of the nearest that are open."""
    check_range(0, sites, count=count)
    check_range(0, LARGEST_FACTOR, capacity=capacity, charge=charge)
    customers, reach = customers or 3 * sites, min(reach, sites)
    program = Program(sites + customers * reach, 4 * customers * reach + 2 * sites, seed)
    places, homes = np.split(program.rng.random_sample((sites + customers, 2)), [sites])
    opened = program.rng.permutation(sites) < (count or sites)
    served = np.flatnonzero(opened)[nearest(places[opened], homes, 1)]
    near = nearest(places, homes, reach)
    missed = (near != served).all(axis=1)
    near[missed, -1] = served[missed, 0]  # the planted site is always within reach
    y = program.variables(opened, program.draw(int(charge / 2), int(1.5 * charge), sites))
    x = program.variables(near == served, distances(homes[:, None], places[near]))
    program.sums(x, low=1, high=1)
    if links == "each":
        program.implies(x, y[near])
    if capacity:
        needs = program.draw(5, 35, customers, 1)
        loads = np.bincount(served[:, 0], needs[:, 0], sites).astype(np.int64)
        room = np.maximum(loads, int(needs.sum() * capacity / 100 / opened.sum()))
        program.rows((near, x, needs), (numbered(sites), y, -room), high=0)
    elif links == "summed":
        program.rows((near, x, 1), (numbered(sites), y, -customers), high=0)
    if count:
        program.sums(y, low=count, high=count)
    return program


@generator
def flow(
    nodes: int,
    degree: int = 4,
    commodities: int = 20,
    capacity: float = 200,
    charge: float = 10,
    structure: Literal["random", "geometric"] = "geometric",
    seed: int = 1,
) -> Program:
    """Declared: send each commodity along one path, over arcs with capacities or fixed charges."""
    from scipy.sparse.csgraph import dijkstra

    check_range(2, math.inf, nodes=nodes)
    check_range(0, LARGEST_FACTOR, capacity=capacity, charge=charge)
    degree = min(degree, nodes - 1)
    program = Program(nodes * degree * (commodities + 1), 5 * nodes * degree * commodities, seed)
    places, node = program.rng.random_sample((nodes, 2)), numbered(nodes, 1)
    if structure == "geometric":
        others = nearest(places, places, degree)[:, 1:]
    else:
        others = (node + program.draw(1, nodes - 1, nodes, degree - 1)) % nodes
    ring = np.hstack([(node + 1) % nodes, others])  # through all nodes, so that paths exist
    arcs = np.unique(node * nodes + ring)
    tails, heads = np.divmod(arcs, nodes)
    sources = program.draw(0, nodes - 1, commodities)
    sinks = (sources + program.draw(1, nodes - 1, commodities)) % nodes
    used = np.zeros((commodities, len(arcs)), bool)
    for k, (source, end) in enumerate(zip(sources, sinks, strict=True)):
        # The planted path is shortest under random lengths, which have nothing to do with costs.
        lengths = csr_array(
            (1 + 3 * program.rng.random_sample(len(arcs)), (tails, heads)), (nodes, nodes)
        )
        before = dijkstra(lengths, indices=source, return_predecessors=True)[1].astype(np.int64)
        while end != source:
            used[k, arcs.searchsorted(before[end] * nodes + end)] = True
            end = before[end]
    amounts, length = program.draw(1, 10, commodities, 1), distances(places[tails], places[heads])
    x = program.variables(used, amounts * length)
    first = nodes * numbered(commodities, 1)
    supplies = 1 * one_hot(sources, nodes) - one_hot(sinks, nodes)
    program.rows((first + tails, x, 1), (first + heads, x, -1), low=supplies, high=supplies)
    loads = (amounts * used).sum(axis=0)
    room = np.maximum(loads, int(loads[loads > 0].mean() * capacity / 100))
    if charge:
        y = program.variables(loads > 0, np.ceil(charge * length).astype(np.int64))
        if capacity:
            arc = numbered(len(arcs))
            program.rows((arc, x, amounts), (arc, y, -room), high=0)
        else:
            program.implies(x, y)
    elif capacity:
        program.sums(x.T, amounts.T, high=room)
    return program


@generator
def linearised_assignment(items: int, places: int = 6, degree: float = 3, seed: int = 1) -> Program:
    """Declared: spread items evenly over places, with equations for products of choices."""
    check_range(0, items - 1, degree=degree)
    pairs = round(items * degree / 2)
    n = items * places + pairs * places**2
    program = Program(n, 4 * n, seed)
    u, v = random_edges(items, degree, program.rng)
    points = program.rng.random_sample((places, 2))
    at = one_hot(program.rng.permutation(items) % places, places)
    x = program.variables(at, program.draw(0, 100, items, places))
    costs = program.draw(1, 10, pairs, 1, 1) * distances(points[:, None], points)
    z = program.variables(at[u, :, None] & at[v, None, :], costs)
    program.sums(x, low=1, high=1)
    program.sums(x.T, low=items // places, high=math.ceil(items / places))
    row = numbered(pairs, places)
    program.rows((row[:, :, None], z, 1), (row, x[u], -1), low=0, high=0)
    program.rows((row[:, None, :], z, 1), (row, x[v], -1), low=0, high=0)
    return program
