import pytest

from ge_qubo.errors import InputError
from ge_qubo.problem.problem import Problem

UPPER = [[1.5, -2, 1200], [0, 4, 5], [0, 0, -6]]
STRICT = [[0, 1, 2], [0, 0, 3], [0, 0, 0]]
NAMES = ("a", "b", "c")


@pytest.mark.parametrize(
    ("content", "name", "labels"),
    [
        ("1.5, -2, 1200 / 0, 4, 5 / 0, 0, -6", "q.csv", None),
        ("Costs, week 7 /  / 1.5,-2,1200, / 0,4,5, / 0,0,-6, / ,,, / Source: us", "q.csv", None),
        ("a,b,c / 1.5,-2,1200 / 0,4,5 / 0,0,-6", "q.csv", NAMES),
        ("a,1.5,-2,1200 / b,0,4,5 / c,0,0,-6", "q.csv", NAMES),
        ("Title,,, / Q,a,b,c / a,1.5,-2,1200 / b,,4,5 / c,,,-6", "q.csv", NAMES),
        (",a,b,c / c,0,0,-6 / a,1.5,-2,1200 / b,0,4,5", "q.csv", NAMES),
        (",0,1,2 / 0,1.5,-2,1200 / 1,0,4,5 / 2,0,0,-6", "q.csv", (0, 1, 2)),
        ("0,1,2 / 1.5,-2,1200 / 0,4,5 / 0,0,-6", "q.csv", (0, 1, 2)),
        (",7,8,20 / 7,1.5,-2,1200 / 8,0,4,5 / 20,0,0,-6", "q.csv", (7, 8, 20)),
        ('"","a","b","c" / "1",1.5,-2,1200 / "2",0,4,5 / "3",0,0,-6', "q.csv", NAMES),
        ("Title / ,,, / ,1.5,-2,1200 / ,0,4,5 / ,0,0,-6", "q.csv", None),
        ("sep=; / 1,5;-2;1.200,0 / 0;4;5 / 0;0;-6", "q.csv", None),
        ('"1,5",-2,1200 / 0,4,5 / 0,0,-6', "q.csv", None),
        ('1.5,-2,"1,200" / 0,4,5 / 0,0,-6', "q.csv", None),
        ("1.5 / -2,4 / 1200,5,-6", "q.csv", None),
        ("1,5\t-2\t1200 / \t4\t5 / \t\t-6", "q.tsv", None),
        ("Max cut, first try / 1.5 -2 1200 / 0 4 5 / 0 0 -6", "q.txt", None),
        ("# note / 1.5  -2 1.2e3 /       4 5 /         -6", "q.txt", None),
        ("1,5 -2,0 1200,0 / 0,0 4,0 5,0 / 0,0 0,0 -6,0", "q.txt", None),
        ('"a" "b" "c" / "a" 1.5 -2 1200 / "b" 0 4 5 / "c" 0 0 -6', "q.txt", NAMES),
    ],
)
def test_spreadsheet_layouts_of_one_matrix(read, content, name, labels):
    problem = read(content, name).problem
    assert problem.fingerprint == Problem.from_matrix(UPPER).fingerprint
    assert tuple(problem.labels) == (labels or (0, 1, 2))


@pytest.mark.parametrize(
    "content",
    [
        ",1,2 / ,,3 / ,,",
        ",, / 1,, / 2,3,",
        "a,b,c / ,1,2 / ,,3 / ,,",
        ",a,b,c / a,,1,2 / b,,,3 / c,,,",
        ",a,b,c / a,,, / b,1,, / c,2,3,",
        ",0.5,1 / 0.5,,1.5 / 1,1.5,",
    ],
)
def test_an_empty_diagonal_is_not_taken_for_a_margin(read, content):
    assert read(content, "q.csv").problem.fingerprint == Problem.from_matrix(STRICT).fingerprint


def test_every_line_left_out_is_mentioned(read):
    notes = read("Costs / a,b / 1,2 / ,4 / The end", "q.csv").notes
    expected = {"line 1 is a title", "line 5 is a footer", "the empty lower triangle is zero"}
    assert expected <= set(notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2 / NaN,3", r"line 2: entry \(1, 0\) is 'NaN'"),
        ("1,2,3 / 4,#REF!,6 / 7,8,9", r"line 2: entry \(1, 1\) is '#REF!'"),
        ("1,2,3 / 4,5,6 / 7,1_0,9", r"line 3: entry \(2, 1\) is '1_0'"),
        ("1,2,3 / 4,,6 / 7,8,9", r"line 2: entry \(1, 1\) is empty"),
        ("1,2,3 / 4,5,6 / 7,8", r"line 3: entry \(2, 2\) is empty"),
        ("1,2,3 / 4,5,6", "line 2: .*fewer rows"),
        ("a,b,c / 1,2,3 / 4,5,6", "line 3: .*fewer rows"),
        ("5,2 / 3,4 / 5,6", "line 3: .*more rows"),
        ("5,2 / 3,4 / NaN,NaN", "line 3"),
        ("1,2,ok / 3,4,ok", "line 2: the last column holds text"),
        ("i,j,w / 0,0,1 / 0,1,2 / 1,1,3", "line 1: .*--format coo"),
        ("i,j,weight / 0,1,2 / 1,2,3", "line 1: .*--format coo"),
        ("i,j,weight / 0,1,2 / 1,2,3 / 0,2,5 / 2,3,1", "line 1: .*--format coo"),
        ("NaN,2,1 / 2,4,5 / 1,5,6", r"line 1: entry \(0, 0\) is 'NaN'"),
        ("a,b,c / ,2,1 / 2,4,5 / 1,5,6", r"line 2: entry \(0, 0\) is empty"),
        ("a,b,c / about 3,2,1 / 2,4,5 / 1,5,6", r"line 2: entry \(0, 0\) is 'about 3'"),
        (",a,Total / a,1,1 / Total,1,1", "line 3: .*totals"),
        (",", "no numbers"),
        pytest.param("0,1,2 / " * 60_000, "at most 50,000 rows", id="long"),
        ("a,a / 1,2 / 3,4", "line 1: the label 'a' appears 2 times"),
        ('"1,200",2 / 3,4', "line 1: 1,200 may be 1200"),
        ("1.200;2 / 3;4", "line 1: 1.200 may be 1200"),
        (",1,2 / 1,,3 / 2,3,", "line 1: .*labels or numbers"),
    ],
)
def test_doubtful_tables_are_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "q.csv")


def test_a_list_of_entries_with_a_header_is_read_as_coo(read):
    assert read("i,j,w / 0,0,1 / 0,1,2", "q.csv", "coo").problem.evaluate([1, 1]) == 3


def test_a_variable_may_be_named_like_a_column_of_weights(read):
    assert read("Q,gain,cost / gain,1,2 / cost,0,3", "q.csv").problem.labels == ("gain", "cost")
