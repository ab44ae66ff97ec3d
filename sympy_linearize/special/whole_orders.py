"""Values of Bessel's and Legendre's functions of a whole order, for which mpmath takes a slow limit."""

from math import factorial

from mpmath.ctx_mp import MPContext

from .function import Number

# Heuristic. Beyond this argument, or this order, mpmath's asymptotic series is quick or ours is long.
_LARGEST = 80


def second_bessel(context: MPContext, order: Number, z: Number, is_modified: bool) -> Number:
    """``K`` or ``Y``. For a whole order and an argument on an axis, by the series DLMF 10.31.1 and 10.8.1."""
    if not (context.isint(order) and abs(order) <= _LARGEST and not (z.real and z.imag) and 0 < abs(z) <= _LARGEST):
        return (context.besselk if is_modified else context.bessely)(order, z)
    n, sign = abs(int(order.real)), 1 if is_modified else -1
    with context.extraprec(3 * int(abs(z)) + 40):  # The terms are larger than their sum by up to exp(2*z).
        half = context.convert(z) / 2
        plain, harmonic = _series_and_harmonic_sum(context, n, sign * (half**2).real)
        principal = context.fsum(factorial(n - k - 1) * (-sign * half**2) ** k / factorial(k) for k in range(n))
        rest = half**n * (harmonic - 2 * (context.log(half) + context.euler) * plain) / factorial(n)
        if is_modified:
            return (principal / half**n + (-1) ** n * rest) / 2
        return -(principal / half**n + rest) / context.pi * (-1 if order.real < 0 and n % 2 else 1)


def _series_and_harmonic_sum(context: MPContext, n: int, w: Number) -> tuple[Number, Number]:
    """The sum of ``n!*w**k/(k!*(n + k)!)``, and that of the same terms times ``H_k + H_(n + k)``, in whole numbers."""
    bits = context.prec
    one, ratio = 1 << bits, int(context.ldexp(w, bits))
    term, weight, plain, harmonic, k = one, sum(one // j for j in range(1, n + 1)), 0, 0, 0
    while abs(term) > 1:
        plain, harmonic, k = plain + term, harmonic + (term * weight >> bits), k + 1
        term, weight = (term * ratio >> bits) // (k * (n + k)), weight + one // k + one // (n + k)
    return context.ldexp(plain, -bits), context.ldexp(harmonic, -bits)


def ferrers_p(context: MPContext, degree: Number, order: Number, z: Number) -> Number:
    """Legendre's function between -1 and 1. For a natural order, by DLMF 14.3.4."""
    if not (context.isint(order) and order.real > 0 and not z.imag and abs(z) < 1):
        return context.legenp(degree, order, z)
    m, degree, z = int(order.real), context.convert(degree), context.convert(z)
    if not (scale := context.rf(degree - m + 1, 2 * m) / (factorial(m) * (-2) ** m)):
        return scale
    series = context.hyp2f1(degree + m + 1, m - degree, m + 1, (1 - z) / 2, zeroprec=4 * context.prec)
    return scale * context.sqrt((1 - z) * (1 + z)) ** m * series
