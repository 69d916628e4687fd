from itertools import product

import numpy as np
import pytest

from ge_qubo.errors import InputError
from tests.formats.samples import feasible_values


@pytest.mark.parametrize("form", ["cnf", "weighted", "partial", "new"])
@pytest.mark.parametrize("seed", range(5))
def test_the_value_is_the_weight_of_the_false_soft_clauses(read, form, seed):
    rng = np.random.default_rng(seed)  # with empty clauses, repeated literals and tautologies
    soft = [(int(rng.integers(9)), rng.choice([-4, -2, -1, 1, 2, 3, 4], k % 5)) for k in range(15)]
    soft = [(1 if form == "cnf" else w, clause.tolist()) for w, clause in [*soft, (1, np.r_[4])]]
    hard = [[1, -2], [-1, 3, 4]] if form in ("partial", "new") else []
    header, top = {
        "cnf": ("p cnf 4 16", ""),
        "weighted": ("p wcnf 4 16", ""),
        "partial": ("p wcnf 4 18 500", "500"),
        "new": ("c no header", "h"),
    }[form]
    clauses = [("" if form == "cnf" else w, c) for w, c in soft] + [(top, c) for c in hard]
    lines = [" ".join(map(str, [w, *c, 0])) for w, c in clauses]
    problem = read(" / ".join(["c a remark", header, *lines]), "a.wcnf").problem

    def false(clause, x):
        return not any(x[abs(k) - 1] == (k > 0) for k in clause)

    assert (list(problem.labels), problem.sense) == ([1, 2, 3, 4], "min")
    assert feasible_values(problem) == {
        x: sum(w for w, clause in soft if false(clause, x))
        for x in product((0, 1), repeat=4)
        if not any(false(clause, x) for clause in hard)
    }


def test_satlibs_ending_and_a_clause_over_two_lines(read):
    problem, format, _ = read("p cnf 3  2 /  1 -2 / 0 2 0 / % / 0 / ")
    assert (format, problem.kind, problem.n, problem.evaluate([0, 1, 0])) == ("wcnf", "qubo", 3, 1)


def test_a_weight_just_under_a_huge_top_is_soft(read):
    problem = read(f"p wcnf 1 2 {2**60 + 1} / {2**60} 1 0 / {2**60 + 1} -1 0").problem
    assert feasible_values(problem) == {(0,): 2**60}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.cnf", "p cnf 2 2 / 1 2 0", "announces 2 clauses, but there are 1"),
        ("a.cnf", "p cnf 2 1 / 1 3 0", "line 2: .*from -2 to 2"),
        ("a.cnf", "p cnf 2 1 / 1 2", "line 2: .*lacks the 0"),
        ("a.cnf", "1 2 0", "expected the line `p cnf"),
        ("a.cnf", "p cnf 2", "line 1: expected `p cnf"),
        ("a.cnf", "p cnf 99999999999 0", "limit"),
        ("a.wcnf", "3 1 2 / 1 2 0", "line 1: .*lacks the 0"),
        ("a.wcnf", "-3 1 2 0", "line 1: expected a weight"),
    ],
)
def test_refusals(read, name, content, message):
    with pytest.raises(InputError, match=message):
        read(content, name)
