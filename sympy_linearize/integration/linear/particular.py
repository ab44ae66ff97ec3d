"""One solution of an inhomogeneous linear equation."""

from collections.abc import Callable, Iterator
from itertools import islice
from math import comb

import sympy as sp

from ...algebra.element import Element
from ...algebra.expressions import merged_product
from ...algebra.harmonics import harmonics
from ...algebra.linear.ansatz import (
    combine,
    constant_relations,
    monomials_by_degree,
    moving_kernels,
    without_constant_factor,
)
from ...algebra.linear.matrices import determinant, invert
from ...algebra.readable import length, readable
from ...bounds import LARGEST_TO_FACTOR, LINEAR_ODE_WORK, PARTICULAR_TERMS
from ...budget import attempt
from ...special.bessel import besseli_tilde, besselj_tilde, besselk_tilde, bessely_tilde
from ...special.classical import (
    coulomb_f,
    coulomb_g,
    hermite_h,
    legendre_p,
    legendre_q,
    parabolic_v,
    parabolic_w,
    tricomi_u,
)
from ..operator import Operator, derivatives
from ..quadrature import integrate
from .forms import Basis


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
    (sp.mathieuc, sp.mathieus): lambda a, q, z: sp.mathieuc(a, q, 0) * sp.mathieusprime(a, q, 0),
}


def written_particular(operator: Operator, solution: Element) -> sp.Expr:
    """An oscillation goes harmonic by harmonic, less the terms that solve the homogeneous equation."""
    plain, field, kernels = readable(solution), operator.field, solution.kernels_in(operator.t)
    if solution.size > LARGEST_TO_FACTOR or not any(kernel.kind in ("sin", "cos") for kernel in kernels):
        return plain
    terms = []
    for wave, amplitude in (waves := harmonics(solution, operator.t) or {}).items():
        if operator.is_constant:
            amplitude = sum((term for term in amplitude.terms() if operator(term * field.read(wave))), field.zero)
        terms.append(readable(amplitude) * wave)
    is_forced = operator.is_constant and all(kernel.kind in ("symbol", "exp", "sin", "cos") for kernel in kernels)
    forms = [sp.Add(*terms), sp.factor_terms(sp.Add(*terms))] if waves else []
    return min(forms if forms and is_forced else [plain, *forms], key=length)


def by_variation(operator: Operator, rhs: Element, basis: Basis) -> Element:
    field, pairs = operator.field, zip(basis, varied_constants(operator, basis))
    return sum((field.read(solution) * integrate(slope * rhs, operator.t) for solution, slope in pairs), field.zero)


def varied_constants(operator: Operator, basis: Basis) -> list[Element]:
    """The derivatives of the constants in the variation of parameters, for the right-hand side 1."""
    t, field, n = operator.t, operator.field, operator.order
    field.prepare(*basis)
    columns = [derivatives(field.read(solution), t, n) for solution in basis]
    wronskian = special_wronskian(operator, basis)
    if wronskian is None:
        return invert(columns, field)[-1]
    minors = ([column[:-1] for column in columns if column is not left_out] for left_out in columns)
    return [(-1) ** (n - 1 - k) * determinant(minor, field) / wronskian for k, minor in enumerate(minors)]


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


def undetermined_coefficients(operator: Operator, rhs: Element) -> Element | None:
    """A solution of ``operator(v) = rhs`` that is built from the kernels at hand."""
    t, field = operator.t, operator.field
    if not rhs:
        return rhs

    def search() -> Element | None:
        kernels = moving_kernels([rhs, *operator.coefficients], [t])
        leading = operator.polynomial_coefficients[-1]
        seen = without_constant_factor((rhs * leading).denominator, [t])
        for below in dict.fromkeys([field.one, seen, seen * leading]):
            top = max(map(sum, (rhs * leading * below).split(kernels))) + operator.order
            monomials = (m for group in islice(monomials_by_degree(kernels), top + 1) for m in group)
            terms = [monomial / below for monomial in islice(monomials, PARTICULAR_TERMS)]
            for relation in constant_relations([*([operator(term)] for term in terms), [-rhs]], [t]):
                if len(terms) in relation:
                    return combine(relation, terms)
        return None

    if any(kernel.kind in ("arbitrary", "integral") for kernel in rhs.kernels_in(t)) and rhs.size == 2:
        return None
    return attempt("seeking a particular solution", LINEAR_ODE_WORK / 4, search)
