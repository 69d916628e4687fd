import json

import pytest


def test_inspect_names_the_constraints_and_the_branch(command):
    printed = command("inspect", "tsp:cities=8").stdout
    assert "16 one-hot, 1 permutation, 1 sequence" in printed
    assert "removes 0 of 64 variables" in printed
    facts = json.loads(command("inspect", "knapsack:n=30,constraints=2", "--json").stdout)
    assert facts["constraints"] == [{"kind": "inequality", "count": 2}]
    assert facts["features"]["inequalities"] == 2
    assert not facts["default"].startswith("IF")


def test_show_prints_the_branch_for_an_instance_and_a_budget(command):
    text = "IF(sweeps < 100, LS(BI), IF(n < 50, LS(FI), LS(SI)))"

    def shown(*arguments):
        return command("show", text, "--on", *arguments).stdout.strip()

    assert shown("glass:n=30") == "LS(FI)"
    assert shown("glass:n=80") == "LS(SI)"
    assert shown("glass:n=80", "--work", "1e4") == "LS(BI)"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["default", "--work", "1e6"], "needs --on"),
        (["--on", "glass:n=30"], "needs an algorithm"),
        (["default", "--on", "glass:n=30", "--work", "-1"], "work"),
    ],
)
def test_show_refuses_a_branch_that_it_cannot_tell(command, arguments, cause):
    done = command("show", *arguments)
    assert done.returncode == 2 and cause in done.stderr
