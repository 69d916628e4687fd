import re

import pytest

import ge_qubo as gq
from ge_qubo.algorithms.language.effects import without_effect
from ge_qubo.algorithms.language.named import named_files, resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.pseudocode import pseudocode
from ge_qubo.algorithms.language.trees import replaced
from ge_qubo.api.explaining import explain
from tests.algorithms.hosts import built_in
from tests.algorithms.language.settings import nested, other_values

UNGRAMMATICAL = re.compile(
    r"[{}|]|\(s\)|\binf\b|\bno line\b| [,.:;](?!\.)|[,:;][,.]|  "
    r"|(?<![\d./,-])(?<!to )(?<!from )\b1 (\w+ )?(\w+[^su]s|children)\b(?<!brings)(?<!\bis)(?<!as)"
    r"|\bthe 1 |\bpower 0\b(?!\.)"
)


def lines_of(algorithm):
    algorithm = parse(algorithm) if isinstance(algorithm, str) else algorithm
    return ["    " * line.depth + line.text for line in pseudocode(algorithm).lines]


def plugin_with(steps, tmp_path, kind="Search", fields="k: int = 3"):
    method = {"Search": "improve(self, run, solution)", "Step": "draw(self, run)"}[kind]
    (tmp_path / "mine.py").write_text(
        f"from ge_qubo.plugin import *\n@component('MINE')\nclass Mine({kind}):\n"
        f"    '''Do my thing.'''\n    {fields}\n    steps = {steps!r}\n    def {method}: pass\n",
        encoding="utf-8",
    )
    gq.load_plugin(tmp_path / "mine.py")


@pytest.mark.parametrize("name", built_in())
def test_every_component_reads_well_at_every_value_and_names_what_matters(name):
    host, address, part = nested(name)
    usual = lines_of(host)
    for parameter in part.declared.keys() - {"condition"}:
        values = other_values(part, parameter)
        texts = [lines_of(replaced(host, address, part.replace(**{parameter: v}))) for v in values]
        assert any(text != usual for text in texts) != (parameter in without_effect(part)), (
            parameter
        )
        for line in (line.strip() for text in [usual, *texts] for line in text):
            assert not UNGRAMMATICAL.search(line), line
            assert line[0].isupper() and line[-1] in ".:", line


def leaves(algorithm):
    is_frame = algorithm.name in ("EXACT", "IF", "RACE") or "RACE" in algorithm.structure
    return (
        [leaf for each in algorithm.children.values() for leaf in leaves(each)]
        if is_frame
        else [algorithm]
    )


def test_named_algorithms_and_each_branch_of_default_are_short():
    branches = [leaf for name in named_files() for leaf in leaves(resolve_algorithm(name))]
    assert max(len(re.findall(r"^ ?\d+\. ", explain(each), re.M)) for each in branches) <= 15


def test_a_template_refers_back_to_its_search_and_symbols_are_explained():
    assert explain("ILS(SA(length=0.1), RANDOM(GAMMAM), rounds=3)").splitlines()[:10] == [
        " 1. Start from a random solution.",
        " 2. Anneal for 10% of the budget, linearly from 0.35T to 0.04T.",
        " 3. Until the budget ends, from the latest solution:",
        " 4.     Flip n/10 variables at random.",
        " 5.     Search as in line 2.",
        " 6. Return the best solution seen.",
        "",
        "n: the number of variables",
        "T: the instance's scale, which is the norm of a typical variable's couplings",
    ]


def test_nested_choices_are_one_chain_without_branches_that_cannot_be_taken():
    text = "IF(n < 9, IF(degree < 3, IF(n < 20, LS(BI), SA), LS(FI)), IF(n < 5, SA, KOPT))"
    lines = lines_of(text)
    assert [line for line in lines[1:-1] if not line.startswith(" ")] == [
        "If n >= 9:",
        "Else if degree < 3:",
        "Else:",
    ]
    assert not any("Anneal" in line for line in lines)
    order = [
        next(k for k, line in enumerate(lines) if w in line) for w in ("chain", "most", "first")
    ]
    assert order == sorted(order)


@pytest.mark.parametrize(
    ("m", "expected"),
    [(0, ["Keep the solution"]), (1, ["Satisfy"]), (2.5, ["Repeat 2 times", "    Satisfy"])],
)
def test_a_loop_adapts_to_its_count(m, expected):
    lines = [line[4:] for line in lines_of(f"SEQ(GRA(DDT, m={m}), LS(BI))")[1:-2]]
    assert [line[: len(start)] for line, start in zip(lines, expected, strict=True)] == expected


def test_a_search_that_is_referred_to_is_written_even_if_its_loop_never_runs():
    lines = lines_of("SEQ(MEMETIC(LS(BI), UNIFORM-X, rounds=0), STS)")
    assert lines[1].endswith("as in line 3.")
    assert "gains most" in lines[2]


def test_a_plugins_steps_take_parameters_children_and_braces(tmp_path):
    steps = """Try x[{k}] in {{0, 1}}, flipping {step}.
      Repeat {rounds} times:
        {search}
    """
    fields = "search: Search\n    step: Step\n    k: int = 3\n    rounds: Size = rounds()"
    plugin_with(steps, tmp_path, fields=fields)
    assert lines_of("MINE(LS(BI), GAMMAM)")[1:-1] == [
        "Try x[3] in {0, 1}, flipping n/10.",
        "Until the budget ends:",
        "    Until no flip gains, make the flip that gains most.",
    ]


def test_a_number_may_be_given_a_precision(tmp_path):
    plugin_with("Flip {p:.1%}, or {p:.2f}.", tmp_path, fields="p: float = 0.12345")
    assert lines_of("MINE")[1].strip() == "Flip 12.3%, or 0.12."


def test_a_step_without_steps_is_named_and_then_explained(tmp_path):
    plugin_with("", tmp_path, "Step")
    text = explain("ILS(STS, RANDOM(MINE))")
    assert "Flip MINE(k=3) variables at random." in text
    assert text.endswith("MINE: Do my thing")


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ("{kk}", "no parameter or child. Did you mean k?"),
        ("{k", "brace"),
        ("{k:>2}", "no noun"),
        (3, "must be text"),
    ],
)
def test_faulty_steps_name_their_component(steps, words, tmp_path):
    plugin_with(steps, tmp_path)
    with pytest.raises(gq.InputError, match=f"`steps` of MINE .*{re.escape(words)}"):
        explain("MINE")


def test_latex_sets_symbols_as_mathematics_and_keeps_a_users_text_as_text(tmp_path):
    plugin_with("\\input{{x}} 5% of $a_b$ & #~^ by Lü, λ ≤ 中\x1b", tmp_path)
    latex = explain("IF(n < 9, MINE, STS(stagnation=2*n))", latex=True)
    assert r"\Line{0}{\textbf{If} $n$ $<$ 9:}" in latex
    assert "until 2$n$ moves" in latex
    assert (
        r"\textbackslash{}input\{x\} 5\% of \$a\_b\$ \& \#\textasciitilde{}\textasciicircum{} by "
        r"L\"{u}, \ensuremath{\lambda} \ensuremath{\leq} {[}U+4E2D{]}\textbackslash{}x1b}"
    ) in latex
