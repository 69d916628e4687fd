from random import Random

from experiments.designers.parameters import Number, conditions, sentence, unfold
from experiments.designers.table import Outcome, table
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.evolution.space import load_space, space_from_text
from ge_qubo.grammar.inverse import nearest_derivation


def drawn(root, rng):
    """A sentence from values for all parameters, those values, and the parameters that it read."""
    values, read = {}, []
    for each in conditions(root):
        number = isinstance(each, Number)
        values[each.name] = each.span.at(rng.random()) if number else rng.choice(list(each.options))
    text = sentence(root, lambda parameter: read.append(parameter.name) or values[parameter.name])
    return text, values, read


def test_the_peers_conditions_make_active_just_what_a_sentence_reads():
    mapper = load_space().mapper
    root, rng = unfold(mapper), Random(1)
    uses = {parameter.name: own for parameter, own in conditions(root).items()}
    for _ in range(20):
        text, values, read = drawn(root, rng)
        assert sorted(read) == sorted(name for name in uses if is_active(name, uses, values))
        assert parse(nearest_derivation(mapper, text).sentence) == parse(text)


def is_active(name, uses, values):
    return not uses[name] or any(
        values[user] in labels and is_active(user, uses, values)
        for user, labels in uses[name].items()
    )


def test_the_peers_get_every_sentence_within_the_depth_limit():
    root = unfold(space_from_text("<a> ::= STS | RTS | SEQ(<a>, <a>)", depth=2).mapper)
    rng = Random(1)
    texts = {parse(drawn(root, rng)[0]).structure for _ in range(200)}
    pairs = {f"SEQ({first}, {second})" for first in ("STS", "RTS") for second in ("STS", "RTS")}
    assert texts == {"STS", "RTS", *pairs}


def test_the_pooled_test_adds_up_scenarios_of_any_scale():
    outcomes = [
        Outcome("", str(scale), arm, seed, "STS", [[scale * (100 + seed + behind)]], 1, 0)
        for scale in (1, 10, 1000)
        for arm, behind in (("ours", 0), ("peer", 2.5))
        for seed in range(5)
    ]
    rows = [line.split("|") for line in table(outcomes, ("ours", "peer")).splitlines()]
    alone, pooled, opposite = float(rows[3][-3]), float(rows[-1][-3]), float(rows[-2][-2])
    assert pooled < 0.001 < 0.02 < alone < 0.5 < opposite
