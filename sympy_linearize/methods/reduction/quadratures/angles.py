"""The angle in which a quadrature is inverted.

If ``w'**2`` is quadratic in ``w``, then ``w`` is a cosine, a hyperbolic sine or cosine, or a square. If ``w'`` is, then
``w`` is a tangent. The form that is real at the base point is the one taken.
"""

from functools import partial
from typing import NamedTuple

import sympy as sp

from ....algebra.base_point import base_value, is_negative, positive
from ....algebra.element import Element, Kernel
from ....algebra.numeric import mp
from ....algebra.readable import readable
from ....algebra.roots import square_root
from ..tower.tower import Tower


class Angle(NamedTuple):
    """The ``symbol`` changes at a constant ``rate``. A ``function`` of the old variable has this ``value`` in it."""

    symbol: Element
    rate: Element
    function: Element
    value: Element


def half_tangent(sine: Kernel) -> Element:
    """The tangent of half the angle, in its sine and cosine."""
    return sine.element / (1 + sine.element.field.sin_cos(sine.argument)[1])


def _completed_square(coefficients: list[Element]) -> tuple[Element, Element]:
    """The centre and the size in ``a*((w - centre)**2 - size)``."""
    c, b, a = coefficients
    centre = -b / (2 * a)
    return centre, centre**2 - c / a


def _radius(square: Element) -> Element:
    return positive(square_root(positive(square)))


def _inverse(function: sp.FunctionClass, argument: Element) -> Element:
    return argument.field.read(function(readable(argument)))


def angle_of_root(w: Element, coefficients: list[Element], root: Element, tower: Tower, sign: int = 1) -> Angle | None:
    """Where ``w' = root``, whose square has these coefficients in ``w``. A cosine gets the ``sign``."""
    c, b, a = coefficients
    if not a and not b:
        return None
    if not a:
        symbol = tower.symbol("root", 2 * root / b)
        tower.branches.two_sided.add(symbol)
        return Angle(symbol, w.field.one, w, b * symbol**2 / 4 - c / b)
    centre, size = _completed_square(coefficients)
    if not size:
        return None
    rate, symbol = _radius(a), w.field.dummy("angle")
    height, slope = tower.data.value(w - centre), tower.data.value(root / rate)
    is_known = tower.data.anchored and height is not None and slope is not None
    if is_known and height is not None and slope is not None and not sp.Tuple(height, slope).has(sp.Float):
        # From the data on, the angle needs no inverse function to start at.
        even, odd = (sp.cos, sp.sin) if is_negative(a) else (sp.cosh, sp.sinh)
        first, second = tower.data.number(height), tower.data.number(slope)
        sine = (second * (w - centre) - first * root / rate) / (second**2 + first**2 * (1 if even == sp.cos else -1))
        symbol.kernel.value = (mp.asin if even == sp.cos else mp.asinh)(base_value(sine))
        tower.data.start[symbol.symbol] = sp.S.Zero
        tower.branches.two_sided.add(symbol)
        waves = (weight * w.field.read(wave(symbol.symbol)) for weight, wave in ((first, even), (second, odd)))
        return Angle(symbol, rate, w, sum(waves, centre))
    radius = _radius(size)
    if is_negative(a):
        radius *= sign
        wave, cosine, sine = sp.cos, (w - centre) / radius, -root / (radius * rate)
    elif is_negative(size):
        rate = -rate if is_negative(root) else rate
        wave, cosine, sine = sp.sinh, root / (radius * rate), (w - centre) / radius
    else:
        radius = -radius if is_negative(w - centre) else radius
        wave, cosine, sine = sp.cosh, (w - centre) / radius, root / (radius * rate)
    heights = [mp.re(base_value(part)) for part in (sine, cosine)]
    symbol.kernel.value = mp.atan2(*heights) if wave == sp.cos else mp.asinh(heights[0])
    if is_known:
        # Decimals hide no formula, so an amplitude and a phase read better than two waves that nearly cancel.
        up, across = tower.data.value(sine), tower.data.value(cosine)
        if up is None or across is None:
            return None
        tower.data.start[symbol.symbol] = sp.atan2(up, across) if wave == sp.cos else sp.asinh(up)
    tower.symbols.inverses[symbol] = lambda: (
        _inverse(sp.atan, sine / cosine) if wave == sp.cos else w.field.log(sine + cosine)
    )
    if wave != sp.sinh:
        tower.branches.two_sided.add(symbol)
    return Angle(symbol, rate, w, centre + radius * w.field.read(wave(symbol.symbol)))


def angle_of_quadratic(w: Element, coefficients: list[Element], tower: Tower) -> Angle | None:
    """Where ``w'`` has these coefficients in ``w``. Rational zeros are mostly left to partial fractions."""
    centre, size = _completed_square(coefficients)
    radius = _radius(size)
    is_centred = tower.data.anchored and tower.data.vanishes(w - centre)
    if not size or not (is_negative(size) or is_centred or any(kernel.degree for kernel in radius.kernels)):
        return None
    ratio, rate, symbol = (w - centre) / radius, coefficients[2] * radius, w.field.dummy("angle")
    if is_negative(size):
        wave, inverse = sp.tan, sp.atan
    else:
        (wave, inverse), rate = (sp.tanh, sp.atanh) if is_negative(ratio**2 - 1) else (sp.coth, sp.acoth), -rate
    symbol.kernel.value = getattr(mp, inverse.__name__)(base_value(ratio))
    tower.symbols.inverses[symbol] = partial(_inverse, inverse, ratio)
    value = w.field.read(wave(symbol.symbol))
    is_coordinate, place = w.size == 2 and w.kernel.kind == "symbol", tower.data.value(w)
    start = tower.data.value(ratio if is_coordinate or place is None else (tower.data.number(place) - centre) / radius)
    if start is not None:
        tower.data.start[symbol.symbol] = inverse(start)
    elif tower.data.anchored and tower.data.vanishes(1 / ratio):
        tower.data.start[symbol.symbol] = inverse(-sp.oo if is_negative(ratio) else sp.oo)
    if is_coordinate:
        return Angle(symbol, rate, ratio, value)
    tower.formulas.forms[centre + radius * value] = readable(centre) + readable(radius) * wave(symbol.symbol)
    return Angle(symbol, rate, w, centre + radius * value)
