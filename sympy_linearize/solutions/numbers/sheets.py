"""A formula on all the sheets of its roots, angles and integrals.

Each of those is written as ``sign*principal + offset``, with symbols for the sign and the offset. Along a curve it is
an analytic function, though its principal value is not. So its series at one point tells its value at the next, and
that value tells the sheet. For Lambert's function, the offset is added to the number of the branch.
"""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import Point, integral_parts, substitute
from ...algebra.numeric import Number, mp
from ..gate.sampling import Values

# The signs, each with an offset, and the period of the offsets. Those two are in units of pi.
_SHEETS = {
    sp.asin: ([(1, 0), (-1, 1)], 2),
    sp.acos: ([(1, 0), (-1, 0)], 2),
    sp.acosh: ([(1, 0), (-1, 0)], 0),
    sp.atan: ([(1, 0)], 1),
    sp.acot: ([(1, 0)], 1),
    sp.atan2: ([(1, 0)], 2),
    sp.Pow: ([(1, 0), (-1, 0)], 0),
}


class Node(NamedTuple):
    """A many-valued function in a formula. One inside an integral is taken at the upper bound."""

    kind: type
    principal: sp.Expr
    sign: sp.Symbol
    offset: sp.Symbol
    radicand: sp.Expr | None = None
    """That of an odd root, whose ``principal`` has the ``sign`` under the root too, so that it stays real."""

    @property
    def value(self) -> sp.Expr:
        if self.kind is sp.LambertW:
            return _on_another_branch(self.principal, self.offset)
        return self.sign * self.principal + self.offset

    @property
    def branch_value(self) -> int | None:
        """Its value where two real sheets meet, for a root and for Lambert's function."""
        return {sp.Pow: 0, sp.LambertW: -1}.get(self.kind)

    def sheet_nearest(self, wanted: Number, here: Evaluation) -> Values:
        """The sign and the offset with which it comes nearest to a value."""
        if self.radicand is not None:
            return {self.sign: -mp.one if here.value(self.radicand).real < 0 else mp.one, self.offset: mp.zero}
        if self.kind is sp.LambertW:
            return {self.offset: -int(wanted.real < -1) - here.value(_branch(self.principal))}
        principal = here.value(self.principal)
        if self.kind is sp.Integral:
            return {self.sign: mp.one, self.offset: wanted - principal}
        choices, period = _SHEETS[self.kind]
        sheets = []
        for sign, shift in choices:
            gap = (wanted - sign * principal) / mp.pi - shift
            turns = period * mp.nint(gap.real / period) if period else 0
            sheets.append((abs(gap - turns), sign, mp.pi * (shift + turns)))
        _, sign, offset = min(sheets)
        return {self.sign: mp.mpf(sign), self.offset: offset}


class Sheets:
    """It rewrites formulas in some ``variables``, and keeps their ``nodes``, inner ones first."""

    def __init__(self, variables: Sequence[sp.Symbol]) -> None:
        self._variables, self._nodes = variables, dict[sp.Expr, Node]()

    @property
    def nodes(self) -> list[Node]:
        return list(self._nodes.values())

    def lifted(self, expr: sp.Expr, uppers: Point | None = None) -> sp.Expr:
        """The formula with symbols for its sheets. ``uppers`` has the bounds of the integrals that it stands in."""
        uppers = uppers or {}
        if not expr.args or expr.free_symbols.isdisjoint([*self._variables, *uppers]):
            return expr
        if isinstance(expr, sp.Integral):
            integrand, variable, (lower, upper) = integral_parts(expr)
            upper = self.lifted(upper, uppers)
            integrand = self.lifted(integrand, {**uppers, variable: substitute(upper, uppers)})
            integral = sp.Integral(integrand, (variable, lower, upper))
            return integral + self._node(sp.Integral, substitute(integral, uppers)).offset
        arguments = [self.lifted(argument, uppers) for argument in expr.args]
        if expr.is_Pow and expr.exp.is_Rational and not expr.exp.is_Integer:
            return self._root(arguments[0], expr.exp, uppers)
        call = expr.func(*arguments)
        if isinstance(call, sp.LambertW):
            return _on_another_branch(call, self._node(sp.LambertW, substitute(call, uppers)).offset)
        if expr.is_Pow or call.func not in _SHEETS:
            return call
        node = self._node(call.func, substitute(call, uppers))
        return node.sign * call + node.offset

    def _root(self, radicand: sp.Expr, exponent: sp.Expr, uppers: Point) -> sp.Expr:
        outer, index = substitute(radicand, uppers), sp.Rational(1, exponent.q)
        node = self._node(sp.Pow, key := sp.Pow(outer, index, evaluate=False))
        if exponent.q % 2:
            principal = sp.Pow(node.sign * outer, index, evaluate=False)
            self._nodes[key], radicand = node._replace(principal=principal, radicand=outer), node.sign * radicand
        return node.sign ** (exponent.p % 2) * radicand**exponent

    def _node(self, kind: type, principal: sp.Expr) -> Node:
        return self._nodes.setdefault(principal, Node(kind, principal, sp.Dummy("sign"), sp.Dummy("offset")))


def _branch(call: sp.Expr) -> sp.Expr:
    return call.args[1] if len(call.args) > 1 else sp.S.Zero


def _on_another_branch(call: sp.Expr, offset: sp.Symbol) -> sp.Expr:
    return sp.LambertW(call.args[0], _branch(call) + offset, evaluate=False)
