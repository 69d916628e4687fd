"""The language of formulas: its text, its arithmetic in numpy and in kernels, and its errors."""

import math
import random

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.language.algebra import tidied, without_one_summand
from ge_qubo.algorithms.language.effects import without_effect
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.printing import as_brief_tree, explain
from ge_qubo.algorithms.language.settling import settled
from ge_qubo.algorithms.language.sizes import Formula
from ge_qubo.algorithms.language.terms import write_term
from ge_qubo.algorithms.language.trees import replaced
from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.algorithms.runtime.formulas import code_of
from ge_qubo.evolution.tuning import tuning_space
from ge_qubo.kernels.compiler.jit import kernel
from ge_qubo.kernels.formulas.interpreter import evaluate
from tests.algorithms.hosts import built_in
from tests.algorithms.language.settings import nested

AWKWARD = [0, -0.0, 1, -1, 2, -3, 0.5, 1e-310, 1e-200, 700, -700, 1e300, math.inf, -math.inf]
ARITIES = dict.fromkeys([*"+-*/^", "min", "max"], 2) | dict.fromkeys(
    ["abs", "sqrt", "log", "exp"], 1
)


def random_term(rng, depth, operators=ARITIES):
    if not depth or rng.random() < 0.2:
        return rng.choice(["x", "y", "x", 1.0, 0.0, 2.0, -1.5, 1e-7])
    operator = rng.choice(list(operators))
    return (operator, *(random_term(rng, depth - 1, operators) for _ in range(ARITIES[operator])))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2^3^2", 512),
        ("-2^2", -4),
        ("(-2)^3", -8),
        ("2**-1", 0.5),
        ("100^0.5 + 1000^(1/3)", 20),
        ("0^0 + 0^0.01", 1),
        ("2*3^2/6", 3),
        ("log(0)", -math.inf),
        ("exp(1000) + exp(-1000)", math.inf),
        ("abs(1 - sqrt(9))", 2),
    ],
)
def test_operations_have_their_usual_precedence_and_exact_values(text, value):
    assert Formula(text).values() == value


def test_logarithms_and_powers_agree_with_the_library():
    x = np.exp(np.random.default_rng(0).uniform(-40, 40, 2000))
    y = np.random.default_rng(1).uniform(-8, 8, 2000)
    for text, expected in {"log(x)": np.log(x), "exp(80*y)": np.exp(80 * y), "x^y": x**y}.items():
        assert Formula(text).values({"x": x, "y": y}) == pytest.approx(expected, rel=2e-12, abs=0)
    assert all(math.isnan(Formula(text).values()) for text in ("log(-1)", "(-1)^0.5", "exp(0/0)"))


def test_any_formula_parses_back():
    rng = random.Random(0)
    for _ in range(300):
        term = random_term(rng, 4)
        assert Formula(write_term(term)).term == term


@kernel
def interpret(meter, code, count):
    return evaluate(meter, code, count)


def test_kernels_and_numpy_agree_to_the_last_bit_on_awkward_values():
    rng, meter = random.Random(1), Budget(0).meter
    x, y = (grid.ravel() for grid in np.meshgrid(*[[*AWKWARD, math.nan, 0.37]] * 2))
    for _ in range(300):
        formula = Formula(write_term(random_term(rng, 3)))
        code = code_of(formula, "xy", {})
        code.table[:2] = x, y
        assert interpret(meter, code, len(x)) > 0
        expected = np.broadcast_to(formula.values({"x": x, "y": y}), x.shape)
        assert np.array_equal(code.table[code.result], expected, equal_nan=True), formula
    code = code_of(Formula("rand(n)"), (), {"n": 3})
    interpret(meter, code, 100)
    assert set(code.table[code.result, :100]) == {1, 2, 3}


@pytest.mark.parametrize(
    ("text", "tidy"),
    [
        ("x + 0.1*y + 0.2*y", "x + 0.3*y"),
        ("1*x^1 + 0*y", "x"),
        ("x + -2*y", "x - 2*y"),
        ("x - y + sqrt(4)*min(y, y)", "x + y"),
        ("rand(3) - rand(3)", "rand(3) - rand(3)"),
        ("(1 + y)*x^-1.29*y*x^-0.47", "(1 + y)*x^-1.76*y"),
        ("x + 1/0", "x + 1/0"),
    ],
)
def test_tidying(text, tidy):
    assert write_term(tidied(Formula(text).term)) == tidy


def test_tidying_keeps_the_value():
    rng, known = random.Random(2), {"x": 1.7, "y": 0.6}
    for _ in range(300):
        term = random_term(rng, 4, ["+", "-", "*", "min", "abs"])
        before, after = (Formula(write_term(each)).values(known) for each in (term, tidied(term)))
        assert after == pytest.approx(before, abs=1e-9)


def test_each_summand_can_be_left_out():
    forms = without_one_summand(Formula("x - sqrt(1 + y)").term)
    assert [write_term(rest) for _, rest in forms] == ["x", "x - sqrt(1)", "x - sqrt(y)"]


def test_numbers_are_settled_within_their_ranges():
    text = "SA(cold=hot/8, hot=2/sqrt(degree), replicas=n/7, local=n, heat=pull^(cold*n), length=n)"
    anneal = settled(parse(f"SEQ(LS(BI), {text})"), {"n": 100, "degree": 4}).second
    assert (anneal.hot, anneal.cold, anneal.replicas, anneal.local) == (1, 0.125, 14, 4)
    assert (str(anneal.heat), str(anneal.length)) == ("pull^(0.125*100)", "n")
    undefined = settled(parse("SA(hot=sqrt(0 - n), replicas=1/hubs)"), {"n": 9, "hubs": 0})
    assert (undefined.hot, undefined.replicas) == (1e-12, 4096)


@pytest.mark.parametrize("name", built_in())
def test_every_number_may_be_a_formula(name):
    host, address, part = nested(name)
    for parameter in (key for key, declared in part.declared.items() if declared.bounds):
        value = Formula(f"{part.parameters[parameter]}*n/50")
        algorithm = replaced(host, address, part.replace(**{parameter: value}))
        assert parse(algorithm.text) == algorithm
        assert parse(as_brief_tree(algorithm)).structure == algorithm.structure
        assert "{" not in explain(algorithm)
        assert settled(algorithm, {"n": 50}) == host


def test_what_a_formula_replaces_is_idle_unless_it_uses_it():
    assert without_effect(parse("SA(cooling=0.1)")) == {"hot", "cold", "schedule"}
    assert without_effect(parse("SA(cooling=hot*(1 - progress))")) == {"cold", "schedule"}
    assert not without_effect(parse("WEIGHTING(tries=n/100)"))


def test_the_usual_rule_is_no_part_of_the_text():
    assert parse("WEIGHTING(choose=gain, escape=GAIN, raise=1)").text == parse("WEIGHTING").text
    assert "choose" not in parse("WEIGHTING").text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("SA(cooling=1 - progres)", "cooling of SA cannot use 'progres'.*Did you mean"),
        ("SA(hot=progress)", "hot of SA cannot use 'progress'"),
        ("WEIGHTING(raise=age)", "It may use weight, excess"),
        ("SA(cooling=rand(3))", "a formula without rand"),
        ("SA(cooling=0/0)", "must be a formula"),
        ("SA(cooling=sin(progress))", "unknown function 'sin'"),
        ("SA(cooling=sqrt(1, 2))", "sqrt takes 1"),
        ("SA(hot=2*cold, cold=hot/2)", "cold and hot of SA are given by each other"),
        ("RTS(rule=window, tenure=age)", "only with rule=best"),
        ("BLS(tenure=age)", "cannot use 'age'"),
        (f"SA(cooling={'-' * 5000}progress)", "at most 100 operations"),
    ],
    ids=lambda each: each[:30],
)
def test_a_bad_formula_names_its_fault(text, cause):
    with pytest.raises(gq.InputError, match=cause):
        parse(text)


def test_formulas_are_explained_and_typeset():
    text = "WEIGHTING(choose=gain + 0.1*sqrt(age), raise=1/(1 + weight)^2, samples=n/9)"
    assert "by gain + 0.1*sqrt(age)" in " ".join(explain(parse(text)).split())
    assert "age: the moves since" in explain(parse(text))
    latex = gq.explain(text, latex=True)
    assert r"$\textit{gain} + 0.1 \cdot \sqrt{\textit{age}}$" in latex
    assert r"$1 / (1 + \textit{weight})^{2}$" in latex


def test_tuning_moves_a_formulas_coefficients():
    algorithm = parse("SA(cooling=0.3*(1 - progress)^2 + 0.02, local=degree/8)")
    space = tuning_space(algorithm)
    assert "logreal[0.0375, 2.4]*(1 - progress)^2 + logreal[0.0025, 0.16]" in space.source_text
    assert parse(space.derivation_of(algorithm.text).sentence) == algorithm
