"""Mathieu's equation ``w'' + (a - 2*q*cos(2*z))*w = 0``, in another variable.

In a variable ``v`` that is linear in ``z``, the potential obeys the equation of a harmonic oscillator. The slope of
``v`` is read off the singular points.
"""

from collections.abc import Iterator
from math import prod

import sympy as sp

from ....algebra.base_point import is_negative
from ....algebra.element import Element
from ....algebra.readable import length, readable
from ....algebra.roots import square_root
from ....special.counterparts import counterpart
from ...quadrature import without_variables
from ..forms import Basis, written_root
from .pullback import Named
from .singular_points import poles_of


def algebraic_mathieu(potential: Element, t: Element) -> Named | None:
    """``v`` has a branch point at each regular singular point, and a logarithm at each irregular one."""
    poles = poles_of(potential, t)
    finite = (pole.factor ** min(pole.weight, 2) for pole in poles if pole.factor is not None)
    below = prod(finite, start=t.field.one)
    is_possible = 2 <= below.degree(t) <= 4 and any(pole.weight > 1 for pole in poles)
    return mathieu(potential, 1 / below, t) if is_possible else None


def mathieu(potential: Element, squared_slope: Element, t: Element) -> Named | None:
    bend = squared_slope.diff(t) / (2 * squared_slope)
    wave = (potential - bend.diff(t) / 2 + bend**2 / 4) / squared_slope
    rise = wave.diff(t)
    curvature = (rise.diff(t) - bend * rise) / squared_slope
    squared_rate = without_variables(-curvature.diff(t) / rise, [t]) if rise else None
    if not squared_rate:
        return None
    # With v scaled to be 2*z, the potential is (mean - swing)/4, and swing = 2*q*cos(2*z).
    swing = 4 * curvature / squared_rate**2
    mean = without_variables(4 * wave / squared_rate + swing, [t])
    squared_speed = squared_rate * squared_slope
    squared_amplitude = without_variables(swing**2 + swing.diff(t) ** 2 / squared_speed, [t])
    if mean is None or not squared_amplitude:
        return None

    def bases() -> Iterator[Basis]:
        factor = readable(squared_slope) ** -sp.Rational(1, 4)
        is_plain = squared_slope in (1, 1 / t**2)
        forms = (
            [_by_phase(swing, squared_rate, squared_slope == 1, t)]
            if is_plain
            else _by_cosine(swing, squared_amplitude)
        )
        amplitude, z = min(forms, key=lambda form: length(form[1]))
        yield [factor * counterpart(kind)(readable(mean), amplitude / 2, z) for kind in (sp.mathieuc, sp.mathieus)]

    return Named(bases)


def _by_phase(swing: Element, squared_rate: Element, is_linear: bool, t: Element) -> tuple[sp.Expr, sp.Expr]:
    """``2*q`` and ``z``, where ``v`` is ``t`` or its logarithm."""
    v, start = (t.symbol, 0) if is_linear else (sp.log(t.symbol), 1)
    rate = sp.I * written_root(-squared_rate) if is_negative(squared_rate) else written_root(squared_rate)
    cosine, slope = (value.subs({t: start}) for value in (swing, swing.diff(t)))
    if not cosine:
        return readable(slope) / rate, rate * v / 2 - sp.pi / 4
    stretch = sp.sqrt(readable(1 + (slope / cosine) ** 2 / squared_rate))
    return readable(cosine) * stretch, (rate * v - sp.atan(readable(slope / cosine) / rate)) / 2


def _by_cosine(swing: Element, squared_amplitude: Element) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    for amplitude in (sign * square_root(squared_amplitude) for sign in (1, -1)):
        cosine = swing / amplitude
        yield readable(amplitude), sp.acos(written_root((1 + cosine) / 2))
        yield readable(amplitude), sp.acos(readable(cosine)) / 2
