from itertools import islice
from types import SimpleNamespace

import pytest

import ge_qubo as gq
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.effects import idle_parameters, normalised, without_effect
from ge_qubo.algorithms.language.named import named_files, resolve_algorithm
from ge_qubo.algorithms.language.notation import parse, parse_part
from ge_qubo.algorithms.language.printing import as_brief_tree
from ge_qubo.algorithms.language.registry import registry
from ge_qubo.algorithms.language.stored import for_people
from ge_qubo.algorithms.language.trees import changed, replaced
from ge_qubo.evolution.space import load_space
from ge_qubo.reductions.prepare import prepare
from tests.algorithms.hosts import built_in
from tests.algorithms.language.settings import nested, other_values

CONDITIONAL = [
    (name, parameter)
    for name in built_in()
    for parameter, declared in registry[name].declared.items()
    if declared.only_if
]


@pytest.fixture(scope="module")
def behaviour():
    """All that tells two runs apart, on a plain problem and on one with constraints."""
    problems = ["random:n=90,degree=8,weights=gaussian", "knapsack:n=30"]
    prepared = [prepare(gq.load(problem)) for problem in problems]

    def of(algorithm):
        results = [run_once(each, algorithm, seed=3, work=4e6) for each in prepared]
        return [(r.x.tolist(), r.work, r.moves, [p.work for p in r.trace]) for r in results]

    return of


def variants(part):
    return [part.replace(**{k: v}) for k in part.declared for v in other_values(part, k)]


@pytest.mark.parametrize(("name", "parameter"), CONDITIONAL)
def test_a_parameter_that_is_declared_idle_leaves_the_run_unchanged(name, parameter, behaviour):
    host, address, part = nested(name)
    settings = [part, *variants(part)]
    if not any(parameter in without_effect(each) for each in settings):  # it may take two changes
        settings = [second for first in settings for second in variants(first)]
    idle = [each for each in settings if parameter in without_effect(each)]
    assert idle, "no setting makes it idle"
    # One setting for each other parameter that can make it idle.
    by_cause = {frozenset(s.parameters.items() - part.parameters.items()): s for s in idle}
    causes = {tuple(k for k, _ in changes): s for changes, s in by_cause.items()}
    for setting in list(causes.values())[:3]:
        values = other_values(setting, parameter)
        expected = behaviour(replaced(host, address, setting))
        for value in {values[0], values[-1]}:
            changed = setting.replace(**{parameter: value})
            assert behaviour(replaced(host, address, changed)) == expected


def test_that_check_sees_a_parameter_with_an_effect(behaviour):
    assert behaviour(parse("TS2(mode=ring, lap=1)")) != behaviour(parse("TS2(mode=ring, lap=90)"))


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (
            "TS2(mode=ring, p=0.1, lap=9, tenure=5)",
            "TS2(tenure=5, stagnation=10*n, mode=ring, pairs=best, lap=9)",
        ),
        ("SB(damping=0.3, steps=9)", "SB(variant=discrete, steps=9, dt=1, coupling=0.5)"),
        ("SA(cold=hot*1, schedule=geometric)", "SA(hot=0.35, cold=hot*1, length=1000)"),
        (
            "SA(CONTRACT(STS(tenure=3), parents=5), length=9, local=1)",
            "SA(CONTRACT(STS), hot=0.35, cold=0.04, schedule=linear, length=9, local=1)",
        ),
        (
            "RER(WI(k=9), LS(WI(k=9)), path=random, e=3)",
            "RER(WI, LS(WI(k=9)), gamma=0.333, path=random, e=3)",
        ),
        (
            "IF(n < 50, ILS(LS(FI), SHAKE, rounds=9), "
            "ILS(ILS(LS(BI), SHAKE, rounds=2), SHAKE, rounds=1))",
            "IF(n < 50, ILS(LS(FI), SHAKE(strength=0.1), origin=latest), ILS(ILS(LS(BI), "
            "SHAKE(strength=0.1), origin=latest, rounds=2), SHAKE(strength=0.1), origin=latest))",
        ),
    ],
)
def test_the_brief_tree_leaves_out_what_has_no_effect_and_behaves_the_same(text, shown, behaviour):
    brief = as_brief_tree(parse(text))
    assert " ".join(brief.split()) == shown
    assert parse(brief) != parse(text)
    assert behaviour(parse(brief)) == behaviour(parse(text))


def test_random_sentences_give_the_same_vectors_when_shown(behaviour):
    """Their idle parameters first get other values, since the grammar leaves most at defaults."""
    dropped = set()
    for drawn in islice(load_space().samples(2), 40):
        idle = idle_parameters(drawn)
        algorithm = changed(
            drawn, lambda at, part, idle=idle: {k: other_values(part, k)[:2][-1] for k in idle[at]}
        )
        shown = parse(as_brief_tree(algorithm))
        if shown != algorithm:
            dropped |= {name for names in idle.values() for name in names}
            assert behaviour(shown) == behaviour(algorithm), algorithm
    assert dropped > {"rounds"}


@pytest.mark.parametrize(
    ("frame", "is_idle"),
    [
        ("{}", True),
        ("EXACT(IF(n < 9, STS, RACE(STS, {})))", True),
        ("SEQ(WEIGHTING(stagnation=9), {})", False),  # it inherits the first one's weights
    ],
)
def test_an_endless_weighting_has_no_memory_unless_another_precedes_it(frame, is_idle):
    algorithm = parse(frame.format("WEIGHTING(stagnation=inf, memory=0.25)"))
    assert ("memory=0.25" not in as_brief_tree(algorithm)) == is_idle
    assert "memory=0.25" in str(algorithm)


def test_a_parameter_stays_if_another_names_it_or_it_uses_random_numbers():
    assert "memory=0.25" in as_brief_tree(
        parse("WEIGHTING(stagnation=inf, memory=0.25, flat=memory)")
    )
    assert "rand(9)" in as_brief_tree(parse("OSCILLATE(span=0, k=0, stagnation=rand(9))"))


def test_stored_text_is_shown_briefly_unless_it_needs_a_plugin_that_is_not_loaded():
    assert for_people(parse("STS(tenure=7)").text, {}) == "STS(tenure=7, stagnation=10*n)"
    plugins = {"mine.py": "@component('UNLOADED')\nclass Mine: ..."}
    assert for_people("UNLOADED(rounds=5)", plugins) == "UNLOADED(rounds=5)"


def test_a_notebook_displays_the_brief_tree_and_str_keeps_every_parameter():
    algorithm, displayed = parse("STS(tenure=7)"), []
    algorithm._repr_pretty_(SimpleNamespace(text=displayed.append), False)
    assert displayed == ["STS(tenure=7, stagnation=10*n)"]
    assert str(algorithm) == "STS(tenure=7, stagnation=10*n, iterations=inf)"


def test_only_the_outermost_rounds_are_idle():
    algorithm = parse("SEQ(ILS(STS, SHAKE, rounds=inf), STS)")
    assert not any(idle_parameters(algorithm).values())


def test_named_algorithms_keep_their_meaning_when_shown():
    for name in named_files():
        algorithm = resolve_algorithm(name)
        assert parse(as_brief_tree(algorithm)) == normalised(algorithm)
    default = resolve_algorithm("default")
    assert normalised(parse(as_brief_tree(default))) == normalised(default)


def test_two_parameters_that_each_make_the_other_idle_are_not_both_left_out(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from ge_qubo.plugin import *\n"
        "@component('PRODUCT')\n"
        "class Product(Step):\n"
        "    a: int = count(2, 0, 9, '', only_if=lambda self: self.b)\n"
        "    b: int = count(2, 0, 9, '', only_if=lambda self: self.a)\n"
        "    def draw(self, run): return self.a * self.b\n"
    )
    gq.load_plugin(tmp_path / "mine.py")
    assert without_effect(parse_part("PRODUCT(a=0, b=0)")) == {"a"}
