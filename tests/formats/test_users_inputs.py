"""Inputs as users bring them, each with its optimum. ` / ` is a line break."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

import ge_qubo as gq
from ge_qubo.errors import InputError
from ge_qubo.formats.solutions import read_solution
from tests.formats.conftest import saved
from tests.formats.samples import optimum

Q = "-1 5 0 / 5 -2 0 / 0 0 3"  # its minimum is -2
FRAME = pd.DataFrame([[-1, 5, 0], [5, -2, 0], [0, 0, 3]], index=[*"abc"], columns=[*"abc"])
GRAPH = nx.Graph([(0, 1, {"weight": 7}), (1, 2, {"weight": 3})])
SERIES = pd.Series({"Site B": 1, "Site A": 0})
LP = "Minimize / obj: 2 b - c + [ 2 a*b - 2 a*c ]/2 / Binaries / a b c / End"


@pytest.mark.parametrize(
    ("name", "format", "content", "value", "note"),
    [
        ("a.csv", None, ",a,b,c / C,0,0,3 / A,-1,5,0 / B,5,-2,0", -2, "header's order"),
        ("a.csv", "edges", "id,source,target / 0,1,2 / 1,2,3 / 2,1,3 / 3,3,4", 3, "`source`"),
        ("a.txt", None, "0 1 {'weight': 7} / 1 2 {'weight': 3}", 10, ""),
        ("a.edgelist", None, "0 1 {} / 1 2 {}", 2, "each counts 1"),
        ("a.edges", None, "a b 1 / b c 2", 3, ""),
        ("a.edges", None, "a \u00e9 1 / e\u0301 c 1 / a c 1", 2, ""),
        ("a.csv", "edges", "weight,target,source, / 7,1,0,0 / 3,2,1,1 / 1,2,0,2", 10, ""),
        ("a.csv", "edges", "source,target,weight / 0,0,1,7 / 1,1,2,3", 10, ""),
        ("a.csv", "edges", ",source,target,weight / 0,0,1,7 / 1,1,2,3", 10, ""),
        ("a.csv", "edges", "Node 1,Node 2,Weight / 0,1,7 / 1,2,3", 10, ""),
        ("a.csv", "edges", "source;target;weight / 1;2;3,5 / 2;3;1,25", 4.75, "decimal commas"),
        ("a.graphml", None, saved(lambda file: nx.write_graphml(GRAPH, file)), 10, ""),
        ("a.gml", None, " / ".join(nx.generate_gml(GRAPH)), 10, ""),
        ("a.mat", None, saved(scipy.io.savemat, {"Q": FRAME.to_numpy()}), -2, "the variable Q"),
        (
            "a.mtx",
            "maxcut",
            "%%MatrixMarket matrix coordinate unsigned-integer symmetric / 3 3 2 / 2 1 7 / 3 2 3",
            10,
            "",
        ),
        ("a.txt", "maxcut", "0 7 2 0 / 7 0 1 1 / 2 1 0 3 / 0 1 3 0", 13, "adjacency"),
        ("a.txt", None, f"```text / {Q} / ```", -2, ""),
        ("a.txt", None, f"3 / {Q}", -2, "the size"),
        ("a.txt", None, f"1 / 3 / {Q}", -2, "the size"),
        ("a.txt", None, f"Weekly transport cost / {Q}", -2, "a title"),
        ("a.csv", None, ",#1,#2,#3 / #1,-1,5,0 / #2,5,-2,0 / #3,0,0,3", -2, "labels"),
        ("a.txt", None, "#1 #2 #3 / #1 -1 5 0 / #2 5 -2 0 / #3 0 0 3", -2, "labels"),
        ("a.txt", None, FRAME.to_string(), -2, "labels"),
        ("a.txt", None, pd.DataFrame(FRAME.to_numpy()).to_string(), -2, "labels"),
        ("a.txt", None, "{(0, 0): -1, (0, 1): 3, (1, 1): -2}", -2, ""),
        ("a.json", None, '```json / {"Q": [[-1, 3], [0, -2]]} / ```', -2, ""),
        ("a.json", None, "[[-1, 3], [0, -2]]", -2, ""),
        ("a.json", None, '{"Q": [[-1, 3], [0, -2]], "offset": 5}', 3, "the key 'Q'"),
        (
            "a.lp",
            None,
            "min / o: / -2 x / s.t. / c_e_ONE_VAR_CONSTANT: / ONE_VAR_CONSTANT = 1.0 / "
            "bounds / 0 <= x <= 1 / binary / x / end",
            -2,
            "",
        ),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_file_is_read_as_it_was_meant(read, name, format, content, value, note):
    problem, _, notes = read(content, name, format)
    assert optimum(problem) == value
    assert note in "; ".join(notes)


@pytest.mark.parametrize(
    ("content", "format", "message"),
    [
        (",a,b,c / C,0,0,3 / A,-1,5,0 / Bb,5,-2,0", None, "spell the labels"),
        (",a,b,All / a,-1,-5,-6 / b,-5,2,-3 / All,-6,-3,-9", None, "remove the totals"),
        (",a,b,Summe / a,-1,-5,-6 / b,-5,2,-3 / Summe,-6,-3,-9", None, "remove the totals"),
        (",1,2,99 / 1,-1,-5,-6 / 2,-5,2,-3 / 99,-6,-3,-9", None, "remove the totals"),
        ("id,source,target / 0,1,2 / 1,2,3 / Total,3,5", "edges", "line 4: .*remove the totals"),
        ("id,source,target / ,-,- / 0,1,2 / 1,2,3", "edges", "line 2: '-' is not a number"),
        ("about 0,7,2 / 7,0,1 / 2,1,0", "maxcut", "'about 0', not a finite number"),
    ],
)
def test_a_table_that_may_be_another_problem_is_refused(read, content, format, message):
    with pytest.raises(InputError, match=message):
        read(content, "a.csv", format)


@pytest.mark.parametrize(
    ("name", "content", "format", "value"),
    [
        ("a.csv", "i,j,w / 0,0,-1 / 0,1,3 / 1,1,-2", "coo", -2),
        ("a.csv", "0,1,7 / 1,2,3 / 2,3,1 / 3,4,1", "edges", 12),
        ("a.txt", "a b 1 / b c 2", "edges", 3),
        ("a.txt", "0 1 7 / 1 2 3 / 2 3 1 / 3 4 1", "edges", 12),
        ("a.txt", "1 2 7 / 2 3 3 / 3 4 1 / 4 5 1", "edges", 12),
        ("a.txt", "2 3 / 1 1 -1 / 1 2 3 / 2 2 -2", "biqmac", -2),
        ("a.edges", "3 2 / 1 2 7 / 2 3 3", "maxcut", 10),
    ],
)
def test_the_format_that_a_refusal_advises_reads_the_file(read, name, content, format, value):
    with pytest.raises(InputError, match=f"(--format|such as) {format}"):
        read(content, name)
    assert optimum(read(content, name, format).problem) == value


@pytest.mark.parametrize("content", ["0,1,5 / 1,2,3 / 0,2,4 / 2,3,1", "0 1 / 1 2 / 2 3"])
def test_edges_that_are_called_maxcut_are_pointed_to_their_format(read, content):
    with pytest.raises(InputError, match="use --format edges"):
        read(content, "a.txt", "maxcut")
    assert read(content, "a.txt", "edges").problem.n == 4


def test_objects_are_read_as_they_were_meant():
    frame = pd.DataFrame([[4, -1], [-2, 0]], index=["a", "b"], columns=["b", "a"])
    problem = gq.Problem.from_matrix(frame)
    assert (optimum(problem), set(problem.labels)) == (-2, {"a", "b"})
    assert optimum(gq.Problem.from_graph(np.array([[0, 5, 1], [5, 0, 2], [1, 2, 0]]))) == 7
    assert optimum(gq.Problem.from_graph(np.array([[0, 1, 1], [1, 2, 2], [2, 3, 4]]))) == 7
    assert optimum(gq.load(nx.to_pandas_edgelist(GRAPH))) == 10
    spins = gq.Problem.from_ising(pd.Series({"b": 2, "a": -1}), {("a", "b"): 1})
    assert spins.evaluate(pd.Series({"a": 1, "b": -1})) == -4


@pytest.mark.parametrize(
    "content",
    [
        "name,x\nSite A,0\nSite B,1\n",
        "x;name\n0;Site A\n1;Site B\n",
        "Site B  1\n",
        SERIES.to_csv(),
        SERIES.rename_axis("site").to_csv(),
        pd.Series([0, 1]).to_csv(),
        SERIES.to_frame().T.to_csv(),
        str(SERIES.rename("x")),
    ],
)
def test_a_solution_is_read_by_its_labels(tmp_path, content):
    problem = gq.Problem.from_dict({("Site A", "Site A"): 1, ("Site B", "Site B"): 2})
    (path := tmp_path / "x.csv").write_text(content)
    assert problem.evaluate(read_solution(path, problem)) == 2


def test_the_output_names_the_variables_of_an_lp_file(command, tmp_path):
    (path := tmp_path / "a.lp").write_text(LP.replace(" / ", "\n"))
    facts = json.loads(command("solve", path, "--json").stdout)
    assert dict(zip(facts["labels"], facts["x"], strict=True)) == {"a": 1, "b": 0, "c": 1}
    assert command("solve", path).stdout.endswith("labels      b c a\nx           0 1 1\n")
