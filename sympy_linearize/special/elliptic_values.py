"""Numerical values of elliptic functions. All come from ``sn``, ``cn`` and ``dn``, of mpmath or of SciPy."""

from collections.abc import Callable
from functools import lru_cache, partial

from mpmath.ctx_mp import MPContext

from .function import Number, context_of

Triple = tuple[Number, Number, Number]
"""``sn``, ``cn`` and ``dn``."""


def _for_any_real_parameter(standard: Callable[[Number, Number], Triple], u: Number, m: Number) -> Triple:
    """From the functions for ``0 <= m <= 1``, by DLMF 22.17."""
    if m > 1:
        sn, cn, dn = standard(u * m**0.5, 1 / m)
        return sn / m**0.5, dn, cn
    if m < 0:
        sn, cn, dn = standard(u * (1 - m) ** 0.5, m / (m - 1))
        return sn / (dn * (1 - m) ** 0.5), cn / dn, 1 / dn
    return standard(u, m)


def _by_mpmath(context: MPContext, u: Number, m: Number) -> Triple:
    if not u:
        return context.zero, context.one, context.one
    if m in (0, 1):
        sn, cn, dn = (context.ellipfun(kind, u, m=m) for kind in ("sn", "cn", "dn"))
        return sn, cn, dn
    # The theta functions cancel as m nears 1, and the nome loses digits as m nears 0.
    with context.extraprec(10 + sum(max(0, -context.mag(gap)) for gap in (m, 1 - m))):
        nome, (two, three, four) = _theta_constants(context, context.prec, m)
        first, second, third, fourth = (context.jtheta(n, u / three**2, nome) for n in (1, 2, 3, 4))
        return three * first / (two * fourth), four * second / (two * fourth), four * third / (three * fourth)


@lru_cache(maxsize=32)
def _theta_constants(context: MPContext, precision: int, m: Number) -> tuple[Number, list[Number]]:
    """For DLMF 22.2(i). ``ellipfun`` would compute them anew for each function and each argument."""
    nome = context.qfrom(m=m)
    return nome, [context.jtheta(n, 0, nome) for n in (2, 3, 4)]


def jacobi(context: MPContext, u: Number, m: Number) -> Triple:
    return _jacobi(context, context.prec, u, m)


@lru_cache(maxsize=32)
def _jacobi(context: MPContext, precision: int, u: Number, m: Number) -> Triple:
    """A formula that has one of the three mostly has the others, and so do its derivatives."""
    if context.im(m):
        return _by_mpmath(context, u, m)
    sn, cn, dn = _for_any_real_parameter(partial(_by_mpmath, context), u, context.re(m))
    return (sn, cn, dn) if context.im(u) else (sn.real, cn.real, dn.real)


def _by_scipy(u: Number, m: float) -> Triple:
    import numpy
    from scipy.special import ellipj, ellipk

    if m == 1:
        decay = numpy.exp(-abs(u))
        return numpy.tanh(u), 2 * decay / (1 + decay**2), 2 * decay / (1 + decay**2)
    # For m near 1, ellipj holds within a quarter period only.
    halves = numpy.rint(u / (2 * ellipk(m)))
    sn, cn, dn, _ = ellipj(u - 2 * ellipk(m) * halves, m)
    sign = 1 - 2 * (halves % 2)
    return sign * sn, sign * cn, dn


def jacobi_of_array(u: Number, m: float) -> Triple:
    return _for_any_real_parameter(_by_scipy, u, m)


def amplitude(context: MPContext, u: Number, m: Number) -> Number:
    """It grows by ``pi`` in each half period, except that for real ``m >= 1`` it stays bounded."""
    sn, cn, _ = jacobi(context, u, m)
    is_real = not context.im(u) and not context.im(m)
    angle = context.atan2(sn, cn) if is_real else -context.j * context.log(cn + context.j * sn)
    if not context.im(m) and context.re(m) >= 1:
        return angle
    turns = context.re(u / (4 * context.ellipk(m)) - angle / (2 * context.pi))
    return angle + 2 * context.pi * context.nint(turns)


def amplitude_of_array(u: Number, m: float) -> Number:
    import numpy
    from scipy.special import ellipk

    angle = numpy.arctan2(*jacobi_of_array(u, m)[:2])
    return angle if m >= 1 else angle + 2 * numpy.pi * numpy.rint(u / (4 * ellipk(m)) - angle / (2 * numpy.pi))


def jacobi_period(context: MPContext, m: Number) -> Number:
    """A real period of all three, for a real parameter."""
    return 4 * (context.ellipk(1 / m) / context.sqrt(m) if m > 1 else context.ellipk(m))


def weierstrass_period(context: MPContext, g2: Number, g3: Number) -> Number:
    """A real period, for real invariants."""
    _, k, m = _reduction(context, g2, g3)
    return jacobi_period(context, context.re(m)) / abs(2 * k)


def _reduction(context: MPContext, g2: Number, g3: Number) -> Triple:
    """``(e, k, m)`` such that ``wp(z) = e + (k*cn/(sn*dn))**2`` at ``(k*z, m)``. All are real for real invariants.

    Any simple zero ``e`` of ``4*e**3 - g2*e - g3`` will do, and Cardano's formula gives one.
    """
    gap = context.sqrt(g3**2 - g2**3 / 27)
    if context.im(g2) or context.im(g3):
        cube_roots = [context.root(max(g3 + gap, g3 - gap, key=abs), 3, k) for k in range(3)]
        e = max(((root + g2 / (3 * root)) / 2 for root in cube_roots), key=abs)
    else:
        root = context.cbrt(abs(g3) + gap)
        e = context.re(root + g2 / (3 * root)) / (-2 if context.re(g3) < 0 else 2)
        g2 = context.re(g2)
    height = context.sqrt(3 * e**2 - g2 / 4)
    return e, context.sqrt(height), 0.5 - 3 * e / (4 * height)


def _from_jacobi(triple: Triple, e: Number, k: Number, m: Number) -> tuple[Number, Number]:
    sn, cn, dn = triple
    ratio = k * cn / (sn * dn)
    return e + ratio**2, 2 * k**2 * ratio * (m * (cn / dn) ** 2 - 1 / sn**2)


def weierstrass(context: MPContext, z: Number, g2: Number, g3: Number) -> tuple[Number, Number]:
    """The value and the derivative."""
    if not z:
        return context.inf, context.nan
    if not g2 and not g3:
        return z**-2, -2 * z**-3
    e, k, m = _reduction(context, g2, g3)
    return _from_jacobi(jacobi(context, k * z, m), e, k, m)


def weierstrass_of_array(z: Number, g2: float, g3: float) -> tuple[Number, Number]:
    if not g2 and not g3:
        return z**-2, -2 * z**-3
    context = context_of(100)
    e, k, m = map(float, _reduction(context, context.mpf(g2), context.mpf(g3)))
    return _from_jacobi(jacobi_of_array(k * z, m), e, k, m)
