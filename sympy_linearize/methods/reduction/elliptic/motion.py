"""The equation ``w'**2 = R(w)``, with what decides the form of its solution. All of it is in SymPy's expressions."""

from collections.abc import Callable, Sequence
from math import comb
from typing import NamedTuple

import sympy as sp

from ....algebra.evaluation import Evaluation
from ....algebra.expressions import is_numerical
from ....algebra.field import Field
from ....algebra.masks import Masks, tidy_as_written
from ....algebra.numeric import Number, approximate_roots, float_digits, to_sympy
from ....algebra.readable import length, readable
from ....algebra.roots import polynomial_roots, square_root
from ....solutions.values import sign_at
from ..tower.formulas import Formula

# Bears on correctness. Decimal digits of the zeros of a cubic or quartic in an answer, which is rounded after the gate.
ROOT_DIGITS = 40


class Setting(NamedTuple):
    """What the motions of one quadrature share. The free ``constants`` have these values at the base point."""

    time: sp.Symbol
    constants: dict[sp.Symbol, sp.Expr]
    has_data: bool
    """Whether the motion starts at time 0 as the data say. If not, its start only picks a real branch."""
    in_decimals: bool
    exchanged: dict[sp.Symbol, sp.Expr]
    """The old meaning of a constant whose symbol now stands for an amplitude, a frequency or an invariant."""

    def sign(self, expr: sp.Expr) -> int | None:
        return sign_at(expr, self.constants)

    def number(self, expr: sp.Expr) -> Number:
        return Evaluation().real(expr.xreplace(self.constants))

    def formula(self, value: sp.Expr, condition: sp.Basic = sp.true) -> Formula:
        return Formula(value, self.time, self.exchanged, condition)

    def exchange(self, condition: Callable[[sp.Symbol], sp.Expr]) -> sp.Symbol | None:
        """Give a constant the new meaning that makes the condition zero, if that is linear in the old one."""
        new = sp.Dummy("new")
        gap = condition(new)
        for constant in reversed(self.constants):
            slope = short(gap.diff(constant))
            if slope != 0 and not slope.has(*self.constants):
                self.exchanged[constant] = short(-gap.xreplace({constant: 0}) / slope).xreplace({new: constant})
                # A small amplitude gives the form that tends to a harmonic oscillation, if any does.
                self.constants[constant] = sp.Rational(1, 101)
                return constant
        return None


class Motion(NamedTuple):
    """``R`` has five ``coefficients``, lowest first. At the start ``w`` is ``height``, and ``w'`` is ``speed``."""

    coefficients: Sequence[sp.Expr]
    height: sp.Expr
    speed: sp.Expr
    setting: Setting

    @property
    def is_cubic(self) -> bool:
        return self.setting.sign(self.coefficients[4]) == 0

    @property
    def is_at_rest(self) -> bool:
        return self.setting.has_data and self.setting.sign(self.speed) == 0

    @property
    def is_numerical(self) -> bool:
        return is_numerical(sp.Tuple(*self.coefficients, self.height, self.speed))

    def at(self, w: sp.Expr) -> sp.Expr:
        return sp.Add(*(c * w**k for k, c in enumerate(self.coefficients)))

    def around(self, centre: sp.Expr) -> "Motion":
        """The motion of ``w - centre``."""
        if centre == 0:
            return self
        moved = [
            short(sp.Add(*(comb(k, n) * c * centre ** (k - n) for k, c in enumerate(self.coefficients) if k >= n)))
            for n in range(5)
        ]
        return self._replace(coefficients=moved, height=short(self.height - centre))

    def with_new_constants(self) -> "Motion":
        return self._replace(coefficients=[short(c.xreplace(self.setting.exchanged)) for c in self.coefficients])

    def exact_zeros(self) -> list[sp.Expr]:
        """The real zeros of ``R`` that its factors of low degree show, the shortest first."""
        w = sp.Dummy("w")
        masks, known = Masks(moving=(w,)), [self.height] if self.is_at_rest else []
        rest = self.around(self.height).coefficients[1:] if known else self.coefficients
        found = polynomial_roots(masks.read(sp.Add(*(c * w**k for k, c in enumerate(rest)))), masks.read(w))
        zeros = (short(masks.write(zero) + sp.Add(*known)) for zero in found)
        return known + sorted((zero for zero in zeros if self.setting.sign(zero) is not None), key=length)

    def decimal_zeros(self) -> list[sp.Expr]:
        """All its real zeros, at the base point."""
        numbers = list(map(self.setting.number, self.coefficients[: 4 if self.is_cubic else 5]))
        found = (zero.real for zero in approximate_roots(numbers[::-1]) if Evaluation().is_real(zero))
        digits = _digits(*self.coefficients, self.height, self.speed)
        return [sp.Float(to_sympy(zero), digits) if abs(zero) > 1e-60 else sp.S.Zero for zero in found]

    def reaches(self, place: sp.Expr) -> bool:
        """Whether no zero turns the motion back before it comes to this place, which may be ``zoo``."""
        start = self.setting.number(self.height)
        offsets = [self.setting.number(zero) - start for zero in self.decimal_zeros()]
        tiny = 10.0 ** (-ROOT_DIGITS // 4) * (1 + abs(start))
        sides = [self.setting.sign(self.around(self.height).coefficients[1]) or 1] if self.is_at_rest else [1, -1]
        for side in sides:
            room = min((side * offset for offset in offsets if side * offset > tiny), default=None)
            if place is sp.zoo:
                if room is None:
                    return True
            elif -tiny < (way := side * (self.setting.number(place) - start)) and (room is None or way < room + tiny):
                return True
        return False


def _digits(*numbers: sp.Expr) -> int:
    """A result must not claim more than it has, as the gate takes its tolerance from them."""
    return min([ROOT_DIGITS, *map(float_digits, sp.Tuple(*numbers).atoms(sp.Float))])


def short(constant: sp.Expr) -> sp.Expr:
    if constant.is_Atom:
        return constant
    if constant.has(sp.Float) and is_numerical(constant):
        return (
            sp.Float(to_sympy(Evaluation().real(constant)), _digits(constant)) if sign_at(constant, {}) else sp.S.Zero
        )
    tidied = tidy_as_written(constant)
    is_surd = is_numerical(tidied) and tidied.is_Mul and not tidied.has(sp.Function)
    return min(tidied, sp.expand_mul(tidied), key=length) if is_surd else tidied


def root_of(square: sp.Expr) -> sp.Expr:
    """A square root. It is the positive one of a number, and may be either where there are symbols."""
    square = short(square)
    if is_numerical(square):
        return short(sp.sqrt(square))
    drawn = readable(square_root(Field(verbatim=True).read(square)))
    return min(drawn, sp.sqrt(square), key=length) if not drawn.has(sp.I) else sp.sqrt(square)
