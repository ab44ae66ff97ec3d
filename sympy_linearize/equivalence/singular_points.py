"""Fibre-preserving maps between rational equations ``y'' + F2*y'**2 + F1*y' + F0 = 0``.

``F2`` is an affine connection on each line ``x = constant``, and a map must take its singular points
to the target's. That fixes ``u`` up to functions of ``x`` where eliminating between invariants would
swell, as it does for the last four Painlevé equations.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, permutations
from math import prod

import sympy as sp

from ..algebra.ansatz import combine, constant_relations
from ..algebra.element import Element
from ..algebra.roots import low_degree_roots, polynomial_remainder
from ..elimination.algebraic import PartialSolution
from ..elimination.differential_ring import DifferentialRing
from ..elimination.thomas import decompose
from ..jets.ode import ODE
from ..symmetry.determining import split
from ..symmetry.obstructions import cubic_coefficients
from .invariants import Invariants, Word


@dataclass(frozen=True)
class SingularPoint:
    """Near it the affine coordinate is ``(y - place)**exponent``, or a logarithm for exponent 0."""

    place: Element | None
    exponent: Fraction


def connection(ode: ODE) -> Element | None:
    """``F2``, if the equation is rational and every point map to one of its kind preserves the fibres."""
    p, liouville = ode.jets[1], Invariants(ode)[Word("liouville")]
    if not ode.rhs.is_rational_in(*ode.jets) or ode.rhs.diff(p, p, p) or not liouville or liouville.diff(p):
        return None
    return cubic_coefficients(ode)[2]


def exponents(f2: Element, y: Element) -> list[tuple[Element | None, Fraction]] | None:
    """The factors of the denominator, and ``None`` for infinity, with their exponents if all are rational."""
    found: list[tuple[Element | None, Fraction]] = []
    if f2.degree(y) >= f2.denominator.degree(y):
        return None
    for factor, power in f2.denominator.factor()[1]:
        if factor.depends_on(y):
            rest = f2.denominator / factor * factor.diff(y)
            above, below = (polynomial_remainder(part, factor, y) for part in (f2.numerator, rest))
            residue = (above / below).as_fraction() if power == 1 else None
            if residue is None:
                return None
            found.append((factor, residue + 1))
    at_infinity = -1 - sum((exponent - 1) * factor.degree(y) for factor, exponent in found if factor)
    return found if at_infinity == 1 else [*found, (None, Fraction(at_infinity))]


def ends(f2: Element, y: Element) -> frozenset[bool] | None:
    """Which kinds of infinitely distant points the fibres have. No algebraic map changes that."""
    found = exponents(f2, y)
    return None if found is None else frozenset(exponent == 0 for _, exponent in found if exponent <= 0)


def singular_points(f2: Element, y: Element) -> list[SingularPoint]:
    points = []
    for factor, exponent in exponents(f2, y) or []:
        places = [None] if factor is None else low_degree_roots(factor.coefficients(y)) or []
        points += [SingularPoint(place, exponent) for place in places]
    return points


def _fibre_coordinates(ode: ODE, f2: Element) -> Iterator[tuple[Element, Element, Element]]:
    """Functions ``w`` of which the invariants are rational functions, as (w, a symbol, F2 in that symbol).

    By Lüroth's theorem the invariants generate the field of one such function, and each field between
    it and that of ``y`` belongs to a factor of ``w(y) - w(z)``.
    """
    y, z = ode.y, ode.field.dummy("w")
    yield y, y, f2
    chain = [Invariants(ode)[Word("liouville")]]
    for weight in range(1, 4):
        chain.append(chain[-1].diff(y) - weight * f2 * chain[-1])
    common = ode.field.zero
    for invariant in (chain[0] * chain[2] / chain[1] ** 2, chain[0] ** 2 * chain[3] / chain[1] ** 3) if chain[1] else ():
        common = common.gcd(invariant - invariant.subs({y: z}))
    others = [f for f in (common.factors() if common else []) if f.depends_on(z) and f.subs({z: y})]
    for size in range(len(others), 0, -1):
        for subset in combinations(others, size):
            coefficients = prod(subset, start=y - z).coefficients(z)
            w = next(ratio for c in coefficients if (ratio := c / coefficients[-1]).depends_on(y))
            moved = _rational_in((f2 - w.diff(y, y) / w.diff(y)) / w.diff(y), w, y, z)
            if moved is not None:
                yield w, z, moved


def _rational_in(element: Element, w: Element, y: Element, z: Element) -> Element | None:
    degree = max(element.degree(y), element.denominator.degree(y)) // max(w.degree(y), w.denominator.degree(y))
    powers, symbols = ([base**k for k in range(degree + 1)] for base in (w, z))
    for relation in constant_relations([[power] for power in powers] + [[-element * power] for power in powers], [y]):
        return combine(relation, symbols) / combine({k - degree - 1: c for k, c in relation.items() if k > degree}, symbols)
    return None


def _to_standard(value: Element, places: Sequence[Element | None]) -> Element:
    """The Möbius function of ``value`` that takes up to three places to infinity, 0 and 1."""
    pole, *others = places
    moved, *images = (v if pole is None else value.field.zero if v is None else 1 / (v - pole) for v in (value, *others))
    assert moved is not None
    moved = moved - (images[0] or 0) if images else moved
    return moved / ((images[1] or value.field.zero) - (images[0] or 0)) if len(images) == 2 else moved


def fibre_maps(source: ODE, target: ODE, parameters: Sequence[Element]) -> Iterator[tuple[Element, Element, dict[Element, Element]]]:
    """Candidates for (t, u, parameter values). The target is in the source's field."""
    mine, theirs, field = connection(source), connection(target), source.field
    if mine is None or theirs is None:
        return
    wanted = singular_points(theirs, target.y)
    # Those that stay in place go first, and infinity before them all.
    wanted.sort(key=lambda point: (point.place is not None, point.place is not None and bool(point.place.used)))
    t, scale, shift = (field.read(sp.Function(f"unknown {name}")(source.x.kernel.expr)) for name in ("t", "scale", "shift"))
    image = field.dummy("image")
    inverse = low_degree_roots((_to_standard(target.y, [p.place for p in wanted[:3]]) - image).numerator.coefficients(target.y))
    for w, symbol, f2 in _fibre_coordinates(source, mine):
        found = singular_points(f2, symbol)
        for order in permutations(found) if len(found) == len(wanted) and inverse else ():
            if all(a.exponent == b.exponent for a, b in zip(order, wanted)):
                standard = _to_standard(w, [point.place for point in order[:3]])
                standard = standard if len(order) > 2 else scale * standard + (shift if len(order) == 1 else 0)
                u = (inverse or [])[0].subs({image: standard, target.x: t})
                extra = [
                    _to_standard(a.place, [p.place for p in order[:3]]) - _to_standard(b.place, [p.place for p in wanted[:3]]).subs({target.x: t})
                    for a, b in zip(order[3:], wanted[3:])
                    if a.place is not None and b.place is not None
                ]
                yield from _solve(source, target, parameters, u, [f for f in (shift, scale) if f.kernel in u.kernels] + [t], extra)


def _solve(
    source: ODE, target: ODE, parameters: Sequence[Element], u: Element, functions: list[Element], extra: list[Element]
) -> Iterator[tuple[Element, Element, dict[Element, Element]]]:
    """The remaining functions of ``x``, the last of which is ``t``, and the parameters."""
    t, x, total, field = functions[-1], source.x, source.total, source.field
    slope = total(u) / total(t)
    residual = total(slope) / total(t) - target.rhs.subs({target.x: t, target.y: u, target.jets[1]: slope})
    equations = [value for form in split({0: residual.numerator}, source.jets) for value in form.values()]
    ring = DifferentialRing([*([function] for function in functions), *([list(parameters)] if parameters else [])], [x])
    for case in decompose(ring, [*extra, *equations], [t.diff(x), *functions[-2:]]):
        if all(order == (0,) for _, order in case.triangular.equations):
            symbols = {function: field.dummy("value") for function in functions}
            algebraic = [e.subs(symbols) for e in case.equations]
            nonzero = [e.subs(symbols) for e in case.inequations if all(d[1] == (0,) for d in ring.derivatives_in(e))]
            start = PartialSolution([*symbols.values(), *parameters]).requiring(algebraic, nonzero)
            for point in start.points(parameters) if start else ():
                if all(unknown in point for unknown in [*symbols.values(), *parameters]):
                    values = {function: point[symbol] for function, symbol in symbols.items()}
                    yield values[t], u.subs(values), {c: point[c] for c in parameters}
