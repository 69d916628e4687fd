import itertools
from dataclasses import dataclass

import numpy as np
import pytest

from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.notation import parse, parse_part
from tests.models import STORAGES, random_case

storages = pytest.mark.parametrize("storage", STORAGES)
seeds = pytest.mark.parametrize("seed", range(5))


@dataclass(frozen=True, repr=False)
class Exhaustive(Search):
    declared = {}  # noqa: RUF012

    def improve(self, run, solution):
        return max(run.solution(x) for x in itertools.product((0, 1), repeat=run.n))


def parents_of(case, count=2):
    return [case.run.random_solution() for _ in range(count)]


def best_mixture(case, origin, groups):
    """The best score from flipping any of the groups of variables."""
    mixtures = itertools.product((0, 1), repeat=len(groups))
    return max(
        case.score(origin.x ^ (np.array(flags, int) @ np.array(groups, int))) for flags in mixtures
    )


def components(joined):
    reach = np.linalg.matrix_power(joined | np.eye(len(joined), dtype=bool), len(joined))
    return list(np.unique(reach, axis=0))


@storages
@seeds
def test_cluster_gives_the_best_mixture_of_whole_clusters(storage, seed):
    case = random_case(20, 0.12, storage, seed=seed)
    a, b = parents_of(case)
    differs = a.x != b.x
    groups = [g for g in components((case.J != 0) & np.outer(differs, differs)) if differs[g].all()]
    child = parse_part("CLUSTER").cross(case.run, [a, b])
    assert case.holds(child)
    assert child.score == best_mixture(case, a, groups) >= max(a, b).score


@seeds
def test_cluster_on_a_cut_is_no_worse_than_its_parents_and_ignores_mirroring(seed):
    case = random_case(41, 0.08, fields=False, seed=seed)
    a, b = parents_of(case)
    child, other = (
        parse_part("CLUSTER").cross(case.run, [a, mate]) for mate in (b, case.run.solution(1 - b.x))
    )
    assert case.holds(child)
    assert child.score == other.score > max(a, b).score


@storages
@seeds
def test_contract_by_fixing_spans_all_that_the_parents_dispute(storage, seed):
    case = random_case(11, 0.6, storage, seed=seed)
    parents = parents_of(case, 3)
    disputed = np.ptp([parent.x for parent in parents], axis=0) > 0
    child = (
        parse_part("CONTRACT(STS, mode=fix)").replace(search=Exhaustive()).cross(case.run, parents)
    )
    assert case.holds(child)
    assert child.score == best_mixture(case, parents[0], list(np.eye(11)[disputed]))


@seeds
@pytest.mark.parametrize("fields", [True, False])
def test_contract_by_merging_spans_all_flips_of_rigid_clusters(seed, fields):
    case = random_case(12, 0.3, fields=fields, seed=seed)
    parents = parents_of(case, 3)
    relations = np.array([np.equal.outer(parent.x, parent.x) for parent in parents])
    groups = components((case.J != 0) & (relations == relations[0]).all(axis=0))
    child = parse_part("CONTRACT(STS)").replace(search=Exhaustive()).cross(case.run, parents)
    assert case.holds(child)
    assert child.score == best_mixture(case, parents[0], groups)


@seeds
@pytest.mark.parametrize("fields", [True, False])
def test_where_most_pairs_interact_merging_joins_all_that_keep_their_relation(seed, fields):
    case = random_case(14, 0.9, "dense", fields=fields, seed=seed)
    parents = [max(parents := parents_of(case, 4)), *parents]
    marks = np.array([case.run.facing(each, parents[0]).x ^ parents[0].x for each in parents]).T
    groups = [(marks == mark).all(axis=1) for mark in np.unique(marks, axis=0) if mark.any()]
    child = parse_part("CONTRACT(STS)").replace(search=Exhaustive()).cross(case.run, parents)
    assert case.run.model.graph is None
    assert case.holds(child)
    assert child.score == best_mixture(case, parents[0], groups)


@storages
@pytest.mark.parametrize("text", ["BI", "SI", "FI, path=delazeri", "SI, path=random"])
@pytest.mark.parametrize("gamma", [0.1, 0.4])
def test_a_relinked_point_lies_in_the_window_between_its_parents(storage, text, gamma):
    case = random_case(storage=storage)
    a, b = parents_of(case)
    child = parse_part(f"PATH({text}, gamma={gamma})").cross(case.run, [a, b])
    whole, gone, left = ((u.x != v.x).sum() for u, v in ((a, b), (a, child), (child, b)))
    assert case.holds(child)
    assert gone + left == whole
    assert min(gone, left) >= gamma * whole


@storages
def test_a_greedy_path_gives_the_best_point_of_its_window(storage):
    case = random_case(storage=storage, largest=10**6)
    a, b = parents_of(case)
    x, scores = a.x.copy(), [a.score]
    while (x != b.x).any():
        x[np.where(x != b.x, case.gains(x), -np.inf).argmax()] ^= 1
        scores.append(case.score(x))
    margin = int(np.ceil((len(scores) - 1) / 4))
    assert parse_part("PATH(BI, gamma=0.25)").cross(case.run, [a, b]).score == max(
        scores[margin:-margin]
    )


def test_a_uniform_child_lies_half_way():
    case = random_case()
    a, b = parents_of(case)
    child = parse_part("UNIFORM-X").cross(case.run, [a, b])
    whole = (a.x != b.x).sum()
    assert ((child.x != a.x).sum(), (child.x != b.x).sum()) == (whole // 2, whole - whole // 2)


@pytest.mark.parametrize("name", ["SA", "PT"])
def test_the_whole_population_of_replicas_goes_to_the_crossover(name):
    def score(crossover):
        case = random_case(600, 0.004, fields=False)
        return (
            parse(f"{name}({crossover} replicas=64, length=5)")
            .improve(case.run, case.run.zero)
            .score
        )

    assert score("CLUSTER,") > score("")
