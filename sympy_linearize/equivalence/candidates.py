"""Candidate maps to a target: completing them, verifying them, and making them short."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from operator import sub

import sympy as sp

from ..algebra.derivation import Derivation
from ..algebra.element import Element, power_product
from ..algebra.field import Field
from ..algebra.linear.ansatz import without_constant_factor
from ..algebra.linear.matrices import Span
from ..elimination.algebraic import PartialElimination
from ..integration.quadrature import exp_integral, integrate
from ..jets.change import Change
from ..jets.ode import ODE, Equation, is_affine
from ..symmetry.determining import coefficients_in
from .dictionary import Target
from .equivalence import Equivalence, Values

# Heuristic. Maps to one target among which a real one is looked for.
MAPS_TO_COMPARE = 8


def read_target(target: Target, values: Values, field: Field | None = None) -> tuple[list[ODE], dict[Element, sp.Expr]]:
    """The branches of a target with some parameter values, and the symbols for the other parameters."""
    left = [parameter for parameter in target.parameters if parameter not in values]
    dummies = {symbol: sp.Dummy(symbol.name) for symbol in (*left, *target.func.args)}
    expr, func = (part.xreplace({**values, **dummies}) for part in (target.expr, target.func))
    equation = Equation(expr, func, field=field)
    symbols = {equation.space.field.read(dummies[parameter]): parameter for parameter in left}
    return equation.branches if equation.order == 2 else [], symbols


def with_values(values: Values, parameters: dict[Element, sp.Expr], chosen: dict[Element, Element]) -> Values:
    """The values, and those that a solution gives to the symbols of other parameters."""
    return {**values, **{parameters[s]: value.as_expr() for s, value in chosen.items() if s in parameters}}


class Candidates:
    def __init__(self, ode: ODE, target: Target) -> None:
        self.ode, self.field, self.target = ode, ode.field, target

    def first_verified(self, values: Values, maps: Iterable[Sequence[Element]]) -> Equivalence | None:
        for t, u in maps:
            if (found := self._verified(values, t, u)) is not None:
                return self._rescaled(found, t, u)
        return None

    def with_map(
        self, values: Values, t: Element, u: Element, factors: Sequence[Element] = (), terms: Sequence[Element] = ()
    ) -> Iterator[Equivalence]:
        """The equivalences that have this very map, for some values of the constant factors and terms in it."""
        (other, *_), parameters = read_target(self.target, values, self.field)
        residual, unknowns = self._residual(other, t, u), [*parameters, *factors, *terms]
        if residual is None or not residual.is_rational_in(*unknowns):
            return
        start = PartialElimination(unknowns).requiring(coefficients_in(residual, [self.ode.x, *self.ode.jets]), factors)
        for point in start.points(dict.fromkeys(reversed(unknowns), 1)) if start else ():
            known = with_values(values, parameters, point)
            if len(point) == len(unknowns) and (found := self._verified(known, t.subs(point), u.subs(point))):
                yield found

    def with_fibre_coordinate(self, w: Element, scaled: bool) -> Equivalence | None:
        """An equivalence where ``t`` is a function of ``x``, and ``u`` is ``w`` or, if ``scaled``, ``k(x)*w``."""
        w = -w if scaled and w.as_expr().could_extract_minus_sign() else w
        conditions = self._on_logarithmic_derivatives(w, scaled)
        found = conditions and _integrated(*conditions, self.ode.x)
        if not found:
            return None
        (t, k, is_shifted), (stretch, scale, shift) = found, map(self.field.dummy, "cks")
        t, u = stretch * t + shift * int(is_shifted), k * w * (scale if scaled else 1)
        return _plainest(self.with_map({}, t, u, [stretch, scale][: 1 + scaled], [shift] * is_shifted))

    def _on_logarithmic_derivatives(self, w: Element, scaled: bool) -> tuple[PartialElimination, list[Element]] | None:
        """The conditions on ``t''/t'``, ``k'/k`` and ``t'/t``, and all the symbols in them.

        The target's terms are monomials in ``t`` and ``k``, so the conditions are linear.
        """
        field, x, total = self.field, self.ode.x, self.ode.total
        (other, *_), parameters = read_target(self.target, {}, field)
        t, k, rate, bend, growth, curvature = symbols = [field.dummy(name) for name in "tkrbgc"]
        speed, moved = rate * t, k * (growth * w + total(w))
        turn = k * (curvature * w + 2 * growth * total(w) + total(total(w))) - moved * bend
        residual = turn / speed**2 - other.rhs.subs({other.x: t, other.y: k * w, other.jets[1]: moved / speed})
        residual = residual if scaled else residual.subs({k: 1, growth: 0, curvature: 0})
        if not residual.is_rational_in(*symbols, *parameters):
            return None
        kernels = [symbol.kernel for symbol in (curvature, *parameters, bend, growth, t, k, rate)]
        rows = Span((e.split(kernels) for e in coefficients_in(residual, self.ode.jets)), priority=tuple)
        equations = [] if scaled else [growth]
        for row in (row for row in rows.rows.values() if len(row) > 1):
            lowest = [min(column) for column in zip(*row)]
            terms = [power_product(kernels, map(sub, powers, lowest), c) for powers, c in row.items()]
            relation = sum(terms, field.zero)
            if not relation.depends_on(t, k, curvature, *parameters) and is_affine(relation, [rate, bend, growth]):
                equations.append(relation)
            elif len(terms) == 2 and not relation.depends_on(bend, growth, curvature):
                along = Derivation(field, {x: 1, t: speed, k: growth * k, rate: rate * (bend - rate)})
                equations.append(along(terms[0]) / terms[0] - along(terms[1]) / terms[1])
        start = PartialElimination([bend, growth, rate]).requiring(equations, [rate])
        return None if start is None else (start, symbols)

    def _residual(self, other: ODE, t: Element, u: Element) -> Element | None:
        """What must vanish for ``(t, u)`` to be a map to the other equation; ``None`` if it is no point map."""
        (x, y), p = self.ode.base, self.ode.jets[1]
        if t.depends_on(p) or u.depends_on(p) or (t.diff(x) * u.diff(y) - t.diff(y) * u.diff(x)).vanishes():
            return None
        change = Change(self.ode, [t], [u])
        return change.value((0, (2,))) - change.substitute(other.rhs, other.space)

    def _verified(self, values: Values, t: Element, u: Element) -> Equivalence | None:
        for branch in read_target(self.target, values, self.field)[0]:
            residual = self._residual(branch, t, u)
            if residual is not None and residual.vanishes():
                return Equivalence(self.ode, self.target, {p: values[p] for p in self.target.parameters}, t, u)
        return None

    def _rescaled(self, found: Equivalence, t: Element, u: Element) -> Equivalence:
        """Where parameters can absorb the constant factors and terms of the map, let them."""
        if not self.target.parameters:
            return found
        exponents = {p: value for p, value in found.parameters.items() if p in self.target.exponents}
        choices = [dict.fromkeys([*_plainer(function, self.ode.base), function]) for function in (t, u)]
        others = (e for a, b in product(*choices) if (a, b) != (t, u) for e in self.with_map(exponents, a, b))
        return min([found, *islice(others, 1)], key=lambda e: len(sp.sstr((e.t, e.u, e.target_ode))))


def _integrated(
    conditions: PartialElimination, symbols: list[Element], x: Element
) -> tuple[Element, Element, bool] | None:
    """``t`` and ``k`` up to constant factors, and whether ``t`` also lacks a constant term."""
    _, growth, rate = conditions.unknowns

    def is_known(*values: Element) -> bool:
        return not any(value.depends_on(*symbols) for value in values)

    for point in conditions.points({}):
        b, g, r = (point.get(z, z) for z in conditions.unknowns)
        if is_known(r, g):
            return exp_integral(r, x), exp_integral(g, x), False
        if is_known(b, g):
            return integrate(exp_integral(b, x), x), exp_integral(g, x), True
        if is_known(b - r):
            # With a scaling symmetry any power of t will do, and only the derivative of its rate is fixed.
            r = without_constant_factor(exp_integral(b - r, x), [x])
            narrowed = conditions.requiring([rate - r])
            for rest in narrowed.points({growth: 0}) if narrowed else ():
                if is_known(rest[growth]):
                    return exp_integral(r, x), exp_integral(rest[growth], x), False
    return None


def _plainest(equivalences: Iterable[Equivalence]) -> Equivalence | None:
    """Of the first few, a real one, and with the fewest minus signs."""

    def blemishes(found: Equivalence) -> tuple[bool, int]:
        signs = sum(new.could_extract_minus_sign() for new in (found.t, found.u))
        return sp.Tuple(found.t, found.u, found.target_ode).has(sp.I), signs

    seen = []
    for found in islice(equivalences, MAPS_TO_COMPARE):
        if not any(blemishes(found)):
            return found
        seen.append(found)
    return min(seen, key=blemishes, default=None)


def _plainer(function: Element, variables: list[Element]) -> list[Element]:
    """The function without its constant factor, and also without a constant term where that is shorter."""
    kernels = function.kernels_in(*variables)
    above, below = function.split(kernels), function.denominator.split(kernels)
    shifted = (function - above[powers] / below[powers] for powers in below if powers in above)
    shortest = min([function, *shifted], key=lambda f: f.size)
    return [without_constant_factor(f, variables) for f in dict.fromkeys([shortest, function])]
