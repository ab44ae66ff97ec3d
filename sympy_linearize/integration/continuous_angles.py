"""Arctangents that do not jump.

The angle of the vector ``(c*sin(a) + d*cos(a), e*sin(a) + f*cos(a))`` turns steadily with ``a``, but the arctangent of
its slope falls back by ``pi`` in each half turn. Let the squared length of the vector be a multiple of
``1 + n*cos(2*a) + b*sin(2*a)``, and let ``r = sqrt(1 - n**2 - b**2)``. Up to a constant and a sign, the angle is

    a + atan((b*cos(2*a) - n*sin(2*a))/(1 + r + n*cos(2*a) + b*sin(2*a))),

whose denominator has no zero. See D. J. Jeffrey and A. D. Rich, The evaluation of trigonometric integrals avoiding
spurious discontinuities, ACM Trans. Math. Software 20, 1994.

A vector ``(c*t + d, e*t + f)`` moves on a line, and its arctangent jumps where ``c*t + d`` is zero. Measured from the
normal to the line it does not: that angle is ``atan(((c**2 + e**2)*t + c*d + e*f)/(d*e - c*f))``.
"""

from collections.abc import Sequence
from math import prod

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..algebra.base_point import is_negative, positive
from ..algebra.element import Element, without_common_factor
from ..algebra.evaluation import Evaluation
from ..algebra.expressions import Point, integral_parts
from ..algebra.masks import Masks
from ..algebra.numeric import mp


def with_continuous_angles(expr: sp.Expr, variables: Sequence[sp.Symbol], near: Point | None = None) -> sp.Expr:
    """The expression with each such arctangent of these variables, or of a variable of integration, continued.

    The new one agrees with the old just past the point ``near``. Without a point, they differ by some constant.
    """
    if not expr.has(TrigonometricFunction) or not expr.has(sp.atan):
        return expr
    if isinstance(expr, sp.Integral):
        integrand, variable, bounds = integral_parts(expr)
        inside = near and {**near, variable: bounds[0] if len(bounds) == 2 else near.get(variable, sp.S.Zero)}
        return sp.Integral(with_continuous_angles(integrand, [*variables, variable], inside), expr.limits[-1])
    expr = expr.func(*(with_continuous_angles(argument, variables, near) for argument in expr.args))
    return (_continued(expr, variables, near) or expr) if isinstance(expr, sp.atan) else expr


def _continued(call: sp.Expr, variables: Sequence[sp.Symbol], near: Point | None) -> sp.Expr | None:
    """An arctangent of a linear fraction in the tangent of one angle, or of its half. Any other gives ``None``."""
    waves = {wave for wave in call.atoms(TrigonometricFunction) if wave.has(*variables)}
    angles = {wave.args[0] for wave in waves if not any(other.args[0].has(wave) for other in waves)}
    if len(angles) != 1:
        return None
    (angle,), tangent, secant = angles, sp.Dummy("tangent"), sp.Dummy("secant")
    square = 1 + tangent**2
    in_the_tangent = {angle: (tangent / secant, 1 / secant), angle / 2: (2 * tangent / square, 2 / square - 1)}
    for turning, (sine, cosine) in in_the_tangent.items():
        slope, masks = _in_waves(call.args[0], angle, sine, cosine), Masks(moving=(tangent,))
        if slope.has(*variables) or any(inner.has(tangent) for inner in slope.atoms(sp.Function)):
            return None
        ratio, t = masks.read(slope), masks.read(tangent)
        above, below = ([*part.coefficients(t), t.field.zero] for part in (ratio.numerator, ratio.denominator))
        is_rational = not masks.write(ratio).has(secant) and not any(e.has(tangent) for e in masks.hidden.values())
        if is_rational and max(len(above), len(below)) == 3:
            return _swept(above, below, turning, masks, (call, near) if near else None)
    return None


def _in_waves(expr: sp.Expr, angle: sp.Expr, sine: sp.Expr, cosine: sp.Expr) -> sp.Expr:
    values = (sine, cosine, sine / cosine, cosine / sine, 1 / cosine, 1 / sine)
    waves = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)
    return expr.xreplace({wave(angle, evaluate=False): value for wave, value in zip(waves, values)})


def _swept(
    above: list[Element], below: list[Element], angle: sp.Expr, masks: Masks, match: tuple[sp.Expr, Point] | None
) -> sp.Expr | None:
    """The angle whose slope is a quotient with these coefficients in the tangent of ``angle``."""
    (f, e, *_), (d, c, *_) = above, below
    size = c * c + d * d + e * e + f * f
    n, b, turn = (d * d + f * f - c * c - e * e) / size, 2 * (c * d + e * f) / size, 2 * (d * e - c * f) / size
    root = positive(turn)
    # The root must be positive for all values of the symbols.
    odd = [factor for factor, power in turn.factor()[1] if power % 2 and not _has_one_sign(masks.write(factor))]
    unit = sp.sign(masks.write(positive(prod(odd, start=turn.field.one))))
    cosine, sine, sign = map(turn.field.dummy, ("cosine", "sine", "sign"))
    parts = without_common_factor([b * cosine - n * sine, 1 + root * (sign if odd else 1) + n * cosine + b * sine])
    values = {cosine.symbol: sp.cos(2 * angle), sine.symbol: sp.sin(2 * angle), sign.symbol: unit}
    up, across = (sp.collect(part.as_expr(), [cosine.symbol, sine.symbol]) for part in parts)
    rest = masks.restore(up / across).xreplace(values)
    direction = -1 if is_negative(turn) else 1
    swept = direction * unit * (angle + sp.atan(rest))
    if match is None:
        return swept
    # The constant is the angle between the two vectors where the rest is zero, and a multiple of pi.
    (call, near), across, up = match, d + direction * e, direction * f - c
    phase = direction * (sp.atan(masks.write(up / across)) if across else sp.pi / 2)
    return _matched(swept + phase, call, near)


def from_the_normal(call: sp.Expr, near: Point) -> sp.Expr | None:
    """An arctangent of a linear fraction in one function of the variables, without its jump. Any other gives ``None``.

    The new one agrees with the old just past the point ``near``.
    """
    slope = call.args[0].replace(sp.coth, lambda argument: 1 / sp.tanh(argument))
    masks = Masks(moving=tuple(near))
    ratio = masks.read(slope)
    moving = [kernel.element for kernel in ratio.kernels if masks.restore(kernel.expr).has(*near)]
    if len(moving) != 1 or ratio.denominator.degree(t := moving[0]) != 1 or ratio.numerator.degree(t) > 1:
        return None
    (f, e, *_), (d, c) = [*ratio.numerator.coefficients(t), t.field.zero], ratio.denominator.coefficients(t)
    rate, shift = (sp.factor_terms(masks.write(part / (d * e - c * f))) for part in (c * c + e * e, c * d + e * f))
    normal = sp.atan(masks.write(-c / e)) if e else sp.pi / 2
    return _matched(normal + sp.atan(rate * masks.write(t) + shift), call, near)


def _matched(angle: sp.Expr, call: sp.Expr, near: Point) -> sp.Expr | None:
    """The angle, plus the multiple of pi by which the arctangent exceeds it just past the point."""
    values_near = Evaluation()
    try:
        here = values_near.at({z: [values_near.value(value) + mp.mpf(10) ** -20] for z, value in near.items()})
        return angle + sp.pi * int(mp.nint(here.real(call - angle) / mp.pi))
    except ArithmeticError:
        return None  # The angle is not real there.


def _has_one_sign(factor: sp.Expr) -> bool:
    """For real symbols, where it is real."""
    real = factor.xreplace({s: sp.Dummy(real=True) for s in factor.free_symbols if s.is_positive is None})
    is_root = factor.is_Pow and factor.exp.is_Rational and factor.exp.q == 2
    return bool(factor.is_number or is_root or real.is_nonnegative or real.is_nonpositive)
