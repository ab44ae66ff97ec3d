"""Quadratures that are left as they are. The table would take long to say that they have no closed form."""

from functools import partial

import sympy as sp

from ...algebra.expressions import at_point
from ...algebra.readable import length
from ...integration.quadrature import QUADRATURE_WORK, has_integral, primitive
from ...integration.risch_norman import risch_norman
from ...solutions.values import is_finite
from ...special.elliptic import ELLIPTIC
from ...support.budget import attempt
from .motion import Motion


def has_no_primitive(motion: Motion) -> bool:
    """For a motion of one coordinate, whose rate is a function of the time alone."""
    (rate,), t = motion.rates.values(), motion.t
    if motion.start and not is_finite(at_point(rate, motion.start)):
        return True
    angles = (call for wave in rate.atoms(sp.sin, sp.cos) for call in wave.atoms(sp.atan))
    if any(angle.has(sp.sin) and angle.has(sp.cos) for angle in angles):
        return True  # It swells when multiplied out.
    if rate.has(sp.Float) and rate.has(sp.LambertW):
        return True
    if any(call.has(t) for call in rate.atoms(*ELLIPTIC)):
        is_a_polynomial = all(power.exp.is_positive and power.exp.is_Integer for power in _moving_powers(rate, t))
        return not is_a_polynomial or rate.has(sp.Float, sp.acos, sp.asin)
    if motion.start and any(not power.exp.is_Integer and length(power) > 10 for power in _moving_powers(rate, t)):
        return has_integral(primitive(motion.flow.derive(motion.flow.coordinates[0]), motion.flow.t).rest)
    return False


def has_no_inverse(motion: Motion) -> bool:
    """For an autonomous motion of one coordinate: whether the time is an integral that no function inverts."""
    ((z, rate),) = motion.rates.items()
    if any(call.has(z) for call in rate.atoms(sp.LambertW)):
        return True
    ((coordinate, element),) = motion.flow.rates.items()
    roots = [kernel for kernel in element.kernels_in(coordinate) if kernel.kind == "root"]
    if roots:
        return bool(motion.inside) and any(inner in roots for root in roots for inner in root.argument.kernels)
    # The zeros of such a sum as z - log(z) have no formulas.
    sums = (factor.kernels_in(coordinate) for factor in element.numerator.factors())
    is_mixed = any({kernel.kind for kernel in own} in ({"symbol", "log"}, {"symbol", "exp"}) for own in sums)
    elementary = partial(risch_norman, [element.field.partial(coordinate)], [1 / element], [coordinate])
    return is_mixed and attempt("integrating", QUADRATURE_WORK, elementary) is None


def _moving_powers(expr: sp.Expr, variable: sp.Symbol) -> list[sp.Pow]:
    return [power for power in expr.atoms(sp.Pow) if power.base.has(variable)]
