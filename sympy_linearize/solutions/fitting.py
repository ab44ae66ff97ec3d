"""The fitter: the solutions that meet initial or boundary data.

Where the conditions are linear in the constants, those are homogeneous coordinates, which reaches the solutions
that lie at infinite constants. Other conditions go to ``solve``.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

import sympy as sp

from ..algebra.expressions import INFINITE, Point
from ..algebra.field import Field
from ..algebra.linear.matrices import Span, sparse
from ..algebra.readable import readable
from ..bounds import FITTING_CALLS
from ..budget import attempt_in_sympy
from ..jets.space import JetSpace
from .check import meets_data
from .data import Data
from .solution import Solution
from .values import is_zero, limit_at
from .writing import tidy, written_out


class LinearRelation(Protocol):
    """A general solution that says that a combination of ``terms``, functions of ``x`` and ``y``, is zero."""

    @property
    def terms(self) -> list[sp.Expr]: ...

    def general(self, constants: Sequence[sp.Symbol]) -> list[Solution]: ...

    def member(self, relation: sp.Expr, weights: Sequence[sp.Expr], anchor: Point) -> list[Solution]:
        """The branches through the anchor of one combination, which has these weights."""


class Fit:
    """``points`` are the data as values of ``x`` and the jets, and the first is the ``anchor`` that picks branches.

    ``free`` are the symbols that the data leave open so far, among them the values below a given derivative.
    """

    def __init__(self, space: JetSpace, data: Data) -> None:
        self.space, self.data, (self.x, self.y) = space, data, space.plane
        top = max(order for values in data.values() for order in values)
        self.jets = [space.coordinate((0, (k,))).symbol for k in range(max(top, 1) + 1)]
        self.inconclusive = False
        """Whether finding no solution would fail to show that there is none."""
        self.prolong(0)

    def prolong(self, order: int) -> None:
        """Give each point a value, known or not, for all derivatives up to an order."""
        self.points: list[Point] = []
        self.free: list[sp.Symbol] = []
        for point, given in self.data.items():
            orders = range(max(order, *given) + 1)
            gaps = {k: sp.Dummy(f"value{k}") for k in orders if k not in given}
            self.points.append({self.x: point, **{self.jets[k]: {**given, **gaps}[k] for k in orders}})
            self.free += gaps.values()
        self.anchor = self.points[0]

    def is_linear(self, constants: int) -> bool:
        """Whether linear algebra will do. It cannot solve for the values that are not given."""
        return not self.free or sum(len(point) - 1 for point in self.points) <= constants

    def in_relation(self, relation: LinearRelation) -> Iterator[Solution]:
        terms = relation.terms
        for weights in self.weights([row for point in self.points for row in self._rows(terms, point, len(point) - 1)]):
            combination = sp.Add(*(weight * term for weight, term in zip(weights, terms)))
            if combination.has(self.y):
                yield from relation.member(combination, weights, self.anchor)

    def _rows(self, terms: Sequence[sp.Expr], point: Point, count: int) -> Iterator[list[sp.Expr]]:
        """The values of the terms and of their total derivatives, ``count`` rows in all."""
        for order in range(count):
            terms = list(map(self._total, terms)) if order else terms
            yield [limit_at(term, point, self.x) for term in terms]

    def _total(self, expr: sp.Expr) -> sp.Expr:
        return expr.diff(self.x) + sum(high * expr.diff(low) for low, high in zip(self.jets, self.jets[1:]))

    def weights(self, rows: Sequence[Sequence[sp.Expr]]) -> Iterator[list[sp.Expr]]:
        """Weights that make the rows vanish: the general ones with the first 1, else those with it 0."""
        field, size = Field(), len(rows[0])
        field.prepare(*(value for row in rows for value in row))
        span: Span[int] = Span(priority=lambda place: place)
        for row in rows:
            infinite = [place for place, value in enumerate(row) if value.has(*INFINITE)]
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
            self.free += [weight.symbol for weight in free[1:]]
            yield [readable(sum((c * v[k] for c, v in zip(free, vectors)), field.zero)) for k in range(size)]

    def by_solving(self, general: Sequence[Solution]) -> Iterator[Solution]:
        """Solve the conditions for the constants of any general solution that has no parameter."""
        self.inconclusive = not general or any(solution.parameter is not None for solution in general)
        for solution in (solution for solution in general if solution.parameter is None):
            self.free += solution.constants
            pairs = zip(self.points, self.data.values())
            equations = [row[0] for p, given in pairs for row in self._rows([solution.relation], p, max(given) + 1)]
            for values in self._roots(equations):
                anchor = {symbol: value.xreplace(values) for symbol, value in self.anchor.items()}
                lhs, rhs = (tidy(side.xreplace(values)) for side in solution.sides)
                yield from written_out([(lhs, rhs)], self.space, anchor=anchor)

    def _roots(self, equations: list[sp.Expr]) -> Iterator[Point]:
        wanted = self._free_in(*equations)
        solve = partial(sp.solve, equations, wanted, dict=True)
        found = attempt_in_sympy("solving for the constants", FITTING_CALLS, solve) if wanted else [{}]
        self.inconclusive |= found is None
        real = not sp.Tuple(*equations).has(sp.I)
        for values in found or []:
            # SymPy passes over a condition that is free of the unknowns.
            met = {is_zero(e.xreplace(values)) for e in equations} if len(equations) > len(wanted) else {True}
            self.inconclusive |= None in met
            if met == {True} and not (real and any(value.is_real is False for value in values.values())):
                yield values

    def _free_in(self, *exprs: sp.Expr) -> list[sp.Symbol]:
        return [symbol for symbol in dict.fromkeys(self.free) if sp.Tuple(*exprs).has(symbol)]

    def accepted(self, candidates: Iterable[Solution], constants: Sequence[sp.Symbol]) -> list[Solution]:
        """The candidates that pass the check, with the first of these constants for what the data leave free."""
        found = []
        for solution in [s for s in dict.fromkeys(candidates) if meets_data(s, self.data)]:
            named: Point = dict(zip(self._free_in(*solution.sides), constants))
            found.append(replace(solution.substituted(named), constants=tuple(constants[: len(named)])).absorbed())
        return found
