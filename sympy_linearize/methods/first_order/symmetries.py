"""Symmetries of ``u' = f(t, u)``, which has infinitely many and no algorithm to find one."""

from collections.abc import Iterator
from fractions import Fraction

from ...algebra.element import Element
from ...algebra.linear.ansatz import constant_relations
from ...integration.quadrature import exp_integral
from ..reduction.steps.symmetries import Symmetry, combination_of
from .classical import polynomial_in


def _defect(symmetry: Symmetry, f: Element, t: Element, u: Element) -> Element:
    characteristic = symmetry.eta - f * symmetry.xi
    return characteristic.diff(t) + f * characteristic.diff(u) - f.diff(u) * characteristic


def affine_symmetries(f: Element, t: Element, u: Element) -> list[Symmetry]:
    """Those of homogeneous and isobaric equations, and of functions of linear forms."""
    zero = f.field.zero
    terms = [Symmetry(*pair) for z in (f.field.one, t, u) for pair in ((z, zero), (zero, z))]
    rows = constant_relations([[_defect(term, f, t, u)] for term in terms], [t, u])
    return [combination_of(row, terms) for row in rows]


def abel_symmetries(f: Element, t: Element, u: Element) -> Iterator[Symmetry]:
    """The one that Abel's equation has if its invariant is constant (Kamke, part A, 4.10 and 4.11)."""
    field, below = f.field, f.denominator
    if len(polynomial_in(f, u)) == 4:
        yield from _of_first_kind(f, t, u)
    elif f.is_rational_in(u) and below.degree(u) == 1 and f.degree(u) <= 3:
        shift = below / below.diff(u) - u
        w = field.dummy("w", like=1 / (u + shift))
        for xi, eta in _of_first_kind(-w * w * (f.subs({u: 1 / w - shift}) + shift.diff(t)), t, w):
            yield Symmetry(xi, -(eta / w**2).subs({w: 1 / (u + shift)}) - xi * shift.diff(t))


def _of_first_kind(f: Element, t: Element, u: Element) -> Iterator[Symmetry]:
    coefficients = polynomial_in(f, u)
    if len(coefficients) != 4:
        return
    cubic, shift = coefficients[3], coefficients[2] / (3 * coefficients[3])
    source, rate = f.subs({u: -shift}) + shift.diff(t), f.diff(u).subs({u: -shift})
    if not source:
        # It is Bernoulli's equation for u + shift.
        yield Symmetry(f.field.zero, (u + shift) ** 3 * exp_integral(-2 * rate, t))
        return
    stretch = (source / cubic).diff(t) * cubic / (3 * source)
    xi = 1 / (rate - stretch) if rate != stretch else f.field.power(cubic * source**2, Fraction(-1, 3))
    symmetry = Symmetry(xi, xi * (stretch * (u + shift) - shift.diff(t)))
    if _defect(symmetry, f, t, u).vanishes():
        yield symmetry
