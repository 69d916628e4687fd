"""The models of PuLP, Pyomo and DOcplex. A library is imported only once its model is at hand."""

from collections import defaultdict
from collections.abc import Callable
from functools import reduce
from typing import Any

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.programs import Polynomial, Row, Variable, named_program, related
from ge_qubo.problem.limits import MAX_DEGREE
from ge_qubo.problem.problem import Problem

_MOST_PRODUCTS = 20_000_000  # that multiplying two of Pyomo's expressions may make
# The components of a Pyomo model that are read, or that constrain nothing.
_PYOMO_PARTS = {"Block", "Var", "Objective", "Constraint", "Expression", "Param", "Suffix"}
_PYOMO_PARTS |= {"Set", "SetOf", "RangeSet", "BuildAction", "BuildCheck"}


def is_algebraic(model: Any) -> bool:
    return _reader(model) is not None


def algebraic_problem(model: Any) -> Problem:
    """Over the names of the model's variables. Raises InputError for what is no polynomial."""
    read = _reader(model)
    assert read is not None
    return read(model)


def _reader(model: Any) -> Callable[[Any], Problem] | None:
    readers = {
        "pulp.LpProblem": _pulp,
        "pyomo.BlockData": _pyomo,
        "docplex.Model": _docplex,
    }
    names = (f"{each.__module__.partition('.')[0]}.{each.__name__}" for each in type(model).__mro__)
    return next((readers[name] for name in names if name in readers), None)


def _unsupported(what: str) -> InputError:
    return InputError(f"the model has {what}, which cannot be solved")


def _pulp(model: Any) -> Problem:
    def terms(expression: Any) -> Polynomial:
        return [((variable.name,), weight) for variable, weight in expression.items()]

    if model.sos1 or model.sos2:
        raise _unsupported("special ordered sets")
    variables = [Variable(v.name, v.cat.lower(), v.lowBound, v.upBound) for v in model.variables()]
    listed = model.constraints() if callable(model.constraints) else model.constraints.values()
    rows = [
        Row(row.name or f"R{number}", terms(row), row.getLb(), row.getUb())
        for number, row in enumerate(listed, 1)
    ]
    goal = model.objective
    objective = [] if goal is None else [((), goal.constant), *terms(goal)]
    return named_program(variables, objective, rows, "max" if model.sense == -1 else "min")


def _docplex(model: Any) -> Problem:
    def terms(expression: Any, sign: int = 1) -> Polynomial:
        found: Polynomial = [((names[v],), w) for v, w in expression.iter_terms()]
        if expression.is_quad_expr():
            found += [((names[u], names[v]), w) for u, v, w in expression.iter_quad_triplets()]
        return [(factors, sign * w) for factors, w in [*found, ((), expression.get_constant())]]

    if model.number_of_sos:
        raise _unsupported("special ordered sets")
    if model.has_multi_objective():
        raise _unsupported("several objectives")
    names = {v: v.name or v.lp_name for v in model.iter_variables()}
    rows = []
    for number, row in enumerate([*model.iter_constraints(), *model.iter_lazy_constraints()], 1):
        name, kind = row.name or f"R{number}", type(row).__name__
        if kind == "RangeConstraint":
            rows.append(Row(name, terms(row.expr), row.lb, row.ub))
        elif kind in ("LinearConstraint", "QuadraticConstraint"):
            difference = terms(row.left_expr) + terms(row.right_expr, -1)
            rows.append(related(name, difference, row.sense.name, 0))
        else:
            raise _unsupported(f"the {kind} {name!r:.60}")
    variables = []
    for v, name in names.items():
        kind = {"B": "binary", "I": "integer", "C": "continuous"}.get(v.cplex_typecode, "")
        if not kind:
            raise _unsupported(f"the {v.vartype.short_name} variable {name!r:.60}")
        variables.append(Variable(name, kind, v.lb, v.ub))
    sense = "max" if model.is_maximized() else "min"
    return named_program(variables, terms(model.objective_expr), rows, sense)  # type: ignore[arg-type]


def _pyomo(model: Any) -> Problem:
    from pyomo.core import Constraint, Objective, Var, maximize

    if not model.is_constructed():
        raise InputError("the Pyomo model is abstract; give what its create_instance returns")
    if others := {each.__name__ for each in model.collect_ctypes(active=True)} - _PYOMO_PARTS:
        raise _unsupported(f"a component of the type {min(others)}")
    goals = list(model.component_data_objects(Objective, active=True))
    if len(goals) > 1:
        raise _unsupported("several active objectives")
    used: dict[int, Any] = {}

    def terms(part: Any, expression: Any) -> Polynomial:
        try:
            return _expanded(expression, used)
        except (ValueError, ArithmeticError) as error:  # as for a parameter with no value
            raise InputError(f"cannot read {part.name!r:.60}: {error!s:.200}") from None

    objective = terms(goals[0], goals[0].expr) if goals else []
    constraints = model.component_data_objects(Constraint, active=True)
    rows = [Row(row.name, terms(row, row.body), row.lb, row.ub) for row in constraints]
    # As in Pyomo's writers, a variable that nothing uses is left out.
    declared = {id(v): v for v in model.component_data_objects(Var) if id(v) in used}
    variables = {key: _pyomo_variable(v) for key, v in (declared | used).items()}

    def named(found: Polynomial) -> Polynomial:
        return [(tuple(variables[key].label for key in keys), w) for keys, w in found]  # type: ignore[index]

    rows = [row._replace(terms=named(row.terms)) for row in rows]
    sense = "max" if goals and goals[0].sense == maximize else "min"
    return named_program(list(variables.values()), named(objective), rows, sense)  # type: ignore[arg-type]


def _pyomo_variable(v: Any) -> Variable:
    if v.fixed and v.value is None:
        raise InputError(f"the variable {v.name!r:.60} is fixed, but has no value")
    if not (v.is_integer() or v.is_continuous()):
        raise _unsupported(f"the variable {v.name!r:.60} over a set that is no plain range")
    bounds = (v.value, v.value) if v.fixed else (v.lb, v.ub)
    return Variable(v.name, "integer" if v.is_integer() else "continuous", *bounds)


def _expanded(node: Any, used: dict[int, Any]) -> Polynomial:
    """Pyomo's expression multiplied out. A factor is a variable's id, under which it is `used`."""
    if type(node).__name__ == "MonomialTermExpression" and type(node.args[0]) in (int, float):
        weight, variable = node.args  # by far the commonest node
        used[id(variable)] = variable
        return [((id(variable),), weight)]
    from pyomo.core import expr, is_fixed, is_potentially_variable, value

    if not is_potentially_variable(node):
        return [((), value(node))]
    if node.is_variable_type():
        used[id(node)] = node
        return [((id(node),), 1)]
    if node.is_named_expression_type():
        return _expanded(node.expr, used)
    if isinstance(node, expr.SumExpression):
        return [term for part in node.args for term in _expanded(part, used)]
    if isinstance(node, expr.NegationExpression):
        return [(keys, -w) for keys, w in _expanded(node.args[0], used)]
    if isinstance(node, expr.ProductExpression):
        return _times(*(_expanded(part, used) for part in node.args))
    if is_fixed(node):
        return [((), value(node))]
    if isinstance(node, expr.DivisionExpression | expr.PowExpression) and is_fixed(node.args[1]):
        terms, number = _expanded(node.args[0], used), value(node.args[1])
        if isinstance(node, expr.DivisionExpression):
            return [(keys, w / number) for keys, w in terms]
        if number in range(MAX_DEGREE + 1):
            return reduce(_times, [terms] * int(number), [((), 1)])
    raise ValueError(f"{node!s:.80} is no polynomial of a degree up to {MAX_DEGREE}")


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    if len(first) * len(second) > _MOST_PRODUCTS:
        raise ValueError(f"a product of sums is past the limit of {_MOST_PRODUCTS:,} terms")
    weights: dict[Any, float] = defaultdict(int)
    for left, a in first:
        for right, b in second:
            weights[tuple(sorted(left + right))] += a * b  # type: ignore[type-var]
    return list(weights.items())
