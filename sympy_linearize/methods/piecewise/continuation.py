"""An explicit solution, continued from one side of an equation to the next.

A walk along the solution finds the next crossing as a number, and that picks one of the closed forms for the zeros.
With symbols in it, this must come out the same for several values of them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import at_point
from ...algebra.masks import tidy_as_written
from ...algebra.numeric import Number, float_digits, mp, numeral
from ...algebra.readable import length
from ...jets.data import Data
from ...solutions.gate.curve import Curve
from ...solutions.gate.parts import critical_parts
from ...solutions.gate.places import closed_forms, is_at
from ...solutions.gate.sampling import sample_values
from ...solutions.gate.walk import Walk
from ...solutions.solution import Solution
from ...solutions.tidying.shortening import tidy
from ...solutions.values import exponentials, sign_at
from ...support.bounds import LONGEST_TO_RESCALE
from .side import Side, Solve

# Heuristic. From side to side, before the data and after them: an oscillation has no last one.
MOST_CROSSINGS = (2, 8)

_OFFSET = mp.mpf(10) ** -8


@dataclass(frozen=True)
class Piece:
    """A solution on its side from ``start`` to ``end``. With no ``end``, the side's condition has to tell."""

    side: Side
    solution: Solution
    start: sp.Expr
    end: sp.Expr | None = None
    crosses: bool = False
    """Whether it ends at a crossing, and not at a singular point or at infinity."""


class Continuation:
    """With ``decimals``, crossings are carried as numbers, since they would be rounded in the end."""

    def __init__(self, solve: Solve, sides: Sequence[Side], symbols: set[sp.Symbol], decimals: bool) -> None:
        self.solve, self.sides, self.decimals = solve, sides, decimals and not symbols
        base = sample_values(sorted(symbols, key=str), 0)
        signed = [symbol for symbol in base if symbol.is_nonnegative or symbol.is_nonpositive]
        others = ({**base, s: base[s] * factor} for s in base for factor in ((30, 1 / 30) if s in signed else (30, -1)))
        self.samples = [Evaluation(values) for values in (base, *others)]

    def signs(self, side: Side, solution: Solution, place: sp.Expr, direction: int) -> set[int]:
        """For each sample, whether the solution is on its side just past a place: 1 if so, 0 if on its border."""
        x, watched, found = solution.space.plane[0], side.along(solution), set()
        for sample in self.samples:
            try:
                here = sample.at({x: [sample.value(place) + direction * _OFFSET]})
                values = [here.real(expr) for expr in watched]
                found.add(min((int(mp.sign(v)) if abs(v) > sample.tolerance**1.5 else 0 for v in values), default=1))
            except ArithmeticError:
                found.add(-1)  # The solution does not go on in this direction.
        return found

    def pieces(self, first: Piece, direction: int) -> Iterator[Piece]:
        piece: Piece | None = first
        for _ in range(MOST_CROSSINGS[direction > 0] + 1):
            if piece is not None:
                piece = self.ended(piece, direction)
                yield piece
                piece = self._next(piece, direction) if piece.crosses else None

    def ended(self, piece: Piece, direction: int) -> Piece:
        x, watched = piece.solution.space.plane[0], piece.side.along(piece.solution)
        try:
            stops = [self._stop(piece, watched, sample, direction) for sample in self.samples]
        except ArithmeticError:
            return piece  # It could not be followed.
        if all(stop is None for stop in stops):
            return replace(piece, end=direction * sp.oo)
        found = [stop for stop in stops if stop is not None]
        if len(found) < len(stops) or len({crosses for *_, crosses in found}) > 1:
            return piece
        place, part, crosses = found[0]
        for zero in closed_forms([part], [x]):
            if all(is_at(zero, stop[0], sample) for stop, sample in zip(found, self.samples)):
                return replace(
                    piece, end=numeral(self.samples[0].real(zero)) if self.decimals else zero, crosses=crosses
                )
        return piece if len(found) > 1 else replace(piece, end=numeral(place, 30), crosses=crosses)

    def _stop(
        self, piece: Piece, watched: list[sp.Expr], sample: Evaluation, direction: int
    ) -> tuple[Number, sp.Expr, bool] | None:
        """The place at which the piece ends, an expression that is zero or infinite there, and whether it crosses."""
        curve = Curve(piece.solution, piece.side.equation, sample)
        walk = Walk(curve, parts=[*watched, *curve.moving(critical_parts(curve.formulas))])
        walk.start(sample.real(piece.start) + direction * _OFFSET)
        if (stop := walk.to(direction * mp.inf)) is None:
            return None
        place, parts = stop
        own = [k for k in parts if k >= len(watched)]
        return place, walk.parts[(own or parts)[0]], not own

    def _next(self, piece: Piece, direction: int) -> Piece | None:
        """There is none where friction holds the solution on the border, or where it may go on in several ways."""
        assert piece.end is not None
        jet = self._jet(piece, piece.end)
        if length(sp.Tuple(piece.end, *jet)) > LONGEST_TO_RESCALE:
            return None
        data = Data.initial(piece.end, jet)
        options = [
            Piece(side, solution, piece.end)
            for side in self.sides
            for solution in side.meeting(self.solve, data)
            if solution.is_explicit and self.signs(side, solution, piece.end, direction) == {1}
        ]
        return options[0] if len(options) == 1 else None

    def _jet(self, piece: Piece, place: sp.Expr) -> list[sp.Expr]:
        x, function, jet = piece.solution.space.plane[0], piece.solution.sides[1], []
        for order in range(piece.side.equation.order):
            value = tidy_as_written(at_point(exponentials(function.diff(x, order), x), {x: place}))
            value = value.replace(sp.log, lambda inner: sp.log(inner if inner.has(sp.Float) else tidy(inner)))
            if sign_at(value, {}) == 0:
                value = sp.S.Zero
            elif value.is_number and value.has(sp.Float):
                value = numeral(self.samples[0].real(value), min(map(float_digits, value.atoms(sp.Float))))
            jet.append(value)
        return jet
