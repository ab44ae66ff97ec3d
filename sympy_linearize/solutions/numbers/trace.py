"""An implicit or parametric solution, followed by analytic continuation.

At a station the formula gives the Taylor series of its hidden variables, by Newton's method on power series. They
converge up to the next singular point of the solution, and so reach across a turning point, where only the formula is
singular. There a root changes its sign, which ``sheets`` keeps track of. The differential equations are not used, but
to see that the curve still solves them, and that a state has come back.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...algebra import taylor
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import derived
from ...algebra.numeric import Number, bisected, mp
from ...algebra.taylor import Series
from ...jets.equations import Equations
from ...support.budget import check_clock
from ..gate.curve import Curve, Jet
from ..gate.sampling import Values
from ..solution import Solution
from .recurrence import Recurrence, Stretch
from .sheets import Sheets
from .start import Start

# Bear on correctness. The lengths of the series in Newton's steps, and the part of their radius that is used: its power
# 24 is the error of one step.
_LENGTHS, _REACH = (2, 3, 6, 12, 24), 0.32
# Bears on correctness. Relative to the place, the step at which a singular point is found.
_AT_THE_END = 1e-10


class _Station(NamedTuple):
    place: Number
    hidden: list[Series]
    heights: list[Series]
    nodes: list[Series]
    reach: Number


class Trace:
    """One side, 1 or -1, of a solution with these ``values``, from a ``place`` where its variables are ``hidden``.

    ``stretches`` are the polynomials found so far. It is over once it has an ``end``, or ``recurrence`` a period.
    """

    def __init__(self, solution: Solution, equations: Equations, values: Values, start: Start, side: int) -> None:
        sheets = Sheets(solution.variables)
        # Where a condition ends the formula, its continuation goes on, or stops solving the equations.
        plain = solution.unconditional().sides
        self._values = Evaluation(values, quadratures=False, digits=10)
        self._curve = Curve(replace(solution, sides=tuple(map(sheets.lifted, plain))), equations, self._values)
        self._nodes, self._side = sheets.nodes, side
        self._jacobian = [[derived(a - b, {z: sp.S.One}) for a, b in self._curve.sides] for z in self._curve.hidden]
        self._borders = [call.args[0] for call in equations.residuals.atoms(sp.Abs, sp.sign)]
        self._last = self._first_station(Evaluation(values), *start)
        self.origin, self._size = self._last.place, mp.inf
        self._is_real = all(self._values.is_real(c) for series in self._last.heights for c in series[:2])
        self.stretches: list[Stretch] = []
        self.recurrence = Recurrence(equations, self._values)
        self.end: Number | None = None
        self.is_at_a_border = False

    @property
    def place(self) -> Number:
        """How far it has come."""
        return self._last.place

    def _first_station(self, exact: Evaluation, place: Number, hidden: Sequence[Number]) -> _Station:
        """All is on its principal sheet there, and the integrals are computed."""
        principal = {
            symbol: [value] for node in self._nodes for symbol, value in ((node.sign, mp.one), (node.offset, mp.zero))
        }
        here = exact.at({**principal, self._curve.x: [place], **{z: [v] for z, v in zip(self._curve.hidden, hidden)}})
        return self._station(place, hidden, [here.value(node.principal) for node in self._nodes])

    def go_to(self, point: float) -> None:
        """Follow the curve past a point, or to its end. Short steps alone show none: a planet has them near its sun."""
        while not self.is_over and (point - self.place) * self._side >= 0:
            self.step()

    @property
    def is_over(self) -> bool:
        return self.end is not None or self.recurrence.period is not None

    def step(self) -> None:
        check_clock()
        last, scale = self._last, 1 + abs(self.place)
        size = min(last.reach, 1 + abs(self.place - self.origin), 4 * self._size)
        if (way := self._way_to_a_border(self._side * size)) is not None:
            self._cover(way)
            self.end, self.is_at_a_border = self.place + way, True
            return
        while size > _AT_THE_END * scale and (station := self._next(size)) is None:
            size *= 0.6
        if size <= _AT_THE_END * scale or station is None:
            self.end = self.place + self._side * size / _REACH
            return
        self._cover(self._side * size)
        self._last, self._size = station, size
        if self._is_real:
            self.recurrence.watch(self.stretches[-1])

    def _cover(self, way: Number) -> None:
        """Keep the polynomials of the last station, for this way from it."""
        if way:
            polynomials = [[complex(c * way**k) for k, c in enumerate(series)] for series in self._last.heights]
            self.stretches.append(Stretch(float(self.place), float(way), polynomials))

    def _way_to_a_border(self, way: Number) -> Number | None:
        """The part of a way after which an absolute value or a sign switches, and another formula would be needed."""
        if not self._borders:
            return None

        def signs(part: Number) -> list[bool]:
            here = self._curve.on_the_jets(self.place + part, self._jet(part))
            return [here.value(border).real > 0 for border in self._borders]

        beyond = signs(way)
        if signs(way * _AT_THE_END) == beyond:
            # The data may lie on the border, and the formula be that of the other side.
            return None if self.stretches or self._solves_equations(way) else mp.zero
        return bisected(lambda part: signs(part) == beyond, way)

    def _next(self, size: Number) -> _Station | None:
        """The station at this distance, unless it is too far or at a bad place."""
        last, way = self._last, self._side * size
        powers = [way**k for k in range(_LENGTHS[-1])]
        place, hidden = last.place + way, [mp.fdot(series, powers) for series in last.hidden]
        try:
            if (self._borders or self._curve.equations.radicands) and not self._solves_equations(way):
                return None
            station = self._station(place, hidden, [mp.fdot(series, powers) for series in last.nodes])
        except ArithmeticError:
            return None  # The formula is singular there.
        # At a turning point itself, a small error in the root is a large one in the place.
        is_turning = any(
            node.branch_value is not None and abs(series[0] - node.branch_value) < 0.03 * size * abs(series[1])
            for node, series in zip(self._nodes, station.nodes)
        )
        is_real = all(self._values.is_real(series[1]) for series in station.heights)
        return station if station.reach > size / 2.5 and not is_turning and is_real >= self._is_real else None

    def _jet(self, way: Number) -> Jet:
        """The unknowns and their derivatives, this far from the last station."""
        jet = {}
        for unknown, series in enumerate(self._last.heights):
            for order in range(self._curve.equations.highest + 1):
                jet[unknown, order] = mp.fdot(series, (way**k for k in range(len(series))))
                series = taylor.derivative(series)
        return jet

    def _solves_equations(self, way: Number) -> bool:
        return self._curve.is_solved_by(self.place + way, self._jet(way))

    def _station(self, place: Number, hidden: Sequence[Number], wanted: Sequence[Number]) -> _Station:
        """From nearly the values of the hidden variables, and of the nodes."""
        curve, sheet = self._curve, dict[sp.Symbol, Number]()
        point = {curve.x: place, **dict(zip(curve.hidden, hidden))}
        for node, value in zip(self._nodes, wanted):
            sheet |= node.sheet_nearest(value, self._values.at({z: [v] for z, v in (point | sheet).items()}))
        curve.evaluation = self._values.at({symbol: [value] for symbol, value in sheet.items()})
        # An integral has come along with the curve, and could not correct it.
        series = self._series(place, hidden if curve.formulas.has(sp.Integral) else curve.locate(place, hidden))
        here, length = curve.evaluation.at({curve.x: [place, mp.one], **dict(zip(curve.hidden, series))}), _LENGTHS[-1]
        heights = [taylor.padded(here.series(height, length), length) for height in curve.heights]
        nodes = [taylor.padded(here.series(node.value, length), length) for node in self._nodes]
        # Two digits of a root or an angle tell its sheet.
        radii = [_radius(one) * (1 if node.kind is sp.Integral else 2.4) for node, one in zip(self._nodes, nodes)]
        return _Station(place, series, heights, nodes, _REACH * min(*map(_radius, (*series, *heights)), *radii))

    def _series(self, place: Number, hidden: Sequence[Number]) -> list[Series]:
        """Those of the hidden variables. Each of Newton's steps doubles the number of terms that are right."""
        curve, found = self._curve, [[value] for value in hidden]
        for length in _LENGTHS:
            here = curve.evaluation.at({curve.x: [place, mp.one], **dict(zip(curve.hidden, found))})
            count = length - len(found[0])
            gaps = [gap[-count:] for gap in curve.gaps(here, length)]
            columns = [[here.series(slope, count) for slope in column] for column in self._jacobian]
            steepness = taylor.determinant(columns, count)
            for k, series in enumerate(found):
                minor = taylor.determinant([*columns[:k], gaps, *columns[k + 1 :]], count)
                found[k] = [*series, *(-c for c in taylor.quotient(minor, steepness, count))]
        return found


def _radius(series: Series) -> Number:
    """An estimate of the radius of convergence, from the later half of the terms beside the first three that vary."""
    sizes = [_logarithm(abs(c)) if c else None for c in series]
    first = [(j, size) for j, size in enumerate(sizes[:4]) if j and size is not None]
    first = first or [(j, size) for j, size in enumerate(sizes[: len(sizes) // 2]) if size is not None]
    later = [(k, size) for k, size in enumerate(sizes) if k >= len(sizes) // 2 and size is not None]
    exponents = [max(((low - high) / (k - j) for j, low in first), default=0) for k, high in later]
    return mp.mpf(2) ** min(exponents) if exponents else mp.inf


def _logarithm(size: Number) -> float:
    """To the base 2, for a number that may be beyond the range of floats."""
    mantissa, exponent = mp.frexp(size)
    return math.log2(mantissa) + exponent
