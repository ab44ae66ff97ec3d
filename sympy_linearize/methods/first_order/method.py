"""The method for a nonlinear equation of the first order, whether or not it can be solved for its derivative."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from ...algebra.element import Element
from ...algebra.readable import length
from ...integration.first_order import mixed_wronskian
from ...jets.ode import ODE, Equation, is_affine
from ...jets.problem import Problem
from ...solutions.answer import general_solution
from ...solutions.solution import Solution
from ...solutions.tidying.textbook_forms import in_textbook_form
from ...support.bounds import NONLOCAL_WORK
from ...support.budget import attempt, logger
from ...support.errors import Declined, NoMethodError, UndecidedError
from ..linearization.nonlocal_maps.riccati import riccati_chain
from ..method import Table
from ..reduction.curves import Curve
from ..reduction.fitting import Start
from ..reduction.method import Attempt, Reducing, written_curves
from ..reduction.nonlocal_routes.finding import by_patterns
from ..reduction.routes import first_success
from ..reduction.search import Search
from ..reduction.tower.tower import Tower
from .slope_field import SlopeField
from .solver import solve_first_order, surface_of

# Heuristic, in nodes. A longer answer, or a parametric one, is worth comparing with that of another route.
SHORT_ANSWER = 40


class FirstOrderMethod(Reducing):
    """It takes one branch, or without data a whole equation that is not linear in its derivative."""

    def applies(self, problem: Problem) -> bool:
        equation = problem.equations
        if not isinstance(equation, Equation) or equation.order != 1:
            return False
        if problem.branch is not None:
            return not (problem.ode.order == 1 and problem.ode.is_linear)
        return not problem.data and equation.is_smooth and _relation(equation) is not None

    def matches(self, problem: Problem) -> bool:
        return problem.equations.order == 1

    def solve(self, problem: Problem, table: Table) -> list[Solution]:
        if problem.branch is not None:
            return super().solve(problem, table)
        found = general_solution(problem, _of_the_surface(problem))
        if _cost(found) <= SHORT_ANSWER or problem.equation.solved_forms[0].order > 1:
            return found
        try:
            return min(found, table["branches"].solve(problem, table), key=_cost)
        except Declined as error:
            logger.debug("the branches have no closed form: %s", error)
            return found

    def attempts(self, search: Search, equation: Equation, ode: ODE) -> Iterator[Attempt]:
        if ode.order == 1:
            yield "solving an equation of the first order", NONLOCAL_WORK, partial(_of_a_branch, search, equation, ode)
            return
        surface = surface_of(equation.element, *ode.base, ode.jets[1], search.tower)
        if search.tower.data.anchored:
            yield "parametrizing the equation", NONLOCAL_WORK, surface.solve
        yield from super().attempts(search, equation, ode)

    def _solutions(self, problem: Problem, table: Table, start: Start) -> list[Solution]:
        found = super()._solutions(problem, table, start)
        return in_textbook_form(found) if problem.simplify else found


def _relation(equation: Equation) -> Element | None:
    """The one factor that holds the derivative, unless it is linear in that."""
    slope = equation.jets[1]
    if is_affine(equation.element.numerator, [slope]):
        return None
    factors = [factor for factor in equation.factors if factor.depends_on(slope)]
    return factors[0] if len(factors) == 1 and not is_affine(factors[0], [slope]) else None


def _of_a_branch(search: Search, equation: Equation, ode: ODE) -> list[Curve] | None:
    element, slope = equation.element, equation.jets[1]
    written = (element - slope * element.diff(slope), element.diff(slope)) if is_affine(element, [slope]) else None
    curves = solve_first_order(SlopeField(ode.rhs, ode.x, ode.y, search.tower, is_final=True, written=written))
    if not curves and (found := by_patterns(ode, [riccati_chain])):
        search.linearized[ode] = found  # The error is to show the linear equation.
    return curves


def _of_the_surface(problem: Problem) -> list[Solution]:
    """Candidates for the general solution, found without solving for the derivative."""
    equation, tower = problem.equation, Tower(problem.space.field, elliptic=True)
    (y, slope), x, relation = equation.jets, problem.space.independent[0], _relation(equation)
    assert relation is not None
    surface = surface_of(relation, x, y, slope, tower)

    def curves() -> list[Curve] | None:
        found = first_success([surface.by_a_first_integral])
        return found or (None if _has_separable_branches(equation) else first_success([surface.by_differentiating]))

    found = attempt("parametrizing the equation", NONLOCAL_WORK, curves)
    ode = ODE(problem.space, 1, slope)
    if not found or not (solutions := written_curves(found, ode, tower, problem, problem.simplify)):
        raise NoMethodError("found no closed form for the first-order equation", equation.as_equations())
    return in_textbook_form(solutions) if problem.simplify else solutions


def _has_separable_branches(equation: Equation) -> bool:
    """A quadrature is then inverted by the usual functions, where the slope as a parameter would hide them."""
    ode = equation.solved_forms[0]
    return ode.order == 1 and not mixed_wronskian(ode.rhs, *ode.base)


def _cost(solutions: Sequence[Solution]) -> float:
    """How hard the branches are to read and to use."""

    def of_one(solution: Solution) -> float:
        sides = sp.Tuple(*solution.sides)
        penalty = SHORT_ANSWER * (2 * sides.has(sp.Integral) + (solution.parameter is not None))
        return (length(sides) + penalty) / (2 if solution.is_explicit else 1)

    return sum(map(of_one, solutions))
