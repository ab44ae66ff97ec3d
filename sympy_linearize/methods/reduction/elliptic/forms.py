"""Choosing between Jacobi's forms, which people expect, and Weierstrass's, which need no zeros."""

import sympy as sp

from ....algebra.readable import length
from ..tower.formulas import Formula
from .even_quartics import Wave, even_wave
from .known_zeros import best_zeros, signed_root, squared_wave
from .motion import Motion, short
from .weierstrass import from_a_point, of_a_cubic, of_a_quartic


def solution_of(motion: Motion) -> Formula:
    time, found = motion.setting.time, _about_the_centre(motion)
    if found is None:
        return motion.setting.formula(_uneven(motion))
    centre, wave = found

    def primitive() -> sp.Expr | None:
        own = wave.primitive(time)
        return None if own is None else centre * time + own

    return motion.setting.formula(centre + wave.value(time))._replace(primitive=primitive)


def _uneven(motion: Motion) -> sp.Expr:
    setting = motion.setting
    if not setting.has_data:
        return of_a_cubic(motion) if motion.is_cubic else of_a_quartic(motion)
    formula = from_a_point(motion, motion.height, sp.S.Zero if motion.is_at_rest else motion.speed)
    zeros = best_zeros(motion, _zeros(motion, setting.in_decimals))
    squared = zeros and squared_wave(motion, *zeros)
    if not zeros or not squared:
        return formula
    value = squared.value(setting.time)
    is_plain = motion.is_numerical and (setting.in_decimals or all(zero is None or zero.is_Number for zero in zeros))
    return value if is_plain or length(value) < 2 * length(formula) else formula


def _about_the_centre(motion: Motion) -> tuple[sp.Expr, Wave] | None:
    if motion.is_cubic:
        return None
    centre = short(-motion.coefficients[3] / (4 * motion.coefficients[4]))
    centred = motion.around(centre)
    wave = even_wave(centred) if motion.setting.sign(centred.coefficients[1]) == 0 else None
    return wave and (centre, wave)


def _zeros(motion: Motion, in_decimals: bool) -> list[sp.Expr]:
    """The one at which the motion starts, if any, comes first."""
    if not in_decimals or not motion.is_numerical:
        return motion.exact_zeros()
    found = sorted(motion.decimal_zeros(), key=lambda zero: abs(motion.setting.number(zero - motion.height)))
    return [motion.height, *found[1:]] if motion.is_at_rest else found


def through_zero(motion: Motion, height: sp.Expr, speed: sp.Expr) -> sp.Expr | None:
    """The square root of the motion, with its sign. Only Jacobi's forms have one, so decimals may be needed."""
    found = signed_root(motion, _zeros(motion, False), height, speed)
    return found if found is not None else signed_root(motion, _zeros(motion, True), height, speed)


def through_infinity(motion: Motion) -> sp.Expr | None:
    """The inverse tangent of an even motion, continued through its poles."""
    found = _about_the_centre(motion)
    return found[1].angle(motion.setting.time) if found and found[0] == 0 else None
