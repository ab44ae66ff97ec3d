"""Candidate maps to a target: completing them, verifying them, and making them short."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import Any

import sympy as sp

from ..algebra.ansatz import without_constant_factor
from ..algebra.derivation import Derivation
from ..algebra.element import Element
from ..algebra.field import Field
from ..elimination.algebraic import PartialSolution
from ..jets.ode import ODE, Equation
from ..symmetry.determining import split
from .dictionary import Target
from .matching import SAMPLE_POINT
from .result import Equivalence, Values


def read_target(target: Target, values: Values, field: Field | None = None) -> tuple[list[ODE], dict[Element, Any]]:
    """The branches of a target with some parameter values, and the symbols for the other parameters."""
    left = [parameter for parameter in target.parameters if parameter not in values]
    dummies = {symbol: sp.Dummy(symbol.name) for symbol in (*left, *target.func.args)}
    expr, func = (part.xreplace({**values, **dummies}) for part in (target.expr, target.func))
    equation = Equation(expr, func, field=field)
    symbols = {equation.space.field.read(dummies[parameter]): parameter for parameter in left}
    return equation.branches if equation.order == 2 else [], symbols


def with_values(values: Values, parameters: dict[Element, Any], chosen: dict[Element, Element]) -> Values:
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

    def with_map(self, values: Values, t: Element, u: Element) -> Iterator[Equivalence]:
        """The equivalences that have this very map."""
        (other, *_), parameters = read_target(self.target, values, self.field)
        residual = self._residual(other, t, u)
        if residual is None or not residual.is_rational_in(*parameters):
            return
        start = PartialSolution(list(parameters)).requiring(_coefficients(residual, [self.ode.x, *self.ode.jets]))
        for point in start.points(dict.fromkeys(parameters, 1)) if start else ():
            known = with_values(values, parameters, point)
            if len(known) == len(self.target.parameters) and (found := self._verified(known, t, u)):
                yield found

    def with_unknown(self, u: Element) -> Equivalence | None:
        """An equivalence with this ``u``, and a ``t`` that is some function of ``x``."""
        x, total = self.ode.x, self.ode.total
        (other, *_), parameters = read_target(self.target, {}, self.field)
        t, speed, bend = jet = [self.field.dummy(name) for name in ("t", "speed", "bend")]
        slope = total(u) / speed
        residual = (total(total(u)) - slope * bend) / speed**2 - _rhs_at(other, t, u, slope)
        if not residual.is_rational_in(*jet, *parameters):
            return None
        equations = _coefficients(residual, self.ode.jets)
        along = Derivation(self.field, {x: 1, t: speed, speed: bend})
        for equation in [e for e in equations if e.depends_on(bend)][:1]:
            equations = [e.resultant(equation, bend) if e.depends_on(bend) else e for e in equations if e != equation]
            equations = [equation, *equations, *map(along, equations)]

        def points(known: dict[Element, Element], free: dict[Element, int]) -> Iterator[dict[Element, Element]]:
            start = PartialSolution([bend, *(c for c in parameters if c not in known), speed, t])
            required = start.requiring((equation.subs(known) for equation in equations), [t, speed])
            return islice(required.points(free), 4) if required else iter(())

        # One value of x gives the parameters. Once they are numbers, the same equations give t.
        for point in points({x: self.field(SAMPLE_POINT[0])}, {t: 1, speed: 1, **dict.fromkeys(parameters, 1)}):
            chosen = {c: point[c] for c in parameters if c in point}
            maps = ((found[t], u) for found in points(chosen, {}) if not found.get(t, t).depends_on(*jet))
            values = with_values({}, parameters, chosen)
            if len(values) == len(parameters) and (found := self.first_verified(values, maps)):
                return found
        return None

    def _residual(self, other: ODE, t: Element, u: Element) -> Element | None:
        """What must vanish for ``(t, u)`` to be a map to the other equation; ``None`` if it is no point map."""
        (x, y), p, total = self.ode.base, self.ode.jets[1], self.ode.total
        if t.depends_on(p) or u.depends_on(p) or (t.diff(x) * u.diff(y) - t.diff(y) * u.diff(x)).vanishes():
            return None
        slope = total(u) / total(t)
        return total(slope) / total(t) - _rhs_at(other, t, u, slope)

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
        others = (e for pair in product(*choices) if pair != (t, u) for e in self.with_map(exponents, *pair))
        return min([found, *islice(others, 1)], key=lambda e: len(sp.sstr((e.t, e.u, e.target_ode))))


def _rhs_at(ode: ODE, t: Element, u: Element, slope: Element) -> Element:
    return ode.rhs.subs({ode.x: t, ode.y: u, ode.jets[1]: slope})


def _coefficients(residual: Element, variables: Sequence[Element]) -> list[Element]:
    return [value for form in split({0: residual.numerator}, variables) for value in form.values()]


def _plainer(function: Element, variables: list[Element]) -> list[Element]:
    """The function without its constant factor, and also without a constant term where that is shorter."""
    kernels = function.kernels_in(*variables)
    above, below = function.split(kernels), function.denominator.split(kernels)
    shifted = min(
        (function - above[powers] / below[powers] for powers in below if powers in above),
        key=lambda f: f.size,
        default=function,
    )
    return [
        without_constant_factor(f, variables) for f in ([shifted] if shifted.size < function.size else []) + [function]
    ]
