"""Numerical Taylor polynomials of an equation at one point of its jet space, for a quick test.

This module is loaded with the package, so it uses none of its algebra. It computes in the caller's
decimal context. A coefficient is left out only where the form of the expression makes it zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal, getcontext
from math import factorial, prod

import sympy as sp
from sympy.core.function import AppliedUndef

from ..support.bounds import TRUSTED_RANGE

Number = Decimal | int


class Unreadable(Exception):
    """The expression is not of a kind or a size whose value can be trusted."""


class Expansion:
    """Terms up to a total ``degree``. A monomial is the sorted tuple of the numbers of its variables."""

    def __init__(self, terms: dict[tuple[int, ...], Decimal], degree: int) -> None:
        self.terms, self.degree = terms, degree

    @property
    def value(self) -> Decimal:
        return self.terms.get((), Decimal(0))

    def in_range(self) -> Expansion:
        if any(abs(number) > TRUSTED_RANGE for number in self.terms.values()):
            raise Unreadable
        return self

    def __add__(self, other: Expansion) -> Expansion:
        terms = dict(self.terms)
        for monomial, number in other.terms.items():
            terms[monomial] = terms.get(monomial, 0) + number
        return Expansion(terms, min(self.degree, other.degree))

    def __sub__(self, other: Expansion) -> Expansion:
        return self + other * -1

    def __mul__(self, other: Expansion | Number) -> Expansion:
        if not isinstance(other, Expansion):
            return Expansion({monomial: number * other for monomial, number in self.terms.items()}, self.degree)
        product = Expansion({}, min(self.degree, other.degree))
        for first, a in self.terms.items():
            for second, b in other.terms.items():
                if len(first) + len(second) <= product.degree:
                    monomial = tuple(sorted(first + second))
                    product.terms[monomial] = product.terms.get(monomial, 0) + a * b
        return product

    def diff(self, *variables: int) -> Expansion:
        terms = self.terms
        for z in variables:
            terms = {m[: m.index(z)] + m[m.index(z) + 1 :]: c * m.count(z) for m, c in terms.items() if z in m}
        return Expansion(terms, self.degree - len(variables))

    def inside(self, derivatives: Sequence[Decimal]) -> Expansion:
        """A function of this, given its derivatives at the value. Those that are not given are zero."""
        step, total = Expansion({m: c for m, c in self.terms.items() if m}, self.degree), Expansion({}, self.degree)
        for k in reversed(range(min(len(derivatives), self.degree + 1))):
            total = total * step + Expansion({(): derivatives[k] / factorial(k)}, self.degree)
        return total

    def __pow__(self, exponent: Number) -> Expansion:
        if (self.value if exponent % 1 else abs(self.value)) * TRUSTED_RANGE < 1:
            raise Unreadable
        power, count = self.value**exponent, exponent + 1 if exponent in range(self.degree) else self.degree + 1
        return self.inside([prod(exponent - j for j in range(k)) * power / self.value**k for k in range(int(count))])

    def log(self) -> Expansion:
        if self.value * TRUSTED_RANGE < 1:
            raise Unreadable
        return self.inside([self.value.ln(), *(-factorial(k) / (-self.value) ** (k + 1) for k in range(self.degree))])

    def wave(self, sign: int, odd: bool) -> Expansion:
        """The sine or cosine if the sign is -1, and the hyperbolic one if it is 1."""
        if abs(self.value) > 10:
            raise Unreadable
        parts, term = [Decimal(0), Decimal(0)], Decimal(1)
        for k in range(getcontext().prec + 20):
            parts[k % 2] += term
            term *= self.value * (sign if k % 2 else 1) / (k + 1)
        return self.inside([parts[(k + odd) % 2] * sign ** ((k + 1 - odd) // 2) for k in range(self.degree + 1)])

    def exp(self) -> Expansion:
        return self.inside([self.value.exp()] * (self.degree + 1))


# Each is a product of powers of the odd and the even wave: the sign of the waves, and the two exponents.
_WAVES = {
    sp.sin: (-1, 1, 0), sp.cos: (-1, 0, 1), sp.tan: (-1, 1, -1), sp.cot: (-1, -1, 1), sp.sec: (-1, 0, -1),
    sp.csc: (-1, -1, 0), sp.sinh: (1, 1, 0), sp.cosh: (1, 0, 1), sp.tanh: (1, 1, -1), sp.coth: (1, -1, 1),
}  # fmt: skip


class Point:
    """Small positive values for the coordinates and the parameters, and an example for each arbitrary function."""

    def __init__(self, coordinates: Sequence[sp.Expr], degree: int) -> None:
        self.degree, self._places = degree, {z: place for place, z in enumerate(coordinates)}
        self._numbers: dict[object, Decimal] = {}
        self._known: dict[sp.Expr, Expansion] = {}

    def expand(self, expr: sp.Expr) -> Expansion:
        if expr not in self._known:
            self._known[expr] = self._expand(expr).in_range()
        return self._known[expr]

    def _number(self, name: object) -> Decimal:
        return self._numbers.setdefault(name, Decimal(200 + 137 * (len(self._numbers) + 1) ** 2 % 499) / 1009)

    def _constant(self, number: Number) -> Expansion:
        return Expansion({(): Decimal(number)}, self.degree)

    def _expand(self, expr: sp.Expr) -> Expansion:
        if expr in self._places or expr.is_Symbol:
            found = self._constant(self._number(expr) * (-1 if expr.is_Symbol and expr.is_nonpositive else 1))
            if expr in self._places:
                found.terms[self._places[expr],] = Decimal(1)
            return found
        if expr.is_Rational:
            return self._constant(Decimal(expr.p) / expr.q)
        if expr.is_NumberSymbol:
            return self._constant(Decimal(str(expr.evalf(getcontext().prec))))
        if expr.is_Add:
            return sum(map(self.expand, expr.args), start=Expansion({}, self.degree))
        if expr.is_Mul:
            return prod(map(self.expand, expr.args[1:]), start=self.expand(expr.args[0]))
        if expr.is_Pow:
            base, exponent = map(self.expand, expr.args)
            return base**exponent.value if len(exponent.terms) == 1 else (base.log() * exponent).exp()
        call, order = (expr.expr, int(expr.derivative_count)) if expr.is_Derivative else (expr, 0)
        if len(call.args) != 1 or (order and set(expr.variables) != set(call.args)):
            raise Unreadable
        argument = self.expand(call.args[0])
        if isinstance(call, AppliedUndef):
            rate = self._number(call.func)
            return (argument * rate).exp() * rate**order + argument.exp()
        if order or call.func not in (sp.exp, sp.log, *_WAVES):
            raise Unreadable
        if call.func in _WAVES:
            sign, *powers = _WAVES[call.func]
            waves = (argument.wave(sign, odd) ** power for odd, power in zip((True, False), powers) if power)
            return prod(waves, start=self._constant(1))
        return argument.exp() if call.func is sp.exp else argument.log()
