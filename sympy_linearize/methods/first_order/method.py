"""The method for a nonlinear equation of the first order, whether or not it can be solved for its derivative."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from ...algebra.element import Element
from ...algebra.readable import length
from ...integration.first_order import mixed_wronskian
from ...jets.ode import ODE, Equation, is_affine
from ...jets.problem import Problem
from ...solutions.answer import general_solution
from ...solutions.solution import Solution, Step
from ...solutions.tidying.textbook_forms import in_textbook_form
from ...support.bounds import NONLOCAL_WORK
from ...support.budget import attempt, check_clock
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

    def solve(self, problem: Problem, table: Table) -> list[Solution]:
        if problem.branch is not None:
            return super().solve(problem, table)
        surface = _Unsolved(problem)
        branches = partial(table["branches"].solve, problem, table)
        if surface.has_separable_branches():
            return _best_of([branches, surface.solutions])
        if problem.equation.solved_forms[0].order > 1:
            return _best_of([surface.solutions, partial(surface.without_roots, table)])
        found = surface.solutions()  # If it declines, the table goes on to the branches.
        return _best_of([lambda: found, branches])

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
        return list(map(in_textbook_form, found)) if problem.simplify else found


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
    branch = SlopeField(ode.rhs, ode.x, ode.y, search.tower, is_final=True, written=written)
    curves = solve_first_order(branch, has_surface=ode.field.has_data or _relation(equation) is None)
    if not curves and (found := by_patterns(ode, [riccati_chain])):
        search.linearized[ode] = found  # The error is to show the linear equation.
    return curves


class _Unsolved:
    """A whole equation that is not linear in its derivative."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.tower = problem, Tower(problem.space.field, elliptic=True)
        (y, slope), relation = problem.equation.jets, _relation(problem.equation)
        assert relation is not None
        self.surface = surface_of(relation, problem.space.independent[0], y, slope, self.tower)

    def has_separable_branches(self) -> bool:
        """The usual functions may then invert a quadrature, and the slope as a parameter would hide them."""
        if self.surface.is_clairauts:
            return False
        ode = self.problem.equation.solved_forms[0]
        return ode.order == 1 and not mixed_wronskian(ode.rhs, *ode.base)

    def solutions(self) -> list[Solution]:
        problem, ode = self.problem, ODE(self.problem.space, 1, self.surface.p)
        curves = attempt("parametrizing the equation", NONLOCAL_WORK, self.surface.solve)
        if not (found := written_curves(curves or [], ode, self.tower, problem, problem.simplify)):
            raise NoMethodError("found no closed form for the first-order equation", problem.equation.as_equations())
        return general_solution(problem, map(in_textbook_form, found) if problem.simplify else found)

    def without_roots(self, table: Table) -> list[Solution]:
        """Those solutions of the equation, cleared of a root of the slope, that solve it as it was given."""
        problem, relation, slope = self.problem, self.surface.relation, self.surface.p
        if not any(kernel.kind == "root" for kernel in relation.kernels_in(slope)):
            raise NoMethodError("the equation has no root of its derivative", problem.equation.as_equations())
        cleared = Equation(problem.space.to_user(relation.inverse().denominator), problem.equation.func)
        step = Step("The root of the derivative is cleared.", tuple(cleared.as_equations()))
        found = table.solve(problem.part(cleared))
        return general_solution(problem, (one.in_space(problem.space).after(step) for one in found))


def _best_of(ways: Sequence[Callable[[], list[Solution]]]) -> list[Solution]:
    """The first answer that is short, or else the shortest. If every way declines, the first one's error is raised."""
    answers, errors = [], []
    for way in ways:
        try:
            answers.append(way())
        except Declined as error:
            check_clock()
            errors.append(error)
        if answers and _cost(answers[-1]) <= SHORT_ANSWER:
            break
    if not answers:
        raise errors[0]
    return min(answers, key=_cost)


def _cost(solutions: Sequence[Solution]) -> float:
    """How hard the branches are to read and to use."""

    def of_one(solution: Solution) -> float:
        sides = sp.Tuple(*solution.sides)
        roots = (power for power in sides.atoms(sp.Pow) if not power.exp.is_Integer)
        is_awkward = solution.parameter is not None or any(root.has(solution.space.plane[1]) for root in roots)
        penalty = SHORT_ANSWER * (2 * sides.has(sp.Integral) + is_awkward)
        return (length(sides) + penalty) / (2 if solution.is_explicit else 1)

    return sum(map(of_one, solutions))
