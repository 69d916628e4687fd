import io
import subprocess
import sys

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import ge_qubo as gq
from ge_qubo.campaign.document import Document
from ge_qubo.campaign.plan import make_plan
from tests.formats.samples import optimum

Q = {("a", "a"): -1, ("a", "b"): 3, ("b", "b"): -2}
BQM = dimod.BQM.from_qubo(Q, offset=10)
TRIANGLE = [[0, 5, 1], [5, 0, 2], [1, 2, 0]]
EDGES = pd.DataFrame({"weight": [7, 3], "source": ["a", "b"], "target": ["b", "c"]})


class Compiled:
    """What we use of PyQUBO's model."""

    def to_bqm(self):
        return BQM


def frame(csv, **options):
    return pd.read_csv(io.StringIO(csv.replace(" / ", "\n")), **options)


MODELS = {
    "bqm": (BQM, 8, "ab"),
    "spins": (BQM.spin, 8, "ab"),
    "compiled": (Compiled(), 8, "ab"),
    "to_qubo": (BQM.to_qubo(), 8, "ab"),
    "to_ising": (BQM.to_ising(), 8, "ab"),
    "h and J": (BQM.to_ising()[:2], 8 - BQM.to_ising()[2], "ab"),
    "quadratic model": (dimod.QM.from_bqm(BQM), 8, "ab"),
    "cqm": (dimod.CQM.from_bqm(BQM), 8, "ab"),
    "array and offset": ((np.array([[-1, 3], [0, -2]]), 5), 3, (0, 1)),
    "keyed": (sparse.dok_array(np.array([[-1, 3], [0, -2]])), -2, (0, 1)),
    "dictionary": (Q, -2, "ab"),
    "stacked": (pd.Series(Q), -2, "ab"),
    "graph": (nx.from_pandas_edgelist(EDGES, edge_attr=True), 10, "abc"),
    "edge frame": (EDGES, 10, "abc"),
    "frame": (pd.DataFrame([[4, -1], [-2, 0]], index=["a", "b"], columns=["b", "a"]), -2, "ab"),
    "named rows": (pd.DataFrame([[-1, 3], [0, -2]], index=["a", "b"]), -2, "ab"),
    "named columns": (pd.DataFrame([[-1, 3], [0, -2]], columns=["a", "b"]), -2, "ab"),
    "labels in a column": (frame(",a,b / b,0,-2 / a,-1,3"), -2, "ab"),
    "numbers as text": (frame(",7,8 / 8,0,-2 / 7,-1,3", index_col=0), -2, "78"),
    "array": (np.array([[-1, 3], [0, -2]]), -2, (0, 1)),
    "lists": ([[-1, 3], [0, -2]], -2, (0, 1)),
    "sparse": (sparse.csr_array([[-1, 3], [0, -2]]), -2, (0, 1)),
}


@pytest.mark.parametrize(("model", "value", "labels"), MODELS.values(), ids=MODELS)
def test_a_model_goes_into_solve_load_and_design(model, value, labels):
    result, problem = gq.solve(model), gq.load(model)
    assert (result.value, optimum(problem), set(result.sample)) == (value, value, set(labels))
    for train in model, [model], [{"path": model, "name": "mine"}]:
        [planned] = make_plan(Document({"train": train, "grammar": "2018"})).problems
        assert (planned.fingerprint, planned.labels) == (problem.fingerprint, problem.labels)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_from_bqm_keeps_every_energy(vartype):
    bqm = dimod.generators.gnp_random_bqm([3, "b", (0, 1), 0], 0.7, vartype, random_state=1)
    problem = gq.Problem.from_bqm(bqm)
    assert problem.labels == tuple(bqm.variables)
    for sample, energy in dimod.ExactSolver().sample(bqm).data(["sample", "energy"]):
        assert problem.evaluate(sample) == pytest.approx(energy)


@pytest.mark.parametrize(
    ("graph", "value"),
    [
        (np.array(TRIANGLE), 7),
        (TRIANGLE, 7),
        (sparse.csr_array(TRIANGLE), 7),
        (pd.DataFrame(TRIANGLE), 7),
        (pd.DataFrame(TRIANGLE, index=list("abc"), columns=list("abc")).iloc[::-1], 7),
        (np.array([[0, 1, 5], [1, 2, 3], [0, 2, 1]]), 8),
        (pd.DataFrame([[0, 1, 5], [1, 2, 3], [0, 2, 1]]), 8),
        ([(0, 1), (1, 0)], 2),
        (frame("id,source,target / 0,1,2 / 1,2,3 / 2,1,3 / 3,3,4"), 3),
        (frame(",Node 1,Node 2,Weight / 0,0,1,7.5 / 1,1,2,3"), 10.5),
    ],
)
def test_from_graph_tells_a_matrix_from_rows_of_edges(graph, value):
    assert optimum(gq.Problem.from_graph(graph)) == value


def test_format_and_weight_choose_the_meaning():
    formats = {"matrix": 0, "maxcut": 7, "edges": 3}
    assert {name: optimum(gq.load(np.array(TRIANGLE), format=name)) for name in formats} == formats
    assert optimum(gq.load(frame("i,j,w / 0,0,-1 / 0,1,3 / 1,1,-2"), format="coo")) == -2
    assert optimum(gq.Problem.from_graph(EDGES.assign(km=[1, 1]), weight="km")) == 2


def test_a_series_is_a_solution_or_a_field_by_label():
    problem = gq.load(Q)
    assert (
        problem.evaluate(pd.Series({"b": 1, "a": 0})) == problem.evaluate(pd.Series([0, 1])) == -2
    )
    couplings = pd.DataFrame([[0, 5], [0, 0]], index=["a", "b"], columns=["a", "b"])
    by_label = pd.Series({"b": 2, "a": 1})
    for h in by_label, pd.Series([1, 2]), [1, 2], {0: 1, 1: 2}:
        assert gq.Problem.from_ising(h, couplings).evaluate({"a": 1, "b": -1}) == -6
    assert gq.Problem.from_ising(by_label, {("a", "b"): 5}).evaluate({"a": 1, "b": -1}) == -6


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (frame("i,j,w / 0,0,1 / 0,1,2 / 1,1,3"), 'format="edges".*format="coo"'),
        (frame(",a,b,All / a,-1,-5,-6 / b,-5,2,-3 / All,-6,-3,-9", index_col=0), "totals"),
        (frame(",a,b,c / cc,0,0,3 / a,-1,5,0 / b,5,-2,0", index_col=0), "'cc' does not match"),
        (frame("a,b / 1,2 / 3,4").iloc[::-1], "numbered out of order"),
        (frame("a,b / 1, / 3,4"), r"entry \('a', 'b'\) is NaN"),
        (frame("source,target / 1, / 3,4"), "row 0 lacks one end"),
        (frame("source,target,km,hours / 1,2,3,4"), "name just one weight"),
        (EDGES.set_axis(["x", "Total"]), "remove the totals"),
        (dimod.Integer("k"), "'k' is an integer"),
        (None, "a model is a Problem, a dimod model"),
    ],
)
def test_a_doubtful_model_is_refused(model, cause):
    with pytest.raises(gq.InputError, match=cause):
        gq.solve(model)


def test_a_saved_cqm_keeps_its_constraints(read):
    cqm = dimod.CQM.from_bqm(BQM)
    cqm.add_constraint([("a", 1), ("b", 1)], ">=", 2, label="both")
    with cqm.to_file() as file:
        content = file.read()
    assert read(content).problem.fingerprint == gq.load(cqm).fingerprint != gq.load(BQM).fingerprint
    with pytest.raises(gq.InputError, match="save it again"):
        read(content[:-40])


def test_optional_libraries_are_not_imported():
    code = "import sys, ge_qubo; ge_qubo.load([[1]]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pandas", "networkx", "dimod"} & set(modules)
