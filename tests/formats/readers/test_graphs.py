import sys

import networkx as nx
import pytest

import ge_qubo as gq
from ge_qubo.errors import InputError
from tests.formats.samples import optimum

GML = "graph [ / node [ id 1 ] node [ id 2 ] node [ id 3 ] / edge [ source 1 target 2 {} ] / ]"


@pytest.mark.parametrize("generate", [nx.generate_gml, nx.generate_graphml])
def test_names_lone_vertices_and_parallel_edges_are_kept(read, generate):
    graph = nx.MultiGraph([("a", "é", {"weight": 2.5}), ("a", "é", {"weight": 0.5})])
    graph.add_node("alone")
    problem = read("\n".join(generate(graph)).encode()).problem
    assert (optimum(problem), problem.labels) == (3, ("a", "é", "alone"))


def test_graphml_gives_its_default_weight(read):
    graph = nx.Graph([(0, 1, {"weight": 2}), (1, 2, {})], edge_default={"weight": 5})
    assert optimum(read("\n".join(nx.generate_graphml(graph)).encode()).problem) == 7


def test_the_reading_names_the_weights(read):
    problem, _, notes = read(GML.format("value 4"))
    assert (optimum(problem), "attribute `value`" in " ".join(notes)) == (4, True)


def test_without_networkx_the_error_names_the_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(InputError, match=r"ge-qubo\[networkx\]"):
        read(GML.format(""))


def test_a_rustworkx_graph_is_a_cut_over_its_node_indices():
    graph = pytest.importorskip("rustworkx").PyGraph()
    graph.add_nodes_from("xabcd")
    graph.add_edges_from([(1, 2, None), (2, 3, 2.5), (3, 1, {"weight": 4})])
    graph.remove_node(0)
    problem = gq.load(graph)
    assert (problem.labels, problem.evaluate([1, 0, 0, 0]), optimum(problem)) == (
        (1, 2, 3, 4),
        5,
        6.5,
    )
