"""The Wronskians of special functions."""

from collections.abc import Callable, Iterator
from math import comb

import sympy as sp

from ....algebra.element import Element
from ....algebra.expressions import merged_product
from ....algebra.linear.matrices import determinant
from ....special.bessel import besseli_tilde, besselj_tilde, besselk_tilde, bessely_tilde
from ....special.classical import (
    coulomb_f,
    coulomb_g,
    hermite_h,
    legendre_p,
    legendre_q,
    parabolic_v,
    parabolic_w,
    tricomi_u,
)
from ....special.counterparts import with_counterparts
from ...operator import Operator, derivatives
from ..forms import Basis


def _of_hermite(nu: sp.Expr, z: sp.Expr) -> sp.Expr:
    """Its partner is ``exp(z**2/2)*V``, and this is divided by that exponential."""
    return 2 ** (nu / 2 + 1) * sp.exp(z**2 / 2) / sp.sqrt(sp.pi)


# In the arguments of the first function, by the last one. From DLMF 9.2, 10.5, 10.28, 12.2, 12.14, 13.2, 14.2 and 33.2.
_WRONSKIANS: dict[tuple[sp.FunctionClass, sp.FunctionClass], Callable[..., sp.Expr]] = {
    (sp.airyai, sp.airybi): lambda z: 1 / sp.pi,
    (sp.besselj, sp.bessely): lambda nu, z: 2 / (sp.pi * z),
    (sp.besseli, sp.besselk): lambda nu, z: -1 / z,
    (besselj_tilde, bessely_tilde): lambda nu, z: 2 / (sp.pi * z),
    (besseli_tilde, besselk_tilde): lambda nu, z: -1 / z,
    (legendre_p, legendre_q): lambda nu, mu, z: sp.rf(nu - mu + 1, 2 * mu) / (1 - z**2),
    (sp.legendre, legendre_q): lambda n, z: 1 / (1 - z**2),
    (hermite_h, parabolic_v): _of_hermite,
    (sp.hermite, parabolic_v): _of_hermite,
    (parabolic_w, parabolic_w): lambda a, z: sp.S.One,
    (sp.hyper, tricomi_u): lambda a, b, z: -sp.gamma(*b) / sp.gamma(*a) * sp.exp(z) / z ** b[0],
    (coulomb_f, coulomb_g): lambda ell, eta, z: sp.S.NegativeOne,
    (sp.mathieuc, sp.mathieus): lambda a, q, z: with_counterparts(sp.mathieuc(a, q, 0) * sp.mathieusprime(a, q, 0)),
}


def special_wronskian(operator: Operator, basis: Basis) -> Element | None:
    """The Wronskian of multiples of special functions, which their derivatives would hide. It obeys Abel's equation."""
    candidates = _wronskians(basis, operator.t)
    return next((w for w in candidates if w and not w.diff(operator.t) + operator.coefficients[-2] * w), None)


def _wronskians(basis: Basis, t: Element) -> Iterator[Element]:
    field = t.field
    if any(solution.has(sp.Integral) for solution in basis):
        return
    series = [solution.atoms(sp.hyper) for solution in basis]
    if all(len(calls) == 1 for calls in series) and len({call.argument for (call,) in series}) == 1:
        # The series start with 1, so near their centre the Wronskian is that of their factors. Abel gives the rest.
        factors = [field.read(solution.replace(sp.hyper, lambda *_: sp.S.One)) for solution in basis]
        leading = determinant([derivatives(factor, t, len(basis)) for factor in factors], field)
        (call,) = series[0]
        if len(call.ap) == len(basis):
            leading *= field.read((1 - call.argument) ** (sum(call.bq) - sum(call.ap) - comb(len(basis), 2)))
        yield leading * field.read(sp.exp(call.argument)) if len(call.ap) == len(basis) - 1 else leading
    for kinds, formula in _WRONSKIANS.items() if len(basis) == 2 else ():
        calls = [solution.atoms(kind) for solution, kind in zip(basis, kinds)]
        if all(len(found) == 1 for found in calls):
            first, second = (found.pop() for found in calls)
            factor = merged_product([basis[0] / first, basis[1] / second, formula(*first.args)])
            yield field.read(factor) * field.read(first.args[-1]).diff(t)
