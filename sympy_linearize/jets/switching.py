"""A linear equation whose right-hand side has steps and impulses, read as a smooth one and its jumps."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from ..algebra.expressions import INFINITE
from ..support.errors import UndecidedError
from ..support.floats import exact
from .data import Data
from .equations import Equations
from .ode import Equation

_SWITCHES = (sp.Heaviside, sp.DiracDelta, sp.Abs, sp.sign, Relational)


class Jump(NamedTuple):
    """The terms ``step*Heaviside(x - place) + impulse*DiracDelta(x - place)`` of the equation."""

    place: sp.Expr
    step: sp.Expr
    impulse: sp.Expr


class Switched(Equations):
    """``operator`` has the terms with the unknown, and ``smooth`` is the equation to the left of all ``jumps``."""

    def __init__(self, expr: sp.Expr, operator: sp.Expr, smooth: Equation, jumps: list[Jump]) -> None:
        super().__init__([expr], smooth.space, smooth.order)
        self.operator, self.smooth, self.jumps = operator, smooth, jumps
        self.has_jumps = True

    @classmethod
    def of(cls, expr: sp.Expr, func: sp.Expr) -> Switched | None:
        """``None`` unless the equation is linear, and only its right-hand side has switches, each at one point."""
        x = func.args[0]
        expr = expr.xreplace({call: call.rewrite(sp.Piecewise) for call in expr.atoms(sp.Max, sp.Min) if call.has(x)})
        if not _switches(expr, x):
            return None
        forcing, operator = sp.expand_mul(exact(expr)).as_independent(func, as_Add=True)
        if _switches(operator, x):
            return None
        smooth, jumps = operator, dict[sp.Expr, Jump]()
        for term in sp.Add.make_args(forcing):
            places = _places(term, x)
            if places is None:
                return None
            pieces = [_piece(term, x, places[:count]) for count in range(len(places) + 1)]
            smooth += pieces[0]
            for place, before, after in zip(places, pieces, pieces[1:]):
                _, step, impulse = jumps.get(place, (place, sp.S.Zero, sp.S.Zero))
                jumps[place] = Jump(place, step + after - before, impulse + impulse_at(term, x, place))
        if sp.Tuple(smooth, *(part for jump in jumps.values() for part in jump)).has(*INFINITE):
            return None
        equation = Equation(smooth, func)
        return cls(expr, operator, equation, list(jumps.values())) if equation.is_linear else None

    def response_problem(self, jump: Jump) -> tuple[Equation, Data]:
        """The equation and the initial values of what a solution gains at a jump."""
        func, order = self.smooth.func, self.order
        leading = self.operator.diff(func.diff(func.args[0], order)).subs(func.args[0], jump.place)
        kick = jump.impulse and -jump.impulse / leading
        if kick.has(*INFINITE):
            raise UndecidedError(f"the impulse at {jump.place} is at a singular point")
        return Equation(self.operator + jump.step, func), Data.initial(jump.place, [*[sp.S.Zero] * (order - 1), kick])

    def change(self, formula: sp.Expr, place: sp.Expr) -> sp.Expr | None:
        """The formula to the right of a place less that to its left, if its switches are plain to see."""
        x = self.smooth.func.args[0]
        places = _places(formula := exact(formula), x)
        if places is None or formula.has(sp.Integral, sp.meijerg, sp.Max, sp.Min):
            return None
        if place not in places:
            return None if places else sp.S.Zero
        count = places.index(place)
        return _piece(formula, x, places[: count + 1]) - _piece(formula, x, places[:count])


def _switches(expr: sp.Expr, x: sp.Symbol) -> dict[sp.Basic, sp.Expr]:
    """With the expression whose sign decides each."""
    calls = (call for call in expr.atoms(*_SWITCHES) if call.has(x))
    return {call: call.lhs - call.rhs if call.is_Relational else call.args[0] for call in calls}


def zero_of(line: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Where a linear function of ``x`` is zero."""
    return sp.expand_mul(-line.subs(x, 0) / line.diff(x))


def _places(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr] | None:
    """Where it switches, in order."""
    lines = _switches(expr, x).values()
    slopes = [line.diff(x) for line in lines]
    if (lines and expr.has(sp.Integral)) or any(s.has(x) or not (s.is_positive or s.is_negative) for s in slopes):
        return None
    return in_order({zero_of(line, x) for line in lines})


def in_order(places: Collection[sp.Expr]) -> list[sp.Expr] | None:
    """From left to right, if the assumptions tell."""
    ranks = {sum(bool((place - other).is_positive) for other in places): place for place in places}
    return [ranks[rank] for rank in sorted(ranks)] if len(ranks) == len(places) else None


def _piece(expr: sp.Expr, x: sp.Symbol, passed: list[sp.Expr]) -> sp.Expr:
    """What the expression is just after these places."""
    values = {}
    for call, line in _switches(expr, x).items():
        sign = sp.sign(line.diff(x)) * (1 if zero_of(line, x) in passed else -1)
        if call.is_Relational:
            values[call] = call.func(sign, 0)
        else:
            values[call] = sign * line if isinstance(call, sp.Abs) else call.func(sign)
    return expr.xreplace(values)


def impulse_at(term: sp.Expr, x: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """The weight of ``DiracDelta(x - place)``; ``nan`` if that has none, as in its square or its derivative."""
    calls = [call for call in term.atoms(sp.DiracDelta) if call.has(x) and zero_of(call.args[0], x) == place]
    if not calls:
        return sp.S.Zero
    weight, line = term / calls[0], calls[0].args[0]
    if calls[0] != sp.DiracDelta(line) or place in (zero_of(other, x) for other in _switches(weight, x).values()):
        return sp.nan
    return weight.subs(x, place) / abs(line.diff(x))
