"""Cubics and quartics with known real zeros. With ``xi**2`` a Möbius function of ``w``, they become even quartics."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ....algebra.readable import length
from ....special.jacobi import jacobi_cn, jacobi_sn
from .even_quartics import Wave, even_wave
from .motion import Motion, root_of, short


class Squared(NamedTuple):
    """``(w - near)/(w - far)``, or ``w - near`` for a cubic, is ``weight`` times the square of the wave's shape."""

    wave: Wave
    weight: sp.Expr
    near: sp.Expr
    far: sp.Expr | None

    def value(self, time: sp.Symbol) -> sp.Expr:
        above, below = self.wave.squares(time)
        if self.far is not None:
            return self.near + short((self.near - self.far) * self.weight) * above / self._denominator(time)
        if self.wave.shape == "sn" and self.weight.is_negative and isinstance(above.base, jacobi_sn):
            return short(self.near + self.weight) - self.weight * jacobi_cn(*above.base.args) ** 2  # A cnoidal wave.
        return self.near + self.weight * above / below

    def _denominator(self, time: sp.Symbol) -> sp.Expr:
        above, below = self.wave.squares(time)
        if not below.is_Add:
            return below - self.weight * above
        return short(1 - self.weight) + short(1 + self.weight) * (below - 1)


def squared_wave(motion: Motion, near: sp.Expr, far: sp.Expr | None) -> Squared | None:
    setting, (_, r1, r2, r3, _) = motion.setting, motion.around(near).coefficients
    if far is None:
        square, growth, (c, b, a) = motion.height - near, 1, (r1, r2, r3)
    else:
        span = short(far - near)
        square, growth = (motion.height - near) / (motion.height - far), -(setting.sign(span) or 1)
        c, b, a = -r1 / span, r2 + 3 * r1 / span, -span * r3 - 2 * r2 - 3 * r1 / span
    side = setting.sign(square) or setting.sign(c) or 1
    coefficients = [short(side * c / 4), sp.S.Zero, short(b / 4), sp.S.Zero, short(side * a / 4)]
    if setting.sign(square) == 0:
        height, speed = sp.S.Zero, root_of(coefficients[0])
    else:
        # Away from the centre, only the sign of the speed counts.
        height, speed = root_of(side * square), side * growth * motion.speed
    wave = even_wave(Motion(coefficients, height, speed, setting))
    if wave is None:
        return None
    size = coefficients[0] / wave.rate**2 if height == 0 else wave.amplitude**2
    return Squared(wave, short(side * size), near, far)


def best_zeros(motion: Motion, zeros: Sequence[sp.Expr]) -> tuple[sp.Expr, sp.Expr | None] | None:
    """Of equally short ones, the turning point that is farther from the other zeros gives the textbook's ``sn**2``."""
    if len(zeros) < (1 if motion.is_cubic else 2):
        return None
    number = motion.setting.number
    ordered, start = sorted(zeros, key=number), number(motion.height)
    place = sum(number(zero) < start for zero in ordered)
    bounds = [ordered[place - 1], ordered[place % len(ordered)]]
    if motion.is_cubic and place in (0, len(ordered)):
        bounds = [ordered[-1 if place else 0]]
    bounds.sort(key=lambda zero: zero not in (ordered[0], ordered[-1]))
    near = zeros[0] if motion.is_at_rest else min([*bounds, *zeros], key=_complexity)
    if motion.is_cubic:
        return near, None
    side = motion.setting.sign(motion.around(near).coefficients[1]) or 1
    behind = ordered[(ordered.index(near) - side) % len(ordered)]
    others = (zero for zero in (behind, *zeros) if zero != near and motion.setting.sign(zero - motion.height))
    far = min(others, key=_complexity, default=None)
    return None if far is None else (near, far)


def _complexity(zero: sp.Expr) -> int:
    return 0 if zero.is_Number else length(zero)


def signed_root(motion: Motion, zeros: Sequence[sp.Expr], height: sp.Expr, speed: sp.Expr) -> sp.Expr | None:
    """``z`` where ``w = z**2`` turns at 0, so that ``z`` changes its sign. The last arguments are its data."""
    setting = motion.setting
    other = next((zero for zero in zeros if setting.sign(zero) and motion.reaches(zero)), None)
    other = other if other is not None else next((zero for zero in zeros if setting.sign(zero)), None)
    is_crossing = setting.sign(height) == 0
    if other is None:
        return None
    found = squared_wave(motion, sp.S.Zero, other) if is_crossing else squared_wave(motion, other, sp.S.Zero)
    if found is None:
        return None
    above, below = found.wave.parts(setting.time)
    radicand = below**2 - found.weight * above**2
    if is_crossing:
        return short(speed / found.wave.rate) * above / sp.sqrt(radicand)
    if motion.is_at_rest and other == zeros[0]:
        return height * below / sp.sqrt(radicand)
    side = setting.sign(other) or 1
    return (setting.sign(height) or 1) * root_of(side * other) * below / sp.sqrt(side * radicand)
