import gzip

import pytest

from ge_qubo.errors import InputError
from tests.formats.samples import MARKET, SHARED_LAYOUT, optimum


@pytest.mark.parametrize(
    "content",
    [
        "# é / 3 2 0 / % a / 1 2 1e1 # b / c c / 2 3 -2.0",
        "3 2 / 1.0e+00 2.0e+00 +10 / 2 3 -0.2D+01",
        "3,2 / 1,2,10 / ,, / 2,3,-2",
        "3\u00a02 / 1 2 10 / 2 3 \u22122",
        "3 4 / 1 2 4 / 2 1 6 / 2 3 -2 / 1 3 0",
        "p edge 3 3 / e 1 2 9 / c note / e 2 1 / e 2 3 -2",
        f"{MARKET} real general / 3 3 4 / 1 2 10 / 2 1 10 / 2 3 -2 / 3 2 -2",
        f"{MARKET} real general / 3 3 2 / 1 2 10 / 3 2 -2",
    ],
)
def test_spellings_of_one_graph(read, content):
    expected = read("3 2 / 1 2 10 / 2 3 -2").problem.fingerprint
    assert read(content, format="maxcut").problem.fingerprint == expected


@pytest.mark.parametrize(
    ("content", "format", "labels"),
    [
        ("1 2 10 / 2 3 -2", "edges", [1, 2, 3]),
        ("Roads in 2026 / from,to,weight / 0,1,9 / 1,0,1 / 2,1,-2 / 2,2,5", "edges", [0, 1, 2]),
        ("3,2 / 1,2,10 / 2,3,-2", "maxcut", [1, 2, 3]),
        ("0,10,0 / 10,0,-2 / 0,-2,0", "maxcut", [0, 1, 2]),
        (",a,b,c / a,,10,0 / b,,,-2 / c,,,", "maxcut", ["a", "b", "c"]),
    ],
)
def test_a_graph_from_a_spreadsheet(read, content, format, labels):
    problem = read(content, "a.csv", format).problem
    assert problem.fingerprint == read("3 2 / 1 2 10 / 2 3 -2").problem.fingerprint
    assert list(problem.labels) == labels


def test_choices_made_in_reading_are_told(read):
    assert "no diagonal entry" in " ".join(read(SHARED_LAYOUT).notes)
    assert "added up" in " ".join(read("2 2 / 1 2 1 / 2 1 1").notes)
    two = "2 / 1 1 / 1 1 5 / 2 1 / 1 2 4"
    assert "problem 1 of 2 (--problem" in " ".join(read(two).notes)
    assert optimum(read(two, problem_number=2).problem) == 8


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("", "a", "empty"),
        ("", "a.coo", "ends too early"),
        ("u v", "a.edges", "ends too early"),
        ("0,1,5 / 1,2,", "a.edges", "line 2: expected `i j weight`"),
        ("0,1, / 1,2,5", "a.edges", "all or none"),
        ("x 1 5 / 1 2 5", "a.edges", "line 1: 'x'"),
        ("0 1 / 1 x", "a.edges", "line 2: 'x'"),
        ("1 2 1 / 2 3 1 / 3 4 1 / 1 4 1", "a", "line 2: .*such as edges"),
        ("hello there", "a", "--format"),
        ("2 2 / 1 1 1 / 1 2 1", "a", "mqlib.*biqmac.*qs.*maxcut"),
        ("3 3 / 1 2 1 / 2 3 1", "a", "line 3: .*announces 3 entries and holds 2"),
        ("3 1 / 1 2 1 / # x / 2 3 1", "a", "line 4: .*goes on"),
        ("3 2 / 1 2 1 /  / 2 4 1", "a", "line 4: the index 4 .* 1 to 3"),
        ("3 2 / 0 1 1 / 1 2 1", "a", "line 2: .*counts from 1"),
        ("3 2 / 1 2 1 / 1.5 2 1", "a", "line 3: the index 1.5"),
        ("3 2 / 1 2 1 / 2 3 nan", "a", "line 3: 'nan' is not a finite"),
        ("3 2 / 1 2 1 / 2 3 1e999", "a", "line 3: .*limit"),
        ("3 2 / 1 2 1 / 2 3 50%", "a", "line 3: '50%'"),
        ("3 2 / 1 2 1,5 / 2 3 1,5", "a", "line 2: .*decimal point"),
        ("3 2 / 1 2 1 / 2 3", "a", "line 3: expected `i j weight`"),
        ("2 / 1 1 / 1 1 5", "a", "line 3: .*ends too early"),
        ("999999999999 1 / 1 2 1", "a", "line 1: .*limit of 20,000,000"),
        ("5 99999999999 / 1 2 1", "a", "line 1: .*limit of 500,000,000"),
        ("0 99999999999 1", "a.coo", "line 1: .*limit"),
        ("# vartype=INTEGER / 0 1 1", "a", "line 1: .*BINARY or SPIN"),
        ("# ObjectiveOffset 1,5 / 1 0", "a", "line 1: '1,5'"),
        ("p qubo 0 2 1 1 / 0 0 1", "a", "line 2: .*announces 2"),
        ("p edge 2 1 / n 1 5 / e 1 2", "a", "line 2: 'n'"),
        ("a / QBL / minimize / 2", "a", "line 4: .*number of constraints"),
        ("a / QBB / minimize / 2 / 1 / 2 1 1 / 2 2 1 / 0", "a", "line 7: expected only"),
        ("a / QBB / minimize / 2 / 0 / 0 / 0 / 1,5 / 1e30", "a", "line 8: expected only"),
        (f"{MARKET} real general / 2 3 0", "a", "line 2: .*square"),
        (f"{MARKET} complex general / 2 2 0", "a", "line 1: .*real, integer"),
        (f"{MARKET} real general / 2 2 1 / 1 2 1,5", "a", "line 3"),
        ("%%MatrixMarket matrix array real general / 90000 90000", "a", "limit of 50,000"),
        ('{ / "variable_domain": }', "a", "line 2: not valid JSON"),
        ('{"a": 1, "a": 2}', "a", "'a' appears twice"),
        ('{"a": ' + "[" * 5000, "a", "nested too deeply|not valid JSON"),
        ('{"type": "DiscreteQuadraticModel"}', "a", "not a BinaryQuadraticModel"),
        (gzip.compress(b"2 1\n1 2 1\n", mtime=0)[:-5], "a.gz", "cut short"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_name_the_line_and_the_cause(read, content, name, message):
    with pytest.raises(InputError, match=message):
        read(content, name)


def test_wrong_options_are_refused(read):
    with pytest.raises(InputError, match="Did you mean biqmac"):
        read(SHARED_LAYOUT, format="bigmac")
    for content in SHARED_LAYOUT, "1 / 1 1 / 1 1 5":
        with pytest.raises(InputError, match="no problem 2"):
            read(content, problem_number=2)
