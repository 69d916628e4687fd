import json


def test_inspect_names_the_constraints_and_the_branch(command):
    printed = command("inspect", "tsp:cities=8").stdout
    assert "16 one-hot, 1 permutation, 1 sequence" in printed
    assert "removes 0 of 64 variables" in printed
    facts = json.loads(command("inspect", "knapsack:n=30,constraints=2", "--json").stdout)
    assert facts["constraints"] == [{"kind": "inequality", "count": 2}]
    assert facts["features"]["inequalities"] == 2
    assert not facts["default"].startswith("IF")


def test_solve_says_whether_its_solution_is_feasible(command):
    def solve(*arguments):
        done = command("solve", *arguments, "--work", "1e7", "--json")
        return json.loads(done.stdout)["feasible"], "breaks constraints" in done.stderr

    assert solve("tsp:cities=8", "-a", "CSA") == (True, False)
    assert solve("tsp:cities=12,strength=0.2", "-a", "CSA") == (False, True)
    assert solve("random:n=50") == (None, False)
