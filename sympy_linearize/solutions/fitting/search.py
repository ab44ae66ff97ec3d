"""The solutions that meet the data: guesses, the method's own, and the error if there is none."""

from collections.abc import Sequence

import sympy as sp

from ...algebra.expressions import numbered_constants
from ...jets.data import Data
from ...jets.ode import ODE, Equation
from ...methods.method import Method, Problem
from ...support.bounds import FITTING_WORK
from ...support.budget import attempt, logger, stage
from ...support.errors import InitialConditionError, NoClosedFormError, UndecidedError
from ..gate.rejection import MISSES_THE_DATA
from ..solution import Solution
from ..values import sign_at
from .fit import Fit, anchor_first
from .guesses import lines, offer_guesses, singular_curves


def fitted(method: Method, equation: Equation, ode: ODE, data: Data) -> list[Solution]:
    """The solutions that meet the data, at least one."""
    near = _near(equation, data)
    ode, fit = method.branches(near)[method.branches(equation).index(ode)], _new_fit(near, data)
    problem = Problem(near, ode, tuple(fit.candidates.constants), simplify=True, evaluate=True)
    with stage("fitting the constants"):
        search = _fit_at_several_points if len(data.points) > 1 else _fit_at_one_point
        search(method, problem, fit)
    if fit.found:
        return fit.found
    raise _failure(fit, certain=not _must_have_a_solution(ode, fit))


def fitted_members(general: Sequence[Solution], equation: Equation, data: Data) -> list[Solution]:
    """Of a general solution. There are none only if none meets the data."""
    fit = _new_fit(equation, data)
    fit.by_solving(general)
    if not fit.found and not fit.is_conclusive:
        raise _failure(fit, certain=False)
    return fit.found


def _fit_at_one_point(method: Method, problem: Problem, fit: Fit) -> None:
    ode, candidates = problem.ode, fit.candidates
    if _starts_straight(ode, fit):
        offer_guesses(lines(ode, candidates), ode, candidates)
    if not fit.found:
        try:
            method.fit(problem, fit)
        except (UndecidedError, NoClosedFormError):
            offer_guesses(lines(ode, candidates), ode, candidates)
            if not fit.found:
                raise
    if not fit.found:
        offer_guesses(lines(ode, candidates), ode, candidates)
    if not fit.found:
        offer_guesses(singular_curves(ode, fit.borders), ode, candidates)


def _fit_at_several_points(method: Method, problem: Problem, fit: Fit) -> None:
    """There may be several solutions, so the simple ones are always tried."""
    ode, candidates = problem.ode, fit.candidates
    offer_guesses(lines(ode, candidates), ode, candidates)
    if not fit.found:
        method.fit(problem, fit)
    else:
        # With a solution in hand, a search that is long or fails is no reason to have none.
        try:
            attempt("looking for more solutions", FITTING_WORK, lambda: method.fit(problem, fit))
        except (UndecidedError, NoClosedFormError) as error:
            logger.debug("there may be more solutions: %s", error)
    offer_guesses(singular_curves(ode, fit.borders), ode, candidates)


def _new_fit(equation: Equation, data: Data) -> Fit:
    return Fit(equation, data, numbered_constants(equation.order, equation.expr, data.written))


def _failure(fit: Fit, certain: bool) -> Exception:
    data, why = fit.data.describe(fit.equation.func), fit.candidates.gate.explanation()
    if certain and fit.is_conclusive:
        telling = any(rejection != MISSES_THE_DATA for rejection in fit.candidates.gate.rejections.values())
        return InitialConditionError(f"no solution meets the data {data}" + (f": {why}" if telling else ""))
    return UndecidedError(f"could not fit the constants to the data {data}" + (f": {why}" if why else ""))


def _near(equation: Equation, data: Data) -> Equation:
    """The same equation, with its roots and logarithms on the branches that are real at the data."""
    (x, _), space = equation.space.plane, equation.space
    points = [
        {x: place, **{space.coordinate((0, (k,))).symbol: value for k, value in given.items()}}
        for place, given in data.points.items()
    ]
    anchor = anchor_first(points, equation, list(data.unknowns))[0]
    near = {space.to_user(z): value for z, value in anchor.items() if value.is_number}
    local = Equation(equation.expr, equation.func, None if anchor[x].is_infinite else near)
    local.space.field.far_side = max((int(sp.sign(point)) for point in data.points if point.is_infinite), default=0)
    return local


def _starts_straight(ode: ODE, fit: Fit) -> bool:
    """Whether the data are regular and may be those of a line or an equilibrium, which is then the only solution."""
    if not fit.data.are_initial_values(ode.order):
        return False
    point = fit.points()[0]
    is_flat = all(sign_at(bend.as_expr(), point) == 0 for bend in (*ode.jets[2:], ode.rhs.numerator))
    return is_flat and _must_have_a_solution(ode, fit)


def _must_have_a_solution(ode: ODE, fit: Fit) -> bool:
    """Whether the data are just the initial values, at a regular point."""
    if not fit.data.are_initial_values(ode.order) or len(fit.data.written) > ode.order:
        return False
    point = fit.points()[0]
    return all(sign_at(part.as_expr(), point) != 0 for part in (ode.rhs.denominator, *ode.singular_factors))
