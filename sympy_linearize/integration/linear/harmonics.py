"""Polynomials in sines and cosines as sums of harmonics, in which a forced oscillation is written."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import comb, prod

import sympy as sp

from ...algebra.element import Element

Multiples = tuple[int, ...]
"""How often each of the field's angles goes into the angle of a wave."""


def harmonics(element: Element, t: Element) -> dict[sp.Expr, Element] | None:
    """The coefficient of 1 and of each sine and cosine of ``t``; ``None`` if one of them is in the denominator."""
    field, kernels = element.field, element.kernels_in(t)
    if any(kernel.kind in ("sin", "cos") for kernel in element.denominator.kernels_in(t)):
        return None
    indices = sorted({kernel.index - (kernel.kind == "cos") for kernel in kernels if kernel.kind in ("sin", "cos")})
    sines, cosines = ([field.kernels[index + shift] for index in indices] for shift in (0, 1))
    found: dict[tuple[sp.FunctionClass, Multiples], Element] = {}
    for powers, part in element.split([*sines, *cosines]).items():
        degree = sum(powers[: len(sines)])
        function, scale = (sp.cos, sp.sin)[degree % 2], Fraction((-1) ** (degree // 2), 2 ** sum(powers))
        for choice in product(*(_in_exponentials(*pair).items() for pair in zip(powers, powers[len(sines) :]))):
            multiples = tuple(k for k, _ in choice)
            # The opposite multiples give the same wave with the same weight.
            if multiples >= (opposite := tuple(-k for k in multiples)):
                weight = scale * prod(c for _, c in choice) * (1 if multiples == opposite else 2)
                found[function, multiples] = found.get((function, multiples), field.zero) + part * weight
    waves: dict[sp.Expr, Element] = {}
    for (function, multiples), coefficient in found.items():
        angle = sum((k * sine.argument for k, sine in zip(multiples, sines)), field.zero)
        sign, wave = function(sp.collect(sp.expand_mul(angle.as_expr()), t.symbol)).as_coeff_Mul()
        if coefficient and sign:
            waves[wave] = waves.get(wave, field.zero) + int(sign) * coefficient / element.denominator
    return waves


def _in_exponentials(sines: int, cosines: int) -> Counter[int]:
    """The coefficients of ``(z - 1/z)**sines*(z + 1/z)**cosines`` by exponent."""
    found: Counter[int] = Counter()
    for a, b in product(range(sines + 1), range(cosines + 1)):
        found[sines + cosines - 2 * (a + b)] += (-1) ** a * comb(sines, a) * comb(cosines, b)
    return found
