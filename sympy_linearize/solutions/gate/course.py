"""How far a formula is the solution, outwards from the data.

The walk goes from one singular point of the formula to the next. If the curve, or a derivative that the equations
hold, grows without bound there, the solution itself ends. If the formula is smooth across the point, the walk goes on.
Otherwise the formula breaks where the solution does not, unless the equations are singular there too.

The walk is over when no part can have a zero ahead, or when those that can are periodic and a period is behind it.
"""

import math
from collections.abc import Sequence
from enum import Enum, auto
from functools import cache, partial
from typing import NamedTuple

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import SPECIAL_DIGITS, Number, mp
from ...algebra.shape import ANYWHERE, Range, has_no_zero, period
from ...jets.data import Data
from ...jets.ode import Equation
from ...special.elliptic import WEIERSTRASS
from ...support.bounds import DIGITS
from ...support.budget import logger
from ..solution import Solution
from .convergence import DISTANCES, diverges
from .curve import Curve
from .inspection import Jets, Rejected
from .parts import critical_parts, cuts, is_complex, piece_at, singular_parts
from .passage import Passage
from .walk import WALK_STEPS, Walk

# Heuristic. Stations on each side of the data, after which the gate stops looking for a break. They span some periods.
GATE_STATIONS = 60
# Heuristic: the same on an implicit curve in special functions, where each takes Newton's method many dear values.
DEAR_STATIONS = 12
# Heuristic. A part that has changed by 2 to this power, about 1e45, is taken to have no zero further on.
RUNAWAY_BITS = 150


class Reason(Enum):
    NO_END = auto()
    UNKNOWN = auto()
    """The walk was given up."""
    SOLUTION_ENDS = auto()
    STATED = auto()
    """A condition in the formula ends it."""
    FORMULA_BREAKS = auto()
    ROOT_VANISHES = auto()
    """The radicand of a root in the equations reaches zero, and the formula does not solve them beyond."""


class End(NamedTuple):
    """The ``part`` is zero or infinite at the ``place``. The ``hidden`` variables are those of the last station."""

    reason: Reason
    place: Number
    part: sp.Expr | None = None
    hidden: Sequence[Number] = ()

    @property
    def is_fault(self) -> bool:
        return self.reason in (Reason.FORMULA_BREAKS, Reason.ROOT_VANISHES)


class Course(Passage):
    """For a curve that gets through its data. With ``faults_only`` it does not look for the end of the solution."""

    def __init__(self, curve: Curve, solution: Solution, data: Data, faults_only: bool = False) -> None:
        super().__init__(curve, solution, data)
        self.solution, self.faults_only, self.real = solution, faults_only, self.is_real_problem()
        self._switches: list[sp.Expr] = []
        self._sought: list[sp.Expr] = []
        self._stations_left = 0
        self._period = cache(partial(period, values=self.values))

    def end(self, side: int, target: Number | None = None) -> End:
        """The first end on one side, 1 or -1, of the data. One beyond the target is not looked for."""
        target = side * mp.inf if target is None else target
        point = max(self.places, key=lambda point: side * self.places[point].real)
        if (self.places[point].real - target) * side >= 0 or self.places[point] == target:
            return End(Reason.NO_END, target)
        try:
            return self._set_out(point, side) or self._walk_on(side, target)
        except ArithmeticError:
            return End(Reason.UNKNOWN, self.walk.trail[-1].place if self.walk.trail else self.places[point])

    @property
    def _distances(self) -> list[Number]:
        """A quotient of two small values would have no digits left at the usual ones, unless it is elementary."""
        unit = 6 if self.values.digits == DIGITS else 3 if self.values.digits >= 30 else 2
        return [mp.mpf(10) ** (-unit * step) for step in (1, 2, 3)]

    def is_closed_at(self, end: End) -> bool:
        """Whether the place of an end belongs to the solution, as a point of the data does."""
        if end.reason is not Reason.STATED or self.curve.hidden:
            return mp.isfinite(end.place) and end.place in self.places.values()
        relations = self.curve.formulas.atoms(sp.Le, sp.Ge)
        return end.place in self.places.values() or any(one.lhs - one.rhs == end.part for one in relations)

    def _set_out(self, point: sp.Expr, side: int) -> End | None:
        """Start the walk, unless the curve ends at the data."""
        if self.curve.hidden:
            start = self.start()
            self._enter_piece(start.here)
            self.walk.start(start.place, start.hidden)
            return None
        place = self.places[point] if not point.is_infinite else -side * mp.mpf(100)
        if not self._enter_piece(self._just_past(place, side)):
            return End(Reason.STATED, place, self.curve.x - point)
        try:
            self.walk.start(place)
            return None
        except ArithmeticError:
            at_the_data = End(Reason.SOLUTION_ENDS, place, self.curve.x - point)
        try:
            self._leave(point, side)
            self.walk.start(place + side * DISTANCES[0])
            return None
        except (Rejected, ArithmeticError):
            return at_the_data._replace(reason=self._why_it_stops(place, side, self._jets_before(place, side)))

    def _walk_on(self, side: int, target: Number) -> End:
        is_dear = self.curve.hidden and self.values.digits == SPECIAL_DIGITS
        self._stations_left = WALK_STEPS if not self.faults_only else DEAR_STATIONS if is_dear else GATE_STATIONS
        origin, crossed = self.walk.trail[0].place, None
        while True:
            found = self.walk.to(target, partial(self._is_done, side, origin))
            if fault := self._fault_on_the_trail(crossed, found):
                return fault
            last = self.walk.trail[-1]
            if found is None:
                return End(Reason.NO_END, target) if self._stations_left > 0 else End(Reason.UNKNOWN, last.place)
            spot, hit = found[0], [self.walk.parts[k] for k in found[1] if k < len(self.walk.parts)]
            crossed = End(Reason.SOLUTION_ENDS, spot, hit[0] if hit else None, last.hidden)
            if (reason := self._reason_to_stop(spot, side, hit)) is not None:
                return crossed._replace(reason=reason)
            origin = spot if any(part in self._switches for part in hit) else origin

    def _fault_on_the_trail(self, crossed: End | None, found: tuple[Number, list[int]] | None) -> End | None:
        """With decimals, the wrong sign of a root shows only at some distance from its zero."""
        if crossed is None or not self.curve.equations.radicands:
            return None
        try:
            for station in self.walk.trail:
                if found is None or abs(station.place - found[0]) > 1e-3:
                    self._examine(station)
        except Rejected:
            return crossed._replace(reason=Reason.ROOT_VANISHES)
        return None

    def _just_past(self, place: Number, side: int) -> Evaluation:
        return self.values.at({self.curve.x: [place + side * DISTANCES[1] * (1 + abs(place))]})

    def _enter_piece(self, here: Evaluation) -> bool:
        """Take the parts of the piece of the formula that holds at a point. False if there is none."""
        switches: list[sp.Expr] = []
        sides = [piece_at(side, here, switches) for side in self.solution.sides]
        if any(side.has(sp.nan) for side in sides):
            return False
        piece, moving = Solution(self.solution.space, tuple(sides), (), self.solution.parameter), self.curve.moving
        formulas, everywhere = sp.Tuple(*sides), dict.fromkeys([self.curve.x, *self.curve.hidden], ANYWHERE)
        self._switches = moving(switches)
        watched = [*self._switches, *moving(piece.along(radicand) for radicand in self.curve.equations.radicands)]
        parts = [part for part in moving([*critical_parts(formulas), *watched]) if not self._is_clear(part, everywhere)]
        # Between an implicit curve's logarithms, one that is infinite needs another, and the solution is singular.
        plain = formulas.replace(sp.log, sp.Id) if self.curve.hidden else formulas
        branching = moving(cuts(plain))
        # A complex radicand may cross its branch cut without being zero.
        crossings = [sp.im(part, evaluate=False) for part in branching if part in parts and is_complex(part, here)]
        self._sought = [part for part in parts if not self.faults_only or part in (*branching, *watched)] + crossings
        parts += crossings
        self.walk = Walk(self.curve, self.length, parts)
        return True

    def _is_clear(self, part: sp.Expr, ranges: dict[sp.Symbol, Range]) -> bool:
        """Whether a part shows no singular point in these ranges. Its poles are the zeros of other parts."""
        return not part.has(*WEIERSTRASS) and has_no_zero(part, ranges, self.values)

    def _is_done(self, side: int, origin: Number) -> bool:
        """Whether nothing more is to be found on this piece of the formula, which begins at ``origin``."""
        self._stations_left -= 1
        last, x = self.walk.trail[-1], self.curve.x
        behind = float(last.place - side * 1e-12 * (1 + abs(last.place)))  # Rounding must not pass over a zero.
        ahead = (behind, math.inf) if side > 0 else (-math.inf, behind)
        ranges = {x: ahead, **dict.fromkeys(self.curve.hidden, ANYWHERE)}
        self._sought = [
            part for part in self._sought if not self._is_clear(part, ranges) and not self._has_run_off(part)
        ]
        if self._stations_left <= 0 or self._has_passed_a_period(origin):
            return True
        return len(self.walk.trail) % 8 == 0 and self.walk.has_settled()

    def _has_passed_a_period(self, origin: Number) -> bool:
        """Of the parts that are sought, in the variable or in the parameter."""
        parts, first, last = sp.Tuple(*self._sought), self.walk.trail[0], self.walk.trail[-1]
        if not parts.has(*self.curve.hidden):
            length, way = self._period(parts, self.curve.x), last.place - origin
        elif self.faults_only and self.solution.parameter is not None and not parts.has(self.curve.x):
            length, way = self._period(parts, self.solution.parameter), last.hidden[0] - first.hidden[0]
        else:
            return False
        return length is not None and bool(abs(way) >= length)

    def _has_run_off(self, part: sp.Expr) -> bool:
        """Whether a part grows or decays so fast that one term rules it, with no singular point near."""
        place, first, last = self.walk.parts.index(part), self.walk.trail[0], self.walk.trail[-1]
        if abs(last.sizes[place] - first.sizes[place]) < RUNAWAY_BITS:
            return False
        return bool(min(last.reach(1), last.reach(-1)) > abs(last.place - first.place) / 1000)

    def _reason_to_stop(self, spot: Number, side: int, hit: list[sp.Expr]) -> Reason | None:
        """Why the walk ends at a singular point of these parts. If it does not, it is restarted beyond."""
        before, is_switch = self._jets_before(spot, side), any(part in self._switches for part in hit)
        if self.curve.hidden:
            if is_switch or not any(part in self._sought for part in hit):
                return Reason.STATED if is_switch else Reason.SOLUTION_ENDS
        elif is_switch and not self._enter_piece(self._just_past(spot, side)):
            return Reason.SOLUTION_ENDS if before and self._diverge(before) else Reason.STATED
        elif before and not self._diverge(before):
            try:
                if self.curve.equations.has_jumps:
                    self.walk.start(spot + side * DISTANCES[0])
                else:
                    self._cross(spot, side, before, room=1, may_bend=is_switch)
                return None
            except (Rejected, ArithmeticError) as error:
                logger.debug("the formula does not go on: %r", error)
        return self._why_it_stops(spot, side, before)

    def _jets_before(self, spot: Number, side: int) -> Jets:
        """None if they cannot be computed, as where an integral diverges."""
        try:
            return self._beside(spot, -side)
        except ArithmeticError:
            return []

    def _diverge(self, jets: Jets) -> bool:
        return any(diverges([jet[key] for jet in jets]) for key in self.curve.equations.symbols)

    def _why_it_stops(self, spot: Number, side: int, before: Jets) -> Reason:
        """At a point beyond which the formula is no continuation of the curve."""
        equations = self.curve.equations
        is_linear = isinstance(equations, Equation) and equations.is_linear
        if before and self._diverge(before) and not is_linear:
            return Reason.SOLUTION_ENDS
        if any(self._tends_to_zero(radicand, spot, side, before) for radicand in equations.radicands):
            return Reason.ROOT_VANISHES
        is_singular = any(self._tends_to_zero(part, spot, side, before) for part in singular_parts(equations))
        return Reason.SOLUTION_ENDS if is_singular else Reason.FORMULA_BREAKS

    def _tends_to_zero(self, expr: sp.Expr, spot: Number, side: int, before: Jets) -> bool:
        """For an expression in the jets, on the way to a singular point."""
        places = [spot - side * distance for distance in self._distances]
        if not expr.has(*self.curve.equations.symbols.values()):
            near = [self.values.at({self.curve.x: [place]}) for place in places]
        else:
            near = list(map(self.curve.on_the_jets, places, before))
        try:
            return bool(near) and self._vanishes([here.value(expr) for here in near], mp.zero)
        except ArithmeticError:
            return False  # It is a pole.
