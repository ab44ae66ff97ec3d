"""Where an equation of the second order may be cut off towards a singular or infinite end, in floating point.

Let ``w'' + Q*w = 0`` be its normal form, and ``d`` the distance from a finite end, or from a fixed point for an
infinite one. Near the end, ``d*w'/w`` is about ``1/2 + sqrt(G)`` or ``1/2 - sqrt(G)``, with ``G = 1/4 - d**2*Q``. That
holds for powers and for exponentials. The solution that is smallest at the end has one of the two, and an error in that
slope dies out on the way back. Where ``G`` is negative at the end, all solutions oscillate and the spectrum is
continuous.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, mp
from ...support.budget import spend
from ...support.errors import UndecidedError
from .floats import in_floats

# Bears on correctness: the small solution must have fallen by e to this power, or the distance changed by this factor.
_DECAY = 10
_RANGE = 1e7


class Cut(NamedTuple):
    """At the ``place``, the small solution has ``y'/y`` within the ``margin`` of the ``slope``, and no other has."""

    place: float
    slope: float
    margin: float


class Tail:
    """From the point ``inner`` to the ``end``, for the equation with these monic ``coefficients``.

    The ``bottom`` is where the potential is lowest, and ``length`` a distance over which it changes. Eigenvalues lie
    below the ``threshold``, and are infinitely many if they ``accumulate``.
    """

    def __init__(
        self, coefficients: Sequence[sp.Expr], x: sp.Symbol, level: sp.Symbol, inner: float, end: float
    ) -> None:
        c0, c1, _ = coefficients
        self._x, self._level, self._q = x, level, c0 - c1**2 / 4 - c1.diff(x) / 2
        self._values = in_floats([self._q, self._q.diff(level), c1], x, level)
        self.end, self._side, self._is_far = end, 1 if end > inner else -1, math.isinf(end)
        self._origin = inner if self._is_far else end
        self.bottom = self._lowest(inner)
        self.length = self._length() if self._is_far else abs(end - self.bottom)
        self._settled: float | None = None
        """The limit of ``G``, if the level does not change it."""
        self.threshold, self.accumulate, self._sign = math.inf, True, -1 if self._is_far else 1

    def look_at_the_end(self, exact_end: sp.Expr, vanishes: bool) -> None:
        """Find the threshold, with more digits than floats have."""
        (g1, w1), (g2, w2) = (self._far(exact_end, power) for power in (7, 14))
        if w2 <= w1 / 10:
            if g2 < -1e-6:
                raise UndecidedError(f"all solutions oscillate without end near {self._x} = {exact_end}")
            self._settled = max(float(g2), 0.0) if abs(g2) < 1e6 and abs(g2 - g1) < 1e-2 * (1 + abs(g2)) else None
            if self._settled and self._settled < 0.25 and not (vanishes or self._is_far):
                distance = self._direction * self.length / _RANGE
                lower = 0.5 - math.sqrt(self._settled) - distance * self._values(self.end + distance, 0.0)[2] / 2
                self._sign = -1 if abs(lower) < 1e-4 else 1  # The larger solution is the power series.
            return
        near, far = g1 / w1, g2 / w2
        if abs(far) > 1.5 * abs(near) and abs(far - near) > 1e-3 / self.length**2 / self._weight(self.bottom):
            self.threshold = math.copysign(math.inf, far)
        else:
            self.threshold, self.accumulate = float(mp.chop(far, 1e-6 * abs(near))), bool(g1 - w1 * far < -1e-3)

    def _far(self, exact_end: sp.Expr, power: int) -> tuple[Number, Number]:
        """``G`` at the level 0, and how much the level lowers it, where the distance is changed by a power of ten."""
        distance = self.length * mp.mpf(10) ** (power if self._is_far else -power)
        try:
            origin = mp.mpf(self._origin) if self._is_far else Evaluation().real(exact_end)
            here = Evaluation({self._x: origin + distance * self._direction, self._level: mp.zero})
            return 0.25 - distance**2 * here.real(self._q), distance**2 * here.real(self._q.diff(self._level))
        except OverflowError:
            return self._far(exact_end, power - 3)

    @property
    def _direction(self) -> int:
        """That from the origin of the distance to the points of the tail."""
        return self._side if self._is_far else -self._side

    def _weight(self, place: float) -> float:
        return self._values(place, 0.0)[1] or math.ulp(0) ** 0.5

    def potential(self, place: float) -> float:
        """The level from which on solutions oscillate there."""
        bend = 0 if self._is_far else 0.25 / (place - self.end) ** 2
        return (bend - self._values(place, 0.0)[0]) / self._weight(place)

    def _lowest(self, inner: float) -> float:
        """The inner point, unless the potential has a least value further out."""
        powers = range(-40, 41) if self._is_far else range(0, -20, -1)
        unit = 1.0 if self._is_far else abs(self.end - inner)
        places = [inner, *(self._origin + self._direction * unit * 2.0**k for k in powers)]
        heights = list(map(self.potential, places))
        best = min(range(len(places)), key=heights.__getitem__)
        if heights[best] >= min(heights[0], heights[-1]) - 1e-9 * abs(heights[best]):
            return inner
        near, far = places[best - 1], places[best + 1]
        for _ in range(40):
            first, second = near + (far - near) / 3, far - (far - near) / 3
            near, far = (near, second) if self.potential(first) < self.potential(second) else (first, far)
        return near

    def _length(self) -> float:
        floor, best = self.potential(self.bottom), (0.0, 1.0)
        for distance in (2.0**k for k in range(-40, 41)):
            place = self.bottom + self._side * distance
            best = max(best, (distance**2 * self._weight(place) * abs(self.potential(place) - floor), distance))
            if best[0] > 1:
                break
        return best[1] if best[0] else 1.0

    def cut(self, level: float) -> Cut:
        distance, decay = abs(self.bottom - self._origin), 0.0
        limit = max(distance, self.length) * _RANGE if self._is_far else distance / _RANGE
        if self._is_far:
            distance += 1 / (1 / self.length + math.sqrt(abs(self._values(self.bottom, level)[0])))
        while True:
            spend(10)
            place = self._origin + self._direction * distance
            q, _, c1 = self._values(place, level)
            root = math.sqrt(max(0.25 - distance**2 * q, 0.0))
            if decay > _DECAY or (distance > limit) == self._is_far:
                break
            step = min(0.125, 0.5 / root) if root else 0.125
            decay = decay + root * step if root else 0.0
            distance *= math.exp(step if self._is_far else -step)
        if self._settled is not None and decay <= _DECAY:
            root = math.sqrt(self._settled)
        slope = (0.5 + self._sign * root) / (place - self._origin) - c1 / 2
        return Cut(place, slope, max(root / 2, 5e-3) / distance)
