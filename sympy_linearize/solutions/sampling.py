"""The numerical part of the check: the residual of a solution at sample points, by Taylor series."""

import sympy as sp

from ..algebra.base_point import NumericSpan, base_value
from ..algebra.derivation import Derivation
from ..algebra.element import AbstractField, Element
from ..algebra.expressions import substitute
from ..algebra.field import Field
from ..algebra.numeric import Number, from_sympy, generic_number, mp, to_sympy
from ..algebra.taylor import Taylor, derivative, product, quotient
from ..bounds import CHECK_SAMPLES
from ..errors import UndecidedError
from ..jets.ode import Equation
from .solution import Solution

_TOLERANCE = 1e-40


def _sample_value(symbol: sp.Symbol, sample: int) -> Number:
    """Positive values first, then either sign, then sizes far apart: a formula with roots holds in a region only."""
    size = 2 * generic_number(f"{symbol}{sample}") ** (1 if sample < 12 else 4)
    if symbol.is_positive or symbol.is_negative:
        return size if symbol.is_positive else -size
    return -size if sample > 2 and generic_number(f"{sample}{symbol}") < 0.55 else size


class Sampling:
    def __init__(self, equation: Equation, solution: Solution, general: bool) -> None:
        self.general, self.order, self.constants = general, equation.order, solution.constants
        self.x, self.jets = equation.func.args[0], [jet.symbol for jet in equation.jets]
        self.residual = equation.element.numerator.as_expr()
        self.parameter = solution.parameter or self.x
        self.curve = (
            [self.x, solution.sides[1]] if solution.is_explicit else solution.sides if solution.parameter else []
        )
        self.relation = sp.S.Zero if self.curve else solution.relation
        symbols = sp.Tuple(self.relation, *self.curve, self.residual).free_symbols
        self.symbols = sorted(symbols - set(self.jets[1:]), key=str)

    def holds(self) -> bool:
        outcomes = []
        for sample in range(CHECK_SAMPLES):
            values = {symbol: _sample_value(symbol, sample) for symbol in self.symbols}
            try:
                outcomes.append(self._at(values))
            except ZeroDivisionError:
                continue
            if outcomes.count(True) == 2:
                return True
        if False not in outcomes:
            raise UndecidedError("found no point at which the solution could be evaluated")
        return False

    def _at(self, values: dict[sp.Symbol, Number]) -> bool | None:
        frozen = None if self.curve else self._move_onto_curve(values)
        if frozen is False:
            return None
        field = self._field(values)
        constants, length = list(map(field.read, self.constants)), self.order + 1
        if self.curve:
            base, flow = list(map(field.read, self.curve)), Derivation(field, {field.read(self.parameter): 1})
        else:
            base, relation = [field.read(self.x), field.read(self.jets[0])], field.read(self.relation).numerator
            if frozen:
                self._fix_an_integral(relation)
            flow = Derivation(field, {base[0]: relation.diff(base[1]), base[1]: -relation.diff(base[0])})
        taylor = Taylor(flow)
        abscissa, *jet = (taylor.series(coordinate, length) for coordinate in base)
        for _ in range(self.order):
            jet.append(quotient(derivative(jet[-1]), derivative(abscissa)))
        numbers = {symbol: series[0] for symbol, series in zip([self.x, *self.jets], [abscissa, *jet])}
        if not self._satisfies_equation({**values, **numbers}, field):
            return False
        if not self.general:
            return True
        # The constants are independent if the ways in which they move the curve are.
        span = NumericSpan[int]()
        for constant in constants:
            if self.curve:
                across, up = (taylor.variation(coordinate, constant, length) for coordinate in base)
                variation = [a - b for a, b in zip(up, product(jet[1], across))]
            else:
                variation = taylor.series(relation.diff(constant), self.order)
            if not span.add_numbers(dict(enumerate(variation))):
                return False
        return len(constants) == self.order

    def _field(self, values: dict[sp.Symbol, Number]) -> Field:
        field = Field(verbatim=True)
        for symbol, value in values.items():
            field.read(symbol).kernel.value = value
        return field

    def _satisfies_equation(self, numbers: dict[sp.Symbol, Number], field: AbstractField) -> bool:
        other = self._field(numbers)
        residual = other.read(self.residual)
        # An arbitrary function or an integral has the value that the solution gave it.
        written = dict(zip([self.x, self.jets[0]], self.curve))
        for kernel in residual.kernels:
            if kernel.kind in ("arbitrary", "integral") and not kernel.expr.has(*self.jets[1:]):
                kernel.value = base_value(field.read(substitute(kernel.expr, written)))
        terms = [base_value(term) for term in residual.terms()]
        return bool(abs(mp.fsum(terms)) <= _TOLERANCE * max(map(abs, terms)) + _TOLERANCE**2)

    def _move_onto_curve(self, values: dict[sp.Symbol, Number]) -> bool | None:
        """Change one value so that the relation holds. True if an integral is to be changed instead."""
        if self.relation.has(sp.Integral) and not self.constants:
            return True

        def gap(symbol: sp.Symbol, value: Number) -> Number:
            if self.relation.has(sp.Integral, sp.core.function.AppliedUndef):
                field = self._field({**values, symbol: value})
                return base_value(field.read(self.relation))
            return from_sympy(self.relation.xreplace({s: to_sympy(v) for s, v in {**values, symbol: value}.items()}))

        for symbol in [*self.constants, self.jets[0], self.x]:
            points = [values[symbol], values[symbol] + 0.1]
            gaps = [gap(symbol, point) for point in points]
            while len(points) < 30 and None not in gaps and gaps[-1] != gaps[-2] and abs(points[-1]) < 100:
                points.append(points[-1] - gaps[-1] * (points[-1] - points[-2]) / (gaps[-1] - gaps[-2]))
                gaps.append(gap(symbol, points[-1]))
                if gaps[-1] is not None and abs(gaps[-1]) < _TOLERANCE**2 and abs(points[-1]) > 1e-6:
                    values[symbol] = points[-1]
                    return None
        return False

    def _fix_an_integral(self, relation: Element) -> None:
        for kernel in relation.kernels:
            if kernel.kind == "integral" and len(parts := relation.coefficients(kernel.element)) == 2:
                kernel.value = -base_value(parts[0] / parts[1])
                return
