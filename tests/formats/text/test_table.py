import pandas as pd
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
        (",a,b,c / C,0,0,-6 / A,1.5,-2,1200 / B,0,4,5", "q.csv", NAMES),
        (",a,b,c / row c,0,0,-6 / row a,1.5,-2,1200 / row b,0,4,5", "q.csv", NAMES),
        (",a,b,c / p,1.5,-2,1200 / q,0,4,5 / r,0,0,-6", "q.csv", NAMES),
        (",#1,#2,#3 / #1,1.5,-2,1200 / #2,0,4,5 / #3,0,0,-6", "q.csv", ("#1", "#2", "#3")),
        ("#1 #2 #3 / #1 1.5 -2 1200 / #2 0 4 5 / #3 0 0 -6", "q.txt", ("#1", "#2", "#3")),
        ("#1,1.5,-2,1200 / #2,0,4,5 / #3,0,0,-6", "q.csv", ("#1", "#2", "#3")),
        ("#note / 1.5 -2 1200 / #1 1 1 / 0 4 5 / 0 0 -6", "q.txt", None),
        ("Weekly transport cost / 1.5 -2 1200 / 0 4 5 / 0 0 -6", "q.txt", None),
        ("Weekly Transport Cost / a b c / 1.5 -2 1200 / 0 4 5 / 0 0 -6", "q.txt", NAMES),
        ("3 / 1.5 -2 1200 / 0 4 5 / 0 0 -6", "q", None),
        ("1 / 3 / 1.5 -2 1200 / 0 4 5 / 0 0 -6", "q", None),
        ("3 / 1.5 -2 1200 / 4 5 / -6", "q", None),
        ("3,, / 1.5,-2,1200 / 0,4,5 / 0,0,-6", "q.csv", None),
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


def test_an_accent_may_be_kept_apart_on_one_side(read):
    content = ",Gene\u0300ve,Zu\u0308rich / Z\u00fcrich,0,3 / Gen\u00e8ve,1,2"
    assert read(content, "q.csv").problem.evaluate({"Gen\u00e8ve": 1, "Z\u00fcrich": 0}) == 1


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
        (",a,b,All / a,-1,-5,-6 / b,-5,2,-3 / All,-6,-3,-9", "'All' sum up the others"),
        (",Summe,a,b / Summe,1,.33,.67 / a,.67,.33,.33 / b,.33,0,.33", "'Summe' sum up"),
        (",a,b,All / a,1,3,2 / b,5,7,6 / All,3,5,4", "'All' sum up"),
        (",a,b,c / Cx,0,0,3 / A,-1,5,0 / B,5,-2,0", "line 1: the row label 'Cx'"),
        (",i,j,weight / 0,0,1,7 / 1,1,2,3 / 2,0,2,1", "line 1: .*--format edges"),
        ("plant,store,cost / 0,1,7 / 1,2,3 / 0,2,1", "line 1: .*--format edges"),
        ("a,b,1 / b,c,2", "--format edges"),
        ("5,2,-1 / 3,4,1 / -5,6,1 / 1,1,1", "must be square$"),
        ("4 / 1,2,3 / 4,5,6 / 7,8,9 / 1,1,1 / 2,2,2", "line 1: .*announces size 4"),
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


@pytest.mark.parametrize("title", ["Weekly transport cost", "Total edge weight"])
@pytest.mark.parametrize(
    "matrix", [[[1, 2], [3, 4]], [[1, 2, 3], [4, 5, 6], [7, 8, 8]], [[1] * 4] * 4]
)
def test_a_title_may_end_in_a_weights_name(read, title, matrix):
    content = "\n".join([title, *(" ".join(map(str, row)) for row in matrix)])
    assert read(content, "q.txt").problem.fingerprint == Problem.from_matrix(matrix).fingerprint


@pytest.mark.parametrize("n", [2, 3, 4])
@pytest.mark.parametrize("label", [int, "v{}".format, "Site {}".format, "#{}".format])
@pytest.mark.parametrize("index_name", [None, "name"])
def test_a_printed_dataframe(read, n, label, index_name):
    labels = list(map(label, range(n)))
    values = [[(3 * i - 2 * j) % 7 - 2 for j in range(n)] for i in range(n)]
    frame = pd.DataFrame(values, pd.Index(labels, name=index_name), labels)
    problem = read(frame.to_string(), "q.txt").problem
    assert problem.fingerprint == Problem.from_matrix(values).fingerprint
    assert list(problem.labels) == labels


@pytest.mark.parametrize("n", [2, 3, 4])
@pytest.mark.parametrize("sizes", ["{n}", "1 / {n}"])
@pytest.mark.parametrize("format", [None, "biqmac"])
def test_a_matrix_after_its_size(read, n, sizes, format):
    values = [[i * j + 1 for j in range(n)] for i in range(n)]
    content = " / ".join([sizes.format(n=n), *(" ".join(map(str, row)) for row in values)])
    problem = read(content, format=format).problem
    assert problem.fingerprint == Problem.from_matrix(values).fingerprint
