"""The interval around the data on which a solution exists."""

from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import derived
from ...algebra.numeric import Number, mp, to_sympy
from ...jets.problem import Problem
from ...support.bounds import FARTHEST_POINT
from ...support.errors import UndecidedError
from ..gate.course import Course, Reason
from ..gate.curve import Curve
from ..gate.parts import critical_parts, has_complex_periods
from ..gate.places import closed_forms, is_at
from ..gate.sampling import Values
from ..gate.trial import Trial
from ..solution import Solution
from ..tidying.decimals import digits_of
from .start import start_of
from .trace import Trace

# Heuristic. Steps along an implicit curve that neither ends, nor repeats, nor settles.
TRACE_STEPS = 400


class _Bound(NamedTuple):
    """At the ``place``, all the expressions of one of the ``systems`` may be zero."""

    place: Number
    systems: list[list[sp.Expr]] = []
    is_closed: bool = False
    digits: int = 15

    def is_at(self, formula: sp.Expr, values: Values) -> bool:
        return is_at(formula, self.place, Evaluation(values), 10.0 ** (1 - self.digits))


def interval_of(solution: Solution, problem: Problem) -> sp.Interval:
    """For a problem with data. An end has a closed form if one is found, and is a decimal otherwise."""
    if sp.Tuple(*solution.sides).has(AppliedUndef):
        raise UndecidedError("the interval depends on an arbitrary function")
    solution = solution.in_space(problem.space)
    samples = Trial(solution, problem.equations, problem.data).good_values()
    (left, is_left_closed), (right, is_right_closed) = (_end(solution, problem, samples, side) for side in (-1, 1))
    return sp.Interval(left, right, not is_left_closed, not is_right_closed)


def _end(solution: Solution, problem: Problem, samples: list[Values], side: int) -> tuple[sp.Expr, bool]:
    """One formula for the end at all these values of the symbols, and whether the end belongs to the interval."""
    bound_for = _explicit_bound if solution.is_explicit else _traced_bound
    bounds = [bound_for(solution, problem, values, side) for values in samples]
    if bounds and not any(mp.isfinite(bound.place) for bound in bounds):
        return side * sp.oo, False
    variables = dict.fromkeys([solution.space.plane[0], *solution.variables])
    for system in bounds[0].systems if bounds else ():
        for zero in closed_forms(system, [z for z in variables if sp.Tuple(*system).has(z)]):
            if all(bound.is_at(zero, values) for bound, values in zip(bounds, samples)):
                end = zero.evalf(15) if digits_of(problem.written, zero) else zero.xreplace(problem.data.kept)
                return end, bounds[0].is_closed
    if samples != [{}]:
        raise _needs_numbers(samples[0] if samples else {})
    return sp.Float(to_sympy(bounds[0].place), bounds[0].digits), bounds[0].is_closed


def _explicit_bound(solution: Solution, problem: Problem, values: Values, side: int) -> _Bound:
    curve = Curve(solution, problem.equations, Evaluation(values))
    course = Course(curve, solution, problem.data)
    if values and course.real and has_complex_periods(curve.formulas, curve.x, curve.evaluation):
        raise _needs_numbers(values)
    end = course.end(side)
    if end.reason is Reason.UNKNOWN:
        raise _undecided(curve.x, end.place)
    return _Bound(end.place, [] if end.part is None else [[end.part]], course.is_closed_at(end))


def _traced_bound(solution: Solution, problem: Problem, values: Values, side: int) -> _Bound:
    curve = Curve(solution, problem.equations, Evaluation(values))
    try:
        trace = Trace(solution, problem.equations, values, start_of(curve, solution, problem.data), side)
    except ArithmeticError as error:
        raise UndecidedError(f"the solution could not be followed: {error}") from None
    for _ in range(TRACE_STEPS):
        trace.step()
        if trace.end is not None:
            finite = (point for point in problem.data.points if point.is_finite)
            reached = [[curve.x - point] for point in finite if is_at(point, trace.end, curve.evaluation, 1e-8)]
            return _Bound(
                trace.end, [*reached, *_singular_systems(curve)], bool(reached) or trace.is_at_a_border, digits=9
            )
        if trace.is_over or _goes_on_for_ever(trace):
            return _Bound(side * mp.inf)
    raise _undecided(curve.x, trace.place)


def _goes_on_for_ever(trace: Trace) -> bool:
    """Whether it is very far out, or has all but stopped or grown huge with no singular point near."""
    first, last = trace.stretches[0], trace.stretches[-1]
    before, now = (max(abs(c) for one in stretch.polynomials for c in one[1:]) for stretch in (first, last))
    is_calm = abs(last.width) > 1e-3 * abs(last.start - first.start) and not 1e-20 * before < now < 1e30 * before
    return is_calm or abs(last.start) > FARTHEST_POINT * (1 + abs(first.start))


def _singular_systems(curve: Curve) -> list[list[sp.Expr]]:
    """Equations for the points at which the formula is singular, or the curve turns back."""
    gaps = [left - right for left, right in curve.sides]
    parts = curve.moving(critical_parts(curve.formulas))
    jets = curve.equations.symbols.values()
    systems = [[part] for part in parts if not part.has(*curve.hidden)]
    systems += [[part] for part in curve.moving(critical_parts(curve.equations.residuals)) if not part.has(*jets)]
    if len(gaps) > 1 or gaps[0].has(sp.Integral, sp.Piecewise):
        return systems
    steepness = derived(gaps[0], {curve.hidden[0]: sp.S.One})
    return [*systems, *([part, gaps[0]] for part in (steepness, *parts) if part.has(*curve.hidden))]


def _needs_numbers(values: Values) -> UndecidedError:
    names = ", ".join(map(str, values)) or "its symbols"
    return UndecidedError(f"found no one formula for the interval; declare the signs of {names}, or put in numbers")


def _undecided(x: sp.Symbol, place: Number) -> UndecidedError:
    return UndecidedError(
        f"the solution exists up to {x} = {mp.nstr(place, 6)} at least, and no end was found or ruled out"
    )
