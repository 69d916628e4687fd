import pytest

from ge_qubo.errors import InputError
from ge_qubo.formats.solutions import read_solution, write_solution
from ge_qubo.problem.problem import Problem

NAMED = Problem.from_dict({("a", "b"): 1, ("x[1,2]", "d"): 2})
GRAPH = Problem.from_graph([(1, 2), (3, 4)])
SIGNED = Problem.from_dict({("#1", "Site B"): 1, ("(0, 1)", "#4"): 2})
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
        ("objvar 2.0 / b1 1.0 / b4 1.0", GRAPH),
        ("vertex;side / 4;1 / 3;0 / 2;0 / 1.0;1", GRAPH),
        ("0,1 / 1,0 / 2,0 / 3,1", GRAPH),
        ("+1 -1 -1 +1", GRAPH),
        ("name,x / #1,1 / #4,1", SIGNED),
        ("# best / (0, 1) 0 / #4 1 / #1 1", SIGNED),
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
        ("name,x / Site X,1", SIGNED, "line 2: .*no variable 'Site X'"),
        ("name,x / Site B, / #1,1", SIGNED, "line 2: .*a name and a value"),
        ("a yes / b 1", NAMED, "line 1: .*not 'yes'"),
        ("objvar 1 / b6 1", GRAPH, "line 2: .*no variable 'b6'"),
        ("2 1 / 3 1 / 4 0", GRAPH, "3 numbered lines for 4 variables"),
        ('{"0": 1}', SPINS, "4 spins"),
    ],
)
def test_a_solution_that_does_not_fit_is_refused(solution, content, problem, message):
    with pytest.raises(InputError, match=message):
        solution(content, problem)


AWKWARD = [
    ["a b", "#c", "d,e", 'f"g', "", " ", "h\ni", "x[1, 2]", "{j", "k\\", "%l", "m //n", "sep=;"],
    [1, "1", (0, 1), ("a", (2, 3)), None, 2.5, -1, frozenset("ab")],
    ["é", "\u2212", "-", "a\u00a0b", "\ufeffc", "\udc80", "\x1b[0m", "objvar", "b2", "true"],
    [1, 0],
    ["1", "x"],
    [3, 1, 2],
    [0],
]


def over(labels):
    return Problem.from_entries(len(labels), [0], [0], [1], labels=labels)


@pytest.mark.parametrize("name", ["x.txt", "x.json"])
@pytest.mark.parametrize("labels", AWKWARD)
def test_a_labelled_solution_reads_back_whatever_the_labels_and_their_order(tmp_path, name, labels):
    x = [int(k % 3 == 0) for k in range(len(labels))]
    write_solution(tmp_path / name, over(labels), x, labels=True)
    assert read_solution(tmp_path / name, over(labels)).tolist() == x
    assert read_solution(tmp_path / name, over(labels[::-1])).tolist() == x[::-1]


def test_labelled_lines_may_be_left_out_and_commented(solution, tmp_path):
    problem = over(["a #1", "b", "c"])
    write_solution(tmp_path / "x", problem, [1, 0, 1], labels=True)
    assert (tmp_path / "x").read_text() == '"a #1" 1\nb 0\nc 1\n'
    assert solution('# mine / c 1\r / "a #1"\t1', problem) == [1, 0, 1]


def test_json_with_another_formats_labels_is_read_in_order(solution):
    assert solution('{"x": [1, 0, 0, 0], "labels": [0, 1, 2, 3]}', GRAPH) == [1, 0, 0, 0]


def test_a_name_may_keep_its_accent_apart(tmp_path):
    (tmp_path / "x.txt").write_text("Bern 0\nZu\u0308rich 1\n", encoding="utf-8")
    problem = Problem.from_graph([("Z\u00fcrich", "Bern")])
    assert read_solution(tmp_path / "x.txt", problem).tolist() == [1, 0]


def test_qplibs_value_tells_whether_the_first_variable_is_b1_or_b2(solution):
    problem = Problem.from_dict({(k, k): 10**k for k in range(4)})
    assert solution("objvar 110 / b2 1 / b3 1", problem) == [0, 1, 1, 0]
    assert solution("objvar 11 / b2 1 / b3 1", problem) == [1, 1, 0, 0]
    for doubtful in "objvar 5 / b2 1 / b3 1", "b2 1 / b3 1":
        with pytest.raises(InputError, match="`b1 0` if it is b1, or `b5 0` if it is b2"):
            solution(doubtful, problem)
        assert solution(f"{doubtful} / b1 0", problem) == [0, 1, 1, 0]
        assert solution(f"{doubtful} / b5 0", problem) == [1, 1, 0, 0]


def test_qplibs_solution_of_an_lp_file_goes_by_name(solution):
    assert solution("objvar 1 / b2 1", over(["b3", "b1", "b2"])) == [0, 0, 1]


def test_json_with_other_names_is_refused(solution):
    with pytest.raises(InputError, match="no variable 'B'"):
        solution('{"x": [1, 0], "labels": ["B", "a"]}', over(["a", "b"]))
