"""Qiskit is too heavy to install for these, so small classes have the members that we use."""

from types import SimpleNamespace as Part

import pytest

import ge_qubo as gq


def terms(coefficients):
    return Part(to_dict=lambda use_name: coefficients)


def variable(name, kind="BINARY", high=1):
    return Part(name=name, vartype=Part(name=kind), lowerbound=0, upperbound=high)


def row(name, sense, rhs, linear, **more):
    return Part(name=name, sense=Part(name=sense), rhs=rhs, linear=terms(linear), **more)


class Program:
    variables = (variable("c"), variable("a", "INTEGER"), variable("b"))
    objective = Part(
        sense=Part(name="MAXIMIZE"),
        constant=2,
        linear=terms({"a": 3, "b": 4, "c": 5}),
        quadratic=terms({("a", "b"): 1, ("c", "c"): 1}),
    )
    linear_constraints = (
        row("cap", "LE", 5, {"a": 2, "b": 3, "c": 4}),
        row("b", "GE", 1, {"b": 1}),
    )
    quadratic_constraints = ()


class Operator:
    paulis, coeffs, num_qubits = None, None, 3

    def __init__(self, **weights):
        self.to_list = lambda: [(word, complex(weight)) for word, weight in weights.items()]


def test_a_program_keeps_its_names_sense_and_constraints():
    problem = gq.load(Program())
    assert (problem.labels, problem.sense) == (("c", "a", "b"), "max")
    assert [problem.evaluate(x) for x in ([0, 1, 1], [1, 1, 1])] == [10, 16]
    assert [problem.violation(x) for x in ([0, 1, 1], [1, 1, 1], [1, 0, 0])] == [0, 4, 1]


def test_a_program_may_have_integers_and_quadratic_rows():
    program = Program()
    program.variables = (variable("c", "INTEGER", 7), variable("a"), variable("b"))
    program.quadratic_constraints = [row("q", "EQ", 2, {}, quadratic=terms({("c", "b"): 1}))]
    problem = gq.load(program)
    assert (problem.evaluate([3, 0, 1]), problem.violation([3, 0, 1])) == (30, 10 + 1)


def test_a_continuous_variable_is_refused_by_name():
    program = Program()
    program.variables = (variable("c", "CONTINUOUS"), variable("a"), variable("b"))
    with pytest.raises(gq.InputError, match="'c' is continuous"):
        gq.load(program)


def test_an_operator_counts_its_qubits_from_the_right_and_both_constants_add():
    problem = gq.load((Operator(IIZ=2, ZZI=-5, III=10), 100))
    assert [problem.evaluate(s) for s in ([-1, 1, 1], [1, 1, -1])] == [103, 117]


def test_an_operator_may_have_terms_of_any_order():
    problem = gq.load(Operator(ZZZ=2, IIZ=1))
    assert [problem.evaluate(s) for s in ([1, 1, -1], [-1, -1, 1])] == [-1, 1]


@pytest.mark.parametrize("term", [{"IXI": 1}, {"IIZ": 1j}])
def test_an_operator_that_is_no_ising_model_is_refused(term):
    with pytest.raises(gq.InputError, match="no Ising model"):
        gq.load(Operator(**term))
