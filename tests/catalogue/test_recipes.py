from collections import Counter
from dataclasses import asdict
from typing import get_args

import numpy as np
import pytest
from scipy.sparse import csr_array

from ge_qubo.catalogue.generators import generate
from ge_qubo.catalogue.recipes.choices import Constraint, Recipe
from ge_qubo.catalogue.recipes.composing import parts_of, recipe
from ge_qubo.catalogue.recipes.constraints import KINDS
from ge_qubo.errors import InputError

CONSTRAINTS = [name for name in KINDS if name != "none"]


def every_vector(n):
    return np.arange(2**n)[:, None] >> np.arange(n) & 1


def values(problem, vectors):
    pairs = csr_array(problem.pairs).toarray().astype(float) * problem.pair_factor / 2
    return problem.offset + vectors @ problem.linear + ((vectors @ pairs) * vectors).sum(axis=1)


def test_every_kind_can_be_asked_for():
    assert set(get_args(Constraint)) == {"any", *KINDS}


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_the_planted_solution_is_feasible(name):
    for seed in range(8):
        given = {"seed": seed, "n": 12 + 9 * seed, "constraints": name, "writing": "declared"}
        assert recipe(**given).violation(parts_of(Recipe(**given)).planted) == 0


@pytest.mark.parametrize("writing", ["squared", "compact"])
@pytest.mark.parametrize("name", CONSTRAINTS)
def test_penalties_keep_the_declared_optimum(name, writing):
    """Every vector is tried, with the slack bits that suit it best."""
    for seed in range(3):
        given = {"seed": seed, "n": 12, "constraints": name, "variables": "bits", "strength": 1}
        parts, problem = (
            parts_of(Recipe(**given, writing=writing)),
            recipe(**given, writing=writing),
        )
        x = every_vector(len(parts.planted))
        costs = x @ parts.cost.linear + ((x @ parts.cost.pairs) * x).sum(axis=1)
        is_feasible, slack = np.ones(len(x), bool), []
        for matrix, sense, bounds in parts.rows:
            sign, matrix = -1 if sense == ">=" else 1, matrix.toarray()
            rooms = sign * (bounds - x[:, : matrix.shape[1]] @ matrix.T)
            is_feasible &= (rooms == 0 if sense == "==" else rooms >= 0).all(axis=1)
            ranges = sign * bounds - np.minimum(sign * matrix, 0).sum(axis=1)
            for room, most in zip(rooms.T, ranges.tolist(), strict=True):
                if sense != "==" and most > (writing == "compact"):
                    slack.append(slack_bits(room.clip(0, most), most))
        energies = values(problem, np.hstack([x, *slack]))
        assert energies[is_feasible] == pytest.approx(costs[is_feasible], abs=1e-3)
        assert energies[~is_feasible].min(initial=np.inf) > costs[is_feasible].min()


def slack_bits(rooms, most):
    powers = most.bit_length() - 1
    last = rooms >= 2**powers
    return np.column_stack([every_vector(powers)[rooms - last * (most - 2**powers + 1)], last])


def test_integers_in_binary_keep_their_value():
    given = {"seed": 2, "n": 12, "variables": "integers", "constraints": "counts", "extra": "none"}
    given |= {"weights": "uniform", "scales": 1}
    declared, binary = (recipe(**given, writing=each) for each in ("declared", "squared"))
    *_, planted, most = parts_of(Recipe(**given, writing="declared"))
    assert binary.n > declared.n and binary.declared is None
    assert binary.evaluate(slack_bits(planted, most).ravel()) == pytest.approx(
        declared.evaluate(planted)
    )


def test_a_keyword_fixes_one_choice_and_leaves_the_others():
    drawn, fixed = asdict(Recipe(7)), asdict(Recipe(7, fields="strong", rows=4))
    assert fixed == drawn | {"fields": "strong", "rows": 4}


def test_a_seed_decides_the_instance():
    first, again, other = (generate(f"recipe:n=60,seed={s}").fingerprint for s in (5, 5, 6))
    assert first == again != other


def test_the_mix_of_recipes():
    recipes = [Recipe(seed) for seed in range(600)]
    kinds = Counter(each.constraints for each in recipes)
    assert kinds.keys() == KINDS.keys()
    assert kinds["none"] / 600 == pytest.approx(0.45, abs=0.06)
    assert 25 <= min(each.n for each in recipes) < 30 < 15_000 < max(each.n for each in recipes)
    assert max(each.n for each in recipes if each.graph == "dense") <= 2500


def test_a_recipe_describes_itself():
    plain = {"variables": "bits", "weights": "uniform", "fields": "weak", "scales": 1}
    count = {"constraints": "counts", "extra": "none", "share": 40, "writing": "squared"}
    assert (
        str(Recipe(n=300, graph="random", **plain, **count))
        == "300 bits, random, uniform, weak fields, squared counts on 40%"
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("n=5", "at least 12"),
        ("n=1e9", "limit"),
        ("n=1e5,graph=dense", "limit"),
        ("share=101", "at most 100"),
        ("graph=tree", "one of any, none, dense"),
        ("constraints=groups,variables=integers", "cannot be over integers"),
        ("constraints=none,extra=covers", "needs a first"),
        ("constraints=tour,share=50", "covers all variables"),
    ],
)
def test_bad_calls_name_the_cause(call, message):
    with pytest.raises(InputError, match=message):
        generate(f"recipe:{call}")
