import json
from pathlib import Path

import pytest

import ge_qubo as gq
from ge_qubo.algorithms.notation import parse_part
from tests.models import random_case

EXAMPLE = Path(__file__).parents[2] / "examples" / "block_flips.py"
HEAD = "from ge_qubo.plugin import *\n"


def test_the_example_flips_a_run_of_variables():
    gq.load_plugin(EXAMPLE)
    gq.load_plugin(EXAMPLE)
    run = random_case(100).run
    x = parse_part("BLOCK(GAMMAM(g=5), blocks=1)").apply(run, run.zero).x
    assert x.sum() == 20
    assert sum(x[i] != x[i - 1] for i in range(100)) == 2


def test_commands_know_a_component_only_with_its_plugin(command):
    arguments = "solve", "torus:rows=12,columns=12", "-a", "ILS(STS, BLOCK(GAMMAM))", "--json"
    assert command(*arguments).returncode == 2
    assert "blocks=2" in json.loads(command(*arguments, "--plugin", EXAMPLE).stdout)["algorithm"]
    shown = command("show", arguments[3], "--explain", "--plugin", EXAMPLE)
    assert "Flip runs of consecutive variables" in shown.stdout


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("x = (", "line 1: the plugin failed to load: SyntaxError"),
        ("\n1 / 0", "line 2: the plugin failed to load: ZeroDivisionError"),
        (HEAD + "@component('STS')\nclass Mine(Search): pass", "already a component called STS"),
        (HEAD + "@component('MINE')\nclass Mine(Search): pass", "MINE must define improve"),
        (HEAD + "@component('MINE')\nclass Mine: pass", "must derive from a kind"),
    ],
)
def test_a_bad_plugin_names_its_fault(tmp_path, source, words):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(gq.InputError, match=words):
        gq.load_plugin(tmp_path / "mine.py")
