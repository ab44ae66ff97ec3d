"""Rational arithmetic on formulas whose functions are to stay as they are written."""

import sympy as sp

from ..support.bounds import LARGEST_GROWTH
from ..support.budget import attempt
from .base_point import base_value
from .element import Element
from .evaluation import Evaluation
from .field import Field
from .numeric import Number, Numeral, generic_value, mp
from .readable import length, readable

# Heuristic, in units of work. Looking for a shorter form of a solution with data: a result that takes more is no
# shorter.
TIDY_WORK = 1e5


class Masks:
    """A field in which each function call, power and decimal is a symbol, unless it holds a ``visible`` symbol.

    A field would multiply ``sin(51)`` out in ``sin(1)``, and take ``exp(-800)`` out of ``exp(x - 800)``. The
    relations that are lost here are made up for by testing for zero numerically. Square roots of constants keep
    theirs; the symbols that are ``moving`` are no constants.

    >>> from sympy import exp
    >>> from sympy.abc import x
    >>> masks = Masks()
    >>> masks.write(masks.read((x*exp(x - 800) + x)/x))
    exp(x - 800) + 1
    """

    def __init__(self, *visible: sp.Expr, moving: tuple[sp.Expr, ...] = ()) -> None:
        self.field, self._visible, self._moving = Field(verbatim=True), visible, moving
        self.hidden: dict[sp.Symbol, sp.Expr] = {}
        self._masks: dict[sp.Expr, sp.Expr] = {}
        self._evaluation = Evaluation()

    def hide(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Symbol or expr.is_Rational or expr is sp.I:
            return expr
        if expr not in self._masks:
            self._masks[expr] = self._hidden_form(expr)
        return self._masks[expr]

    def _hidden_form(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
            return expr.func(*map(self.hide, expr.args))
        if expr.has(*self._visible):
            plain = isinstance(expr, sp.Function | sp.Pow) and all(isinstance(a, sp.Expr) for a in expr.args)
            return expr.func(*map(self.hide, expr.args)) if plain and not expr.has(sp.Integral) else expr
        base, exponent = expr.as_base_exp()
        is_square_root = exponent.is_Rational and exponent.q == 2 and base is not sp.E
        if is_square_root and not base.has(*self._moving, sp.S.Half) and self.hide(base) == base:
            return expr
        # A decaying exponential must not come back as a quotient of growing ones, which overflow.
        is_decay = base is sp.E and (expr.has(*self._moving) or exponent.as_coeff_Add()[0] < -LARGEST_GROWTH)
        if exponent.could_extract_minus_sign() and not is_decay:
            return 1 / self.hide(base**-exponent)
        if exponent.is_Rational and exponent.p > 1 and base is not sp.E and not base.is_Rational:
            return self.hide(base ** sp.Rational(1, exponent.q)) ** exponent.p
        return self.whole(expr)

    def whole(self, expr: sp.Expr) -> sp.Symbol:
        """One new symbol for all of an expression."""
        symbol = sp.Dummy(f"mask{len(self.hidden):03}")
        self.hidden[symbol] = expr
        self.field.read(symbol).kernel.evaluate = lambda: self._value(expr)
        return symbol

    def _value(self, expr: sp.Expr) -> Number | None:
        try:
            value = self._evaluation.value(expr)
        except ArithmeticError:
            return None  # It gets a generic one.
        # A sine or a Bessel function may be zero to within rounding. An exponential is just small.
        vanishes = (
            not isinstance(expr, sp.exp | sp.Pow | sp.Float | Numeral) and abs(value) < self._evaluation.tolerance**1.5
        )
        return mp.zero if vanishes else value

    def read(self, expr: sp.Expr) -> Element:
        return self.field.read(self.hide(expr))

    def restore(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace(self.hidden)

    def write(self, element: Element) -> sp.Expr:
        return self.restore(readable(element))

    def is_zero(self, element: Element) -> bool:
        """For generic symbols. That it is not zero is certain."""
        if not element or not self.hidden:
            return not element
        terms = element.numerator.terms()
        if not self._cancel(list(map(base_value, terms))):
            return False
        if not any(expr.has(sp.Abs, sp.sign) for expr in self.hidden.values()):
            return True
        written = sp.Tuple(*(self.restore(term.as_expr()) for term in terms))
        mirrored = Evaluation({s: -generic_value(s) for s in written.free_symbols if s.is_positive is None})
        return self._cancel(list(map(mirrored.value, written)))

    def _cancel(self, terms: list[Number]) -> bool:
        return bool(abs(mp.fsum(terms)) <= max(map(abs, terms)) * self._evaluation.tolerance**1.5)


def tidy_as_written(expr: sp.Expr, *variables: sp.Expr) -> sp.Expr:
    """A shorter form, if rational arithmetic gives one without looking into any function."""
    masks = Masks(moving=variables)
    hidden = masks.hide(expr)
    shorter = attempt("tidying", TIDY_WORK, lambda: readable(masks.field.read(hidden)))
    if shorter is None or shorter == hidden or length(shorter) > 2 * length(hidden):
        return expr
    return min(masks.restore(shorter), expr, key=length)
