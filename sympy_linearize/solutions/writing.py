"""A relation between ``x`` and ``y``, written as the solutions that a textbook would print."""

from collections.abc import Sequence

import sympy as sp

from ..algebra.expressions import Point, merged_product
from ..algebra.field import Field
from ..algebra.readable import length, readable
from ..jets.space import JetSpace
from .constants import absorb
from .explicit import solve_for
from .solution import Sides, Solution


def tidy(expr: sp.Expr) -> sp.Expr:
    """A shorter form, if rational arithmetic on the functions in it gives one."""
    if expr.has(sp.CRootOf):
        return expr
    forms = [readable(Field(verbatim=True).read(expr))]
    return min([*forms, merged_product([expr])], key=length)


def written_out(
    forms: Sequence[Sides], space: JetSpace, constants: Sequence[sp.Symbol] = (), anchor: Point | None = None
) -> list[Solution]:
    """The branches of ``y`` if the first form of a relation gives them simply, else its shortest form."""
    x, y = space.plane
    branches = solve_for(*forms[0], y, anchor)
    if branches is None:
        lhs, rhs = min(forms, key=lambda form: length(form[0]) + length(form[1]))
        if not lhs.has(*constants) and all(term.has(*constants) for term in sp.Add.make_args(rhs)):
            lhs = without_fixed_factor(lhs, x, y)
        return [Solution(space, (lhs, rhs), tuple(constants)).absorbed()]
    absorbed = (absorb(branch, constants, [x]) for branch in branches)
    return [Solution(space, (y, branch), tuple(constants)) for branch in dict.fromkeys(absorbed)]


def without_fixed_factor(expr: sp.Expr, *variables: sp.Expr) -> sp.Expr:
    return expr.as_independent(*variables, as_Add=False)[1] if expr.has(*variables) else sp.S.One
