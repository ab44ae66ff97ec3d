"""The leading terms of special functions in their last argument, from DLMF sections 10.30, 12.9, 13.2 and 13.7.

SymPy lacks most of them, and takes the limit of ``sqrt(x)*besselk(1/5, x**(5/2))`` at 0 to be 0.
"""

from collections.abc import Callable

import sympy as sp

from .classical import hermite_h, parabolic_v, tricomi_u

Terms = dict[sp.FunctionClass, Callable[..., sp.Expr | None]]
"""For generic parameters. ``None`` says that the parameters do not decide it."""


def _growth_of_kummer(upper: sp.Tuple, lower: sp.Tuple, z: sp.Expr) -> sp.Expr | None:
    if len(upper.args) != 1 or len(lower.args) != 1:
        return None
    (a,), (b,) = upper.args, lower.args
    return None if a.is_integer and not a.is_positive else sp.gamma(b) / sp.gamma(a) * sp.exp(z) * z ** (a - b)


def _pole_of_besselk(nu: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    if nu.is_zero:
        return -sp.log(z)
    return sp.gamma(abs(nu)) / 2 * (z / 2) ** -abs(nu) if nu.is_nonzero else None


def _pole_of_tricomi(a: sp.Expr, b: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    if b == 1:
        return -sp.log(z) / sp.gamma(a)
    if (b - 1).is_positive:
        return sp.gamma(b - 1) / sp.gamma(a) * z ** (1 - b)
    return sp.gamma(1 - b) / sp.gamma(a - b + 1) if (b - 1).is_negative else None


AT_INFINITY: Terms = {
    sp.besseli: lambda nu, z: sp.exp(z) / sp.sqrt(2 * sp.pi * z),
    sp.besselk: lambda nu, z: sp.sqrt(sp.pi / (2 * z)) * sp.exp(-z),
    sp.hermite: lambda n, z: (2 * z) ** n,
    hermite_h: lambda nu, z: (2 * z) ** nu,
    parabolic_v: lambda a, z: sp.sqrt(2 / sp.pi) * sp.exp(z**2 / 4) * z ** (a - sp.S.Half),
    sp.hyper: _growth_of_kummer,
    tricomi_u: lambda a, b, z: z**-a,
}
AT_MINUS_INFINITY: Terms = {
    sp.hermite: AT_INFINITY[sp.hermite],
    hermite_h: lambda nu, z: sp.sqrt(sp.pi) / sp.gamma(-nu) * sp.exp(z**2) * (-z) ** (-nu - 1),
    parabolic_v: lambda a, z: None if a.is_integer else sp.sin(sp.pi * a) * AT_INFINITY[parabolic_v](a, -z),
}
AT_ZERO: Terms = {sp.besselk: _pole_of_besselk, sp.hyper: lambda a, b, z: sp.S.One, tricomi_u: _pole_of_tricomi}
