"""Following a curve along the real axis, up to the next point at which its formula is singular.

A formula can only break down where a denominator, a radicand or the like is zero or infinite. The Taylor series
of the logarithms of those expressions tell how far the nearest such point is, and the steps stay short of it.
So a pole is found even if nothing changes sign there.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property

import sympy as sp

from ...algebra import taylor
from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, mp
from ...algebra.taylor import Series
from ...support.bounds import FARTHEST_POINT
from .curve import Curve, Jet
from .parts import critical_parts

# Heuristic. Steps along a curve from one data point to the next, about ten for each oscillation.
WALK_STEPS = 3000

_LENGTH = 5


class Station:
    """A point of a curve, with the series there of the critical parts."""

    def __init__(
        self, curve: Curve, parts: Sequence[sp.Expr], length: int, place: Number, hidden: Sequence[Number]
    ) -> None:
        self.place, self.hidden = place, hidden
        self._curve, self._length = curve, length
        self.here: Evaluation = curve.around(place, self.hidden, length)
        series = [self.here.series(part, _LENGTH) for part in parts]
        if curve.hidden:
            size = self.here.series(1 + sp.Add(*(z**2 for z in curve.hidden)), _LENGTH)
            series += [curve.steepness(self.here, _LENGTH), size]
        self.signs = [mp.sign(one[0].real) if self.here.is_real(one[0]) else 0 for one in series]
        self.sizes = [mp.mag(one[0]) for one in series]
        """The binary exponents of the parts."""
        self._rates = [taylor.quotient(taylor.derivative(one), one, _LENGTH - 1) for one in series]

    @cached_property
    def jet(self) -> Jet:
        return self._curve.jet(self.here, self._length)

    @property
    def speed(self) -> Number:
        """The size of the largest derivative."""
        return max(map(abs, self._curve.derivatives(self.here, self._length)))

    def reach(self, direction: int) -> Number:
        """The length of a safe step."""
        return min((_reach(rates, direction) for rates in self._rates), default=mp.inf)

    def leap(self, direction: int) -> Number:
        """The length of a step almost up to a singular point whose place is well known; else 0."""
        ahead = [(d * direction, error) for d, error in map(_distance, self._rates) if d and d * direction > 0]
        way, error = min(ahead, default=(0, 1))
        # Another part may have the same zero, as the radicand and the denominator often do.
        others = (rates for rates in self._rates if abs(_distance(rates)[0] * direction - way) > 30 * error * way)
        if error > 1e-3 or any(_reach(rates, direction) < way for rates in others):
            return mp.zero
        return way * (1 - max(30 * error, mp.mpf(10) ** -7))

    def nearest(self, direction: int, within: Number) -> tuple[Number, list[int]] | None:
        """The place of a singular point just ahead, with the numbers of the parts that show it."""
        distances = [_distance(rates)[0] for rates in self._rates]
        near = [k for k, distance in enumerate(distances) if 0 < distance * direction < within]
        return (self.place + distances[near[0]], near) if near else None


def _distance(rates: Series) -> tuple[Number, Number]:
    """The distance to a zero or pole that dominates, or else 0, with its relative error.

    The logarithmic derivative is then a geometric series, whose ratio gives the place.
    """
    if not all(rates[1:3]):
        return mp.zero, mp.one
    first, second = rates[0] / rates[1], rates[1] / rates[2]
    error = (abs(first - second) + abs(second.imag)) / abs(second)
    return second.real if error < 0.05 else mp.zero, error


def _reach(rates: Series, direction: int) -> Number:
    distance, error = _distance(rates)
    if distance:
        return abs(distance) * (0.9 if distance * direction > 0 else 3 if error > 1e-4 else 30)
    # The first rate is left out, as an exponential has no singular point however fast it grows.
    # Nor has exp(x**2), and a zero on the axis would make the second rate negative.
    first = 2 if rates[1].real > 0 and not rates[1].imag else 1
    telling = enumerate(rates[first:], first + 1)
    sizes = (2 ** (mp.mag(rate) / order) for order, rate in telling if abs(mp.mag(rate)) < 2000)
    largest = max(sizes, default=0)
    return mp.mpf(0.7 / largest) if largest else mp.inf


class Walk:
    """It stops at the zeros and poles of its ``parts``. Unless they are given, they are those of the curve."""

    def __init__(self, curve: Curve, length: int = 0, parts: Sequence[sp.Expr] | None = None) -> None:
        self.curve, self.length = curve, max(length, _LENGTH, curve.equations.highest + 1)
        self.parts = curve.moving(critical_parts(curve.formulas)) if parts is None else list(parts)
        self.trail: list[Station] = []
        self._longest = mp.inf

    @property
    def closeness(self) -> Number:
        """How near a singular point is approached."""
        return mp.sqrt(self.curve.evaluation.tolerance)

    def start(self, place: Number, hidden: Sequence[Number] = ()) -> Station:
        station = Station(self.curve, self.parts, self.length, place, self.curve.locate(place, hidden))
        # Asking for the jet computes it, which raises an error where it has no value.
        if min(station.reach(1), station.reach(-1)) < self.closeness**2 * 10**4 or not station.jet:
            raise ZeroDivisionError("the formula is singular here, to within rounding")
        self.trail, self._longest = [station], mp.inf
        return station

    def step(self, target: Number, longest: Number) -> Station:
        last = self.trail[-1]
        direction = 1 if target > last.place else -1
        size = min(longest, self._longest, last.reach(direction))
        # The limit of an implicit curve is read off stations that come closer by equal factors.
        leap = 0 if self.curve.hidden else last.leap(direction)
        if size < leap < abs(target - last.place):
            with suppress(ArithmeticError):  # It has hit the singular point.
                landing = Station(self.curve, self.parts, self.length, last.place + direction * leap, ())
                if landing.signs == last.signs and landing.leap(direction):
                    self.trail.append(landing)
                    return landing
        for halvings in range(60):
            place = target if size >= abs(target - last.place) else last.place + direction * size
            size = abs(place - last.place)
            try:
                hidden = self.curve.locate(place, self.predicted(last, place), is_close=True)
                station = Station(self.curve, self.parts, self.length, place, hidden)
            except ArithmeticError:
                station = None  # It is a singular point, or beyond a turning point.
            if station and station.signs == last.signs and station.reach(-direction) > size / 4:
                self.trail.append(station)
                # No part shows how far Newton's method reaches, and each failure of it is dear.
                self._longest = 1.3 * size if halvings and self.curve.hidden else 2 * self._longest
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
        if len(self.trail) <= 5:
            return False
        return bool(last.speed * (1 + abs(last.place - start.place)) < 1e-20 * min(1, start.speed))

    def to(self, target: Number, is_done: Callable[[], bool] | None = None) -> tuple[Number, list[int]] | None:
        """Go to the target, which may be infinite, or else return the singular point on the way and its parts.

        ``is_done`` is asked at each station whether to stop early.
        """
        origin = self.trail[-1].place
        direction, far = 1 if target > origin else -1, not mp.isfinite(target)
        target = origin + direction * FARTHEST_POINT * (1 + abs(origin)) if far else target
        for _ in range(WALK_STEPS):
            last = self.trail[-1]
            if last.place == target or (is_done() if is_done else far and self.has_settled()):
                return None
            width = 1 + abs(last.place - origin) if far else abs(target - origin) / 4
            if found := last.nearest(direction, self.closeness * width):
                return found
            self.step(target, width)
        raise ArithmeticError("the curve could not be followed to the end")
