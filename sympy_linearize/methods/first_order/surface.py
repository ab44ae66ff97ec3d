"""An equation ``G(t, u, p) = 0`` that is not solved for its slope ``p``.

It is a surface, on which the solutions are the curves with ``du = p*dt``. Along them

    p' = -(G_t + p*G_u)/G_p.

If that is zero, the equation is Clairaut's, and ``G(t, u, C) = 0`` is its general solution. The same holds whenever a
first integral can be solved for ``p``, and those of the form ``p*t**m*u**k`` and the like are found by linear algebra.
Otherwise the surface is parametrized: it is solved for ``u`` or for ``t``, as d'Alembert's equation is, with ``p`` or a
multiple of it as the other coordinate. That leaves an equation which is solved for its derivative.
"""

from collections.abc import Callable, Iterator
from functools import partial

from ...algebra.element import Element, common_denominator
from ...algebra.linear.ansatz import constant_relations
from ...algebra.roots import low_degree_roots, polynomial_remainder
from ...integration.risch_norman import Primitive
from ..reduction.curves import Curve, Pair, after, parametrizations
from ..reduction.routes import all_branches, first_success
from ..reduction.tower.tower import Tower
from . import notes
from .slope_field import SlopeField

Solve = Callable[[SlopeField], list[Curve] | None]


class Surface:
    """``relation(t, u, p) = 0``. The equations that it leads to go to ``solve``."""

    def __init__(self, relation: Element, t: Element, u: Element, p: Element, tower: Tower, solve: Solve) -> None:
        self.relation, self.t, self.u, self.p, self.tower, self._solve = relation.numerator, t, u, p, tower, solve

    def solve(self) -> list[Curve] | None:
        return first_success([self.by_a_first_integral, self.by_differentiating])

    def by_a_first_integral(self) -> list[Curve] | None:
        """For Clairaut's equation, and those that a change of each variable takes to it."""
        t, u, p, tower = self.t, self.u, self.p, self.tower
        integral = next(self._first_integrals(), None)
        if integral is None:
            return None
        level = tower.level(integral)
        tower.symbols.natural.add(level)
        (slope,) = low_degree_roots((integral - level).numerator.coefficients(p)) or []
        member = self.relation.subs({p: slope}).numerator
        factors = [factor for factor in member.factors() if factor.depends_on(u) and factor.size > 2]
        if len(factors) == 1:
            member = factors[0]
        sides = member, t.field.zero
        if member.is_rational_in(u) and member.degree(u) == 1:
            sides = u, u - member / member.diff(u)
        return after(notes.of_clairaut(integral, level, is_plain=integral == p), [Curve.graph(t, *sides)])

    def _first_integrals(self) -> Iterator[Element]:
        """Products of powers and exponentials, times the slope or an expression that is linear in it."""
        relation, t, u, p = self.relation, self.t, self.u, self.p
        speed, bend = relation.diff(p), -relation.diff(t) - p * relation.diff(u)
        if not bend:
            yield p
        generators = [k.element for k in relation.kernels_in(t, u, p) if not k.degree and k.kind != "sin"]
        if not generators:
            return
        generator = min(generators, key=lambda z: (relation.degree(z), relation.coefficients(z)[-1].size))

        def rate(function: Element) -> Element:
            return speed * (function.diff(t) + p * function.diff(u)) + bend * function.diff(p)

        functions = [k.element for k in relation.kernels_in(t, u) if k.kind in ("sin", "cos", "exp", "log")]
        factors = [t, u, *(one for one in functions if not one.depends_on(p))]
        for linear in (p, t * p - u, t + u * p):
            images = [rate(factor) / factor for factor in (*factors, linear)]
            scale = common_denominator(images, t.field)
            rests = [[polynomial_remainder(image * scale, relation, generator)] for image in images]
            for row in constant_relations(rests, [t, u, p]):
                if len(factors) in row:
                    logarithms = {factors[place]: weight for place, weight in row.items() if place < len(factors)}
                    yield linear * Primitive(t.field.zero, logarithms).exponential()

    def by_differentiating(self) -> list[Curve] | None:
        """With each way to solve for a coordinate: the rational ones first, and then those with a root."""
        charts = list(self._charts())
        ways = [
            partial(self._in_chart, *chart, rational)
            for rational in (True, False)
            for chart in charts
        ]  # fmt: skip
        return first_success(ways)

    def _charts(self) -> Iterator[tuple[Element, Element]]:
        """A function to stand for the slope, and the coordinate that is to be solved for."""
        t, u, p = self.t, self.u, self.p
        yield from ((p, gone) for gone in (u, t))
        for z in (u, t):
            for power in (1, -1, 2, -2):
                if any(self._is_binomial(self.relation.subs({p: p / z**power}), gone) for gone in (u, t)):
                    yield from ((p * z**power, gone) for gone in (u, t))

    @staticmethod
    def _is_binomial(relation: Element, z: Element) -> bool:
        """Whether it holds just two powers of one function of ``z``."""
        kernels = relation.numerator.kernels_in(z)
        return len(kernels) == 1 and len(relation.split(kernels)) == 2

    def _in_chart(self, function: Element, gone: Element, is_rational: bool) -> list[Curve] | None:
        t, u, p, tower = self.t, self.u, self.p, self.tower
        kept = t if gone == u else u
        q = p if function == p else tower.symbol("q", function)
        slope = q * p / function
        relation = self.relation.subs({p: slope}).numerator
        if self._is_binomial(relation, gone) != is_rational or not relation.depends_on(gone):
            return None
        values = [value for value in tower.branches.roots(relation, gone) if value.depends_on(q)]
        if not is_rational and any(k.degree and k.element.depends_on(kept) for v in values for k in v.kernels):
            return None

        def with_value(value: Element) -> list[Curve] | None:
            rate = (slope if gone == u else 1 / slope).subs({gone: value})
            if (rate - value.diff(kept)).vanishes():
                return [Curve.graph(kept, gone, value.subs({q: tower.level(q)}))]
            curves = self._solve(SlopeField(value.diff(q) / (rate - value.diff(kept)), q, kept, tower))
            found = curves and carried_back(curves, [q, kept], (kept, value), (kept, gone), tower)
            return after(notes.of_differentiating(q, function, gone, value), found)

        return all_branches(partial(with_value, value) for value in values)


def carried_back(
    curves: list[Curve], plane: list[Element], functions: Pair, old: Pair, tower: Tower
) -> list[Curve] | None:
    """The curves in the old coordinates, which are these functions on the plane."""
    found = []
    for curve in curves:
        paths = next(parametrizations(curve, plane, tower), None)
        if paths is None:
            return None
        for path in paths:
            first, second = (function.subs(dict(zip(plane, path[1:]))) for function in functions)
            found.append(Curve(path.parameter, old, (first, second), curve.notes))
    return found
