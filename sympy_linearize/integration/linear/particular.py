"""One solution of an inhomogeneous linear equation."""

from collections.abc import Callable
from itertools import islice

import sympy as sp

from ...algebra.element import Element
from ...algebra.linear.ansatz import (
    combine,
    constant_relations,
    monomials_by_degree,
    moving_kernels,
    without_constant_factor,
)
from ...algebra.linear.matrices import determinant, invert
from ...bounds import LINEAR_ODE_WORK, PARTICULAR_TERMS
from ...budget import attempt
from ...special.bessel import besseli_tilde, besselj_tilde, besselk_tilde, bessely_tilde
from ...special.classical import coulomb_f, coulomb_g, legendre_p, legendre_q
from ..operator import Operator, derivatives
from ..quadrature import integrate
from .forms import Basis

# By their last argument, from DLMF sections 9.2, 10.5, 10.28, 14.2 and 33.2.
_WRONSKIANS: dict[tuple[sp.FunctionClass, sp.FunctionClass], Callable[..., sp.Expr]] = {
    (sp.airyai, sp.airybi): lambda z: 1 / sp.pi,
    (sp.besselj, sp.bessely): lambda nu, z: 2 / (sp.pi * z),
    (sp.besseli, sp.besselk): lambda nu, z: -1 / z,
    (besselj_tilde, bessely_tilde): lambda nu, z: 2 / (sp.pi * z),
    (besseli_tilde, besselk_tilde): lambda nu, z: -1 / z,
    (legendre_p, legendre_q): lambda nu, mu, z: sp.rf(nu - mu + 1, 2 * mu) / (1 - z**2),
    (sp.legendre, legendre_q): lambda n, z: 1 / (1 - z**2),
    (coulomb_f, coulomb_g): lambda ell, eta, z: sp.S.NegativeOne,
    (sp.mathieuc, sp.mathieus): lambda a, q, z: sp.mathieuc(a, q, 0) * sp.mathieusprime(a, q, 0),
}


def by_variation(operator: Operator, rhs: Element, basis: Basis) -> Element:
    field, pairs = operator.field, zip(basis, varied_constants(operator, basis))
    return sum((field.read(solution) * integrate(slope * rhs, operator.t) for solution, slope in pairs), field.zero)


def varied_constants(operator: Operator, basis: Basis) -> list[Element]:
    """The derivatives of the constants in the variation of parameters, for the right-hand side 1."""
    t, field, n = operator.t, operator.field, operator.order
    field.prepare(*basis)
    columns = [derivatives(field.read(solution), t, n) for solution in basis]
    wronskian = _special_wronskian(operator, basis)
    if wronskian is None:
        return invert(columns, field)[-1]
    minors = ([column[:-1] for column in columns if column is not left_out] for left_out in columns)
    return [(-1) ** (n - 1 - k) * determinant(minor, field) / wronskian for k, minor in enumerate(minors)]


def _special_wronskian(operator: Operator, basis: Basis) -> Element | None:
    """The Wronskian of multiples of special functions, which their derivatives would hide."""
    t, field = operator.t, operator.field
    series = [solution.atoms(sp.hyper) for solution in basis if not solution.has(sp.Integral)]
    if list(map(len, series)) == [1] * len(basis) and len({call.argument for (call,) in series}) == 1:
        # The series start with 1, so near their centre the Wronskian is that of their factors.
        factors = [field.read(solution.replace(sp.hyper, lambda *_: sp.S.One)) for solution in basis]
        leading = determinant([derivatives(factor, t, len(basis)) for factor in factors], field)
        if leading and not leading.diff(t) + operator.coefficients[-2] * leading:
            return leading
    for kinds, formula in _WRONSKIANS.items() if len(basis) == 2 else ():
        calls = [solution.atoms(kind) for solution, kind in zip(basis, kinds)]
        if all(len(found) == 1 for found in calls):
            first, second = (found.pop() for found in calls)
            factor, z = basis[0] / first, first.args[-1]
            if factor == basis[1] / second:
                return t.field.read(factor**2 * formula(*first.args)) * t.field.read(z).diff(t)
    return None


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
