"""Sums, products and powers, by recursive descent. What has two readings is refused."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import sympy as sp

from ...algebra.size import check_digits, checked_power
from ...support.budget import check_clock, current_limits, refuse
from .cursor import Cursor
from .names import Names
from .tokens import Token, describe
from .vocabulary import CONSTANTS

_STARTS_FACTOR = ("name", "function", "constant", "operator", "(", "{", "÷")


class Arithmetic(Cursor, ABC):
    def __init__(self, tokens: list[Token], names: Names) -> None:
        super().__init__(tokens)
        self.names, self._depth, self._in_bars = names, 0, False
        self._brackets: dict[int, list[sp.Expr]] = {}

    @abstractmethod
    def postfix(self) -> sp.Expr:
        """An atom with the primes that follow it."""

    @abstractmethod
    def worded(self, token: Token) -> sp.Expr:
        """What starts with this name, function or operator."""

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while sign := self.accept("+", "-"):
            terms.append(self.product() if sign.kind == "+" else -self.product())
        return sp.Add(*terms)

    def product(self) -> sp.Expr:
        factors = [self.signed()]
        while True:
            if slash := self.accept("/"):
                divisor = self._divisor(self.signed)
                self._refuse_open_divisor(factors[-1], divisor, slash)
                factors.append(self.raised(divisor, sp.S.NegativeOne, slash))
            elif self.accept("*"):
                factors.append(self.signed())
            elif self.sees("(1)E", "(9)E") and self.next.spaced:
                raise self.error("this may be a factor or the number of the equation; write * or leave it out")
            elif self.sees_factor() or (self.next.kind == "number" and self.names.dialect.is_mathematica):
                factors.append(self.power())
            else:
                return sp.Mul(*factors)

    def sees_factor(self) -> bool:
        return self.next.kind in _STARTS_FACTOR or (self.next.kind == "|" and not self._in_bars)

    def _divisor(self, read: Callable[[], sp.Expr]) -> sp.Expr:
        start = self.at + self.sees("(", "{")
        stands_alone = self.shape.startswith("nn", start) and (start == self.at or self.shape[start + 2] not in "+-")
        if stands_alone and self.tokens[start].text == "d" and self.tokens[start + 1].text in self.names.coordinates:
            raise self.error("a derivative is written as dy/dx, d^2y/dx^2 or d/dx(...); for a product write d*")
        return read()

    def _refuse_open_divisor(self, dividend: sp.Expr, divisor: sp.Expr, slash: Token) -> None:
        """``a/2y`` has two readings. In ``a/2 y`` the space parts them, unless a coefficient cannot come first."""
        if not self.sees_factor() or self.names.dialect.is_mathematica:
            return
        if self.next.spaced:
            is_doubtful = dividend.has(sp.Derivative) and not self.varies(divisor)
        else:
            is_doubtful = self.shape[self.at - 1] != ")" or self.next.kind == "("
        if is_doubtful:
            raise self.error("it is unclear where the divisor ends; write a/(2y) or (a/2)y", slash)

    def varies(self, expr: sp.Expr) -> bool:
        return bool(expr.has(*self.names.coordinates.values()))

    def signed(self) -> sp.Expr:
        sign = 1
        while token := self.accept("+", "-"):
            sign = -sign if token.kind == "-" else sign
        return sign * self.power()

    @contextmanager
    def deeper(self) -> Iterator[None]:
        check_clock()
        self._depth += 1
        if self._depth > current_limits().depth // 2:
            raise refuse("the nesting of the equation", "depth")
        yield
        self._depth -= 1

    def power(self) -> sp.Expr:
        with self.deeper():
            base = self.postfix()
            if not (caret := self.accept("^")):
                return base
            if self.sees("{(n)}"):
                raise self.error("the order of a derivative must be a number, and a power needs no brackets")
            exponent = self.signed()
            base = sp.E if self.names.is_euler(base, exponent) else base
            self._refuse_open_exponent(base, exponent, caret)
            return self.raised(base, exponent, caret)

    def _refuse_open_exponent(self, base: sp.Expr, exponent: sp.Expr, caret: Token) -> None:
        """``x^2y`` is a product to all readers. ``e^2x``, ``e^kx`` and ``x^1/2`` are not."""
        if self.shape[self.at - 1] in ")}" or self.next.spaced or self.names.dialect.is_program:
            return
        is_exponential = base.is_number or (base.is_Symbol and base.name in ("e", "E"))
        goes_on = self.sees("n", "c") and not self.sees("n'") or (self.sees("(") and not self.varies(exponent))
        if (is_exponential and goes_on) or (abs(exponent) == 1 and self.sees("/1")):
            raise self.error("it is unclear where the exponent ends; put it in brackets, as in e^(2x)", caret)

    def exponent_of_function(self) -> sp.Expr:
        """The n of ``sin^n(x)``, which does not take the brackets for its own."""
        sign, name = -1 if self.accept("-") else 1, self.accept("name")
        with self.deeper():
            return sign * (self.names.symbol(name) if name else self.atom())

    def raised(self, base: sp.Expr, exponent: sp.Expr, token: Token) -> sp.Expr:
        if base == 0 and exponent.is_negative:
            raise self.error("division by zero", token)
        return checked_power(base, exponent)

    def bracket(self) -> list[sp.Expr]:
        """The entries between brackets. They are kept, since what stands before them may turn out to be a factor."""
        start = self.at
        if start not in self._brackets:
            inner = self.sees("{(") and self.partners[start + 1] + 1 == self.partners[start]
            self.at += 1 + inner
            outer, self._in_bars = self._in_bars, False
            entries = [self.sum()]
            while self.accept(","):
                entries.append(self.sum())
            if self.at + inner != self.partners[start]:
                raise self.error(f"expected an operator or a closing bracket, and found {describe(self.next)}")
            self._brackets[start], self._in_bars = entries, outer
        self.at = self.partners[start] + 1
        return self._brackets[start]

    def atom(self) -> sp.Expr:
        token = self.next
        if self.sees("(", "{"):
            value, *others = self.bracket()
            if others:
                raise self.error("these brackets hold a list; equations are joined by ;", token)
            return value
        if self.accept("operator", "function", "name"):
            return self.worded(token)
        if self.accept("constant"):
            return CONSTANTS[token.text]
        if self.accept("number", "|", "÷"):
            return {"number": self._number, "|": self._bars, "÷": self._fraction}[token.kind](token)
        raise self.error(f"expected a number, a name or '(', and found {describe(token)}")

    def _number(self, token: Token) -> sp.Expr:
        mantissa, _, exponent = token.text.lower().partition("e")
        check_digits(math.inf if len(exponent) > 9 else max(len(mantissa), abs(int(exponent or 0))))
        return sp.Rational(token.text)

    def _bars(self, token: Token) -> sp.Expr:
        outer, self._in_bars = self._in_bars, True
        value = self.sum()
        self.expect("|")
        self._in_bars = outer
        return sp.Abs(value)

    def _fraction(self, token: Token) -> sp.Expr:
        with self.deeper():
            return self.atom() * self.raised(self._divisor(self.atom), sp.S.NegativeOne, token)
