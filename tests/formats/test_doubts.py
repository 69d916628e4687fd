"""Input that could be more than one problem is refused, and each cure that is advised works."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import ge_qubo as gq
from tests.formats.samples import optimum

RING = "1 2 / 2 3 / 3 4 / 4 5 / 1 5 / 1 3 / 2 4"
TOTALS = "-1,-5,-6 / -5,2,-3 / -6,-3,-9"
GML = "graph [ / node [ id 1 ] node [ id 2 ] / edge [ source 1 target 2 {} ] / ]"


@pytest.fixture
def file(tmp_path):
    def file(name, content):
        (path := tmp_path / name).write_text(content.replace(" / ", "\n") + "\n")
        return path

    return file


def frame(csv, **options):
    return pd.read_csv(io.StringIO(csv.replace(" / ", "\n")), **options)


@pytest.mark.parametrize("title", ["", "# ours / ", "Roads of the north / "])
@pytest.mark.parametrize(
    ("name", "first", "rest", "header", "without", "with_it"),
    [
        ("a.edges", "0,1,2", "0,1,5 / 1,2,3 / 2,3,1", "source,target,weight", 9, 11),
        ("a.edges", "0 1 2", "1 2 3 / 2 3 1", "source,target,weight", 4, 6),
        ("a.edges", "0;1;2", "a;b;1,5 / b;c;1", "source,target,weight", 2.5, 4.5),
        ("a.edges", "0,1", "1,2 / 2,3", "source,target", 2, 3),
        ("a.edges", "0 1", "0 1 / 1 2", "source,target", 2, 3),
        ("a.edges", "5 7", RING, "source,target", 6, 7),
        ("a.edges", "3 2 1", "1 2 4 / 1 3 5", "source,target,weight", 9, 9),
        ("a.edges", "person,friend", "ann,bob / bob,eve", "source,target", 2, 3),
        ("a.edges", "plant,store,2026", "a,b,1 / b,c,2", "source,target,weight", 3, 2029),
        ("a.coo", "0,1,2", "0,0,-1 / 1,1,-2", "source,target,weight", -3, -2),
        ("a.coo", "2 2 2", "0 0 -1 / 1 1 -2", "source,target,weight", -3, -3),
    ],
)
def test_a_first_line_that_may_be_no_entry(
    file, title, name, first, rest, header, without, with_it
):
    with pytest.raises(gq.InputError, match=f"line {1 + bool(title)}: .*remove it.*`{header}`"):
        gq.load(file(name, f"{title}{first} / {rest}"))
    assert optimum(gq.load(file(name, f"{title}{rest}"))) == without
    assert optimum(gq.load(file(name, f"{title}{header} / {first} / {rest}"))) == with_it


@pytest.mark.parametrize(
    ("content", "message", "cures"),
    [
        (
            "source,target,weight / a,Bern,1 / BERN,c,2 / a,c,1",
            "'Bern' and 'BERN' may be one name",
            {("BERN", "Bern"): 3, ("BERN", "BERN2"): 4},
        ),
        (
            "source,target,k / a,b,0 / a,b,1 / b,c,0",
            "'k' may not hold weights",
            {(",k", ",weight"): 1, (",k", ",id"): 3},
        ),
        ("source,target,year / a,b,2020", "'year' may not hold weights", {("year", "id"): 1}),
    ],
)
def test_a_list_and_its_dataframe_are_refused_and_cured_alike(file, content, message, cures):
    for source in (lambda text: file("a.edges", text)), frame:
        with pytest.raises(gq.InputError, match=message):
            gq.load(source(content))
        for edit, value in cures.items():
            assert optimum(gq.load(source(content.replace(*edit)))) == value


@pytest.mark.parametrize("key", ["ekey", "key", "edge_key"])
def test_a_multigraphs_keys_are_no_weights(file, key):
    edges = nx.to_pandas_edgelist(nx.MultiGraph([(1, 2), (1, 2), (2, 3)]), edge_key=key)
    assert optimum(gq.load(edges)) == optimum(gq.Problem.from_graph(edges)) == 3
    assert optimum(gq.load(file("a.edges", edges.to_csv().strip()))) == 3
    assert optimum(gq.load(edges.assign(km=[4, 5, 6]))) == 15


def test_networkx_writes_no_name_in_two_ways(file):
    assert gq.load(file("a.edges", "a A {} / A b {}")).n == 3


def test_a_frame_whose_header_was_an_entry():
    with pytest.raises(gq.InputError, match="header=None"):
        gq.load(frame("1,2,5 / 2,3,1"), format="edges")
    assert optimum(gq.load(frame("1,2,5 / 2,3,1", header=None), format="edges")) == 6


def test_a_frame_of_three_entries_is_no_matrix():
    edges = frame("plant,store,cost / 0,1,7 / 1,2,3 / 0,2,-1")
    with pytest.raises(gq.InputError, match=r'format="edges".*the same labels'):
        gq.load(edges)
    assert optimum(gq.load(edges, format="edges")) == 10
    assert gq.load(edges.set_axis(edges.columns)).labels == ("plant", "store", "cost")


@pytest.mark.parametrize("name", ["a.txt", "a.csv"])
def test_three_lines_of_three_numbers(file, command, name):
    lines = "0,1,-5 / 1,2,3 / 0,2,1"
    with pytest.raises(gq.InputError, match='format="edges" or format="coo" or format="matrix"'):
        gq.load(path := file(name, lines))
    for format, value in {"edges": 4, "coo": -5, "matrix": -4}.items():
        assert optimum(gq.load(path, format=format)) == value
    assert json.loads(command("solve", path, "--format", "coo", "--json").stdout)["value"] == -5
    with pytest.raises(gq.InputError, match="a line of names"):
        gq.load(path, format="maxcut")
    assert optimum(gq.load(file(name, f"a,b,c / {lines}"))) == -4
    assert optimum(gq.load(file(name, f"a,b,c / {lines}"), format="maxcut")) == 7


def test_two_edges_are_no_adjacency_matrix(file):
    with pytest.raises(gq.InputError, match='format="edges"'):
        gq.load(file("a.txt", "0 1 / 1 2"), format="maxcut")


def test_totals_without_labels(file, tmp_path):
    table = frame(TOTALS, header=None)
    for source in file("a.csv", TOTALS), table:
        with pytest.raises(gq.InputError, match=r"remove the totals.*between two others.*numpy"):
            gq.load(source)
    np.save(tmp_path / "a.npy", table.to_numpy())
    moved = file("a.csv", "-1,-6,-5 / -6,-9,-3 / -5,-3,2")
    assert {optimum(gq.load(each)) for each in (moved, table.to_numpy(), tmp_path / "a.npy")} == {
        -36
    }
    assert optimum(gq.load(file("a.csv", "-1,-5 / -5,2"))) == -9


def test_rows_with_other_labels_must_show_that_they_are_in_order(file):
    shuffled = ",BER,PAR,ROM / Roma,0,1,3 / Berlin,-1,5,0 / Paris,5,-2,1"
    ordered = ",BER,PAR,ROM / Berlin,-1,5,0 / Paris,5,-2,1 / Roma,0,1,3"
    alike = shuffled.replace("BER,PAR,ROM", "Berlin,Paris,Roma")
    for source in (lambda text: file("a.csv", text)), (lambda text: frame(text, index_col=0)):
        with pytest.raises(gq.InputError, match="spell the labels"):
            gq.load(source(shuffled))
        assert gq.load(source(alike)).fingerprint == gq.load(source(ordered)).fingerprint


def test_an_empty_corner_of_a_symmetric_table(file):
    table = ",7,2,5 / 7,0,1,0 / 2,1,0,0 / 5,0,0,0"
    with pytest.raises(gq.InputError, match="a word in the corner"):
        gq.load(file("a.csv", table))
    assert [gq.load(file("a.csv", corner + table)).n for corner in ("id", "0")] == [3, 4]
    assert gq.load(file("a.csv", table.replace("7", "1"))).labels == (1, 2, 5)


def test_an_attribute_that_may_be_the_weight(file):
    with pytest.raises(gq.InputError, match="there is km; rename"):
        gq.load(file("a.gml", GML.format("km 4")))
    values = [optimum(gq.load(file("a.gml", GML.format(each)))) for each in ("weight 4", "id 4")]
    assert values == [4, 1]


def test_a_scalar_that_may_be_the_offset(tmp_path):
    savemat(path := tmp_path / "a.mat", {"Q": -np.eye(2), "c": 10})
    with pytest.raises(gq.InputError, match="call a constant `offset`"):
        gq.load(path)
    savemat(path, {"Q": -np.eye(2), "offset": 10})
    assert optimum(gq.load(path)) == 8
