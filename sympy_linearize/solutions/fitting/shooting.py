"""The initial values that may meet data at two points, found by numerical integration in floats.

They only point to a solution. Its formula comes from the method, and goes through the gate. So a fixed Runge-Kutta rule
is enough, which is hundreds of times as fast as mpmath's ``odefun``.
"""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import sympy as sp
from mpmath import fp

from ...algebra.expressions import Point
from ...algebra.readable import readable
from ...jets.data import Data
from ...jets.ode import ODE
from ...support.bounds import MOST_NUMERICAL_ROOTS, NEWTON_STEPS
from ...support.budget import spend

# Heuristic. Steps of a trial solution between two data points. One that is refined takes 32 times as many.
SHOOTING_STEPS = 24

Compiled = Callable[[Sequence[float]], float]


class _NotElementary(Exception):
    pass


def _or_nan(function: Callable[..., float]) -> Callable[..., float]:
    """A function of ``math``, which gives ``nan`` outside its domain."""

    def total(*arguments: float) -> float:
        try:
            return function(*arguments)
        except ValueError:
            return math.nan

    return total


def _compiled(expr: sp.Expr, symbols: Sequence[sp.Symbol]) -> Compiled:
    if expr in symbols:
        return operator.itemgetter(symbols.index(expr))
    if expr.is_number and expr.is_extended_real:
        number = float(expr)
        return lambda _: number
    parts = [_compiled(argument, symbols) for argument in expr.args if isinstance(argument, sp.Expr)]
    name = type(expr).__name__
    if name in ("Add", "Mul", "Pow"):
        join = {"Add": operator.add, "Mul": operator.mul, "Pow": _or_nan(math.pow)}[name]
        return reduce(lambda f, g: lambda values: join(f(values), g(values)), parts)
    if len(parts) != 1 or not type(expr).__module__.startswith("sympy.functions") or not hasattr(math, name):
        raise _NotElementary
    function, (inner,) = _or_nan(getattr(math, name)), parts
    return lambda values: function(inner(values))


def initial_values(ode: ODE, data: Data) -> list[Point]:
    """For an equation of order 2 with numbers throughout and one condition at each of two points; else none."""
    points = [point for point in data.points if point.is_number and point.is_real]
    if ode.order != 2 or len(data.written) != 2 or len(points) != 2 or len(data.points) != 2:
        return []
    start, end = points
    jet, unknown = [z.symbol for z in ode.jets], sp.Dummy()
    here = {symbol: unknown if point == start else jet[k] for symbol, (point, k, _) in data.unknowns.items()}
    first = [data.points[start].get(k, unknown).xreplace(here) for k in range(2)]
    gaps = [jet[k] - value.xreplace(here) for k, value in data.points[end].items() if k < 2]
    gaps = [gap for gap in gaps if gap != 0]
    if len(gaps) != 1 or sp.Tuple(*first).has(*jet) or first[0] == first[1] == unknown:
        return []
    try:
        shot = _Shot(ode, (float(start), float(end)), first, gaps[0], unknown)
    except _NotElementary:
        return []
    values = map(_recognized, sorted(shot.zeros(), key=abs)[:MOST_NUMERICAL_ROOTS])
    return [{ode.x.symbol: start, **{z: e.xreplace({unknown: v}) for z, e in zip(jet, first)}} for v in values]


def _recognized(value: float) -> sp.Expr:
    fraction = Fraction(value).limit_denominator(100)
    return sp.Rational(*fraction.as_integer_ratio()) if abs(fraction - value) < 1e-10 else sp.Float(value)


class _Shot:
    def __init__(
        self, ode: ODE, span: tuple[float, float], first: list[sp.Expr], gap: sp.Expr, unknown: sp.Symbol
    ) -> None:
        jet = [z.symbol for z in ode.jets]
        self.span, self.rhs = span, _compiled(readable(ode.rhs), [ode.x.symbol, *jet])
        self.first, self.gap = [_compiled(value, [unknown]) for value in first], _compiled(gap, [*jet, unknown])
        self.cost = 4 * ode.rhs.size

    def miss(self, value: float, steps: int) -> float:
        """The gap in the second condition, by the classical Runge-Kutta rule; ``nan`` if the solution ends."""
        spend(steps * self.cost)
        f, x, h = self.rhs, self.span[0], (self.span[1] - self.span[0]) / steps
        try:
            y, p = (part([value]) for part in self.first)
            for _ in range(steps):
                a = f((x, y, p))
                b = f((x + h / 2, y + h * p / 2, p + h * a / 2))
                c = f((x + h / 2, y + h * p / 2 + h * h * a / 4, p + h * b / 2))
                d = f((x + h, y + h * p + h * h * b / 2, p + h * c))
                x, y, p = x + h, y + h * p + h * h * (a + b + c) / 6, p + h * (a + 2 * b + 2 * c + d) / 6
            return self.gap((y, p, value))
        except ArithmeticError:
            return math.nan

    def zeros(self) -> Iterator[float]:
        grid = [math.sinh((k + 0.37) / 8) / 2 for k in range(-40, 40)]
        for (low, below), (high, above) in pairwise((value, self.miss(value, SHOOTING_STEPS)) for value in grid):
            if below * above < 0 and (zero := self._refined(low, high)) is not None:
                yield zero

    def _refined(self, low: float, high: float) -> float | None:
        """By the secant rule, on values that are extrapolated from two step sizes. The sign changes at a pole too."""

        def fine(value: float) -> float:
            return (16 * self.miss(value, 32 * SHOOTING_STEPS) - self.miss(value, 16 * SHOOTING_STEPS)) / 15

        zero: float = fp.findroot(fine, (low, high), "secant", tol=1e-13, maxsteps=NEWTON_STEPS // 3, verify=False)
        return zero if 2 * low - high < zero < 2 * high - low and abs(fine(zero)) < 1e-11 else None
