"""Following a curve along the real axis, up to the next point at which its formula is singular.

A formula can only break down where a denominator, a radicand or the like is zero or infinite. The Taylor series
of the logarithms of those expressions tell how far the nearest such point is, and the steps stay short of it.
So a pole is found even if nothing changes sign there.
"""

from collections.abc import Iterator, Sequence
from itertools import chain

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra import taylor
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import integral_parts, substitute
from ...algebra.numeric import POLYNOMIALS, Number, mp
from ...algebra.taylor import Series
from ...special.algebraic import polynomial_root
from ...special.classical import ClassicalFunction
from ...special.elliptic import JACOBI, WEIERSTRASS
from ...special.mathieu import MATHIEU
from ...support.bounds import FARTHEST_POINT
from .curve import Curve

# Heuristic. Steps along a curve from one data point to the next, about ten for each oscillation.
WALK_STEPS = 3000

_LENGTH = 5
_ENTIRE = (
    sp.exp,
    sp.sin,
    sp.cos,
    sp.sinh,
    sp.cosh,
    sp.erf,
    sp.erfc,
    sp.erfi,
    sp.airyai,
    sp.airybi,
    sp.atan,
    sp.asinh,
    sp.tanh,
    polynomial_root,
    *JACOBI,
    *MATHIEU,
    *POLYNOMIALS,
)
_POLES = {sp.tan: sp.cos, sp.sec: sp.cos, sp.cot: sp.sin, sp.csc: sp.sin}


def critical_parts(expr: sp.Expr) -> Iterator[sp.Expr]:
    """The expressions at whose zeros and poles this one may be singular on the real axis, inner ones first."""
    if isinstance(expr, sp.Integral):
        integrand, variable, bounds = integral_parts(expr)
        for bound in bounds or [variable]:
            yield from critical_parts(substitute(integrand, {variable: bound}))
        return
    for argument in expr.args if not isinstance(expr, sp.Derivative | sp.Subs | sp.CRootOf) else ():
        yield from critical_parts(argument)
    if expr.is_Pow and not (expr.exp.is_Integer and expr.exp.p > 0):
        yield expr.base
    elif expr.func in _POLES:
        yield _POLES[expr.func](*expr.args)
    elif expr.func == sp.atan2:
        yield expr.args[0]
    elif expr.func in WEIERSTRASS:
        yield 1 + WEIERSTRASS[0](*expr.args) ** 2
    elif isinstance(expr, ClassicalFunction):
        yield from (expr.args[-1] - point for point in expr.singular_points)
    elif expr.func in (sp.asin, sp.acos, sp.acosh, sp.atanh):
        yield from (1 - expr.args[0], 1 + expr.args[0])
    elif isinstance(expr, sp.Function) and not isinstance(expr, (*_ENTIRE, AppliedUndef, sp.Piecewise)):
        argument = expr.args[-1 if expr.func in (sp.hyper, sp.meijerg) or len(expr.args) < 2 else 1]
        yield from [argument, 1 - argument] if expr.func in (sp.hyper, sp.meijerg) else [argument]


class Station:
    """A point of a curve, with the series there of the critical parts."""

    def __init__(
        self, curve: Curve, parts: Sequence[sp.Expr], length: int, place: Number, hidden: Sequence[Number]
    ) -> None:
        self.place, self.hidden = place, curve.locate(place, hidden)
        self.here: Evaluation = curve.around(place, self.hidden, length)
        self.jet = curve.jet(self.here, length)
        series = [self.here.series(part, _LENGTH) for part in parts]
        if curve.hidden:
            size = self.here.series(1 + sp.Add(*(z**2 for z in curve.hidden)), _LENGTH)
            series += [curve.steepness(self.here, _LENGTH), size]
        self.signs = [mp.sign(one[0].real) if self.here.is_real(one[0]) else 0 for one in series]
        self._rates = [taylor.quotient(taylor.derivative(one), one, _LENGTH - 1) for one in series]

    @property
    def speed(self) -> Number:
        """The size of the largest derivative."""
        return max(abs(value) for (_, order), value in self.jet.items() if order)

    def reach(self, direction: int) -> Number:
        """The length of a safe step."""
        return min((_reach(rates, direction) for rates in self._rates), default=mp.inf)

    def nearest(self, direction: int, within: Number) -> tuple[Number, list[int]] | None:
        """The place of a singular point just ahead, with the numbers of the parts that show it."""
        distances = [_distance(rates) for rates in self._rates]
        near = [k for k, distance in enumerate(distances) if distance and 0 < distance * direction < within]
        return (self.place + distances[near[0]], near) if near else None


def _distance(rates: Series) -> Number | None:
    """If one zero or pole dominates, the logarithmic derivative is a geometric series, whose ratio gives its place."""
    if not all(rates[1:3]):
        return None
    first, second = rates[0] / rates[1], rates[1] / rates[2]
    return second.real if abs(first - second) + abs(second.imag) < abs(second) / 20 else None


def _reach(rates: Series, direction: int) -> Number:
    if (distance := _distance(rates)) is not None:
        return abs(distance) * (0.9 if distance * direction > 0 else 3)
    # The first rate is left out, as an exponential has no singular point however fast it grows.
    sizes = (2 ** (mp.mag(rate) / order) for order, rate in enumerate(rates[1:], 2) if abs(mp.mag(rate)) < 2000)
    largest = max(sizes, default=0)
    return mp.mpf(0.7 / largest) if largest else mp.inf


class Walk:
    """It also stops at the zeros of the ``watched`` expressions, which are the first of its ``parts``."""

    def __init__(self, curve: Curve, length: int = 0, watched: Sequence[sp.Expr] = ()) -> None:
        self.curve, self.length = curve, max(length, _LENGTH, curve.equations.highest + 1)
        formulas = [*curve.heights, *chain.from_iterable(curve.sides)]
        found = (part for formula in formulas for part in critical_parts(formula))
        moving = [curve.x, *curve.hidden]
        self.parts = [*watched, *(part for part in dict.fromkeys(found) if part.has(*moving))]
        self.trail: list[Station] = []

    @property
    def closeness(self) -> Number:
        """How near a singular point is approached."""
        return mp.sqrt(self.curve.evaluation.tolerance)

    def start(self, place: Number, hidden: Sequence[Number] = ()) -> Station:
        station = Station(self.curve, self.parts, self.length, place, hidden)
        if min(station.reach(1), station.reach(-1)) < self.closeness**2 * 10**4:
            raise ZeroDivisionError("the formula is singular here, to within rounding")
        self.trail = [station]
        return station

    def step(self, target: Number, longest: Number) -> Station:
        last = self.trail[-1]
        direction = 1 if target > last.place else -1
        size = min(longest, last.reach(direction))
        for _ in range(60):
            place = target if size >= abs(target - last.place) else last.place + direction * size
            size = abs(place - last.place)
            try:
                station = Station(self.curve, self.parts, self.length, place, self.predicted(last, place))
            except ArithmeticError:
                station = None  # It is a singular point, or beyond a turning point.
            if station and station.signs == last.signs and station.reach(-direction) > size / 4:
                self.trail.append(station)
                return station
            size /= 2
        raise ArithmeticError("the curve could not be followed")

    def predicted(self, last: Station, place: Number) -> list[Number]:
        """The hidden variables at a place, by their series at the last station."""
        powers = [(place - last.place) ** k for k in range(_LENGTH)]
        return [mp.fdot(last.here.series(z, _LENGTH), powers) for z in self.curve.hidden]

    def has_settled(self) -> bool:
        """Whether the curve has all but stopped, which it may do long before its formula runs out of digits."""
        start, last = self.trail[0], self.trail[-1]
        motion = last.speed * (1 + abs(last.place - start.place))
        return len(self.trail) > 5 and bool(motion < 1e-20 * min(1, start.speed))

    def to(self, target: Number) -> tuple[Number, list[int]] | None:
        """Go to the target, which may be infinite, or else return the singular point on the way and its parts."""
        origin = self.trail[-1].place
        direction, far = 1 if target > origin else -1, not mp.isfinite(target)
        target = origin + direction * FARTHEST_POINT * (1 + abs(origin)) if far else target
        for _ in range(WALK_STEPS):
            last = self.trail[-1]
            if last.place == target or (far and self.has_settled()):
                return None
            width = 1 + abs(last.place - origin) if far else abs(target - origin) / 4
            if found := last.nearest(direction, self.closeness * width):
                return found
            self.step(target, width)
        raise ArithmeticError("the curve could not be followed to the end")
