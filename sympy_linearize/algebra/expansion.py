"""Exact series of SymPy expressions about a point, or about infinity.

The series are in the distance ``h`` from the centre, or in ``1/x``. A coefficient may hold ``log(h)``, and powers of
``h`` that are not whole. Those change more slowly than any whole power, so the terms keep their order. A function ``f``
of a series ``g`` is ``f(g(0))`` plus the integral of ``f'(g)*g'``, which serves all that SymPy can differentiate.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, reduce
from typing import cast

import sympy as sp
from sympy.core.function import AppliedUndef

from ..support.errors import UndecidedError
from . import laurent
from .base_point import base_value
from .derivation import Derivation
from .element import Element
from .evaluation import Evaluation
from .expressions import INFINITE, Point, at_point, integral_parts, substitute
from .laurent import Laurent
from .masks import Masks

# Heuristic. A series that has so many zeros in a row at its start is not followed further.
MOST_ZERO_TERMS = 64

_QUOTIENTS: dict[sp.FunctionClass, Callable[[sp.Expr], sp.Expr]] = {
    sp.tan: lambda z: sp.sin(z) / sp.cos(z),
    sp.cot: lambda z: sp.cos(z) / sp.sin(z),
    sp.sec: lambda z: 1 / sp.cos(z),
    sp.csc: lambda z: 1 / sp.sin(z),
    sp.coth: lambda z: sp.cosh(z) / sp.sinh(z),
    sp.csch: lambda z: 1 / sp.sinh(z),
    sp.sinc: lambda z: sp.sin(z) / z,
}


class NoSeriesError(UndecidedError):
    """An expression has no series of this kind at the centre."""


class Expansion:
    """Series in ``x`` about the ``centre``. ``given`` has those of other symbols, such as the jets of an unknown."""

    def __init__(self, x: sp.Symbol, centre: sp.Expr) -> None:
        self.x, self.centre, self.h, logarithm = x, centre, sp.Dummy("h"), sp.Dummy("log_h")
        self.masks = Masks(logarithm)
        self.field, self.log = self.masks.field, self.masks.read(logarithm)
        self.distance = 1 / x if centre.is_infinite else x - centre
        self.given: dict[sp.Expr, Laurent] = {self.h: laurent.monomial(self.field.one, 1)}
        self.fractional: dict[Element, sp.Expr] = {}
        """The symbols that stand for powers of ``h``, with the exponents."""
        self.inside_functions: set[sp.Symbol] = set()
        """The symbols of which a function has been taken. The field does not see them there."""
        self._known: dict[sp.Expr, Laurent] = {}
        self._made: list[Laurent] = []

    def of(self, expr: sp.Expr) -> Laurent:
        """The series of an expression in ``x`` and the given symbols."""
        return self._series(self.in_h(expr))

    def in_h(self, expr: sp.Expr) -> sp.Expr:
        return substitute(expr, {self.x: 1 / self.h if self.centre.is_infinite else self.centre + self.h})

    def write(self, coefficient: Element) -> sp.Expr:
        """A coefficient as a function of ``x``."""
        logarithm = -sp.log(self.x) if self.centre.is_infinite else sp.log(self.distance)
        meanings = {symbol.symbol: self.power_of_h(exponent) for symbol, exponent in self.fractional.items()}
        return self.masks.write(coefficient).xreplace({self.log.symbol: logarithm, **meanings})

    def power_of_h(self, exponent: sp.Expr | int) -> sp.Expr:
        return self.x**-exponent if self.centre.is_infinite else self.distance**exponent

    def is_zero(self, coefficient: Element) -> bool:
        return self.masks.is_zero(coefficient)

    def lowest_power(self, series: Laurent, bound: int | None = None) -> int | None:
        """That of the first term; ``None`` if there is none below the bound, or for a long way."""
        powers = series.powers_below(series.start + MOST_ZERO_TERMS if bound is None else bound)
        return next((k for k in powers if not self.is_zero(series[k])), None)

    def is_plain(self, coefficient: Element) -> bool:
        """Whether it is free of ``log(h)`` and of powers of ``h``."""
        return not coefficient.depends_on(self.log, *self.fractional)

    def derivative(self, series: Laurent, fraction: sp.Expr = sp.S.Zero) -> Laurent:
        """That by ``x`` of ``h**fraction*series``, without that factor.

        The symbols for the powers that its coefficients hold must have been made.
        """
        rates = {symbol: symbol * self.masks.read(exponent) for symbol, exponent in self.fractional.items()}
        by_log = Derivation(self.field, {self.log: 1, **rates})
        sign, shift = (-1, 1) if self.centre.is_infinite else (1, -1)
        offset = self.masks.read(fraction)
        scaled = Laurent(
            self.field, series.start, lambda k: sign * ((k + offset) * series[k] + by_log(series[k])), series.end
        )
        return self.kept(laurent.shifted(scaled, shift))

    def kept(self, series: Laurent) -> Laurent:
        """The series itself, which ``put`` will keep up to date."""
        self._made.append(series)
        return series

    def put(self, symbol: Element, value: Element) -> None:
        """Give a symbol its value in all coefficients that have been computed."""
        for series in self._made:
            for place, coefficient in enumerate(series.known):
                if coefficient.used and coefficient.depends_on(symbol):
                    series.known[place] = coefficient.subs({symbol: value})

    def _series(self, expr: sp.Expr) -> Laurent:
        if expr not in self._known:
            self._known[expr] = self.given.get(expr) or self.kept(self._computed(expr))
        return self._known[expr]

    def _computed(self, expr: sp.Expr) -> Laurent:
        if not expr.has(*self.given):
            return laurent.monomial(self.masks.read(expr))
        if expr.is_Add:
            return laurent.total(list(map(self._series, expr.args)))
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp < 0):
            return self._product(sp.Mul.make_args(expr))
        if expr.is_Pow:
            return self._power(expr)
        if expr.func in _QUOTIENTS:
            return self._series(_QUOTIENTS[expr.func](expr.args[0]))
        if isinstance(expr, sp.log):
            lowest, unit = self._unit(expr.args[0])
            value = self._value_of(sp.log(self._constant_term(unit))) + lowest * self.log
            slope = self._logarithmic_derivative(unit)
            return laurent.antiderivative(lambda: slope, value)
        if isinstance(expr, sp.Abs | sp.sign | sp.Heaviside | sp.DiracDelta | sp.Piecewise | sp.floor | sp.ceiling):
            return self._series(self._piece(expr))
        return self._function(expr)

    def _product(self, factors: tuple[sp.Expr, ...]) -> Laurent:
        """Dividing last keeps the work linear where the numerator and the denominator are polynomials."""
        divisors = [f for f in factors if f.is_Pow and f.exp.is_Integer and f.exp < 0 and f.has(*self.given)]
        above = [self._series(factor) for factor in factors if factor not in divisors]
        found = reduce(lambda a, b: self.kept(laurent.product(a, b)), above or [laurent.monomial(self.field.one)])
        for divisor in divisors:
            found = self.kept(laurent.quotient(found, self._from_its_first_term(1 / divisor)))
        return found

    def _from_its_first_term(self, expr: sp.Expr) -> Laurent:
        series = self._series(expr)
        if (lowest := self.lowest_power(series)) is None or not self.is_plain(series[lowest]):
            raise self._lacking(1 / expr)
        return self.kept(laurent.from_power(series, lowest))

    def _unit(self, expr: sp.Expr) -> tuple[int, Laurent]:
        """``k``, and the series of ``expr/h**k``, which has a constant term."""
        series = self._from_its_first_term(expr)
        return series.start, self.kept(laurent.shifted(series, -series.start))

    def _logarithmic_derivative(self, unit: Laurent) -> Laurent:
        return self.kept(laurent.quotient(self.kept(laurent.derivative(unit)), unit))

    def _power(self, power: sp.Expr) -> Laurent:
        base, exponent = power.args
        if exponent.has(*self.given):
            return self._series(sp.exp(exponent * sp.log(base), evaluate=False))
        if exponent.is_Integer and base == self.h:
            return laurent.monomial(self.field.one, int(exponent))
        if exponent.is_Integer:
            half = self._series(base ** (exponent // 2))
            return laurent.product(half, self._series(base ** (exponent - exponent // 2)))
        lowest, unit = self._unit(base)
        if lowest and (lowest * exponent).is_Integer and not self.centre.is_infinite:
            raise self._lacking(power)  # Like the root of a square, it has another series on each side.
        rate = self._logarithmic_derivative(unit)
        weight = laurent.monomial(self.masks.read(exponent))
        slope = cache(lambda: self.kept(laurent.product(self.kept(laurent.product(weight, rate)), of_unit)))
        of_unit = self.kept(laurent.antiderivative(slope, self._value_of(self._constant_term(unit) ** exponent)))
        return laurent.product(self._general_power(lowest * exponent), of_unit)

    def _general_power(self, exponent: sp.Expr) -> Laurent:
        whole = whole_part(exponent)
        if (rest := sp.expand_mul(exponent - whole)) == 0:
            return laurent.monomial(self.field.one, whole)
        symbol = next((known for known, own in self.fractional.items() if own == rest), None) or self.field.dummy("h")
        self.fractional[symbol] = rest
        return laurent.monomial(symbol, whole)

    def _constant_term(self, series: Laurent) -> sp.Expr:
        return self.masks.restore(series[0].as_expr())

    def _value_of(self, value: sp.Expr) -> Element:
        """That of a function at the centre."""
        self.inside_functions |= value.free_symbols
        return self.masks.read(value)

    def _at_the_centre(self, expr: sp.Expr) -> sp.Expr:
        series = self._series(expr)
        if self.lowest_power(series, 0) is not None or series[0].depends_on(*self.fractional):
            raise self._lacking(expr)
        return self._constant_term(series)

    def _function(self, call: sp.Expr) -> Laurent:
        """Its arguments become symbols, by which SymPy differentiates it."""
        places = {argument: sp.Dummy() for argument in self._arguments(call)}
        formula = call.xreplace(places) if isinstance(call, sp.Function) else substitute(call, cast(Point, places))
        back: Point = {symbol: argument for argument, symbol in places.items()}
        try:
            value = at_point(formula, {symbol: self._at_the_centre(argument) for argument, symbol in places.items()})
        except NoSeriesError:
            raise self._lacking(call) from None
        if value.has(*INFINITE):
            raise self._lacking(call)

        @cache
        def slope() -> Laurent:
            terms = []
            for argument, symbol in places.items():
                outer = self._series(substitute(formula.diff(symbol), back))
                if self.lowest_power(outer, 0) is not None:
                    raise self._lacking(call)
                moving = self.kept(laurent.derivative(self.kept(laurent.from_power(self._series(argument), 0))))
                terms.append(self.kept(laurent.product(self.kept(laurent.from_power(outer, 0)), moving)))
            return self.kept(laurent.total(terms))

        return laurent.antiderivative(slope, self._value_of(value))

    def _arguments(self, call: sp.Expr) -> list[sp.Expr]:
        if isinstance(call, sp.Integral) and len(integral_parts(call)[2]) < 2:
            raise UndecidedError("an indefinite integral has no one series; give it a lower bound")
        if isinstance(call, sp.Function) and not isinstance(call, AppliedUndef):
            return [argument for argument in dict.fromkeys(call.args) if argument.has(*self.given)]
        return [symbol for symbol in self.given if symbol in call.free_symbols]

    def _piece(self, switch: sp.Expr) -> sp.Expr:
        """What a function with steps is near the centre."""
        if isinstance(switch, sp.Piecewise):
            relations = switch.atoms(sp.Lt, sp.Le, sp.Gt, sp.Ge)
            piece = switch.xreplace({one: one.func(self._sign(one.lhs - one.rhs, switch), 0) for one in relations})
            if piece == switch or piece is sp.nan:
                raise self._lacking(switch)
            return piece
        inner, *others = switch.args
        if isinstance(switch, sp.floor | sp.ceiling):
            whole = switch.func(self._at_the_centre(inner))
            self._sign(inner - whole, switch)
            return whole
        sign = self._sign(inner, switch)
        return sign * inner if isinstance(switch, sp.Abs) else switch.func(sign, *others)

    def _sign(self, expr: sp.Expr, switch: sp.Expr) -> int:
        if (value := self._at_the_centre(expr)).is_positive or value.is_negative:
            return 1 if value.is_positive else -1
        if value.is_number and not self.is_zero(self.masks.read(value)) and value.is_real:
            return 1 if base_value(self.masks.read(value)).real > 0 else -1
        raise self._lacking(switch)

    def _lacking(self, expr: sp.Expr) -> NoSeriesError:
        shown = substitute(expr, {self.h: self.distance})
        what = "the equation" if shown.has(*self.given) else str(shown)
        return NoSeriesError(f"{what} has no power series at {self.x} = {self.centre}")


def whole_part(exponent: sp.Expr) -> int:
    """The whole power that the term ``h**exponent`` counts as. The symbols of the exponent count as zero."""
    number = exponent
    if not exponent.is_number:
        number = sp.expand_mul(exponent).as_independent(*exponent.free_symbols, as_Add=True)[0]
    if number.is_Rational:
        return int(sp.floor(number))
    return int(sp.floor(sp.Float(Evaluation().value(number).real) + 1e-12))
