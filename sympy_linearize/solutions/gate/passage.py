"""Whether one curve, with numbers for all its symbols, gets through the data."""

from functools import cached_property

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, mp
from ...jets.data import Data
from ...support.bounds import FARTHEST_POINT
from ..solution import Exprs, Solution
from .convergence import diverges
from .curve import Curve, Jet
from .inspection import Inspection, Jets, Rejected
from .parts import critical_parts
from .rejection import MISSES_THE_DATA, Rejection
from .walk import Station


class Passage(Inspection):
    """Between the points of a real problem the curve is followed. Else each point is visited by itself."""

    def __init__(self, curve: Curve, solution: Solution, data: Data) -> None:
        super().__init__(curve, max(curve.equations.highest, *(place.order for place in data.values)) + 1)
        self.data, self.through = data, solution.through or _first_point(curve, data)
        self.jets: dict[sp.Expr, Jets] = {}
        self._must_count_constants = False

    @cached_property
    def places(self) -> dict[sp.Expr, Number]:
        """The points of the data as numbers."""
        return {p: int(sp.sign(p)) * mp.inf if p.is_infinite else self.values.value(p) for p in self.data.points}

    def fault(self, whole: bool = True) -> Rejection | None:
        """Why the curve fails, or ``None``. Unless ``whole``, only the points are examined, as far as may be."""
        try:
            self._must_count_constants = whole and bool(self.curve.constants)
            self.real = whole and self.is_real_problem()
            if self.real and (len(self.places) > 1 or self._starts_aside()):
                self._follow()
            else:
                self._visit_each_point()
            self._compare()
            if whole and len(self.jets) < len(self.places):
                raise ArithmeticError("it cannot be followed to all of the data")
        except Rejected as rejected:
            return rejected.rejection
        except ArithmeticError as error:
            cause = str(error) or "it divides by zero"
            return Rejection(f"it could not be evaluated: {cause}", proved=False, evaluated=False)
        return None

    def is_real_problem(self) -> bool:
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

    def start(self) -> Station:
        """A regular point of the curve, within the range of the data."""
        if self.curve.hidden:
            if self.through is None:
                raise ArithmeticError("no point of the curve is known")
            place, *hidden = map(self.values.value, self.through)
            if self.real and not self.values.is_real(place):
                raise ArithmeticError("the point by which the curve is known is not real")
            station = self.walk.start(place.real if self.real else place, hidden)
            is_off = any(abs(a - b) > self.walk.closeness * (1 + abs(b)) for a, b in zip(station.hidden, hidden))
            if is_off and not self._starts_aside():
                raise Rejected(MISSES_THE_DATA.reason)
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
        super()._examine(station, solved)
        if solved and self._must_count_constants:
            self._must_count_constants = False
            if not self.curve.has_independent_constants(station.here):
                raise Rejected("its constants are not independent", proved=False)

    def _visit_each_point(self) -> None:
        if self.curve.hidden:
            station = self.start()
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
        equations = self.curve.equations
        # A solution may only arrive at a zero of a root, and be continued from there by another formula.
        places = [station.place + size, *[station.place - size] * bool(equations.radicands and equations.highest == 1)]
        for place in places:
            try:
                return self._examine(self.walk.start(place, self.walk.predicted(station, place)))
            except Rejected:
                if place is places[-1]:
                    raise
        return None

    def _visit_singular_point(self, point: sp.Expr, place: Number) -> None:
        """One side will do: it faces the other points, if there are any."""
        others = [other.real for other in self.places.values() if other != place]
        sides = [1 if others[0] > place.real else -1] if others else [1, -1]
        for side in sides:
            try:
                self._leave(point, side)
                return
            except (Rejected, ArithmeticError):
                if side == sides[-1]:
                    raise

    def _leave(self, point: sp.Expr, side: int) -> None:
        """Test the curve on one side of a point of the data at which its formula is singular."""
        self.jets[point] = self._beside(self.places[point], side)
        self._compare()
        self._examine(self.walk.start(self.places[point] + side * mp.mpf(10) ** -3))

    def _far_away(self, infinity: Number) -> Jets:
        trail = self.walk.trail
        if trail and self.walk.has_settled():
            return [station.jet for station in trail[-5::2]]
        if self.curve.hidden:
            return [min(trail, key=lambda s: abs(abs(s.place) - FARTHEST_POINT / 100**k)).jet for k in (2, 1, 0)]
        return [self._jet_at(mp.sign(infinity) * mp.mpf(10) ** digits) for digits in (4, 8, 12)]

    def _follow(self) -> None:
        start = self.start()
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

    def _compare(self) -> None:
        """Hold the curve against the data at the points that were visited. They may name values at other points."""
        named = self.data.unknowns
        if not all(place.point in self.jets for place in named.values()):
            return
        for point, jets in self.jets.items():
            heights = ([jet[unknown, 0] for jet in jets] for unknown in range(len(self.curve.heights)))
            if not point.is_infinite and len(jets) > 1 and any(map(diverges, heights)):
                raise Rejected(f"it is infinite at {self.curve.name_of(self.places[point])}")
            steps = range(-max(len(self.jets[other]) for other in [point, *(p.point for p in named.values())]), 0)
            for key, value in self.data.at(point).items():
                wanted = [self._with_named_values(step).value(value) for step in steps]
                gaps = [_at(jets, step)[key] - number for step, number in zip(steps, wanted)]
                if not self._vanishes(gaps, wanted[-1]):
                    settled = len(gaps) == 1 or abs(gaps[-1]) > 0.99 * abs(gaps[-2])
                    raise Rejected(MISSES_THE_DATA.reason, proved=settled)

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
