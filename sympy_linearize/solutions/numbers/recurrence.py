"""Whether a curve has come back to the state that it started in, so that the rest of it repeats the first period.

The state is what the equations depend on. A variable in which they are periodic counts as a point of a circle, so
an angle may have gained whole turns.
"""

import math
from typing import NamedTuple

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import bisected
from ...algebra.shape import period
from ...jets.equations import Equations

# Bears on correctness: the gap between two states that count as one, relative to how far the curve has been away.
_SAME_STATE = 1e-9


class Stretch(NamedTuple):
    """From ``start`` on over a ``width``, which may be negative, each unknown is a polynomial in the part covered."""

    start: float
    width: float
    polynomials: list[list[complex]]

    def derivative(self, unknown: int, order: int, part: float) -> float:
        terms = (
            c.real * math.perm(k, order) * part ** (k - order)
            for k, c in enumerate(self.polynomials[unknown])
            if k >= order
        )
        return math.fsum(terms) / self.width**order


class Recurrence:
    """It is shown one stretch after another. Once it has the ``period``, ``gains`` has what each unknown adds in it."""

    def __init__(self, equations: Equations, values: Evaluation) -> None:
        residuals, symbols = equations.residuals, equations.symbols
        tops = {unknown: order for (unknown, order), symbol in symbols.items() if residuals.has(symbol)}
        self._turn = period(residuals, equations.space.plane[0], values)
        self._turns = {
            (unknown, order): None if order else period(residuals, symbol, values)
            for (unknown, order), symbol in symbols.items()
            if order < max(tops.get(unknown, 0), 1)
        }
        self._first: Stretch | None = None
        self._start, self._heading, self._farthest = list[float](), list[float](), 0.0
        self.period: float | None = None
        self.gains: list[float] = []

    def _state(self, stretch: Stretch, part: float) -> list[float]:
        values = [(stretch.derivative(*key, part), turn) for key, turn in self._turns.items()]
        state = []
        for value, turn in [(stretch.start + part * stretch.width, self._turn), *values]:
            if turn is None:
                state.append(value)
            elif turn:
                state += [wave(2 * math.pi * value / float(turn)) for wave in (math.cos, math.sin)]
        return state

    def _advance(self, stretch: Stretch, part: float) -> float:
        """How far the state is ahead of the start, in the direction in which it left."""
        return sum((a - b) * rate for a, b, rate in zip(self._state(stretch, part), self._start, self._heading))

    def watch(self, stretch: Stretch) -> None:
        if self._turn is None or not all(
            math.isfinite(abs(c)) and abs(c) < 1e100 for one in stretch.polynomials for c in one
        ):
            return
        if self._first is None:
            self._first, self._start = stretch, self._state(stretch, 0)
            self._heading = [a - b for a, b in zip(self._state(stretch, 1e-3), self._start)]
        self._farthest = max(self._farthest, math.dist(self._state(stretch, 1), self._start))
        if not self._advance(stretch, 0.0) < 0 <= self._advance(stretch, 1.0):
            return
        back = bisected(lambda part: self._advance(stretch, part) >= 0, 1.0)
        if math.dist(self._state(stretch, back), self._start) < _SAME_STATE * self._farthest:
            self.period = stretch.start + back * stretch.width - self._first.start
            unknowns = range(len(stretch.polynomials))
            self.gains = [stretch.derivative(k, 0, back) - self._first.derivative(k, 0, 0) for k in unknowns]
