"""Arithmetic on truncated Taylor series of numbers. Missing coefficients are zero, so a constant has just one."""

from collections.abc import Sequence
from itertools import zip_longest

from .numeric import Number, mp

Series = list[Number]


def padded(series: Series, length: int) -> Series:
    return [*series[:length], *[mp.zero] * (length - len(series))]


def total(terms: Sequence[Series]) -> Series:
    return [mp.fsum(column) for column in zip_longest(*terms, fillvalue=mp.zero)]


def difference(first: Series, second: Series) -> Series:
    return total([first, [-coefficient for coefficient in second]])


def product(first: Series, second: Series, length: int) -> Series:
    if len(first) < len(second):
        first, second = second, first
    if len(second) == 1:
        return [coefficient * second[0] for coefficient in first[:length]]
    length = min(length, len(first) + len(second) - 1)
    first = padded(first, length)
    return [mp.fdot(second, first[k::-1]) for k in range(length)]


def quotient(above: Series, below: Series, length: int) -> Series:
    found: Series = []
    for coefficient in padded(above, length):
        found.append((coefficient - mp.fdot(below[1:], found[::-1])) / below[0])
    return found


def determinant(rows: Sequence[Sequence[Series]], length: int) -> Series:
    """By Laplace's expansion along the first row, which passes over its zeros."""
    if not rows:
        return [mp.one]
    terms = [[mp.zero]]
    for place, entry in enumerate(rows[0]):
        if any(entry):
            minor = determinant([[*row[:place], *row[place + 1 :]] for row in rows[1:]], length)
            terms.append([(-1) ** place * coefficient for coefficient in product(entry, minor, length)])
    return total(terms)


def derivative(series: Series) -> Series:
    return [k * coefficient for k, coefficient in enumerate(series)][1:] or [mp.zero]


def antiderivative(slope: Series, value: Number, length: int) -> Series:
    return [value, *(coefficient / k for k, coefficient in enumerate(slope[: length - 1], 1))]


def growing(rate: Series, value: Number, length: int) -> Series:
    """The series with this value and this logarithmic derivative."""
    found = [value]
    for k in range(1, length):
        found.append(mp.fdot(rate, found[::-1]) / k)
    return found


def lambert(rate: Series, value: Number, length: int) -> Series:
    """``W`` with this value, where ``W*exp(W)`` has this logarithmic derivative: ``(1 + W)*W' = rate*W``."""
    found, slopes = [value], list[Number]()
    for k in range(1, length):
        slopes.append((mp.fdot(rate, found[::-1]) - mp.fdot(found[1:], slopes[::-1])) / (1 + value))
        found.append(slopes[-1] / k)
    return found


def jacobi(argument: Series, values: Sequence[Number], parameter: Number, length: int) -> list[Series]:
    """``sn``, ``cn`` and ``dn``, which have these values. The derivative of each is a product of the others."""
    rate, waves = derivative(argument), [[value] for value in values]
    slopes: list[Series] = [[], [], []]
    for k in range(1, length):
        sn, cn, dn = waves
        for slope, (weight, first, second) in zip(slopes, ((1, cn, dn), (-1, sn, dn), (-parameter, sn, cn))):
            slope.append(weight * mp.fdot(first, second[::-1]))
        for wave, slope in zip(waves, slopes):
            wave.append(mp.fdot(rate, slope[::-1]) / k)
    return waves


def natural_power(base: Series, exponent: int, length: int) -> Series:
    if exponent == 1:
        return base
    half = natural_power(product(base, base, length), exponent // 2, length)
    return product(half, base, length) if exponent % 2 else half


def waves(angle: Series, length: int, hyperbolic: bool) -> tuple[Series, Series]:
    """The sine and the cosine, or their hyperbolic namesakes."""
    rate = derivative(angle)
    cosine, sine = (
        [value] for value in ((mp.cosh(angle[0]), mp.sinh(angle[0])) if hyperbolic else mp.cos_sin(angle[0]))
    )
    for k in range(1, length if len(angle) > 1 else 1):
        up, down = mp.fdot(rate, cosine[::-1]) / k, mp.fdot(rate, sine[::-1]) / k
        sine.append(up)
        cosine.append(down if hyperbolic else -down)
    return sine, cosine


def jet(series: Series, length: int) -> list[Number]:
    """The value and the derivatives."""
    found, factorial = [], 1
    for k, coefficient in enumerate(padded(series, length)):
        factorial *= k or 1
        found.append(coefficient * factorial)
    return found
