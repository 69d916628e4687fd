from itertools import product

import pytest

import ge_qubo as gq
from tests.formats.samples import feasible_values

POINTS, VALUES = list(product((0, 1), range(-2, 4), range(5))), range(-3, 6)


def test_pulp(tmp_path):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("plan", pulp.LpMaximize)
    a, b = model.add_variable("a", cat="Binary"), model.add_variable("b", -2, 3, "Integer")
    c, slack = model.add_variable("c", 0, cat="Integer"), model.add_variable("s", 0, 2)
    model += 3 * a - 1.5 * b + c + 7
    model += 2 * c + a + 1 <= 9, "room"
    model += b + c + slack == 3
    model += pulp.lpSum([]) <= 1
    expected = {
        (a, b, c): 3 * a - 1.5 * b + c + 7 for a, b, c in POINTS if 2 * c + a <= 8 and 0 < b + c < 4
    }
    problem = gq.load(model)
    assert (problem.labels, problem.sense) == (("a", "b", "c"), "max")
    assert feasible_values(problem, VALUES) == expected
    model.writeLP(tmp_path / "a.lp")  # which leaves out the objective's constant
    written = feasible_values(gq.load(tmp_path / "a.lp"), VALUES)
    assert written == {x: value - 7 for x, value in expected.items()}
    model.sos1[0] = {a: 1, b: 2}
    with pytest.raises(gq.InputError, match="special ordered sets"):
        gq.load(model)


def test_a_sample_has_the_users_names_and_no_others():
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("plan", pulp.LpMaximize)
    a, b = (model.add_variable(name, cat="Binary") for name in ("north", "south"))
    model += 2 * a + 3 * b
    model += a + b + model.add_variable("idle", 0) == 1
    assert gq.solve(model, work=1e7).sample == {"north": 0, "south": 1}


@pytest.fixture
def pyo():
    return pytest.importorskip("pyomo.environ")


@pytest.fixture
def model(pyo):
    m = pyo.ConcreteModel()
    m.nodes, m.edges = pyo.Set(initialize=["north pole"]), pyo.RangeSet(2)  # as a graph has
    m.a, m.b = pyo.Var(m.nodes, within=pyo.Binary), pyo.Var(within=pyo.Integers, bounds=(-2, 3))
    m.part = pyo.Block()
    m.part.c, m.unused = pyo.Var(within=pyo.Integers, bounds=(0, 4)), pyo.Var()
    m.two, m.fixed = pyo.Param(initialize=2, mutable=True), pyo.Var(initialize=4)
    m.fixed.fix()
    a, b, c = m.a["north pole"], m.b, m.part.c
    m.gap = pyo.Expression(expr=b - c)
    m.cost = pyo.Objective(expr=m.gap**m.two / m.fixed - a * m.fixed + 7, sense=pyo.maximize)
    m.part.room = pyo.Constraint(expr=(-1, b * c + b * b - a, 3 * m.two))
    m.off = pyo.Constraint(expr=a >= 2)
    m.off.deactivate()
    return m


QUADRATIC = {
    (a, b, c): (b - c) ** 2 / 4 - 4 * a + 7 for a, b, c in POINTS if -1 <= b * c + b * b - a <= 6
}


def test_pyomo(model):
    problem = gq.load(model)
    assert (problem.labels, problem.sense) == (("a[north pole]", "b", "part.c"), "max")
    assert feasible_values(problem, VALUES) == QUADRATIC
    model.cost.expr -= model.b * (model.part.c + 1) ** 3
    higher = {(a, b, c): value - b * (c + 1) ** 3 for (a, b, c), value in QUADRATIC.items()}
    assert feasible_values(gq.load(model), VALUES) == higher


@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
def test_pyomos_files(model, tmp_path, name):
    model.write(str(tmp_path / name), io_options={"symbolic_solver_labels": True})
    problem = gq.load(tmp_path / name)
    order = sorted(range(3), key=problem.labels.__getitem__)
    found = feasible_values(problem, VALUES)
    assert {tuple(x[k] for k in order): value for x, value in found.items()} == QUADRATIC


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (lambda pyo, m: pyo.Constraint(expr=pyo.sin(m.b) <= 0), "'more': sin.* is no polynomial"),
        (lambda pyo, m: pyo.Constraint(expr=m.b**1000 <= 0), "degree up to 100"),
        (lambda pyo, m: pyo.Constraint(expr=1 / m.b <= 1), "no polynomial"),
        (lambda pyo, m: pyo.Objective(expr=m.b), "several active objectives"),
        (lambda pyo, m: pyo.SOSConstraint(var=m.a, sos=1), "SOSConstraint"),
    ],
)
def test_what_pyomo_has_besides_is_refused(pyo, model, part, message):
    model.more = part(pyo, model)
    with pytest.raises(gq.InputError, match=message):
        gq.load(model)


def test_docplex(tmp_path):
    m = pytest.importorskip("docplex.mp.model").Model()
    a, b, c = m.binary_var("a one"), m.integer_var(-2, 3, "b"), m.integer_var()
    m.maximize((b - c) ** 2 / 4 - 4 * a + 7)
    m.add_range(1, b + c + 1, 4, "range")
    m.add(b * c + 1 >= a - 2)
    m.add_lazy_constraint(c <= 4 - a)
    problem = gq.load(m)
    assert (problem.labels, problem.sense) == (("a one", "b", "x3"), "max")
    expected = {
        (a, b, c): (b - c) ** 2 / 4 - 4 * a + 7
        for a, b, c in POINTS
        if 0 <= b + c <= 3 and b * c + 3 >= a and a + c <= 4
    }
    assert feasible_values(problem, VALUES) == expected
    assert feasible_values(gq.load(m.export_as_lp(str(tmp_path))), VALUES) == expected
    m.add(b != c)
    with pytest.raises(gq.InputError, match="cannot be solved"):
        gq.load(m)
