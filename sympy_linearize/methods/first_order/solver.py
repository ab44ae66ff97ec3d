"""A bounded search for the solution of one first-order equation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import sympy as sp

from ...algebra.element import Element
from ...integration.first_integrals import first_integral, simplest
from ...integration.quadrature import has_integral, potential
from ...jets.ode import ODE
from ...solutions.solution import Step
from ...support.bounds import DARBOUX_WORK
from ...support.budget import attempt
from ..reduction.curves import Curve, Pair, Path, after, parametrizations
from ..reduction.lettering import Lettering
from ..reduction.routes import Route, all_branches, first_success
from ..reduction.steps.canonical import Chart
from ..reduction.steps.symmetries import Symmetry
from ..reduction.tower.tower import Tower
from .classical import linear, polynomial_in, riccati, separable
from .symmetries import abel_symmetries, affine_symmetries


class FirstOrder:
    """``u' = f(t, u)``, with any symmetries that it inherits. ``depth`` counts the substitutions that led to it."""

    def __init__(
        self, f: Element, t: Element, u: Element, tower: Tower, known: Sequence[Symmetry] = (), depth: int = 0
    ) -> None:
        self.f, self.t, self.u, self.tower, self.known, self.depth = f, t, u, tower, known, depth

    @classmethod
    def of(cls, ode: ODE, tower: Tower, known: Sequence[Symmetry] = ()) -> "FirstOrder":
        return cls(ode.rhs, ode.x, ode.y, tower, known)

    def solve(self) -> list[Curve] | None:
        """All branches of the solution, each with the step that names its route; ``None`` if no route gets there."""
        for text, route in self._routes():
            if curves := first_success([route]):
                return after(partial(self._step, text), curves)
        return None

    def _step(self, text: str, letters: Lettering) -> Step:
        return Step(text, (sp.Eq(sp.Derivative(letters(self.u), letters(self.t)), letters(self.f), evaluate=False),))

    def _routes(self) -> Iterator[tuple[str, Route]]:
        """Cheap ones first, each with what it says of the equation."""
        f, t, u, tower = self.f, self.t, self.u, self.tower
        exchanged = "With the variable and the unknown exchanged, the equation"
        by_slope = "The equation is solved with the slope as the variable.", self._by_slope
        by_root = "A root in the equation is taken as the new unknown."
        by_symmetry = "A symmetry of the equation leads to a quadrature."
        by_abel = "is Abel's, and its invariant is constant."
        yield "The data lie on a constant solution.", self._invariant_curve
        yield "The equation is separable.", partial(separable, f, t, u, tower)
        yield "The equation is linear in a function of the unknown.", partial(linear, f, t, u, tower)
        yield f"{exchanged} is linear in a function of the unknown.", partial(linear, 1 / f, u, t, tower)
        if is_clairauts := not f.diff(t) + f * f.diff(u):
            yield by_slope
        yield by_root, partial(self._with_a_root_as_unknown, 1)
        yield by_symmetry, partial(self._by_symmetries, lambda: self.known)
        yield by_symmetry, partial(self._by_symmetries, partial(affine_symmetries, f, t, u))
        yield by_root, partial(self._with_a_root_as_unknown, 2)
        yield "The equation is Riccati's, and a linear one of order 2 solves it.", partial(riccati, f, t, u, tower)
        yield f"{exchanged} is Riccati's.", partial(riccati, 1 / f, u, t, tower)
        if not is_clairauts:
            yield by_slope
        yield f"The equation {by_abel}", partial(self._by_symmetries, partial(abel_symmetries, f, t, u))
        yield f"{exchanged} {by_abel}", partial(self._by_symmetries, self._exchanged_abel_symmetries)
        # Riccati's invariant curves have been sought by the linear solver, and an integral in f leaves none.
        if len(polynomial_in(f, u)) != 3 and not has_integral(f):
            yield "An integrating factor gives a first integral.", self._by_invariant_curves

    def _exchanged_abel_symmetries(self) -> Iterator[Symmetry]:
        return (Symmetry(eta, xi) for xi, eta in abel_symmetries(1 / self.f, self.u, self.t))

    def _level_set(self, function: Element) -> list[Curve]:
        if self.tower.data.anchored and self.tower.data.value(function) is None:
            function = 1 / function
        return [Curve.graph(self.t, function, self.tower.level(function))]

    def _invariant_curve(self) -> list[Curve] | None:
        """The general solution has no finite constant for data on a level line that solves the equation."""
        start = self.tower.data.start.get(self.u.symbol) if self.tower.data.anchored else None
        if start is None or not self.tower.data.vanishes(self.f) or self.tower.data.value(self.f.diff(self.u)) is None:
            return None
        level = self.tower.data.number(start)
        return (
            None if self.f.depends_on(self.t) and self.f.subs({self.u: level}) else [Curve.graph(self.t, self.u, level)]
        )

    def _by_symmetries(self, symmetries: Callable[[], Iterable[Symmetry]]) -> list[Curve] | None:
        useful = [one for one in symmetries() if not (one.eta - self.f * one.xi).vanishes()]
        ways = (self._in_canonical_coordinates, self._by_integrating_factor)
        return first_success(partial(way, symmetry) for symmetry in useful for way in ways)

    def _in_canonical_coordinates(self, symmetry: Symmetry) -> list[Curve] | None:
        chart = Chart.of(symmetry, self.t, self.u, self.tower)
        if chart is None:
            return None
        rates = [z.diff(self.t) + self.f * z.diff(self.u) for z in (chart.t, chart.s)]
        is_regular = self.tower.data.anchored and self.tower.data.value(self.f.diff(self.u)) is not None
        if is_regular and self.tower.data.vanishes(symmetry.eta - self.f * symmetry.xi):
            return chart.orbit()
        r = self.tower.symbol("r", chart.t)
        slope = chart.in_invariants(rates[1] / rates[0], r)
        return None if slope is None else chart.lifted(Path(r, r, slope))

    def _by_integrating_factor(self, symmetry: Symmetry) -> list[Curve] | None:
        factor = 1 / (symmetry.eta - self.f * symmetry.xi)
        found = potential([-self.f * factor, factor], [self.t, self.u])
        return None if found is None else self._level_set(simplest(found))

    def _by_invariant_curves(self) -> list[Curve] | None:
        search = partial(first_integral, [-self.f, self.f.field.one], [self.t, self.u])
        found = attempt("searching for a first integral", DARBOUX_WORK, search)
        return None if found is None else self._level_set(found)

    def _with_a_root_as_unknown(self, degree: int) -> list[Curve] | None:
        """For a radicand of this degree in ``u``."""
        t, u, roots = self.t, self.u, [kernel for kernel in self.f.kernels_in(self.u) if kernel.kind != "symbol"]
        if self.depth or len(roots) != 1 or roots[0].kind != "root":
            return None
        root, radicand = roots[0].element, roots[0].argument
        if not radicand.is_rational_in(u) or radicand.degree(u) != degree:
            return None
        w = self.tower.symbol("w", root)
        values = self.tower.branches.roots(radicand - w ** roots[0].degree, u)
        rate = (root.diff(t) + self.f * root.diff(u)).subs({root: w})
        rates = [rate.subs({u: old}) for old in values]
        if len(set(rates)) != 1 or not rates[0].is_rational_in(w):
            return None
        curves = FirstOrder(rates[0], t, w, self.tower, depth=1).solve()
        ways = (partial(carried_back, curves or [], [t, w], (t, old), (t, u), self.tower) for old in values)
        return all_branches(ways)

    def _by_slope(self) -> list[Curve] | None:
        """A root in ``f`` may hide an equation that is simpler when solved for ``u`` or ``t``."""
        if self.depth or not any(kernel.kind == "root" for kernel in self.f.kernels_in(self.t, self.u)):
            return None
        slope = self.tower.symbol("p", self.f)
        return by_slope((slope - self.f).inverse().denominator, self.t, self.u, slope, self.tower)


def by_slope(relation: Element, t: Element, u: Element, p: Element, tower: Tower) -> list[Curve] | None:
    """``relation(t, u, p) = 0`` with the slope ``p`` as a variable, as for Clairaut's and d'Alembert's equations."""

    def without(gone: Element, kept: Element, rate: Element) -> list[Curve] | None:
        """``rate`` is the derivative of the variable that goes by the one that is kept."""
        values = tower.branches.roots(relation, gone)
        if not values or (len(values) > 1 and not tower.data.anchored):
            return None
        (value,) = values
        if (rate - value.diff(kept)).vanishes():
            return [Curve.graph(kept, gone, value.subs({p: tower.level(p)}))]
        curves = FirstOrder(value.diff(p) / (rate - value.diff(kept)), p, kept, tower, depth=1).solve()
        return curves and carried_back(curves, [p, kept], (kept, value), (kept, gone), tower)

    return first_success([partial(without, u, t, p), partial(without, t, u, 1 / p)])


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
            found.append(Curve(path.parameter, old, (first, second)))
    return found
