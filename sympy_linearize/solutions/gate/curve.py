"""A solution as a numerical curve, for any number of unknowns, whether it is explicit, implicit or parametric."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain

import sympy as sp

from ...algebra import taylor
from ...algebra.base_point import NumericSpan
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import derived
from ...algebra.numeric import Number, generic_number, mp
from ...algebra.taylor import Series
from ...jets.equations import Equations
from ...support.bounds import NEWTON_STEPS
from ..solution import Solution

Jet = dict[tuple[int, int], Number]
"""The values of the unknowns and their derivatives, by the number of the unknown and the order."""

# Bears on correctness: the step of a difference quotient. Special functions have twice as many digits.
_STEP = mp.mpf(10) ** -30


class Curve:
    """The ``heights`` are the unknowns, as functions of ``x`` and of some ``hidden`` variables.

    Those are the parameter, or the unknowns of an implicit solution. On the curve the ``sides`` agree in pairs.
    """

    def __init__(self, solution: Solution, equations: Equations, evaluation: Evaluation) -> None:
        self.equations, self.evaluation, self.constants = equations, evaluation, solution.constants
        self.x = solution.space.plane[0]
        self.hidden: list[sp.Symbol] = []
        self.heights: Sequence[sp.Expr] = solution.sides[1::2]
        self.sides: list[tuple[sp.Expr, sp.Expr]] = []
        if solution.parameter is not None:
            self.hidden, self.heights = [solution.parameter], solution.sides[1:]
            self.sides = [(solution.sides[0], self.x)]
        elif not solution.is_explicit:
            self.heights = self.hidden = solution.space.unknowns
            self.sides = solution.pairs

    @cached_property
    def formulas(self) -> sp.Tuple:
        return sp.Tuple(*self.heights, *chain.from_iterable(self.sides))

    def name_of(self, place: Number) -> str:
        """A place as a rejection states it."""
        return f"{self.x} = {mp.nstr(mp.chop(place.real, 1e-12), 6)}"

    def moving(self, exprs: Iterable[sp.Expr]) -> list[sp.Expr]:
        """Those of the expressions that change along the curve, each once."""
        return [expr for expr in dict.fromkeys(exprs) if expr.has(self.x, *self.hidden)]

    def gaps(self, here: Evaluation, length: int) -> list[Series]:
        """The series of each left side less its right side."""
        pairs = ((here.series(left, length), here.series(right, length)) for left, right in self.sides)
        return [taylor.padded(taylor.difference(left, right), length) for left, right in pairs]

    def slopes(self, here: Evaluation, symbol: sp.Symbol) -> list[Number]:
        """The derivatives of the gaps by one symbol, at a point."""
        if symbol in self.hidden:
            return [gap[1] for gap in self.gaps(here.at({symbol: [here.value(symbol), mp.one]}), 2)]
        # A constant may stand inside an integral, where series cannot follow it.
        return [gap[0] for gap in self._variation_of_the_gaps(here, symbol, 1)]

    def onto(
        self, start: Evaluation, symbols: Sequence[sp.Symbol], farthest: Number = mp.inf, most_steps: int = NEWTON_STEPS
    ) -> Evaluation:
        """The point of the curve that Newton's method reaches by changing one symbol for each gap."""
        values = list(map(start.value, symbols))
        for _ in range(most_steps):
            here = start.at({symbol: [value] for symbol, value in zip(symbols, values)})
            steps = _solved([self.slopes(here, symbol) for symbol in symbols], [gap[0] for gap in self.gaps(here, 1)])
            values = [value - step for value, step in zip(values, steps)]
            if (size := max(map(abs, values))) > farthest:
                break
            if max(map(abs, steps)) <= start.tolerance * (1 + size):
                return start.at({symbol: [value] for symbol, value in zip(symbols, values)})
        raise ArithmeticError("found no point on the curve")

    def _at(self, place: Number, hidden: Sequence[Number]) -> Evaluation:
        return self.evaluation.at({self.x: [place], **{z: [value] for z, value in zip(self.hidden, hidden)}})

    def locate(self, place: Number, guess: Sequence[Number], is_close: bool = False) -> list[Number]:
        """The hidden variables at a value of ``x``, from a guess. One that should be close is given up sooner."""
        if not self.hidden:
            return []
        found = self.onto(self._at(place, guess), self.hidden, most_steps=NEWTON_STEPS // (3 if is_close else 1))
        return list(map(found.value, self.hidden))

    def around(self, place: Number, hidden: Sequence[Number], length: int) -> Evaluation:
        """Series along the curve, in the distance from one of its points."""
        series = {self.x: [place, mp.one], **{z: [value] for z, value in zip(self.hidden, hidden)}}
        point = self._at(place, hidden)
        columns = [self.slopes(point, z) for z in self.hidden]
        for order in range(1, length if self.hidden else 0):
            gaps = self.gaps(self.evaluation.at(series), order + 1)
            steps = _solved(columns, [gap[order] for gap in gaps])
            series |= {z: [*series[z], -step] for z, step in zip(self.hidden, steps)}
        return self.evaluation.at(series)

    def jet(self, here: Evaluation, length: int) -> Jet:
        return _as_jet([here.series(height, length) for height in self.heights], length)

    @cached_property
    def _slopes(self) -> list[sp.Expr]:
        return [derived(height, {self.x: sp.S.One}) for height in self.heights]

    def derivatives(self, here: Evaluation, length: int) -> list[Number]:
        """The jet less the values, which it may be dear to integrate."""
        if self.hidden or not self.formulas.has(sp.Integral) or self.formulas.has(sp.Piecewise):
            return [value for (_, order), value in self.jet(here, length).items() if order]
        return [value for slope in self._slopes for value in taylor.jet(here.series(slope, length - 1), length - 1)]

    def _variation(self, here: Evaluation, symbol: sp.Symbol, length: int, exprs: Iterable[sp.Expr]) -> list[Series]:
        """The partial derivatives of some expressions."""
        value, *rest = here.series(symbol, length)
        moved = here.at({symbol: [value + _STEP, *rest]})

        def quotient(expr: sp.Expr) -> Series:
            # Term by term, as one that does not change may be larger than the others by more than all the digits.
            terms = [term for term in sp.Add.make_args(expr) if term.has(symbol)]
            changes = [taylor.difference(moved.series(term, length), here.series(term, length)) for term in terms]
            return [change / _STEP for change in taylor.padded(taylor.total(changes), length)]

        return list(map(quotient, exprs))

    def _variation_of_the_gaps(self, here: Evaluation, symbol: sp.Symbol, length: int) -> list[Series]:
        sides = self._variation(here, symbol, length, chain.from_iterable(self.sides))
        return list(map(taylor.difference, sides[::2], sides[1::2]))

    def steepness(self, here: Evaluation, length: int) -> Series:
        """What is zero where the curve turns back in ``x``: the Jacobian of the gaps by the hidden variables."""
        return taylor.determinant([self._variation_of_the_gaps(here, z, length) for z in self.hidden], length)

    def has_independent_constants(self, here: Evaluation) -> bool:
        """They are independent if the ways in which they move the initial values of the curve are."""
        length, span = max(self.equations.highest, 1), NumericSpan[tuple[int, int]](noise=_STEP * 10**8)
        by_hidden = [self._variation(here, z, length, self.heights) for z in self.hidden]
        columns = [self._variation_of_the_gaps(here, z, length) for z in self.hidden]
        steepness = taylor.determinant(columns, length)
        for constant in self.constants:
            motion = self._variation(here, constant, length, self.heights)
            gaps = self._variation_of_the_gaps(here, constant, length)
            # The hidden variables move too, by Cramer's rule, so that the gaps stay zero.
            for place, rises in enumerate(by_hidden):
                minor = taylor.determinant([*columns[:place], gaps, *columns[place + 1 :]], length)
                drift = taylor.quotient(minor, steepness, length)
                motion = [
                    taylor.difference(own, taylor.product(rise, drift, length)) for own, rise in zip(motion, rises)
                ]
            if not span.add_numbers(_as_jet(motion, length)):
                return False
        return True

    def on_the_jets(self, place: Number, jet: Jet) -> Evaluation:
        """The values in which the equations are evaluated."""
        return self.evaluation.at({self.x: [place], **{z: [jet[key]] for key, z in self.equations.symbols.items()}})

    def is_real(self, here: Evaluation) -> bool:
        """Whether the curve is real there, and so are the terms of the equations."""
        place, jet = here.value(self.x), self.jet(here, self.equations.highest + 1)
        terms = (term for residual in self.equations.residuals for term in sp.Add.make_args(residual))
        return all(map(here.is_real, [place, *jet.values(), *map(self.on_the_jets(place, jet).value, terms)]))

    def solves_equations(self, here: Evaluation) -> bool:
        return self.is_solved_by(here.value(self.x), self.jet(here, self.equations.highest + 1))

    def is_solved_by(self, place: Number, jet: Jet) -> bool:
        try:
            return self._are_zero(self.equations.residuals, place, jet)
        except ZeroDivisionError:
            # y'' = y'**2/y has the solutions of y*y'' = y'**2.
            return self._are_zero(self.equations.numerators, place, jet)

    def _are_zero(self, exprs: sp.Tuple, place: Number, jet: Jet) -> bool:
        """Whether each value is small beside what a change of the jet by its own size would make of it."""
        shift, size = mp.mpf(10) ** -10, max(map(abs, jet.values()))
        changed = {key: value + shift * size * generic_number(str(k)) for k, (key, value) in enumerate(jet.items())}
        here, moved = self.on_the_jets(place, jet), self.on_the_jets(place, changed)
        pairs = ((here.value(expr), moved.value(expr)) for expr in exprs)
        return all(abs(gap) <= here.tolerance * (abs(other - gap) / shift + here.tolerance) for gap, other in pairs)


def _as_jet(series: Sequence[Series], length: int) -> Jet:
    return {(k, order): value for k, one in enumerate(series) for order, value in enumerate(taylor.jet(one, length))}


def _solved(columns: list[list[Number]], target: list[Number]) -> list[Number]:
    """The weights with which the columns add up to the target."""
    if len(target) == 1:
        return [target[0] / columns[0][0]]
    return list(mp.lu_solve(mp.matrix(columns).T, mp.matrix(target)))
