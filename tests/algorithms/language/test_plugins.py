import json
from pathlib import Path

import dimod
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.language.notation import parse_part
from ge_qubo.algorithms.language.sizes import Size
from tests.models import random_case

EXAMPLE = Path(__file__).parents[3] / "examples" / "block_flips.py"
HEAD = "from ge_qubo.plugin import *\n"
STEP = "@component('MINE')\nclass Mine(Step):\n    {}\n    def draw(self, run): return 1"
PEEK = """
@component("PEEK")
class Peek(Search):
    mode: str = choice(["Fast", "Slow"], "")

    def improve(self, run, solution):
        raise LookupError(self.mode, run.variables.tolist(), solution.x.tolist())
"""


def test_the_example_flips_a_run_of_variables():
    gq.load_plugin(EXAMPLE)
    gq.load_plugin(EXAMPLE)
    run = random_case(100).run
    x = parse_part("BLOCK(GAMMAM(g=5), blocks=1)").apply(run, run.zero).x
    assert x.sum() == 20
    assert sum(x[i] != x[i - 1] for i in range(100)) == 2


def test_a_plugin_learns_which_variables_presolve_kept(tmp_path):
    (tmp_path / "peek.py").write_text(HEAD + PEEK)
    gq.load_plugin(tmp_path / "peek.py")
    leaves = [(u, 20) for u in range(20)]
    clique = [(u, v) for u in range(20, 25) for v in range(20, u)]
    problem = gq.Problem.from_graph(leaves + clique)
    with pytest.raises(LookupError) as seen:
        gq.solve(problem, "PEEK(mode=slow)", work=1e6, start=[1] * 20 + [0, 1, 1, 0, 0])
    assert seen.value.args == ("Slow", [20, 21, 22, 23, 24], [0, 1, 1, 0, 0])


def knapsack_without_item_one():
    cqm = dimod.CQM()
    cqm.add_variables("BINARY", 4)
    cqm.set_objective(enumerate([-1, -9, -2, -3]))
    cqm.add_constraint(enumerate([1, 9, 2, 2]), "<=", 3)
    return cqm


def test_a_plugin_learns_which_variables_declared_constraints_leave(tmp_path):
    (tmp_path / "peek.py").write_text(HEAD + PEEK)
    gq.load_plugin(tmp_path / "peek.py")
    with pytest.raises(LookupError) as seen:
        gq.solve(knapsack_without_item_one(), "PEEK", work=1e6)
    assert seen.value.args[1] == [0, 2, 3, 4, 5]  # the last two are slack bits


def test_a_plugin_may_remember_under_any_key():
    run = random_case(100).run
    keys = ("metropolis", "temperature scale", "lattices", "merger", "neighbourhood", Size(5))
    mine = {key: run.remember(key, list) for key in keys}
    search = parse_part("SEQ(SA(length=5), SEQ(SA(CLUSTER, replicas=4, length=5), CSA(length=5)))")
    assert search.improve(run, run.zero) > run.zero
    assert all(run.remember(key, dict) is mine[key] for key in keys)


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
        (HEAD + STEP.format("steps: int = 3"), "steps of MINE must be declared as steps_"),
        (HEAD + STEP.format("name: int = 3"), "member called name. Rename that of MINE"),
        (HEAD + STEP.format("children: int = 3"), "member called children. Rename"),
        (HEAD + STEP.format("K: int = 3"), "K of MINE must be declared as k"),
    ],
)
def test_a_bad_plugin_names_its_fault(tmp_path, source, words):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(gq.InputError, match=words):
        gq.load_plugin(tmp_path / "mine.py")


RETURNING = """
import numpy as np

@component("GIVE")
class Give(Search):
    search: Search

    def improve(self, run, solution):
        return {}
"""


def solve_with_a_plugin_that_returns(expression, tmp_path):
    (tmp_path / "give.py").write_text(HEAD + RETURNING.format(expression))
    gq.load_plugin(tmp_path / "give.py")
    algorithm = "MEMETIC(GIVE(SA(replicas=2, length=5)), CLUSTER, size=2)"
    return gq.solve(gq.load("torus:rows=12,columns=12"), algorithm, work=3e6)


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("Solution(solution.x[:5], 0)", "GIVE.improve returned a Solution of 5 values"),
        ("Solution(solution.x + 1, 0)", "other than 0 and 1"),
        ("solution.x", "must return a Solution, not ndarray"),
        ("self.search.improve(run, Solution(solution.x[:5], 0))", "this has 5 values"),
        ("run.gains(Solution(solution.x[:6], 0))", "this has 6 values"),
    ],
)
def test_a_plugins_malformed_solution_is_refused(expression, words, tmp_path):
    with pytest.raises(gq.InputError, match=words):
        solve_with_a_plugin_that_returns(expression, tmp_path)


def test_a_plugins_false_score_hides_no_better_solution(tmp_path):
    lie = "(self.search.improve(run, solution), Solution(np.zeros(run.n, np.int8), 10**9))[1]"
    assert solve_with_a_plugin_that_returns(lie, tmp_path).value > 60
