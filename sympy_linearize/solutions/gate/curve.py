"""A solution as a numerical curve, whether it is explicit, implicit or parametric."""

from collections.abc import Sequence

import sympy as sp

from ...algebra import taylor
from ...algebra.base_point import NumericSpan
from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, generic_number, mp
from ...algebra.taylor import Series
from ...jets.ode import Equation
from ...support.bounds import NEWTON_STEPS
from ..solution import Solution

_STEP = mp.mpf(10) ** -30
"""Of a difference quotient: special functions have twice as many digits."""


class Curve:
    """``height`` is ``y`` as a function of ``x`` and of a ``hidden`` variable, which makes ``relation`` zero."""

    def __init__(self, solution: Solution, equation: Equation, evaluation: Evaluation) -> None:
        self.equation, self.evaluation, self.constants = equation, evaluation, solution.constants
        self.x, y = solution.space.plane
        self.hidden = None if solution.is_explicit else solution.parameter or y
        self.height = y if self.hidden == y else solution.sides[1]
        self.sides = solution.sides if solution.parameter is None else (solution.sides[0], self.x)

    def relation(self, here: Evaluation, length: int) -> Series:
        left, right = (here.series(side, length) for side in self.sides)
        return taylor.padded(taylor.total([left, [-c for c in right]]), length)

    def _linearized(self, place: Number, hidden: Number) -> Series:
        assert self.hidden is not None
        return self.relation(self.evaluation.at({self.x: [place], self.hidden: [hidden, mp.one]}), 2)

    def locate(self, place: Number, guess: Number) -> Number:
        """The hidden variable at a value of ``x``, by Newton's method."""
        for _ in range(NEWTON_STEPS if self.hidden is not None else 0):
            gap, slope = self._linearized(place, guess)
            guess -= gap / slope
            if abs(gap / slope) <= self.evaluation.tolerance * (1 + abs(guess)):
                return guess
        if self.hidden is not None:
            raise ArithmeticError("found no point on the curve")
        return guess

    def around(self, place: Number, hidden: Number, length: int) -> Evaluation:
        """Series along the curve, in the distance from one of its points."""
        abscissa = {self.x: [place, mp.one]}
        if self.hidden is None:
            return self.evaluation.at(abscissa)
        slope, series = self._linearized(place, hidden)[1], [hidden]
        for order in range(1, length):
            here = self.evaluation.at({**abscissa, self.hidden: list(series)})
            series.append(-self.relation(here, order + 1)[order] / slope)
        return self.evaluation.at({**abscissa, self.hidden: series})

    def jet(self, here: Evaluation, length: int) -> list[Number]:
        return taylor.jet(here.series(self.height, length), length)

    def _variation(self, here: Evaluation, symbol: sp.Symbol, length: int) -> tuple[Series, Series]:
        """The partial derivatives of the height and of the relation."""
        value, *rest = here.series(symbol, length)
        moved = here.at({symbol: [value + _STEP, *rest]})

        def difference(after: Series, before: Series) -> Series:
            return [(a - b) / _STEP for a, b in zip(taylor.padded(after, length), taylor.padded(before, length))]

        rise = difference(moved.series(self.height, length), here.series(self.height, length))
        return rise, difference(self.relation(moved, length), self.relation(here, length)) if self.hidden else []

    def steepness(self, here: Evaluation, length: int) -> Series:
        """What is zero where the curve turns back in ``x``."""
        assert self.hidden is not None
        return self._variation(here, self.hidden, length)[1]

    def has_independent_constants(self, here: Evaluation, length: int) -> bool:
        """They are independent if the ways in which they move the curve are."""
        drift = taylor.quotient(*self._variation(here, self.hidden, length), length) if self.hidden else []
        span = NumericSpan[int](noise=_STEP * 10**8)
        for constant in self.constants:
            rise, gap = self._variation(here, constant, length)
            motion = taylor.total([rise, [-c for c in taylor.product(drift, gap, length)]]) if gap else rise
            if not span.add_numbers(dict(enumerate(taylor.jet(motion, length)))):
                return False
        return True

    def is_real(self, here: Evaluation) -> bool:
        """Whether the curve is real there, and so are the terms of the equation."""
        place, jet = here.value(self.x), self.jet(here, self.equation.order + 1)
        point = self.evaluation.at({self.x: [place], **{z.symbol: [v] for z, v in zip(self.equation.jets, jet)}})
        return all(map(here.is_real, [place, *jet, *map(point.value, sp.Add.make_args(self.equation.plain))]))

    def solves_equation(self, here: Evaluation) -> bool:
        place, jet = here.value(self.x), self.jet(here, self.equation.order + 1)
        try:
            return self._is_zero(self.equation.plain, place, jet)
        except ZeroDivisionError:
            # y'' = y'**2/y has the solutions of y*y'' = y'**2.
            return self._is_zero(self.equation.element.numerator.as_expr(), place, jet)

    def _is_zero(self, expr: sp.Expr, place: Number, jet: Sequence[Number]) -> bool:
        """Whether the value is small beside what a change of the jet by its own size would make of it."""
        shift, size, base = mp.mpf(10) ** -10, max(map(abs, jet)), self.evaluation.at({self.x: [place]})
        value, moved = (
            base.at(
                {z.symbol: [v + step * generic_number(str(k))] for k, (z, v) in enumerate(zip(self.equation.jets, jet))}
            ).value(expr)
            for step in (0, shift * size)
        )
        return bool(abs(value) <= base.tolerance * (abs(moved - value) / shift + base.tolerance))
