"""The determinant of an eigenvalue problem as the equation that a book prints, and what its parts say of its roots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, product
from math import prod

import sympy as sp

from ...algebra.element import Element
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import INFINITE
from ...algebra.linear.matrices import determinant
from ...algebra.numeric import mp
from ...algebra.readable import length, readable
from ...algebra.roots import isolate
from ...special.classical import LegendreFunction
from ...support.bounds import LARGEST_TO_INVERT
from .characteristic import Characteristic, Values, field_at


class Determinant:
    """That of a ``Characteristic`` whose level is a symbol."""

    def __init__(self, characteristic: Characteristic) -> None:
        self._level, self._values = characteristic.level, characteristic.values
        entries = sp.Tuple(*chain.from_iterable(characteristic.rows))
        # A field would write one angle through a fraction of it.
        is_plain = len({call.args[0] for call in entries.atoms(sp.sin, sp.cos)}) == 1 and not entries.has(
            sp.exp, sp.cosh, sp.sinh
        )
        self._field = field = field_at(self._values, verbatim=is_plain)
        field.prepare(*entries)
        matrices = (
            [list(map(field.read, row)) for row in own] for own in (characteristic.rows, *characteristic.wronskians)
        )
        value, *wronskians = (determinant(matrix, field) for matrix in matrices)
        value = value.quotient(value.gcd(prod(wronskians, start=field.one)))
        level = field.read(self._level)
        self.is_zero = not value
        factors = [factor for factor in value.numerator.factors() if factor.depends_on(level)] if value else []
        self._algebraic = [factor for factor in factors if _is_algebraic(factor, level)]
        self._others = [f for f in factors if f not in self._algebraic and not (f.size == 2 and f.kernel.kind == "exp")]
        powers = sp.Tuple(*chain.from_iterable(characteristic.bases)).atoms(sp.Pow)
        roots = (power for power in powers if power.has(self._level) and not power.exp.is_Integer)
        self._roots = sorted(
            {root.base ** abs(root.exp) for root in roots if root.exp.is_Rational and not root.has(characteristic.x)},
            key=sp.default_sort_key,
        )

    @property
    def is_algebraic(self) -> bool:
        return not self._others

    def special_levels(self) -> list[sp.Expr]:
        """Those at which a plain factor is zero, or the closed forms coincide. Any of them may be an eigenvalue."""
        level = self._field.read(self._level)
        parts = [*self._algebraic, *(self._field.read(root.base) for root in self._roots), level]
        return list(dict.fromkeys(readable(zero) for part in parts for zero in isolate(part, level)))

    def written(self, eigenvalues: Sequence[sp.Expr], others: Sequence[sp.Expr], typical: Sequence[sp.Expr]) -> sp.Expr:
        """A function that is zero at the eigenvalues. Of the special levels, the first are such, and the others not.

        If the eigenvalues are known to be one family, a factor that is not zero at ``typical`` ones has no zero.
        """
        factors = list(map(self._shortest, self._others))
        found = sp.Mul(*([f for f in factors if any(self._power_at(f, level) > 0 for level in typical)] or factors))
        for value in eigenvalues:
            own = (factor for factor in map(self._shortest, self._algebraic) if self._power_at(factor, value) > 0)
            if self._power_at(found, value) <= 0:
                found *= next(own, self._level - value)
        for value in others:
            roots = [root for root in self._roots if self._power_at(root, value) > 0]
            has_open_order = any(
                sp.Tuple(*call.args[:-1]).free_symbols - {self._level} for call in found.atoms(sp.Function)
            )
            if roots and not has_open_order and (power := self._power_at(found, value)) > 0:
                found /= roots[0].base ** (power / self._power_at(roots[0].base, value))
        return min(found, sp.expand_mul(found), key=sp.count_ops)

    def _shortest(self, factor: Element) -> sp.Expr:
        """Without a factor that is never zero, or that is a root and does not show."""
        roots = [kernel.element for kernel in factor.kernels if kernel.kind == "root" and kernel.symbols]
        for root in roots * 3:
            if (quotient := (factor / root).numerator.primitive()).complexity < factor.complexity:
                factor = quotient
        forms = [sp.factor_terms(readable(factor))] if factor.size < LARGEST_TO_INVERT else []
        parts = sp.Mul.make_args(min([*forms, _in_hyperbolic_functions(factor)], key=_unevenness))
        found = sp.Mul(*(part for part in parts if part.has(self._level) and not isinstance(part, sp.exp)))
        return min(found, -found, key=lambda form: (form.could_extract_minus_sign(), length(form)))

    def _power_at(self, expr: sp.Expr, level: sp.Expr) -> sp.Expr:
        """That of the distance from a level, with which an expression goes to zero there."""
        try:
            place = Evaluation(self._values).value(level)
            sizes = [
                abs(Evaluation({**self._values, self._level: place + mp.mpf(10) ** -k}).value(expr)) for k in (12, 16)
            ]
            return sp.Rational(int(mp.nint(6 * mp.log10(sizes[0] / sizes[1]))), 24)
        except (ArithmeticError, OverflowError):
            return sp.S.Zero  # It has no value there.


def _in_hyperbolic_functions(factor: Element) -> sp.Expr:
    """A multiple in which the powers of each exponential that came from those lie evenly about the zeroth."""
    growths = [kernel for kernel in factor.kernels if kernel.hyperbolic and factor.degree(kernel.element) % 2 == 0]
    middles, terms = [factor.degree(kernel.element) // 2 for kernel in growths], dict[sp.Expr, Element]()
    for powers, part in factor.split(growths).items():
        angles = [
            (power - middle) * kernel.argument.as_expr() for kernel, power, middle in zip(growths, powers, middles)
        ]
        for waves in product(*((sp.cosh(angle), sp.sinh(angle)) for angle in angles)):
            weight, wave = sp.Mul(*waves).as_coeff_Mul()
            terms[wave] = terms.get(wave, factor.field.zero) + int(weight) * part
    return sp.factor_terms(
        sp.Add(
            *(
                (readable(part) if part.size < LARGEST_TO_INVERT else part.as_expr()) * wave
                for wave, part in terms.items()
            )
        )
    )


def _unevenness(form: sp.Expr) -> tuple[bool, int]:
    return any(part.is_Add and part.has(sp.exp) for part in sp.Mul.make_args(form)), length(form)


def _is_algebraic(factor: Element, level: Element) -> bool:
    return all(kernel.kind in ("symbol", "root") for kernel in factor.kernels_in(level))


def phases(formulas: sp.Basic, level: sp.Symbol, x: sp.Symbol, ends: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The functions of the level that may go in equal steps from one eigenvalue to the next, shortest first.

    They are the angles in half turns, and the degrees at which a series would end.
    """

    def candidates() -> Iterator[sp.Expr]:
        for call in formulas.atoms(sp.Function):
            if isinstance(call, sp.sin | sp.cos):
                left, right = (call.args[0].xreplace({x: end}) for end in ends)
                yield (left - right if call.has(x) else left) / sp.pi
            elif isinstance(call, sp.hyper):
                yield from (-a for a in call.ap)
                yield from (a - b for a in call.ap for b in call.bq)
            elif isinstance(call, LegendreFunction):
                yield from (call.args[0] + sign * call.args[1] for sign in (0, -1, 1))
            elif len(call.args) > 1:
                yield from call.args[:-1]

    found = {sp.expand_mul(phase) for phase in candidates() if phase.has(level) and not phase.has(x, *INFINITE)}
    return sorted(found, key=lambda phase: (length(phase), sp.default_sort_key(phase)))


def _with_its_square(level: Element) -> sp.Expr:
    """A book keeps ``(2*n + 1)**2`` whole."""
    factored = sp.factor(level.as_expr())
    has_square = bool(level) and any(abs(power) > 1 and factor.size > 2 for factor, power in level.factor()[1])
    return factored if has_square else min(readable(level), factored, key=sp.count_ops)


def levels_with_phase(phase: sp.Expr, target: sp.Expr, level: sp.Symbol, values: Values) -> list[sp.Expr]:
    """The levels at which a phase has a value, and that are near the level's own among the values."""
    field, here = field_at(values), Evaluation(values)
    found = map(_with_its_square, isolate(field.read(phase - target), field.read(level)))
    return sorted(found, key=lambda one: abs(here.value(one) - values[level]))[:1]
