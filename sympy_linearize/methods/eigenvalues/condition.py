"""The determinant of an eigenvalue problem, as the equation that a book prints."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, product
from math import prod

import sympy as sp

from ...algebra.element import Element
from ...algebra.evaluation import Evaluation
from ...algebra.linear.matrices import determinant
from ...algebra.numeric import mp
from ...algebra.readable import length, readable
from ...algebra.roots import isolate
from ...support.bounds import LARGEST_TO_INVERT
from .bases import field_at
from .characteristic import Characteristic


class Determinant:
    """That of the ``Characteristic`` for any level, in factors, less those that it shares with the Wronskians."""

    def __init__(self, characteristic: Characteristic) -> None:
        self._level, self._values = characteristic.posed.level, characteristic.values
        entries = sp.Tuple(*chain.from_iterable(characteristic.rows))
        angles = {call.args[0] for call in entries.atoms(sp.sin, sp.cos)}
        # Unless it is told not to, a field may write a single angle through a fraction of it.
        field = field_at(self._values, verbatim=len(angles) == 1 and not entries.has(sp.exp, sp.cosh, sp.sinh))
        field.prepare(*entries)
        matrices = [characteristic.rows, *characteristic.wronskians]
        value, *wronskians = (determinant([list(map(field.read, row)) for row in own], field) for own in matrices)
        value, level = value.quotient(value.gcd(prod(wronskians, start=field.one))), field.read(self._level)
        factors = [factor for factor in value.factors() if factor.depends_on(level)] if value else []
        self._field, self.is_zero = field, not value
        self._algebraic = [factor for factor in factors if _is_algebraic(factor, level)]
        self._others = [f for f in factors if f not in self._algebraic and not (f.size == 2 and f.kernel.kind == "exp")]
        powers = sp.Tuple(*chain.from_iterable(characteristic.bases)).atoms(sp.Pow)
        roots = (power for power in powers if power.exp.is_Rational and not power.exp.is_Integer)
        radicands = {root.base for root in roots if root.has(self._level) and not root.has(characteristic.x)}
        self._radicands = sorted(radicands, key=sp.default_sort_key)

    @property
    def is_algebraic(self) -> bool:
        return not self._others

    def special_levels(self) -> list[sp.Expr]:
        """Those at which a plain factor is zero, or the closed forms coincide. Any of them may be an eigenvalue."""
        level = self._field.read(self._level)
        parts = [*self._algebraic, *map(self._field.read, self._radicands), level]
        return list(dict.fromkeys(readable(zero) for part in parts for zero in isolate(part, level)))

    def written(self, eigenvalues: Sequence[sp.Expr], others: Sequence[sp.Expr], typical: Sequence[sp.Expr]) -> sp.Expr:
        """A function that is zero at the eigenvalues. Of the special levels, the first are such, and the others not.

        If some ``typical`` eigenvalues stand for all, a factor that is zero at none of them has no zero.
        """
        factors = [self._shortest(factor) for factor in (*self._others, *filter(_is_a_sum_with_roots, self._algebraic))]
        found = sp.Mul(*(f for f in factors if not typical or any(self._power_at(f, one) > 0 for one in typical)))
        for value in eigenvalues:
            own = (factor for factor in map(self._shortest, self._algebraic) if self._power_at(factor, value) > 0)
            if self._power_at(found, value) <= 0:
                found *= next(own, self._level - value)
        # With a symbol in the order of a function, no one power of a radicand would do.
        orders = sp.Tuple(*(order for call in found.atoms(sp.Function) for order in call.args[:-1]))
        for value in others if orders.free_symbols <= {self._level} else ():
            radicand = next((one for one in self._radicands if self._power_at(one, value) > 0), None)
            if radicand is not None and (power := self._power_at(found, value)) > 0:
                found /= radicand ** (power / self._power_at(radicand, value))
        return min(found, sp.expand_mul(found), key=sp.count_ops)

    def _shortest(self, factor: Element) -> sp.Expr:
        """Without a factor that is never zero, or that is a root and does not show."""
        roots = [kernel.element for kernel in factor.kernels if kernel.kind == "root" and kernel.symbols]
        for root in roots * 3:
            if (quotient := (factor / root).numerator.primitive()).complexity < factor.complexity:
                factor = quotient
        forms = [sp.factor_terms(_written(factor)), _in_hyperbolic_functions(factor)]
        parts = sp.Mul.make_args(min(forms, key=lambda form: (_has_exponentials_in_a_sum(form), length(form))))
        found = sp.Mul(*(part for part in parts if part.has(self._level) and not isinstance(part, sp.exp)))
        return min(found, -found, key=lambda form: (form.could_extract_minus_sign(), length(form)))

    def _power_at(self, expr: sp.Expr, level: sp.Expr) -> sp.Expr:
        """That of the distance from a level, with which an expression goes to zero there. It is in 24ths."""
        try:
            place, unit = Evaluation(self._values).value(level), abs(self._values[self._level])
            near = (Evaluation({**self._values, self._level: place + unit * mp.mpf(10) ** -k}) for k in (14, 18))
            far, close = (abs(here.value(expr)) for here in near)
            return sp.Rational(int(mp.nint(6 * mp.log10(far / close))), 24) if far else sp.S.Zero
        except ArithmeticError:
            return sp.S.Zero  # It has no value there.


def _is_algebraic(factor: Element, level: Element) -> bool:
    return all(kernel.kind in ("symbol", "root") for kernel in factor.kernels_in(level))


def _is_a_sum_with_roots(factor: Element) -> bool:
    """Such a factor is part of the condition, though it may have no zero for the values in hand."""
    return factor.size > 2 and any(kernel.kind == "root" and kernel.symbols for kernel in factor.kernels)


def _written(element: Element) -> sp.Expr:
    return readable(element) if element.size < LARGEST_TO_INVERT else element.as_expr()


def _in_hyperbolic_functions(factor: Element) -> sp.Expr:
    """A multiple in which the powers of each exponential that came from those lie evenly about the zeroth."""
    growths = [kernel for kernel in factor.kernels if kernel.hyperbolic and factor.degree(kernel.element) % 2 == 0]
    middles, terms = [factor.degree(kernel.element) // 2 for kernel in growths], dict[sp.Expr, Element]()
    for powers, part in factor.split(growths).items():
        angles = [(k - middle) * kernel.argument.as_expr() for kernel, k, middle in zip(growths, powers, middles)]
        for waves in product(*((sp.cosh(angle), sp.sinh(angle)) for angle in angles)):
            weight, wave = sp.Mul(*waves).as_coeff_Mul()
            terms[wave] = terms.get(wave, factor.field.zero) + int(weight) * part
    return sp.factor_terms(sp.Add(*(_written(part) * wave for wave, part in terms.items())))


def _has_exponentials_in_a_sum(form: sp.Expr) -> bool:
    return any(part.is_Add and part.has(sp.exp) for part in sp.Mul.make_args(form))
