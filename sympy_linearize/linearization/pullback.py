"""Solutions of the linear image, taken back to the old variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from ..algebra.element import without_common_factor
from ..algebra.expressions import INFINITE, Point, substitute
from ..algebra.field import Field
from ..algebra.linear.ansatz import without_constant_factor
from ..algebra.readable import length, readable
from ..budget import stage
from ..integration.linear_ode import particular_solution, solution_basis, varied_constants
from ..jets.ode import ODE
from ..solutions.check import solves_exactly
from ..solutions.fitting import LinearRelation
from ..solutions.solution import Sides, Solution
from ..solutions.values import at_point, definite
from ..solutions.writing import tidy, without_fixed_factor, written_out
from .image import LinearMap


@dataclass(frozen=True)
class SolvedImage:
    """The solutions are ``u = particular + sum(C*v for v in basis)``, with ``tau`` standing for ``t``.

    All are SymPy expressions in the symbols of the jet coordinates.
    """

    tau: sp.Symbol
    t: sp.Expr
    u: sp.Expr
    basis: list[sp.Expr]
    particular: sp.Expr

    def pulled_back(self, function: sp.Expr) -> sp.Expr:
        """A function of ``tau`` in the old variables."""
        moved = substitute(function, {self.tau: self.t})
        return moved if self.t.is_Symbol else tidy(moved)

    def combination(self, weights: Sequence[sp.Expr]) -> sp.Expr:
        return sp.Add(self.particular, *(weight * v for weight, v in zip(weights, self.basis)))

    def anchored(self, anchor: Point) -> SolvedImage:
        """The same with its integrals based at the data."""
        if not sp.Tuple(self.t, self.u, self.particular, *self.basis).has(sp.Integral):
            return self
        t = definite(self.t, anchor)
        bases = {**anchor, self.tau: at_point(t, anchor)}
        *basis, particular = (definite(function, bases) for function in (*self.basis, self.particular))
        return replace(self, t=t, u=definite(self.u, anchor), basis=basis, particular=particular)


def solve_image(found: LinearMap, evaluate: bool = True) -> SolvedImage | None:
    """Solve the linear equation. Unless ``evaluate``, the last quadratures are left as integrals."""
    operator, ode = found.operator, found.ode
    with stage("solving the linear equation"):
        basis = solution_basis(operator)
        if basis is None:
            return None
        u = readable(found.u)
        if evaluate or not found.rhs:
            particular = readable(particular_solution(operator, found.rhs, basis))
        else:
            particular = _by_variation_of_parameters(found, basis)
        # Its constant of integration is free only if constants solve the linear equation.
        if not evaluate and not operator.coefficients[0] and not found.u.depends_on(ode.x, *ode.jets[1:]):
            u = u if found.u == ode.y else sp.Integral(readable(found.u.diff(ode.y)), ode.y.symbol)
        return SolvedImage(operator.t.symbol, readable(found.t), u, basis, particular)


def _by_variation_of_parameters(found: LinearMap, basis: list[sp.Expr]) -> sp.Expr:
    slopes = (readable(slope * found.rhs) for slope in varied_constants(found.operator, basis))
    return sp.Add(*(v * sp.Integral(slope, found.operator.t.symbol) for v, slope in zip(basis, slopes)))


class PulledBack(LinearRelation):
    """The solutions under a point map, where the image's solution is a relation between ``x`` and ``y``."""

    def __init__(self, ode: ODE, image: SolvedImage) -> None:
        self.ode, self.image, self.plane = ode, image, ode.space.plane

    @cached_property
    def terms(self) -> list[sp.Expr]:
        """The first comes from ``u``. With no common factor or denominator, they are regular at the map's poles."""
        field, image = Field(verbatim=True), self.image
        exprs = [image.u - image.pulled_back(image.particular), *map(image.pulled_back, image.basis)]
        terms = without_common_factor([field.read(expr) for expr in exprs])
        variables = list(map(field.read, self.plane))
        return [readable(without_constant_factor(term, variables)) for term in terms]

    def general(self, constants: Sequence[sp.Symbol], simplify: bool = True) -> list[Solution]:
        image, space = self.image, self.ode.space
        basis = [without_fixed_factor(image.pulled_back(function), *self.plane) for function in image.basis]
        forms = [(image.u, sp.Add(*(c * v for c, v in zip(constants, basis)), image.pulled_back(image.particular)))]
        if not simplify:
            return [Solution(space, forms[0], tuple(constants))]
        if forms[0][1].has(self.plane[1]):
            forms.insert(0, (self.terms[0], sp.Add(*(c * term for c, term in zip(constants, self.terms[1:])))))
        return written_out(forms, space, constants)

    def member(self, relation: sp.Expr, weights: Sequence[sp.Expr], anchor: Point) -> list[Solution]:
        found = written_out([self._form(relation, weights, anchor)], self.ode.space, anchor=anchor)
        if weights[0] != 0:
            return found
        # These are curves of constant t. At order 2 they are solutions, and above it they seldom are.
        return [s for s in found if (solves_exactly(self.ode, s) if s.is_explicit else self.ode.order == 2)]

    def _form(self, relation: sp.Expr, weights: Sequence[sp.Expr], anchor: Point) -> Sides:
        """The relation, with ``u`` alone on one side if the other is then free of ``y``."""
        image = self.image
        if weights[0] != 0 and not image.t.has(self.plane[1]):
            particular = image.pulled_back(image.particular)
            scale = tidy((image.u - particular) / self.terms[0])
            rhs = sp.Add(particular, *(-w * tidy(term * scale) for w, term in zip(weights[1:], self.terms[1:])))
            return image.u, min(rhs, tidy(rhs), key=length)
        if weights[0] == 0 and not (level := at_point(image.t, anchor)).has(*INFINITE):
            return image.t, level
        return tidy(relation).as_numer_denom()[0], sp.S.Zero
