"""The angle that is swept at the rate ``1/(m + n*cos(a) + b*sin(a))``, as on a great circle or a conic."""

from math import prod

import sympy as sp

from ..algebra.base_point import is_negative, positive
from ..algebra.element import Element, without_common_factor
from ..algebra.expressions import substitute
from ..algebra.readable import readable
from ..algebra.roots import square_root
from .linear.harmonics import harmonics


def swept_angle(rate: Element, t: Element, is_continuous: bool) -> sp.Expr | None:
    """An integral of ``1/(m + n*cos(a) + b*sin(a))``, where that has no pole.

    The short form jumps once in each period. The continuous one is from D. J. Jeffrey and A. D. Rich, The evaluation
    of trigonometric integrals avoiding spurious discontinuities, ACM Trans. Math. Software 20, 1994.
    """
    waves = harmonics(1 / rate, t) if rate else None
    angles = {wave.args[0] for wave in waves or () if wave != 1}
    if not waves or len(angles) != 1 or sp.S.One not in waves or any(w.depends_on(t) for w in waves.values()):
        return None
    angle, field = angles.pop(), t.field
    m, n, b = (waves.get(wave, field.zero) for wave in (sp.S.One, sp.cos(angle), sp.sin(angle)))
    speed, gap = field.read(angle).diff(t), 1 - (n * n + b * b) / (m * m)
    if speed.depends_on(t) or not gap or (is_negative(gap) and is_continuous):
        return None
    root, n, b = positive(square_root(gap)), n / m, b / m
    scale = readable(1 / (m * root * speed))
    if not is_continuous:
        return 2 * scale * sp.atan(readable((1 - n) / root) * sp.tan(angle / 2) + readable(b / root))
    # The root must be positive for all values of the symbols.
    odd = [f for f, power in root.factor()[1] if power % 2 and not _is_never_negative(f)]
    sign = sp.sign(readable(positive(prod(odd, start=field.one))))
    cosine, sine, unit = map(field.dummy, ("cosine", "sine", "sign"))
    above, below = without_common_factor(
        [b * cosine - n * sine, 1 + root * (unit if odd else 1) + n * cosine + b * sine]
    )
    values = {cosine.symbol: sp.cos(angle), sine.symbol: sp.sin(angle), unit.symbol: sign}
    return sign * (scale * angle + 2 * scale * sp.atan(substitute(above.as_expr() / below.as_expr(), values)))


def _is_never_negative(polynomial: Element) -> bool:
    written = polynomial.as_expr()
    real = written.xreplace({symbol: sp.Dummy(real=True) for symbol in written.free_symbols})
    return written.is_number or bool(real.is_nonnegative)
