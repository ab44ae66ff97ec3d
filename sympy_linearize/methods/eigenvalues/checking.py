"""The gate for an eigenvalue with its eigenfunction, and the scale that the data give that."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ...algebra.expressions import Point, at_point
from ...algebra.masks import tidy_as_written
from ...algebra.numeric import Numeral
from ...jets.data import Data
from ...jets.equations import Equations
from ...jets.switching import Sections
from ...solutions.gate.admission import Gate
from ...solutions.gate.rejection import Rejection
from ...solutions.solution import Solution
from ...solutions.values import is_finite, limit_at, sign_at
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
    problem, y = posed.problem, posed.problem.space.plane[1]
    numbers = {posed.restore(symbol): number for symbol, number in sample.items()}
    numbers[posed.parameter] = exact(value.xreplace(sample).replace(Numeral, lambda decimal: decimal))
    height = at_point(function, sample)
    if height == 0:
        return Rejection("it is zero")
    equations = Equations(
        [exact(expr).xreplace(numbers) for expr in problem.equations.exprs], problem.space, posed.order
    )
    if posed.sections.places:
        equations = Sections.of(equations) or equations
    gate, solution = (
        Gate(equations, _homogeneous(problem.data, posed).substituted(numbers)),
        Solution(problem.space, (y, height)),
    )
    return None if gate.admit(solution, general=False) else gate.rejections[solution]


def _homogeneous(data: Data, posed: Posed) -> Data:
    """Without the values that only set the scale."""
    zeros = dict.fromkeys(data.unknowns, sp.S.Zero)
    return replace(data, values={at: value for at, value in data.values.items() if value.xreplace(zeros) == 0})
