"""Programs that give things a period or a bin: precedences, rosters, timetables and colourings."""

import math
from typing import Literal

import numpy as np

from ge_qubo.catalogue.graphs import random_edges
from ge_qubo.catalogue.programs.program import (
    LARGEST_FACTOR,
    Program,
    check_range,
    generator,
    numbered,
    one_hot,
    side_by_side,
)
from ge_qubo.errors import InputError

Preferences = Literal["none", "varied"]
BIN = 1000  # the capacity of a bin


@generator
def precedence(
    blocks: int,
    periods: int = 4,
    needs: int = 3,
    resources: int = 2,
    capacity: float = 50,
    floor: float = 0,
    structure: Literal["pit", "random"] = "pit",
    seed: int = 1,
) -> Program:
    """Declared: dig blocks after those above them, for most discounted profit within capacities."""
    check_range(0, 100, capacity=capacity, floor=floor)
    n = blocks * periods
    program = Program(n, 2 * n * (needs + resources + 1), seed, "max")
    block, width = np.arange(blocks), 2 * math.isqrt(blocks)
    level, place = np.divmod(block[width:, None], width)
    if structure == "pit":
        above = (level - 1) * width + (place + np.arange(needs) - needs // 2) % width
    else:
        above = program.draw(0, level * width - 1, len(level), needs)
    ore = program.rng.random_sample(blocks) < 0.1 + 0.5 * block / blocks  # richer further down
    worth = np.where(ore, program.draw(1, 400, blocks), -program.draw(1, 60, blocks))
    # x[b, t] is 1 if block b is dug by period t. So its profit is the drop in worth after t.
    discounted = 1000 * worth[:, None] // (10 + np.arange(periods))
    dug = block[:, None] < blocks * capacity / 100 * np.arange(1, periods + 1) / periods
    x = program.variables(dug, -np.diff(discounted, append=0))
    program.implies(x[:, :-1], x[:, 1:])
    program.implies(x[width:, None], x[above])
    uses, row = program.draw(1, 20, resources, blocks, 1), numbered(resources, 1, periods)
    loads = np.diff((uses * dug).sum(axis=1), prepend=0)
    low = np.floor(loads * floor / 100) if floor else -np.inf
    program.rows((row, x, uses), (row[..., 1:], x[:, :-1], -uses), low=low, high=loads)
    return program


@generator
def roster(
    staff: int,
    days: int = 14,
    shifts: int = 3,
    run: int = 5,
    slack: int = 0,
    costs: Preferences = "varied",
    seed: int = 1,
) -> Program:
    """Declared: staff every shift, within rules on workloads and on sequences of days."""
    check_range(2, LARGEST_FACTOR, run=run)
    check_range(0, LARGEST_FACTOR, slack=slack)
    n = staff * days * shifts
    program = Program(n, n * (min(run, days) + shifts + 8), seed)
    # In the planted roster, each person works some days on one shift, rests for two, and repeats.
    length = program.draw(max(run - 2, 2), run, staff, 1)
    stint, day = np.divmod(np.arange(days) + program.draw(0, run + 1, staff, 1), length + 2)
    shift = (stint + program.draw(0, shifts - 1, staff, 1)) % shifts
    works = one_hot(np.where(day < length, shift, -1), shifts)
    x = program.variables(works, program.costs(costs, works))
    program.sums(x, high=1)
    cover, workload = works.sum(axis=0), works.sum(axis=(1, 2))
    program.sums(x.transpose(1, 2, 0), low=cover, high=cover + slack)
    program.sums(x.reshape(staff, -1), low=workload - slack, high=workload + slack)
    if days > run:
        windows = x[:, numbered(days - run, 1) + np.arange(run + 1)]
        program.sums(windows.reshape(staff, days - run, -1), high=run)
    for late in range(1, shifts):  # no earlier shift on the next day
        program.sums(np.concatenate([x[:, :-1, [late]], x[:, 1:, :late]], axis=2), high=1)
    threes = np.concatenate([x[:, :-2], x[:, 1:-1], x[:, 2:]], axis=2)
    program.sums(threes, np.repeat([1, -1, 1], shifts), low=0)  # no lone day of work
    return program


@generator
def tournament(
    teams: int, run: int = 2, wishes: int = 0, costs: Preferences = "varied", seed: int = 1
) -> Program:
    """Declared: a round-robin timetable, with short runs of games at home and away."""
    check_range(2, math.inf, run=run)
    if teams % 2:
        raise InputError(f"teams must be even, not {teams}")
    rounds = teams - 1
    n = teams * rounds**2
    program = Program(n, n * (min(run, rounds) + 4) + wishes * 3 * rounds, seed)
    # de Werra's canonical timetable, in which no team has three games running at home or away.
    day, k = numbered(rounds, 1), np.arange(teams // 2)
    a, b = (day + k) % rounds, np.where(k == 0, rounds, (day - k) % rounds)
    swapped, team = np.where(k == 0, day, k) % 2 == 1, program.rng.permutation(teams)
    host, guest = team[np.where(swapped, b, a)], team[np.where(swapped, a, b)]
    plays = np.zeros((teams, rounds, rounds), bool)  # host, opponent among the others, round
    plays[host, guest - (guest > host), day] = True
    x = program.variables(plays, program.costs(costs, plays))
    hosts, others = numbered(teams, 1), np.arange(rounds)
    guests = others + (others >= hosts)
    pair = np.unique(
        np.minimum(hosts, guests) * teams + np.maximum(hosts, guests), return_inverse=True
    )[1]
    program.rows((pair.reshape(teams, rounds, 1), x, 1), low=1, high=1)
    row = numbered(teams, rounds)
    program.rows((row[:, None], x, 1), (row[guests], x, 1), low=1, high=1)
    home = x.transpose(0, 2, 1)
    program.sums(home.reshape(teams, -1), low=rounds // 2, high=teams // 2)
    if rounds > run:
        windows = home[:, numbered(rounds - run, 1) + np.arange(run + 1)]
        program.sums(windows.reshape(teams, rounds - run, -1), low=1, high=run)
    # A wish caps the home games among three slots, each of a team and a round.
    slots = home[program.draw(0, rounds, wishes, 3), program.draw(0, rounds - 1, wishes, 3)]
    slots = slots.reshape(wishes, 3 * rounds)
    program.sums(slots, high=program.planted[slots].sum(axis=1))
    return program


@generator
def bin_packing(
    items: int,
    size: int = 3,
    fill: float = 99,
    spare: float = 25,
    resources: int = 1,
    degree: float = 0,
    seed: int = 1,
) -> Program:
    """Declared: pack items into the fewest bins, and keep those in conflict apart."""
    check_range(1, 100, fill=fill, size=size)
    program, x, y, bins = _bins(items, math.ceil(items / size), spare, degree, resources, seed)
    for shares in program.draw(20, 100, resources, items):
        weights = (BIN * fill / 100 * shares / np.bincount(bins, shares)[bins]).astype(np.int64)
        row = numbered(len(y))
        program.rows((row, x, np.maximum(weights, 1)[:, None]), (row, y, -BIN), high=0)
    return program


@generator
def fewest_colours(
    n: int, colours: int = 5, degree: float = 14, spare: float = 60, seed: int = 1
) -> Program:
    """Declared: colour a graph with the fewest colours, of which `colours` suffice."""
    program, x, y, _ = _bins(n, colours, spare, degree, 2, seed)
    program.implies(x, y)
    return program


def _bins(
    items: int, enough: int, spare: float, degree: float, more_rows: int, seed: int
) -> tuple[Program, np.ndarray, np.ndarray, np.ndarray]:
    """The program, x[item, bin], y[bin] for a bin in use, and each item's planted bin."""
    check_range(0, 1000, spare=spare)
    check_range(0, items - 1, degree=degree)
    count = enough + enough * math.ceil(spare) // 100
    n = (items + 1) * count
    program = Program(n, n * (1 + more_rows + 2 * math.ceil(degree)), seed)
    bins = program.rng.permutation(items) % enough
    x = program.variables(one_hot(bins, count))
    y = program.variables(np.arange(count) < enough, 1)
    program.sums(x, low=1, high=1)
    u, v = random_edges(items, degree, program.rng)
    apart = bins[u] != bins[v]
    program.sums(side_by_side(x[u[apart]], x[v[apart]], y), [1, 1, -1], high=0)
    return program, x, y, bins
