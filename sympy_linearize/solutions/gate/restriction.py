"""A formula that breaks, restricted to where it holds, and continued where the solution comes to rest.

Where a root in the equation reaches zero, the formula runs on with the other sign of the root, and the solution does
not. Mostly it stays where the radicand is zero, as a tank stays empty. The continuation that is tried is the Taylor
polynomial there, up to the order of the equation less one.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import factorial
from typing import NamedTuple

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import at_point
from ...algebra.masks import tidy_as_written
from ...algebra.numeric import Number, mp, numeral
from ...jets.equations import Equations
from ..solution import Solution, Step, explicit_sides
from ..values import is_finite, sign_at
from .course import End, Reason
from .curve import Curve
from .places import closed_forms, is_at


class Limit(NamedTuple):
    """The formula holds until its variable, or its parameter, reaches a ``place``. A ``tail`` goes on from there."""

    place: sp.Expr
    is_upper: bool
    tail: Sequence[sp.Expr] = ()
    is_evident: bool = False
    """Whether the formula is complex beyond, and so says itself that it ends."""


class Regime(NamedTuple):
    """A solution that holds under a condition on its symbols."""

    solution: Solution
    condition: sp.Basic


def _position(end: End, solution: Solution) -> Number:
    return end.place if solution.parameter is None else end.hidden[0].real


def is_limit_of(limit: Limit, end: End, solution: Solution, values: Evaluation) -> bool:
    """Whether a limit agrees with the end that a curve has for some values of its symbols."""
    return end.is_fault and is_at(limit.place, _position(end, solution), values, 1e-8)


def limit_of_fault(end: End, side: int, solution: Solution, curve: Curve, has_symbols: bool) -> Limit | None:
    """The limit for a fault on one side of the data; ``None`` if it has symbols and no closed form that is found."""
    values, position = curve.evaluation, _position(end, solution)
    if end.part is None:
        zeros = []
    elif solution.parameter is None and end.part.has(*curve.hidden):
        zeros = closed_forms([end.part, *(left - right for left, right in curve.sides)], [curve.x, *curve.hidden])
    else:
        zeros = closed_forms([end.part], [solution.parameter or curve.x])
    if end.part is not None and end.part.has(sp.asin, sp.acos, sp.atan):
        # A tangent of the symbols comes back with each period, and the zero of an arctangent does not.
        zeros = [zero for zero in zeros if not any(call.free_symbols for call in zero.atoms(TrigonometricFunction))]
    place = next((zero for zero in zeros if is_at(zero, position, values, 1e-8)), None)
    if place is None and has_symbols:
        return None
    place = numeral(position, 18) if place is None else place
    if solution.parameter is not None and solution.through:
        return Limit(place, bool(position > values.real(solution.through[1])))
    if end.reason is not Reason.ROOT_VANISHES or curve.hidden:
        return Limit(place, side > 0)
    tail = _tail(solution, curve.equations, place, side, values)
    return Limit(place, side > 0, tail, is_evident=not tail and _is_complex_at(curve, end.place + side * 1e-6))


def is_evident(end: End, side: int, solution: Solution, curve: Curve) -> bool:
    """Whether a fault needs no stated limit, as the formula is complex beyond it."""
    limit = end.reason is Reason.ROOT_VANISHES and limit_of_fault(end, side, solution, curve, has_symbols=False)
    return bool(limit and limit.is_evident)


def _is_complex_at(curve: Curve, place: Number) -> bool:
    here = curve.evaluation.at({curve.x: [place]})
    try:
        return not all(here.is_real(here.value(height)) for height in curve.heights)
    except ArithmeticError:
        return True


def _tail(solution: Solution, equations: Equations, place: sp.Expr, side: int, values: Evaluation) -> list[sp.Expr]:
    """The polynomials that continue an explicit solution; none unless they solve the equations beyond the place."""
    x, tail = solution.space.plane[0], []
    for unknown, height in enumerate(solution.sides[1::2]):
        orders = [k for (own, k), z in equations.symbols.items() if own == unknown and equations.residuals.has(z)]
        jet = [at_point(height.diff(x, k), {x: place}) for k in range(max([1, *orders]))]
        if not is_finite(*jet):
            return []
        jet = [sp.S.Zero if sign_at(value, {}) == 0 else tidy_as_written(value) for value in jet]
        tail.append(sp.Add(*(value * (x - place) ** k / factorial(k) for k, value in enumerate(jet))))
    curve = Curve(_with_heights(solution, tail), equations, values)
    beyond = (values.real(place) + side * distance * mp.pi for distance in (0.01, 0.3, 7))
    try:
        return tail if all(curve.solves_equations(curve.around(at, (), equations.highest + 1)) for at in beyond) else []
    except ArithmeticError:
        return []  # The equations are undefined along it.


def _with_heights(solution: Solution, heights: Sequence[sp.Expr]) -> Solution:
    return replace(solution, sides=explicit_sides(solution.space, heights))


def restricted(solution: Solution, limits: Sequence[Limit]) -> Solution:
    """The solution as a ``Piecewise`` that has it between its limits, and their tails beyond."""
    variable, limits = solution.parameter or solution.space.plane[0], [one for one in limits if not one.is_evident]
    between = sp.And(*((sp.Le if limit.is_upper else sp.Ge)(variable, limit.place) for limit in limits))
    continued = [limit for limit in limits if limit.tail]
    if not continued:
        step = Step("Beyond a singular point of this formula the solution has another, so it comes with its range.")
        return replace(solution.under(between), steps=(*solution.steps, step)) if limits else solution
    conditions = [(sp.Gt if limit.is_upper else sp.Lt)(variable, limit.place) for limit in continued]
    if len(continued) == len(limits):
        conditions[-1] = sp.true
    heights = [
        sp.Piecewise((height, between), *((limit.tail[k], beyond) for limit, beyond in zip(continued, conditions)))
        for k, height in enumerate(solution.sides[1::2])
    ]
    step = Step("Where a root in the equation reaches zero, the solution goes on with that root at zero.")
    return replace(_with_heights(solution, heights), steps=(*solution.steps, step))


def by_cases(regimes: Sequence[Regime]) -> Solution:
    """One explicit solution, with a piece for each."""
    solutions, conditions = zip(*regimes)
    cases = zip(*(solution.sides[1::2] for solution in solutions))
    joined = _with_heights(solutions[0], [sp.Piecewise(*zip(heights, conditions)) for heights in cases])
    return replace(joined, steps=tuple(dict.fromkeys(step for solution in solutions for step in solution.steps)))
