"""The gate for an eigenvalue with its eigenfunction, and the scale that the data give that."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ...algebra.expressions import Point, at_point
from ...algebra.masks import tidy_as_written
from ...algebra.numeric import Numeral
from ...jets.equations import Equations
from ...jets.switching import Sections
from ...solutions.gate.admission import Gate
from ...solutions.gate.rejection import Rejection
from ...solutions.solution import Solution
from ...solutions.values import is_finite, limit_at, sign_at
from ...support.errors import InitialConditionError
from ...support.floats import exact
from .posing import Posed


def scaled(posed: Posed, function: sp.Expr, value: sp.Expr, sample: Point) -> sp.Expr:
    """The multiple that has the value which sets the scale, if there is one. ``value`` is that of the parameter."""
    if posed.scale is None:
        return function
    (condition, wanted), x, terms = posed.scale, posed.x, []
    for place, weight in condition.items():
        point = posed.stand_in(place.point)
        side = -1 if point == posed.ends[1].place else 1
        terms.append(weight * limit_at(function.diff(x, place.order), {x: point}, x, side))
    own = posed.stand_in(sp.Add(*terms).xreplace({posed.parameter: value}))
    if not is_finite(own) or sign_at(own, sample) == 0:
        return function
    factor = tidy_as_written(posed.stand_in(wanted.xreplace({posed.parameter: value})) / own)
    if isinstance(function, sp.Piecewise):
        return sp.Piecewise(*((factor * piece, where) for piece, where in function.args))
    return factor * function


def fault_of_pair(posed: Posed, value: sp.Expr, function: sp.Expr, sample: Point) -> Rejection | None:
    """Why a function is no eigenfunction for this value of the parameter, where the symbols have these values."""
    return _fault(posed, value, function, sample, posed.kept, list(posed.problem.data.points))


def check_singular_ends(posed: Posed, bases: list[list[sp.Expr]], level: float) -> None:
    """Refuse a condition at a singular end that even the smallest solution there does not meet, at this level."""
    value, sample = {posed.level: sp.Rational(f"{level:.6e}")}, posed.samples[0]
    for end, (function, *_), section in zip(posed.ends, (bases[0], bases[-1]), (posed.kept.start, posed.kept.stop - 1)):
        if end.is_singular and (point := posed.restore(end.place)) in posed.problem.data.points:
            parameter, kept = posed.parameter_value.xreplace(value), slice(section, section + 1)
            fault = _fault(posed, parameter, function.xreplace(value), sample, kept, [point])
            if fault and fault.evaluated:
                raise InitialConditionError(f"no eigenfunction meets the condition at {posed.x} = {point}")


def _fault(
    posed: Posed, value: sp.Expr, function: sp.Expr, sample: Point, kept: slice, points: list[sp.Expr]
) -> Rejection | None:
    """On some of the sections, and with the homogeneous data at some points."""
    problem, space, zeros = posed.problem, posed.problem.space, dict.fromkeys(posed.problem.data.unknowns, sp.S.Zero)
    numbers = {posed.user_symbol(symbol): number for symbol, number in sample.items()}
    numbers[posed.parameter] = exact(value.xreplace(sample).replace(Numeral, lambda decimal: decimal))
    if (height := at_point(function, sample)) == 0:
        return Rejection("it is zero")
    exprs = posed.sections.pieces[kept.start].exprs if kept.stop == kept.start + 1 else problem.equations.exprs
    equations = Equations([exact(expr).xreplace(numbers) for expr in exprs], space, posed.order)
    if kept.stop > kept.start + 1 and (sections := Sections.of(equations)):
        equations = sections.part(kept) if len(sections.places) == len(posed.sections.places) else sections
    values = {at: own for at, own in problem.data.values.items() if at.point in points and own.xreplace(zeros) == 0}
    unknowns = {symbol: at for symbol, at in problem.data.unknowns.items() if at in values}
    gate = Gate(equations, replace(problem.data, values=values, unknowns=unknowns).substituted(numbers))
    solution = Solution(space, (space.plane[1], height))
    return None if gate.admit(solution, general=False) else gate.rejections[solution]
