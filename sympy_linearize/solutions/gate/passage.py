"""Whether one curve, with numbers for all its symbols, gets through the data."""

from collections.abc import Sequence

import sympy as sp

from ...algebra.numeric import Number, mp
from ...jets.data import Data
from ...support.bounds import FARTHEST_POINT
from ..solution import Solution
from .convergence import DISTANCES, diverges, vanishes
from .curve import Curve
from .rejection import MISSES_THE_DATA, Rejection
from .walk import Station, Walk, critical_parts

Jets = list[list[Number]]
"""The jet at a point, or else three jets ever closer to it."""


class _Rejected(Exception):
    def __init__(self, reason: str, proved: bool = True) -> None:
        self.rejection = Rejection(reason, proved)


class Passage:
    """Between the points of a real problem the curve is followed. Else each point is visited by itself."""

    def __init__(self, curve: Curve, solution: Solution, data: Data) -> None:
        self.curve, self.data, self.values = curve, data, curve.evaluation
        self.length = max(curve.equation.order, *(max(given) for given in data.points.values())) + 1
        self.through, self.walk = solution.through, Walk(curve, self.length)
        self.places: dict[sp.Expr, Number] = {}
        self.jets: dict[sp.Expr, Jets] = {}
        self.real = self._must_count_constants = False

    def fault(self, whole: bool = True) -> Rejection | None:
        """Unless ``whole``, the way between the points is not examined, as far as the form of the curve allows."""
        try:
            for point in self.data.points:
                self.places[point] = int(sp.sign(point)) * mp.inf if point.is_infinite else self.values.value(point)
            self._must_count_constants = whole and bool(self.curve.constants)
            self.real = whole and self._is_real_problem()
            if self.real and (len(self.places) > 1 or self._starts_aside()):
                self._follow()
            else:
                self._visit_each_point()
            self._compare()
            if whole and len(self.jets) < len(self.places):
                raise ArithmeticError("it cannot be followed to all of the data")
        except _Rejected as rejected:
            return rejected.rejection
        except ArithmeticError as error:
            cause = str(error) or "it divides by zero"
            return Rejection(f"it could not be evaluated: {cause}", proved=False, evaluated=False)
        return None

    def _is_real_problem(self) -> bool:
        """Whether the data are real, and so is the equation at the first of them."""
        equation, values = self.curve.equation, self.values
        numbers = [*self.places.values(), *(values.value(v) for g in self.data.points.values() for v in g.values())]
        if equation.plain.has(sp.I) or not all(not mp.isfinite(n) or values.is_real(n) for n in numbers):
            return False
        point, given = next(iter(self.data.points.items()))
        known = {z.symbol: given[k] for k, z in enumerate(equation.jets) if k in given and self.data.is_known(given[k])}
        unknown = [z.symbol for z in equation.jets if z.symbol not in known]
        here = values.at({self.curve.x: [self.places[point]], **{z: [values.value(v)] for z, v in known.items()}})
        for part in equation.plain.atoms(sp.Pow, sp.Function) if not point.is_infinite else ():
            try:
                if any(critical_parts(part)) and not part.has(*unknown) and not here.is_real(here.value(part)):
                    return False
            except ArithmeticError:
                continue  # A pole is not complex.
        return True

    def _starts_aside(self) -> bool:
        """Whether the curve is known near the data only, which it must then be followed to."""
        is_hidden = self.curve.hidden is not None and self.through is not None
        return is_hidden and self.values.value(self.through[0]) not in self.places.values()  # type: ignore[index]

    def _start(self) -> Station:
        """A regular point of the curve, within the range of the data."""
        if self.curve.hidden is not None:
            if self.through is None:
                raise ArithmeticError("no point of the curve is known")
            place, hidden = map(self.values.value, self.through)
            station = self.walk.start(place, hidden)
            if abs(station.hidden - hidden) > self.walk.closeness * (1 + abs(hidden)) and not self._starts_aside():
                raise _Rejected(MISSES_THE_DATA.reason)
            return station
        finite = sorted(place.real for place in self.places.values() if mp.isfinite(place)) or [mp.zero]
        width = finite[-1] - finite[0] or (1 if mp.inf in self.places.values() else -1)
        for place in [self.values.value(self.through[0])] if self.through else finite:
            try:
                return self.walk.start(place)
            except ArithmeticError:
                continue  # The walk will come to it from a regular point.
        return self.walk.start(finite[0] + width / mp.pi)

    def _examine(self, station: Station, solved: bool = True) -> None:
        if self.real and not all(station.here.is_real(value) for value in station.jet[: self.length]):
            raise _Rejected(f"it is not real at {self._name(station.place)}", proved=False)
        if solved and not self.curve.solves_equation(station.here):
            raise _Rejected("it does not satisfy the equation", proved=False)
        if solved and self._must_count_constants:
            self._must_count_constants = False
            if not self.curve.has_independent_constants(station.here, self.curve.equation.order):
                raise _Rejected("its constants are not independent", proved=False)

    def _name(self, place: Number) -> str:
        return f"{self.curve.x} = {mp.nstr(mp.chop(place.real, 1e-12), 6)}"

    def _visit_each_point(self) -> None:
        if self.curve.hidden is not None:
            station = self._start()
            self.jets = {point: [station.jet] for point, place in self.places.items() if place == station.place}
            self._look_around(station)
            for point, given in self.data.points.items() if self.curve.hidden == self.curve.height else ():
                if point not in self.jets and not point.is_infinite and 0 in given and self.data.is_known(given[0]):
                    self.jets[point] = [self.walk.start(self.places[point], self.values.value(given[0])).jet]
            return
        for point, place in self.places.items():
            if point.is_infinite:
                self.jets[point] = self._far_away(place)
                continue
            try:
                station = self.walk.start(place)
            except ArithmeticError:
                self._visit_singular_point(point, place)
            else:
                self.jets[point] = [station.jet]
                self._look_around(station)

    def _look_around(self, station: Station) -> None:
        """The equation is tried beside the data, where agreement would be no accident."""
        self._examine(station, solved=False)
        size = min(station.reach(1), station.reach(-1), mp.one / 8) / 4
        self._examine(self.walk.start(station.place + size, self.walk.predicted(station, station.place + size)))

    def _visit_singular_point(self, point: sp.Expr, place: Number) -> None:
        """One side will do: it faces the other points, if there are any."""
        others = [other.real for other in self.places.values() if other != place]
        sides = [1 if others[0] > place.real else -1] if others else [1, -1]
        for side in sides:
            try:
                self.jets[point] = self._beside(place, side)
                self._compare()
                self._examine(self.walk.start(place + side * mp.mpf(10) ** -3))
                return
            except (_Rejected, ArithmeticError):
                if side == sides[-1]:
                    raise

    def _jet_at(self, place: Number) -> list[Number]:
        return self.curve.jet(self.curve.around(place, 0, self.length), self.length)

    def _beside(self, place: Number, side: int) -> Jets:
        if self.curve.hidden is None:
            return [self._jet_at(place + side * distance) for distance in DISTANCES]
        trail, last = self.walk.trail, abs(self.walk.trail[-1].place - place)
        wanted = (mp.log(last) * k / 3 for k in (1, 2, 3))
        return [min(trail, key=lambda s: abs(mp.log(abs(s.place - place)) - level)).jet for level in wanted]

    def _far_away(self, infinity: Number) -> Jets:
        trail = self.walk.trail
        if trail and self.walk.has_settled():
            return [station.jet for station in trail[-5::2]]
        if self.curve.hidden is not None:
            return [min(trail, key=lambda s: abs(abs(s.place) - FARTHEST_POINT / 100**k)).jet for k in (2, 1, 0)]
        return [self._jet_at(mp.sign(infinity) * mp.mpf(10) ** digits) for digits in (4, 8, 12)]

    def _follow(self) -> None:
        start = self._start()
        self._examine(start)
        self.jets = {point: [start.jet] for point, place in self.places.items() if place == start.place}
        self._compare()
        for side in (1, -1):
            self.walk.trail = [start]
            ahead = [point for point, place in self.places.items() if (place - start.place) * side > 0]
            ahead.sort(key=lambda point: side * self.places[point])
            for point in ahead:
                self.jets[point] = self._arrive(self.places[point], side, last=point == ahead[-1])

    def _arrive(self, target: Number, side: int, last: bool) -> Jets:
        walk = self.walk
        while found := walk.to(target):
            spot, arrived = found[0], abs(found[0] - target) < 100 * walk.closeness * (1 + abs(found[0]))
            self._examine(walk.trail[len(walk.trail) // 4])
            jets = self._beside(target if arrived else spot, -side)
            if arrived and last and (direct := self._directly_at(target)):
                return direct
            if not (arrived and last):
                self._cross(spot, side, jets, room=1 if arrived else min(abs(target - spot), 1))
            if arrived:
                return jets
        self._examine(walk.trail[-1] if mp.isfinite(target) else walk.trail[min(2, len(walk.trail) - 1)])
        return [walk.trail[-1].jet] if mp.isfinite(target) else self._far_away(target)

    def _directly_at(self, place: Number) -> Jets:
        """The jet at a point that is only very near a singular one, as 0 is in ``log(x + exp(-100))``."""
        point = next(point for point, own in self.places.items() if own == place)
        given = self.data.points[point]
        if self.curve.hidden is not None or not all(map(self.data.is_known, given.values())):
            return []
        try:
            jet = self._jet_at(place)
        except ArithmeticError:
            return []  # It is singular indeed.
        return [jet] if all(self._vanishes([jet[k] - self.values.value(v)], jet[k]) for k, v in given.items()) else []

    def _cross(self, spot: Number, side: int, before: Jets, room: Number) -> None:
        """Go on beyond a singular point of the formula, if the curve is smooth there."""
        # Near a corner, rounding errors in the higher derivatives grow as a singularity would.
        orders, exact = range(self.curve.equation.order + 1), self.walk.closeness < DISTANCES[2]
        for order in orders:
            if diverges([jet[order] for jet in before]):
                what = "it is not smooth" if order else "it is infinite"
                raise _Rejected(f"{what} at {self._name(spot)}", proved=order < (3 if exact else 2))
        if self.curve.hidden is not None:
            raise _Rejected(f"its formula is singular at {self._name(spot)}", proved=False)
        after = self._beside(spot, side)
        for order in orders:
            if not self._vanishes([a[order] - b[order] for a, b in zip(after, before)], before[-1][order]):
                raise _Rejected(f"its formula breaks at {self._name(spot)}", proved=False)
        self._examine(self.walk.start(spot + side * room * DISTANCES[0]))

    def _vanishes(self, gaps: Sequence[Number], size: Number) -> bool:
        return vanishes(gaps, self.values.tolerance * (1 + abs(size)))

    def _compare(self) -> None:
        """The data at the points that were visited. They may name values at each other's points."""
        named = self.data.unknowns
        if not all(point in self.jets for point, _ in named.values()):
            return
        for point, jets in self.jets.items():
            if not point.is_infinite and len(jets) > 1 and diverges([jet[0] for jet in jets]):
                raise _Rejected(f"it is infinite at {self._name(self.places[point])}")
            steps = range(-max(len(self.jets[other]) for other in [point, *(p for p, _ in named.values())]), 0)
            for order, value in self.data.points[point].items():
                wanted = [
                    self.values.at({s: [_at(self.jets[p], step)[k]] for s, (p, k) in named.items()}).value(value)
                    for step in steps
                ]
                gaps = [_at(jets, step)[order] - number for step, number in zip(steps, wanted)]
                if not self._vanishes(gaps, wanted[-1]):
                    settled = len(gaps) == 1 or abs(gaps[-1]) > 0.99 * abs(gaps[-2])
                    raise _Rejected(MISSES_THE_DATA.reason, proved=settled)


def _at(jets: Jets, step: int) -> list[Number]:
    return jets[max(step, -len(jets))]
