"""The same solution near its data, in forms that go on where its angles would jump and its roots turn complex."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ...algebra.expressions import Point
from ...algebra.readable import length
from ...integration.continuous_angles import from_the_normal, with_continuous_angles
from ..solution import Solution
from ..values import sign_at
from .real_forms import with_real_odd_roots


def _anchor(solution: Solution, start: sp.Expr) -> Point:
    """The values of its variables at a point of the curve, as far as they are known."""
    if solution.through is None or solution.is_explicit:
        return {solution.space.plane[0]: start}
    return dict(zip(solution.variables, solution.through[solution.parameter is not None :]))


def continuous(solution: Solution, start: sp.Expr) -> Solution:
    """With arctangents that do not jump, and ``tan(a/2)`` for ``(1 - cos(a))/sin(a)``. It has data at ``start``."""
    anchor = _anchor(solution, start)

    def continued(side: sp.Expr) -> sp.Expr:
        new = with_half_tangents(with_continuous_angles(side, list(anchor), anchor))
        return side if new == side else min(new, sp.expand_mul(new, deep=False), key=length)

    return replace(solution, sides=tuple(map(continued, solution.sides)))


def with_half_tangents(expr: sp.Expr) -> sp.Expr:
    """The quotient has no value where the angle is zero."""

    def with_tangent(product: sp.Expr) -> sp.Expr:
        powers = product.as_powers_dict()
        for sine in (base for base in list(powers) if isinstance(base, sp.sin)):
            (angle,), power = sine.args, powers[sine]
            for sign in (1, -1):
                if powers.get(above := sign - sign * sp.cos(angle)) == -power:
                    return product / sine**power * above**power * (sign * sp.tan(angle / 2)) ** -power
        return product

    return expr.replace(lambda node: node.is_Mul and node.has(sp.sin), with_tangent) if expr.has(sp.cos) else expr


def other_branches(solution: Solution, start: sp.Expr) -> Iterator[Solution]:
    """With real odd roots, and then also without the jump of an arctangent whose denominator passes through zero."""
    x, anchor = solution.space.plane[0], _anchor(solution, start)

    def polar(call: sp.Expr) -> sp.Expr:
        if (angle := from_the_normal(call, anchor)) is not None:
            return angle
        above, below = sp.together(call.args[0]).as_numer_denom()
        sign = sign_at(below, anchor) if below.has(*anchor) else None
        return sp.atan2(sign * above, sign * below) if sign else call

    sides = [with_real_odd_roots(side, x) if k % 2 else side for k, side in enumerate(solution.sides)]
    yield replace(solution, sides=tuple(sides))
    yield replace(solution, sides=tuple(side.replace(lambda node: isinstance(node, sp.atan), polar) for side in sides))
