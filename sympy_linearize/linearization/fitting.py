"""The solutions that meet given data.

The constants are fitted in the linear image, where the conditions on them are linear. Under a point
map they are homogeneous coordinates, which reaches the solutions that lie at infinite constants.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import substitute
from ..algebra.field import Field
from ..algebra.linear.matrices import Span, sparse
from ..algebra.readable import length, readable
from ..bounds import FITTING_CALLS
from ..budget import attempt_in_sympy, stage
from ..errors import InitialConditionError, UndecidedError
from ..solutions.constants import absorb
from ..solutions.data import Data, describe
from .contact import contact_solutions, is_zero
from .image import LinearMap
from .pullback import SolvedImage, anchored, at_point, tidy, written_out

_INFINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo)


class Fit:
    def __init__(self, found: LinearMap, image: SolvedImage, data: Data, constants: Sequence[Any]) -> None:
        self.found, self.ode, self.data, self.constants = found, found.ode, data, list(constants)
        self.x, self.y = image.x, image.y
        top = max(order for values in data.values() for order in values)
        self.jets = [self.ode.space.coordinate((0, (k,))).kernel.expr for k in range(max(top, 1) + 1)]
        # A derivative that is not given, below one that is, becomes one more unknown.
        least = 0 if found.is_point or found.moebius_pair else 1
        self.points = [
            {
                self.x: point,
                **{self.jets[k]: values.get(k, sp.Dummy(f"value{k}")) for k in range(max(least, *values) + 1)},
            }
            for point, values in data.items()
        ]
        given = {value for values in data.values() for value in values.values()} | set(data)
        self.gaps = [value for point in self.points for value in point.values() if value not in given]
        self.anchor = self.points[0]
        # Set when finding no solution would not show that there is none.
        self.inconclusive = False
        self.image = anchored(image, self.anchor)

    def solutions(self) -> list[Any]:
        with stage("fitting the constants"):
            conditions = sum(len(point) - 1 for point in self.points)
            if self.gaps and conditions > self.ode.order:
                candidates = self._by_solving()
            elif self.found.moebius_pair:
                candidates = self._as_moebius_function(*self.found.moebius_pair)
            else:
                candidates = self._in_the_image() if self.found.is_point else self._in_the_contact_image()
            found = [self._renumbered(s) for s in dict.fromkeys(candidates) if self._meets_data(s)]
            found = found or list(self._equilibrium())
        if not found and (self.inconclusive or self._is_regular_problem()):
            raise UndecidedError(f"could not fit the constants to the data {describe(self.data, self.ode.func)}")
        if not found:
            raise InitialConditionError(f"no solution meets the data {describe(self.data, self.ode.func)}")
        return found

    def _total(self, expr: Any) -> Any:
        return expr.diff(self.x) + sum(high * expr.diff(low) for low, high in zip(self.jets, self.jets[1:]))

    def _rows(self, terms: Sequence[Any]) -> Iterator[list[Any]]:
        """The values of the terms, and of their total derivatives, at each point of the data."""
        for point in self.points:
            current = list(terms)
            for order in range(len(point) - 1):
                current = [self._total(term) for term in current] if order else current
                yield [self._value(term, point) for term in current]

    def _value(self, expr: Any, point: dict[Any, Any]) -> Any:
        value = at_point(expr, point)
        if value.has(sp.nan):
            rest = at_point(expr, {symbol: v for symbol, v in point.items() if symbol != self.x})
            if not rest.has(*_INFINITE, sp.Integral):
                limit = attempt_in_sympy("taking a limit", FITTING_CALLS, lambda: sp.limit(rest, self.x, point[self.x]))
                return value if limit is None or limit.has(sp.Limit, sp.AccumBounds) else limit
        return value

    def _weights(self, rows: Sequence[Sequence[Any]]) -> Iterator[list[Any]]:
        """Weights that make the rows vanish: the general ones with the first 1, else those with it 0."""
        field, size = Field(), len(rows[0])
        field.prepare(*(value for row in rows for value in row))
        span: Span[int] = Span(priority=lambda place: place)
        for row in rows:
            infinite = [place for place, value in enumerate(row) if value.has(*_INFINITE)]
            if len(infinite) > 1:
                self.inconclusive = True
            for place in infinite:
                span.add({place: field.one})
            span.add(sparse(field.zero if k in infinite else field.read(v) for k, v in enumerate(row)))
        vectors = [[vector.get(k, field.zero) for k in range(size)] for vector in span.annihilator(range(size), field)]
        if 0 in span.rows:
            yield from ([readable(weight) for weight in vector] for vector in vectors)
        else:
            free = [field.one, *(field.dummy(f"free{k}") for k in range(len(vectors) - 1))]
            self.gaps += [symbol.kernel.expr for symbol in free[1:]]
            yield [readable(sum((c * v[k] for c, v in zip(free, vectors)), field.zero)) for k in range(size)]

    def _in_the_image(self) -> Iterator[Any]:
        image = self.image
        terms = image.homogeneous_terms()
        for weights in self._weights(list(self._rows(terms))):
            relation = sp.Add(*(weight * term for weight, term in zip(weights, terms)))
            if relation.has(self.y):
                solutions = written_out(self._forms(relation, terms, weights), self.x, self.y, [], self.anchor)
                yield from (s for s in solutions if weights[0] != 0 or self._satisfies_equation(s))

    def _as_moebius_function(self, across: Element, up: Element) -> Iterator[Any]:
        """The relation is linear in the products of numerators and denominators, which have no poles."""
        (a, b), (c, d) = (function.as_expr().as_numer_denom() for function in (across, up))
        terms = [b * c, a * c, a * d, b * d]
        for weights in self._weights(list(self._rows(terms))):
            relation = sp.Add(*(weight * term for weight, term in zip(weights, terms)))
            if relation.has(self.y):
                yield from written_out([(relation, sp.S.Zero)], self.x, self.y, [], self.anchor)

    def _forms(self, relation: Any, terms: Sequence[Any], weights: Sequence[Any]) -> list[tuple[Any, Any]]:
        """Ways to write the relation, with ``u`` alone on one side first if the other is free of ``y``."""
        image = self.image
        if weights[0] != 0 and not image.t.has(self.y):
            particular = image.pulled_back(image.particular)
            scale = tidy((image.u - particular) / terms[0])
            rest = [-weight * tidy(term * scale) for weight, term in zip(weights[1:], terms[1:])]
            rhs = sp.Add(particular, *rest)
            return [(image.u, min(rhs, tidy(rhs), key=length))]
        if weights[0] == 0 and not (level := at_point(image.t, self.anchor)).has(*_INFINITE):
            return [(image.t, level)]
        return [(tidy(relation).as_numer_denom()[0], sp.S.Zero)]

    def _satisfies_equation(self, solution: Any) -> bool:
        """At order 2 the curves of constant ``t`` are solutions; above it they seldom are."""
        if solution.lhs != self.y or solution.rhs.has(self.y):
            return self.ode.order == 2
        ode, field = self.ode, self.ode.field
        jet = [field.read(solution.rhs)]
        for _ in range(ode.order):
            jet.append(jet[-1].diff(ode.x))
        values = dict(zip(ode.jets, jet))
        try:
            return (jet[-1] * ode.rhs.denominator.subs(values) - ode.rhs.numerator.subs(values)).vanishes()
        except ZeroDivisionError:
            return False

    def _in_the_contact_image(self) -> Iterator[Any]:
        image, rows = self.image, []
        for point in self.points:
            if len(point) - 1 > self.ode.order:
                raise UndecidedError("under a contact map, data above the order of the equation are not supported")
            start = {image.tau: at_point(image.t, point)}
            for order in range(len(point) - 1):
                rung = image.u if order == 0 else readable(self.found.ladder[order])
                slopes = [at_point(f.diff(image.tau, order), start) for f in (image.particular, *image.basis)]
                rows.append([slopes[0] - at_point(rung, point), *slopes[1:]])
        if any(value.has(*_INFINITE) for row in rows for value in row):
            yield from self._by_solving()
            return
        for weights in self._weights(rows):
            if weights[0] != 0:
                function = tidy(sp.Add(*(w * f for w, f in zip(weights, (image.particular, *image.basis)))))
                solutions = contact_solutions(self.found, image, function, [], anchor=self.anchor)
                if solutions is None:
                    raise UndecidedError("the contact map could not be inverted")
                yield from solutions

    def _by_solving(self) -> Iterator[Any]:
        """Conditions that are not linear in the constants go to ``solve``."""
        image, unknowns = self.image, [sp.Dummy(f"free{k}") for k in range(self.ode.order)]
        function = sp.Add(image.particular, *(c * v for c, v in zip(unknowns, image.basis)))
        if self.found.is_point:
            general = written_out([(image.u, image.pulled_back(function))], self.x, self.y, [])
        else:
            general = contact_solutions(self.found, image, function, unknowns) or []
        self.inconclusive = True
        for solution in general:
            if isinstance(solution.lhs, sp.Tuple):
                continue
            relation = solution.lhs - solution.rhs
            needed = [k <= max(values) for values, p in zip(self.data.values(), self.points) for k in range(len(p) - 1)]
            equations = [row[0] for row, keep in zip(self._rows([relation]), needed) if keep]
            wanted = [s for s in [*self.gaps, *unknowns] if sp.Tuple(*equations).has(s)]
            found = attempt_in_sympy(
                "solving for the constants", FITTING_CALLS, partial(sp.solve, equations, wanted, dict=True)
            )
            self.inconclusive = found is None
            real = not sp.Tuple(*equations).has(sp.I)
            for values in (v for v in found or [] if not (real and any(c.is_real is False for c in v.values()))):
                anchor = {symbol: value.xreplace(values) for symbol, value in self.anchor.items()}
                sides = tuple(tidy(side.xreplace(values)) for side in solution.args)
                yield from written_out([(sides[0], sides[1])], self.x, self.y, [], anchor)
        self.gaps += unknowns

    def _meets_data(self, solution: Any) -> bool:
        """Branches and singular points can spoil what the linear conditions promise."""
        if isinstance(solution.lhs, sp.Tuple):
            return True
        if solution.lhs != self.y or solution.rhs.has(self.y):
            normal = (solution.lhs - solution.rhs).diff(self.y)
            sloped = [point for point in self.points if len(point) > 2]
            return not any(is_zero(at_point(normal, point)) for point in sloped)
        for point, values in self.data.items():
            for order, value in values.items():
                found = self._value(solution.rhs.diff(self.x, order), {self.x: point})
                if found.has(sp.zoo, sp.oo, -sp.oo) or is_zero(found - value) is False:
                    return False
        return True

    def _equilibrium(self) -> Iterator[Any]:
        """A straight line through the data, which a map that is singular there cannot give."""
        point, values = next(iter(self.data.items()))
        line = values.get(0, sp.S.Zero) + values.get(1, sp.S.Zero) * (self.x - point)
        solution = sp.Eq(self.y, line, evaluate=False)
        if self._meets_data(solution) and self._satisfies_equation(solution):
            yield solution

    def _is_regular_problem(self) -> bool:
        """Whether these are initial values at a regular point, for which a solution must exist."""
        ode, values = self.ode, next(iter(self.data.values()))
        if len(self.data) > 1 or sorted(values) != list(range(ode.order)):
            return False
        point = {**self.anchor, **dict(zip((jet.kernel.expr for jet in ode.jets), map(values.get, sorted(values))))}
        parts = [ode.rhs.denominator, *ode.singular_factors]
        return all(is_zero(at_point(part.as_expr(), point)) is False for part in parts)

    def _renumbered(self, solution: Any) -> Any:
        free = [symbol for symbol in dict.fromkeys(self.gaps) if solution.has(symbol)]
        named = dict(zip(free, self.constants))
        sides = sp.Tuple(*(substitute(side, named) for side in solution.args))
        variables = [self.x, self.y, *(s for s in sides.free_symbols if s.name in ("t", "tau", "s"))]
        return sp.Eq(*absorb(sides, list(named.values()), variables), evaluate=False)
