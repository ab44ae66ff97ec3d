"""Whether one curve, with numbers for all its symbols, gets through the data."""

from collections.abc import Sequence
from contextlib import suppress

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, mp
from ...jets.data import Data
from ...support.bounds import FARTHEST_POINT
from ..solution import Exprs, Solution
from .convergence import DISTANCES, diverges, vanishes
from .curve import Curve, Jet
from .rejection import MISSES_THE_DATA, NO_SOLUTION, Rejection
from .walk import Station, Walk, critical_parts

Jets = list[Jet]
"""The jet at a point, or else three jets ever closer to it."""

# Heuristic: how far a curve is followed beyond its data, in lengths of the first safe step. It is a few periods.
_HORIZON = 16


class _Rejected(Exception):
    def __init__(self, reason: str, proved: bool = True) -> None:
        self.rejection = Rejection(reason, proved)


class Passage:
    """Between the points of a real problem the curve is followed. Else each point is visited by itself.

    A curve of a system, or of order 1, is followed beyond its data too, where an angle in it would jump.
    """

    def __init__(self, curve: Curve, solution: Solution, data: Data) -> None:
        self.curve, self.data, self.values = curve, data, curve.evaluation
        self.length = max(curve.equations.highest, *(place.order for place in data.values)) + 1
        self.through, self.walk = solution.through or _first_point(curve, data), Walk(curve, self.length)
        self.places: dict[sp.Expr, Number] = {}
        self.jets: dict[sp.Expr, Jets] = {}
        self.real = self._must_count_constants = False

    def fault(self, whole: bool = True) -> Rejection | None:
        """Why the curve fails, or ``None``. Unless ``whole``, only the points are examined, as far as may be."""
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
            if self.real and (len(self.curve.heights) > 1 or self.curve.equations.highest == 1):
                self._go_beyond(1)
                self._go_beyond(-1)
        except _Rejected as rejected:
            return rejected.rejection
        except ArithmeticError as error:
            cause = str(error) or "it divides by zero"
            return Rejection(f"it could not be evaluated: {cause}", proved=False, evaluated=False)
        return None

    def _is_real_problem(self) -> bool:
        """Whether the data are real, and so are the equations at the first of them."""
        residuals, symbols, values = self.curve.equations.residuals, self.curve.equations.symbols, self.values
        numbers = [*self.places.values(), *map(values.value, self.data.values.values())]
        if residuals.has(sp.I) or not all(not mp.isfinite(n) or values.is_real(n) for n in numbers):
            return False
        point = next(iter(self.data.points))
        known = {symbols[key]: v for key, v in self.data.at(point).items() if key in symbols and self.data.is_known(v)}
        unknown = [z for z in symbols.values() if z not in known]
        here = values.at({self.curve.x: [self.places[point]], **{z: [values.value(v)] for z, v in known.items()}})
        for part in residuals.atoms(sp.Pow, sp.Function) if not point.is_infinite else ():
            try:
                if any(critical_parts(part)) and not part.has(*unknown) and not here.is_real(here.value(part)):
                    return False
            except ArithmeticError:
                continue  # A pole is not complex.
        return True

    def _starts_aside(self) -> bool:
        """Whether the curve is known near the data only, which it must then be followed to."""
        if not self.curve.hidden or self.through is None:
            return False
        return self.values.value(self.through[0]) not in self.places.values()

    def _start(self) -> Station:
        """A regular point of the curve, within the range of the data."""
        if self.curve.hidden:
            if self.through is None:
                raise ArithmeticError("no point of the curve is known")
            place, *hidden = map(self.values.value, self.through)
            station = self.walk.start(place, hidden)
            is_off = any(abs(a - b) > self.walk.closeness * (1 + abs(b)) for a, b in zip(station.hidden, hidden))
            if is_off and not self._starts_aside():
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
        values = (value for (_, order), value in station.jet.items() if order < self.length)
        if self.real and not all(map(station.here.is_real, values)):
            raise _Rejected(f"it is not real at {self._name(station.place)}", proved=False)
        if solved and not self.curve.solves_equations(station.here):
            raise _Rejected(NO_SOLUTION.reason, proved=False)
        if solved and self._must_count_constants:
            self._must_count_constants = False
            if not self.curve.has_independent_constants(station.here):
                raise _Rejected("its constants are not independent", proved=False)

    def _name(self, place: Number) -> str:
        return f"{self.curve.x} = {mp.nstr(mp.chop(place.real, 1e-12), 6)}"

    def _visit_each_point(self) -> None:
        if self.curve.hidden:
            station = self._start()
            self.jets = {point: [station.jet] for point, place in self.places.items() if place == station.place}
            self._look_around(station)
            for point in self.data.points:
                if point not in self.jets and (hidden := _hidden_at(point, self.curve, self.data)):
                    self.jets[point] = [self.walk.start(self.places[point], list(map(self.values.value, hidden))).jet]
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

    def _jet_at(self, place: Number) -> Jet:
        return self.curve.jet(self.curve.around(place, (), self.length), self.length)

    def _beside(self, place: Number, side: int) -> Jets:
        if not self.curve.hidden:
            return [self._jet_at(place + side * distance) for distance in DISTANCES]
        trail, last = self.walk.trail, abs(self.walk.trail[-1].place - place)
        wanted = (mp.log(last) * k / 3 for k in (1, 2, 3))
        return [min(trail, key=lambda s: abs(mp.log(abs(s.place - place)) - level)).jet for level in wanted]

    def _far_away(self, infinity: Number) -> Jets:
        trail = self.walk.trail
        if trail and self.walk.has_settled():
            return [station.jet for station in trail[-5::2]]
        if self.curve.hidden:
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
        given = self.data.at(next(point for point, own in self.places.items() if own == place))
        if self.curve.hidden or not all(map(self.data.is_known, given.values())):
            return []
        try:
            jet = self._jet_at(place)
        except ArithmeticError:
            return []  # It is singular indeed.
        return [jet] if all(self._vanishes([jet[k] - self.values.value(v)], jet[k]) for k, v in given.items()) else []

    def _go_beyond(self, side: int) -> None:
        """Follow the curve from the outermost point of the data, as long as the solution itself goes on."""
        walk, has_a_root = self.walk, self.curve.equations.has_a_root
        outermost = max(self.places.values(), key=lambda place: side * place.real)
        # An analytic formula goes on solving analytic equations.
        if not (walk.parts or has_a_root) or not mp.isfinite(outermost):
            return
        with suppress(ArithmeticError):  # The formula ends, as at a singular point.
            start = self._start() if self.curve.hidden else walk.start(outermost)
            scale = min(start.reach(1), start.reach(-1))
            target = outermost + side * _HORIZON * (scale if mp.isfinite(scale) else 1)
            while True:
                found = walk.to(target)
                for station in walk.trail[1 : len(walk.trail) // 4 + 1 if found else None] if has_a_root else ():
                    self._examine(station)
                if found is None or self.curve.hidden:
                    return
                jets = self._beside(found[0], -side)
                if any(diverges([jet[key] for jet in jets]) for key in self.curve.equations.symbols):
                    return
                if self._is_singular_for_the_equation(found[0], -side, jets):
                    return
                self._cross(found[0], side, jets, room=1)

    def _is_singular_for_the_equation(self, spot: Number, side: int, jets: Jets) -> bool:
        """Whether one equation loses its highest derivative there, so that its solution may end."""
        equations = self.curve.equations
        if len(equations.funcs) > 1:
            return False
        leading = equations.numerators.args[0].diff(equations.symbols[0, equations.highest])
        near = (self.curve.on_the_jets(spot + side * distance, jet) for distance, jet in zip(DISTANCES, jets))
        return self._vanishes([here.value(leading) for here in near], mp.zero)

    def _cross(self, spot: Number, side: int, before: Jets, room: Number) -> None:
        """Go on beyond a singular point of the formula, if the curve is smooth there."""
        # Near a corner, rounding errors in the higher derivatives grow as a singularity would.
        keys, exact = self.curve.equations.symbols, self.walk.closeness < DISTANCES[2]
        for unknown, order in keys:
            if diverges([jet[unknown, order] for jet in before]):
                what = "it is not smooth" if order else "it is infinite"
                raise _Rejected(f"{what} at {self._name(spot)}", proved=order < (3 if exact else 2))
        if self.curve.hidden:
            raise _Rejected(f"its formula is singular at {self._name(spot)}", proved=False)
        after = self._beside(spot, side)
        for key in keys:
            if not self._vanishes([a[key] - b[key] for a, b in zip(after, before)], before[-1][key]):
                raise _Rejected(f"its formula breaks at {self._name(spot)}", proved=False)
        self._examine(self.walk.start(spot + side * room * DISTANCES[0]))

    def _vanishes(self, gaps: Sequence[Number], size: Number) -> bool:
        return vanishes(gaps, self.values.tolerance * (1 + abs(size)))

    def _compare(self) -> None:
        """Hold the curve against the data at the points that were visited. They may name values at other points."""
        named = self.data.unknowns
        if not all(place.point in self.jets for place in named.values()):
            return
        for point, jets in self.jets.items():
            heights = ([jet[unknown, 0] for jet in jets] for unknown in range(len(self.curve.heights)))
            if not point.is_infinite and len(jets) > 1 and any(map(diverges, heights)):
                raise _Rejected(f"it is infinite at {self._name(self.places[point])}")
            steps = range(-max(len(self.jets[other]) for other in [point, *(p.point for p in named.values())]), 0)
            for key, value in self.data.at(point).items():
                wanted = [self._with_named_values(step).value(value) for step in steps]
                gaps = [_at(jets, step)[key] - number for step, number in zip(steps, wanted)]
                if not self._vanishes(gaps, wanted[-1]):
                    settled = len(gaps) == 1 or abs(gaps[-1]) > 0.99 * abs(gaps[-2])
                    raise _Rejected(MISSES_THE_DATA.reason, proved=settled)

    def _with_named_values(self, step: int) -> Evaluation:
        places = self.data.unknowns.items()
        return self.values.at({z: [_at(self.jets[p.point], step)[p.unknown, p.order]] for z, p in places})


def _at(jets: Jets, step: int) -> Jet:
    return jets[max(step, -len(jets))]


def _hidden_at(point: sp.Expr, curve: Curve, data: Data) -> list[sp.Expr]:
    """The unknowns of an implicit curve at a finite point, if the data give them all."""
    given = data.at(point) if curve.hidden == curve.heights and not point.is_infinite else {}
    values = [value for (_, order), value in sorted(given.items()) if order == 0 and data.is_known(value)]
    return values if len(values) == len(curve.hidden) else []


def _first_point(curve: Curve, data: Data) -> Exprs | None:
    return next(((point, *hidden) for point in data.points if (hidden := _hidden_at(point, curve, data))), None)
