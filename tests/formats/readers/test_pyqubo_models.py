import math
from itertools import product

import numpy as np
import pytest

import ge_qubo as gq

pyqubo = pytest.importorskip("pyqubo")

A, B, C = map(pyqubo.Binary, "abc")
CUBIC = -100 * A * B * C + 60 * A + 30 * B + 20 * C
FORMS = {
    "compiled": lambda model: model,
    "to_qubo": lambda model: model.to_qubo(),
    "to_ising": lambda model: model.to_ising(),
}


def polynomial(terms, values):
    return sum(weight * math.prod(values[name] for name in names) for names, weight in terms)


def random_terms(rng, names):
    chosen = [[name] for name in names]
    chosen += [rng.permutation(names)[: rng.integers(2, 6)].tolist() for _ in range(7)]
    return [(each, float(rng.choice([-1, 1]) * rng.integers(1, 400) / 4)) for each in chosen]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("variable", ["Binary", "Spin"])
@pytest.mark.parametrize(("seed", "strength"), list(enumerate([5, 5, 0.1, 1e6, -3])))
def test_the_optimum_is_that_of_the_authors_polynomial(form, variable, seed, strength):
    names = [f"x[{k}]" for k in range(6)]
    terms = random_terms(np.random.default_rng(seed), names)
    variables = {name: getattr(pyqubo, variable)(name) for name in names}
    model = polynomial(terms, variables).compile(strength)
    domain = (0, 1) if variable == "Binary" else (-1, 1)
    best = min(
        polynomial(terms, dict(zip(names, x, strict=True))) for x in product(domain, repeat=6)
    )

    result = gq.solve(FORMS[form](model), work=3e7)
    bits = {name: int(value == 1) for name, value in result.sample.items()}
    assert result.value == pytest.approx(best)
    assert polynomial(terms, {name: domain[bits[name]] for name in names}) == best
    for name, bit in bits.items():
        assert bit == math.prod(bits[factor] for factor in name.split(" * "))
    assert model.decode_sample(bits, "BINARY").energy == pytest.approx(best)


@pytest.mark.parametrize("strength", [0, 5])
def test_every_kept_solution_has_the_polynomials_value_in_either_sense(strength):
    model = CUBIC.compile(strength)
    values = [solution.value for solution in gq.solve(model, keep=20).solutions]
    assert values == [0, 10, 20, 30, 50, 60, 80, 90]
    assert gq.solve(gq.load(model, sense="max")).value == 90


def test_a_variable_that_is_only_named_like_a_product_stays_free():
    own = pyqubo.Binary("a * b")
    model = (A + B - 3 * own + own * A).compile()
    assert gq.solve(model).value == gq.solve(model.to_qubo()).value == -3


def test_the_cure_for_placeholders_solves_the_polynomial():
    model = (pyqubo.Placeholder("p") * CUBIC + 1).compile()
    with pytest.raises(gq.InputError, match=r"to_qubo\(feed_dict"):
        gq.solve(model)
    assert gq.solve(model.to_qubo(feed_dict={"p": 2})).value == 1


def test_a_bare_qubo_is_solved_as_it_stands_with_a_warning(caplog):
    model = CUBIC.compile()
    for bare in model.to_bqm(), model.to_qubo()[0]:
        caplog.clear()
        assert gq.solve(bare).value < 0
        assert "PyQUBO's compiled model" in caplog.text
