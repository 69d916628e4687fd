import pytest

from ge_qubo.errors import InputError
from ge_qubo.formats.solutions import read_solution, write_solution
from ge_qubo.problem.problem import Problem

NAMED = Problem.from_dict({("a", "b"): 1, ("x[1,2]", "d"): 2})
GRAPH = Problem.from_graph([(1, 2), (3, 4)])
SPINS = Problem.from_ising([1, 2, 3, 4], {})


@pytest.fixture
def solution(tmp_path):
    def solution(content, problem):
        (path := tmp_path / "x").write_text(content.replace(" / ", "\n"))
        return read_solution(path, problem).tolist()

    return solution


@pytest.mark.parametrize("name", ["x.txt", "x.json", "x.npy", "x.sol.gz"])
@pytest.mark.parametrize(
    ("problem", "x"),
    [
        (NAMED, [1, 0, 0, 1]),
        (SPINS, [-1, 1, 1, -1]),
        (Problem.from_matrix([]), []),
        (Problem.from_matrix([[1]]), [0]),
        (Problem.from_matrix([[1, 0], [0, 1]]), [0, 1]),
    ],
)
def test_a_saved_solution_reads_back(tmp_path, name, problem, x):
    write_solution(tmp_path / name, problem, x)
    assert read_solution(tmp_path / name, problem).tolist() == x


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("1 0 0 1", NAMED),
        ("1001", NAMED),
        ("[1, 0, / 0, 1]", NAMED),
        ("Best / x / 1.0 / 0.0 / -0.0 / 0.9999999997", NAMED),
        ("True,False,False,True", NAMED),
        ("# Objective value = 0 / d 1 / x[1,2] 0 / a 1", NAMED),
        ('d,a,b,"x[1,2]" / 1,1,0,0', NAMED),
        ('{"d": 1, "a": 1}', NAMED),
        ('{"value": 0, "x": [1, 0, 0, 1]}', NAMED),
        ("objvar 0.0 / b2 1.0 / b5 1.0", GRAPH),
        ("vertex;side / 4;1 / 3;0 / 2;0 / 1.0;1", GRAPH),
        ("0,1 / 1,0 / 2,0 / 3,1", GRAPH),
        ("+1 -1 -1 +1", GRAPH),
    ],
)
def test_other_tools_solutions(solution, content, problem):
    assert solution(content, problem) == [1, 0, 0, 1]


@pytest.mark.parametrize(
    ("content", "problem", "message"),
    [
        ("1 0 1", NAMED, "3 values, but there are 4"),
        ("1 / 0 / 2 / 1", NAMED, "line 3: .*0 or 1, not '2'"),
        ("1 / 0.5 / 0 / 1", NAMED, "line 2"),
        ("1 0 0 1", SPINS, "line 1: .*-1 or 1"),
        ("1 0 -1 1", GRAPH, "0 or 1"),
        ("a 1 / e 1", NAMED, "line 2: .*no variable 'e'"),
        ("a 1 / a 0", NAMED, "line 2: .*twice"),
        ("a yes / b 1", NAMED, "line 1: .*not 'yes'"),
        ("objvar 1 / b6 1", GRAPH, "line 2: .*no variable 'b6'"),
        ("2 1 / 3 1 / 4 0", GRAPH, "3 numbered lines for 4 variables"),
        ('{"0": 1}', SPINS, "4 spins"),
    ],
)
def test_a_solution_that_does_not_fit_is_refused(solution, content, problem, message):
    with pytest.raises(InputError, match=message):
        solution(content, problem)
