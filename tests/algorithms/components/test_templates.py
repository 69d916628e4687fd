"""Templates, watched through a search that notes what it is given."""

from dataclasses import dataclass, field

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.components import relinking
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.notation import parse, parse_part
from ge_qubo.algorithms.runtime.populations.elite import EliteSet, SolutionPool
from ge_qubo.algorithms.solution import Solution
from tests.models import random_case


@dataclass(frozen=True, eq=False, repr=False)
class Spy(Search):
    declared = {}  # noqa: RUF012
    given: list = field(default_factory=list)
    found: list = field(default_factory=list)

    def improve(self, run, solution):
        self.given.append(solution)
        self.found.append(parse("LS(BI)").improve(run, solution))
        return self.found[-1]


def watch(text, slot="search", **options):
    case, spy = random_case(100, **options), Spy()
    result = parse(text).replace(**{slot: spy}).improve(case.run, case.run.random_solution())
    assert case.holds(result)
    assert result.score >= max(spy.found).score
    return spy


def apart(a, b):
    return int((a.x != b.x).sum())


def test_ils_perturbs_the_latest_result_for_its_rounds():
    spy = watch("ILS(STS, RANDOM(GAMMAM(g=4)), rounds=9)")
    assert [apart(a, b) for a, b in zip(spy.found, spy.given[1:], strict=False)] == [25] * 9


def test_ils_can_perturb_the_best_instead():
    spy = watch("ILS(STS, RANDOM(GAMMAM(g=4)), origin=best, rounds=9)")
    for count, start in enumerate(spy.given[1:], 1):
        assert apart(start, max(reversed(spy.found[:count]))) == 25


def test_ilse_perturbs_members_of_its_elite():
    spy = watch("ILSE(STS, RANDOM(GAMMAM(g=4)), r=3, rounds=30)")
    for count, start in enumerate(spy.given[1:], 1):
        distinct = sorted({s.bits: s for s in spy.found[:count]}.values(), reverse=True)
        assert 25 in [apart(start, member) for member in distinct[:3]]


def test_vns_widens_on_failure_and_narrows_on_success():
    spy = watch("VNS(STS, RANDOM(GAMMAM), kmax=12, rounds=1)")
    current, k = spy.found[0], 1
    for start, found in zip(spy.given[1:], spy.found[1:], strict=True):
        assert apart(start, current) == k
        current, k = (found, 1) if found > current else (current, k + 1)
    assert k == 13


def test_grasp_searches_from_each_construction():
    spy = watch("GRASP(ONE-PASS, STS, m=4)")
    assert len(spy.given) == 4
    assert min(spy.given).score > 0.7 * max(spy.found).score


def test_gra_keeps_the_best_of_its_constructions():
    run = random_case().run
    few, many = (parse(f"GRA(HALF(alpha=1), m={m})").improve(run, run.zero) for m in (1, 200))
    assert few < many
    assert many.score == run.best.score


def test_ges_draws_nearer_to_the_best_as_it_cools():
    spy = watch("GES(STS, stages=10, sharpness=50, rounds=1)")
    gaps = [apart(start, max(spy.found[:k])) for k, start in enumerate(spy.given[1:], 1)]
    assert gaps[0] > 35
    assert gaps[-1] < 10


def test_memetic_fills_a_population_and_then_breeds():
    spy = watch("MEMETIC(STS, UNIFORM-X, size=2, brood=3, rounds=1)")
    mother, father = spy.found[:2]
    shared = mother.x == father.x
    assert len(spy.given) == 5
    assert all(np.array_equal(child.x[shared], mother.x[shared]) for child in spy.given[2:])


def test_memetic_keeps_a_good_child_that_its_search_forgets():
    class Forgetful(Spy):
        def improve(self, run, solution):
            self.given.append(solution)
            return run.random_solution()

    run, search = random_case(100, 0.02).run, Forgetful()
    memetic = parse("MEMETIC(STS, CLUSTER, size=4, rounds=20)").replace(search=search)
    assert memetic.improve(run, run.random_solution()).score == max(search.given[4:]).score


def test_memetic_restarts_when_it_stalls():
    calm, restless = (
        watch(f"MEMETIC(STS, UNIFORM-X, size=4, stagnation={limit}, rounds=30)")
        for limit in (99, 2)
    )
    assert len(calm.given) == 34
    assert len(restless.given) > 50


def test_seq_hands_the_first_result_to_the_second():
    case = random_case(100)
    spy = watch("SEQ(LS(FI), STS)", slot="second")
    assert case.gains(spy.given[0].x).max() <= 0


@pytest.mark.parametrize(("limit", "calls"), [(101, 1), (100, 0)])
def test_if_chooses_by_a_feature(limit, calls):
    run, spy = random_case(100).run, Spy()
    parse(f"IF(n < {limit}, STS, LS(BI))").replace(then=spy).improve(run, run.zero)
    assert len(spy.given) == calls


@pytest.fixture
def relinks(monkeypatch):
    calls, relink = [], relinking._Relinking.relink

    def spy(self, run, improvement, start, guide):
        calls.append((start, guide, relink(self, run, improvement, start, guide)))
        return calls[-1][2]

    monkeypatch.setattr(relinking._Relinking, "relink", spy)
    return calls


def test_rer_relinks_every_ordered_pair_of_its_elite(relinks):
    spy = watch("RER(BI, STS, e=4, rounds=12)")
    elite = spy.found[:4]
    assert {(a, b) for a, b, _ in relinks} == {(a, b) for a in elite for b in elite if a is not b}
    assert spy.given[4:] == [middle for _, _, middle in relinks]


@pytest.mark.parametrize(
    "text",
    ["GRASPPR(HALF(alpha=1), STS, BI, rounds=6)", "VNSPR(STS, RANDOM(GAMMAM), BI, rounds=6)"],
)
def test_each_round_after_the_first_is_relinked(relinks, text):
    spy = watch(text)
    assert len(relinks) == 5
    assert all(start in spy.found for start, _, _ in relinks)


def test_aac_r_relinks_on_p3000_1_and_reaches_the_record(relinks):
    assert gq.solve(gq.load("p3000.1"), "aac-r", work=1e9).value == 3931583
    assert (
        sum(0 < apart(start, middle) < apart(start, guide) for start, guide, middle in relinks) > 20
    )


def test_the_outermost_template_ignores_its_rounds(relinks):
    gq.solve(
        gq.load("torus:rows=12,columns=12"), "IF(n < 1, STS, RER(BI, LS(BI), rounds=0))", work=2e7
    )
    assert len(relinks) > 10


def test_an_elite_set_takes_mirror_images_for_duplicates():
    for fields, size in ((False, 1), (True, 2)):
        run = random_case(fields=fields).run
        elite, solution = EliteSet(run, 5), run.random_solution()
        elite.add(solution)
        elite.add(run.solution(1 - solution.x))
        assert len(elite) == size


@pytest.mark.parametrize(("quality", "survivor"), [(1.0, 1), (0.3, 2)])
def test_a_population_weighs_distance_against_quality(quality, survivor):
    run = random_case(20).run
    best, twin, stranger = members = [
        Solution((np.arange(20) < ones).astype(np.int8), score)
        for ones, score in ((0, 10), (1, 9), (15, 5))
    ]
    population = SolutionPool(run, 2, quality)
    for member in (best, twin, stranger):
        population.add(member)
    assert population.members == [best, members[survivor]]


def test_rank_two_hands_its_search_a_good_cut():
    spy = watch("RANK2(STS, rounds=3)", fields=False)
    case = random_case(100, fields=False)
    typical = np.mean([case.run.random_solution().score for _ in range(50)])
    assert all(s.score - typical > 0.85 * (max(spy.found).score - typical) for s in spy.given)


def test_parts_of_other_kinds_parse_alone():
    assert parse_part("PATH(BI)").kind.__name__ == "Crossover"
