"""A general solution that is linear in its constants, and its members."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, product

import sympy as sp

from ...algebra.expressions import Point, at_point, definite, substitute
from ...algebra.masks import Masks
from ...jets.space import JetSpace
from ..solution import Solution
from ..tidying.decimals import with_decimal_exponents
from ..values import is_finite
from ..writing import branches_through, without_fixed_factor
from .basis import Basis, centred
from .branches import continuations, real_at, with_real_logarithms, with_regular_angles
from .rows import Row, rows_at

Member = Callable[[Sequence[sp.Expr]], list[Solution]]
"""The solutions that have these weights."""


@dataclass(frozen=True)
class Relation:
    """``left = particular + sum(C*v for v in basis)``, where the basis may depend on the variables by ``level``."""

    space: JetSpace
    left: sp.Expr
    particular: sp.Expr
    basis: Sequence[sp.Expr]
    level: sp.Expr | None = None

    @classmethod
    def of(cls, solution: Solution) -> Relation | None:
        """The same family, if it is for one unknown, and linear in its constants once its denominator is cleared."""
        if solution.parameter is not None or not solution.constants or len(solution.pairs) > 1:
            return None
        masks = Masks(*solution.constants, moving=solution.space.plane)
        relation, constants = masks.read(solution.relation), list(map(masks.read, solution.constants))
        if not relation.is_rational_in(*constants):
            return None
        parts = relation.numerator.split([constant.kernel for constant in constants])
        if any(sum(powers) > 1 for powers in parts) or len(parts) <= len(constants):
            return None
        below = masks.field.one if relation.denominator.depends_on(*constants) else relation.denominator
        first, *basis = (masks.write(parts[powers] / below) for powers in sorted(parts))
        free, left = first.as_independent(solution.space.plane[1], as_Add=True)
        return cls(solution.space, left or free, -free if left != 0 else sp.S.Zero, basis)

    @property
    def terms(self) -> list[sp.Expr]:
        return [self.left - self.particular, *self.basis]

    def moved_to(self, place: sp.Expr) -> Relation:
        """The same family, if its equation is free of ``x``, with ``x`` measured from this place."""
        x = self.space.plane[0]
        left, particular, *basis = (substitute(e, {x: x - place}) for e in (self.left, self.particular, *self.basis))
        return Relation(self.space, left, particular, basis, self.level and substitute(self.level, {x: x - place}))

    def with_one_term_less(self) -> Iterator[Relation]:
        """The smaller families, whose members may behave otherwise at infinity."""
        return (replace(self, basis=rest) for rest in combinations(self.basis, len(self.basis) - 1) if rest)

    def conditions(self, points: Sequence[Point], wide: bool = False) -> Iterator[tuple[list[Row], Member]]:
        """The rows for each choice of branches. The first point is the anchor, at which the terms are made real."""
        x, y = self.space.plane
        anchor = {z: points[0][z] for z in (x, y)} if points[0][x].is_finite is not False else {}
        far = {z: points[1][z] for z in (x, y)} if len(points) == 2 and points[1][x].is_finite is not False else None
        near, basis = self._near(anchor, far)
        sides = [-1 if (point[x] - points[k - 1][x]).is_extended_positive else 1 for k, point in enumerate(points)]
        choices = [[rows_at(near.terms, points[0], sides[0])]]
        for point, side in zip(points[1:], sides[1:]):
            choices.append([rows_at(terms, point, side) for terms in continuations(near.terms, anchor, point, wide)])
        for choice in product(*choices):
            yield [row for rows in choice for row in rows], partial(near._member, basis, anchor)

    def _near(self, anchor: Point, far: Point | None) -> tuple[Relation, Basis]:
        """The same family in functions that are real and regular at the anchor, with its basis."""

        def local(expr: sp.Expr) -> sp.Expr:
            return with_regular_angles(with_real_logarithms(with_decimal_exponents(expr), anchor), anchor)

        plain = [local(without_fixed_factor(function, *self.space.plane)) for function in self.basis]
        basis = Basis(plain, anchor, far)
        left, particular = (definite(local(side), anchor) for side in (self.left, self.particular))
        if particular == 0:
            left = centred(without_fixed_factor(left, *self.space.plane), anchor)
        elif (real := real_at(left, anchor)) != left:
            left, particular = real, particular * at_point(real / left, anchor)
        level = self.level and definite(local(self.level), anchor)
        return replace(self, left=left, particular=particular, basis=basis.functions, level=level), basis

    def _member(self, basis: Basis, anchor: Point, weights: Sequence[sp.Expr]) -> list[Solution]:
        x, y = self.space.plane
        if weights[0] != 0:
            left, right = self.left, self.particular + basis.combination([-weight for weight in weights[1:]])
        elif self.level is not None and anchor and is_finite(height := at_point(self.level, anchor)):
            # A curve on which a combination of the basis is zero has a constant level.
            left, right = self.level, height
        else:
            left, right = basis.combination(weights[1:]), sp.S.Zero
        if not (left - right).has(y):
            return []
        if not (left - right).has(x) and anchor:
            return [Solution(self.space, (y, anchor[y]))]
        return branches_through(left, right, self.space, anchor or None)
