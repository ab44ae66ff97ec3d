"""A relation between ``x`` and ``y``, written as the solutions that a textbook would print."""

from collections.abc import Sequence

import sympy as sp

from ..algebra.expressions import Point, at_point
from ..algebra.masks import Masks
from ..algebra.readable import length, readable
from ..jets.space import JetSpace
from ..support.bounds import LONGEST_RADICAND
from .explicit import solve_for
from .solution import Sides, Solution
from .tidying.absorption import absorb
from .tidying.shortening import finished


def written_out(forms: Sequence[Sides], space: JetSpace, constants: Sequence[sp.Symbol]) -> list[Solution]:
    """The branches of ``y`` if the first form of a general solution gives them simply, else its shortest form."""
    x, y = space.plane
    branches = solve_for(*forms[0], y)
    if branches is None:
        lhs, rhs = min(forms, key=lambda form: length(form[0]) + length(form[1]))
        if not lhs.has(*constants) and all(term.has(*constants) for term in sp.Add.make_args(rhs)):
            lhs = without_fixed_factor(lhs, x, y)
        return [Solution(space, (lhs, rhs), tuple(constants)).absorbed()]
    absorbed = (absorb(branch, constants, [x]) for branch in branches)
    return [Solution(space, (y, branch), tuple(constants)) for branch in dict.fromkeys(absorbed)]


def branches_through(left: sp.Expr, right: sp.Expr, space: JetSpace, anchor: Point | None) -> list[Solution]:
    """The branches of ``left = right`` at a point, explicit if they are simple. Its functions stay as written."""
    x, y = space.plane
    through, masks, forms = (anchor[x], anchor[y]) if anchor else None, Masks(y, moving=(x,)), [(left, right)]
    if right.has(y):
        sides = readable(masks.read(left - right).numerator.primitive()), sp.S.Zero
        forms.insert(0, (masks.restore(sides[0]), sp.S.Zero))
    else:
        is_short = right.is_polynomial(x) and length(right) < LONGEST_RADICAND and masks.hide(right) == right
        sides = masks.hide(left), right if is_short else masks.whole(right)
    # The value of the right side is that of the left, which is far shorter.
    values = {symbol: at_point(left if symbol == sides[1] else e, anchor or {}) for symbol, e in masks.hidden.items()}
    branches = solve_for(*sides, y, {**anchor, **values} if anchor else None)
    if branches is None:
        return [Solution(space, min(forms, key=lambda form: sum(map(length, form))), through=through)]
    functions = (finished(masks.restore(branch), x, anchor[x] if anchor else None) for branch in branches)
    return [Solution(space, (y, branch), through=through) for branch in dict.fromkeys(functions)]


def without_fixed_factor(expr: sp.Expr, *variables: sp.Expr) -> sp.Expr:
    return expr.as_independent(*variables, as_Add=False)[1] if expr.has(*variables) else sp.S.One
