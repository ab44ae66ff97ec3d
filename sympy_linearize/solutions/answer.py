"""The one way from a method's solutions to the equations that a user gets."""

from collections.abc import Sequence

import sympy as sp

from ..algebra.expressions import numbered_constants
from ..budget import stage
from ..errors import InitialConditionError, UndecidedError
from ..jets.ode import ODE, Equation
from ..jets.space import JetSpace
from .check import meets_data, solves_exactly
from .constants import in_order
from .data import Data, Ics, describe, read_data
from .fitting import Fit
from .method import Method, Problem
from .solution import Solution, read_solution
from .values import at_point, is_zero


def answer(
    method: Method, equation: Equation, ode: ODE, ics: Ics | None = None, simplify: bool = True, evaluate: bool = True
) -> list[sp.Eq]:
    """The general solution of one branch of an equation, or the solutions that meet the data."""
    with stage("solving"):
        data = {} if ics is None else read_data(ics, equation.func)
        constants = _constants(ode.order, equation.expr, data)
        if not data:
            general = method.general(Problem(equation, ode, constants, simplify, evaluate))
            return in_order([solution.as_equation() for solution in general], constants)
        near = _near(equation, data)
        problem = Problem(near, near.branches[equation.branches.index(ode)], constants, simplify=True, evaluate=True)
        with stage("fitting the constants"):
            return [solution.as_equation() for solution in _fitted(method, problem, Fit(near.space, data))]


def meeting_data(general: Sequence[sp.Eq], eq: sp.Expr, func: sp.Expr, ics: Ics) -> list[sp.Eq]:
    """The members of a general solution from elsewhere that meet the data; perhaps none."""
    with stage("fitting the constants"):
        fit = Fit(JetSpace([func]), read_data(ics, func))
        solutions = [read_solution(one, fit.space, eq) for one in general if not one.has(sp.Order)]
        constants = _constants(max((len(solution.constants) for solution in solutions), default=0), eq, fit.data)
        found = fit.accepted(fit.by_solving(solutions), constants)
    if not found and fit.inconclusive:
        raise UndecidedError(f"could not fit the constants to the data {describe(fit.data, func)}")
    return [solution.as_equation() for solution in found]


def _constants(count: int, eq: sp.Expr, data: Data) -> tuple[sp.Symbol, ...]:
    return tuple(numbered_constants(count, eq, *data, *(value for given in data.values() for value in given.values())))


def _near(equation: Equation, data: Data) -> Equation:
    """The same equation, with its roots and logarithms on the branches that are real at the data."""
    func, (point, given) = equation.func, next(iter(data.items()))
    places = {func.args[0]: point, **{func.diff(func.args[0], k): value for k, value in given.items()}}
    near = {place: number for place, number in places.items() if number.is_number}
    return Equation(equation.expr, func, near) if near else equation


def _fitted(method: Method, problem: Problem, fit: Fit) -> list[Solution]:
    ode, data = problem.ode, fit.data
    if found := fit.accepted(method.candidates(problem, fit), problem.constants):
        return found
    # A general solution that is singular at the data misses an equilibrium or a straight line through them.
    point, given = next(iter(data.items()))
    line = Solution(ode.space, (fit.y, given.get(0, sp.S.Zero) + given.get(1, sp.S.Zero) * (fit.x - point)))
    if meets_data(line, data) and solves_exactly(ode, line):
        return [line]
    if fit.inconclusive or _must_have_a_solution(ode, fit):
        raise UndecidedError(f"could not fit the constants to the data {describe(data, ode.func)}")
    raise InitialConditionError(f"no solution meets the data {describe(data, ode.func)}")


def _must_have_a_solution(ode: ODE, fit: Fit) -> bool:
    """Whether the data are initial values at a regular point."""
    if [sorted(given) for given in fit.data.values()] != [list(range(ode.order))]:
        return False
    parts = [ode.rhs.denominator, *ode.singular_factors]
    return all(is_zero(at_point(part.as_expr(), fit.anchor)) is False for part in parts)
