"""The one type of solution: explicit, implicit or parametric, with its constants."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import sympy as sp

from ..algebra.expressions import Point, substitute
from ..jets.space import JetSpace
from .tidying.absorption import absorb

Sides = tuple[sp.Expr, sp.Expr]


@dataclass(frozen=True)
class Solution:
    """One branch, in the symbols ``space.plane``.

    ``sides`` are the two sides of an equation, or with a ``parameter``, ``x`` and ``y`` as functions of it.
    """

    space: JetSpace
    sides: Sides
    constants: tuple[sp.Symbol, ...] = ()
    parameter: sp.Symbol | None = None
    through: Sides | None = field(default=None, compare=False)
    """The value of ``x``, and that of ``y`` or of the parameter, at a point of the branch that is meant."""

    @property
    def is_explicit(self) -> bool:
        y = self.space.plane[1]
        return self.parameter is None and self.sides[0] == y and not self.sides[1].has(y)

    @property
    def relation(self) -> sp.Expr:
        """What is zero on a solution that has no parameter."""
        return self.sides[0] - self.sides[1]

    def substituted(self, values: Point) -> Solution:
        def both(pair: Sides) -> Sides:
            return substitute(pair[0], values), substitute(pair[1], values)

        return replace(self, sides=both(self.sides), through=self.through and both(self.through))

    def under(self, condition: sp.Basic) -> Solution:
        """The same where a condition holds, and undefined elsewhere."""
        return replace(self, sides=(self.sides[0], sp.Piecewise((self.sides[1], condition))))

    def absorbed(self) -> Solution:
        """The same family, with all that the constants can take absorbed into them."""
        variables = self.space.plane if self.parameter is None else [self.parameter]
        return replace(self, sides=absorb(sp.Tuple(*self.sides), self.constants, variables).args)

    def as_equation(self) -> sp.Eq:
        sides = map(self.space.to_user, self.sides)
        if self.parameter is None:
            return sp.Eq(*sides, evaluate=False)
        return sp.Eq(sp.Tuple(*map(self.space.to_user, self.space.plane)), sp.Tuple(*sides), evaluate=False)


def read_solution(written: sp.Eq, space: JetSpace, eq: sp.Basic) -> Solution:
    """A solution of ``eq`` as ``dsolve`` writes it. Its constants are ``C1``, ``C2``, ..., or else all new symbols."""
    (func,), (x, y) = space.funcs, space.plane
    if not written.has(func) or written.has(func.diff(x)):
        raise ValueError(f"a solution must hold {func}, and no derivative of it")
    fresh = sorted(written.free_symbols - eq.free_symbols, key=str)
    constants = [s for s in fresh if s.name[0] == "C" and s.name[1:].isdigit()] or fresh
    if not isinstance(written.lhs, sp.Tuple):
        return Solution(space, sp.Tuple(*written.args).xreplace({func: y}).args, tuple(constants))
    others = [symbol for symbol in fresh if symbol not in constants] or fresh
    if written.lhs != (x, func) or len(others) != 1:
        raise ValueError(f"a parametric solution is Eq(Tuple({x}, {func}), Tuple(X, Y)), with one parameter")
    return Solution(space, written.rhs.args, tuple(c for c in constants if c not in others), others[0])
