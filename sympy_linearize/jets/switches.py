"""Where an expression switches from one formula to another, and what it is between those places.

A switch is a step, an impulse, an absolute value, a sign or the condition of a ``Piecewise``. Switches may be nested.
"""

from collections.abc import Collection, Sequence

import sympy as sp
from sympy.core.relational import Relational

from ..support.floats import Formula

_SWITCHES = (sp.Heaviside, sp.DiracDelta, sp.Abs, sp.sign, Relational)


def in_pieces(expr: Formula, *variables: sp.Expr) -> Formula:
    """With a ``Piecewise`` for each maximum or minimum that holds one of the variables, or else any symbol."""
    if not expr.has(sp.Max, sp.Min):
        return expr
    return expr.replace(
        lambda node: isinstance(node, sp.Max | sp.Min) and (node.has(*variables) if variables else not node.is_number),
        lambda call: call.rewrite(sp.Piecewise, deep=False),
    )


def switches_in(expr: sp.Basic, x: sp.Symbol) -> dict[sp.Basic, sp.Expr]:
    """With the expression whose sign decides each."""
    return {call: _decider(call) for call in expr.atoms(*_SWITCHES) if call.has(x)}


def _decider(switch: sp.Basic) -> sp.Expr:
    return switch.lhs - switch.rhs if switch.is_Relational else switch.args[0]


def with_sign(switch: sp.Basic, sign: sp.Expr | int) -> sp.Basic:
    """What a switch is where its deciding expression has this sign."""
    if switch.is_Relational:
        return switch.func(sign, 0)
    return sign * switch.args[0] if isinstance(switch, sp.Abs) else switch.func(sign)


def zero_of(line: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Where a linear function of ``x`` is zero."""
    return sp.expand_mul(-line.subs(x, 0) / line.diff(x))


def _crossings(decider: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """Its sign far to the right, and where that changes; ``None`` unless it is a product of linear factors."""
    if not decider.is_polynomial(x):
        return None
    scale, factors = (sp.S.One, [(decider, 1)]) if not decider.diff(x).has(x) else sp.factor_list(decider, x)
    slopes = [factor.diff(x) for factor, _ in factors]
    sign = sp.sign(scale * sp.Mul(*(slope**power for slope, (_, power) in zip(slopes, factors))))
    if sign not in (1, -1) or any(slope.has(x) for slope in slopes):
        return None
    return sign, [zero_of(factor, x) for factor, power in factors if power % 2]


def places_of(expr: sp.Basic, x: sp.Symbol) -> set[sp.Expr] | None:
    """All the places at which it may switch; ``None`` if they have no plain formulas."""
    found = set[sp.Expr]()
    deciders = list(switches_in(expr, x).values())
    if deciders and expr.has(sp.Integral):
        return None
    while deciders:
        decider = deciders.pop()
        if inner := sorted(switches_in(decider, x), key=sp.count_ops):
            deciders += [decider.xreplace({inner[0]: with_sign(inner[0], sign)}) for sign in (1, -1)]
        elif decider.has(x):
            if (crossings := _crossings(decider, x)) is None:
                return None
            found.update(crossings[1])
    return found


def in_order(places: Collection[sp.Expr] | None) -> list[sp.Expr] | None:
    """From left to right, if the assumptions tell."""
    if places is None:
        return None
    ranks = {sum(bool((place - other).is_positive) for other in places): place for place in places}
    return [ranks[rank] for rank in sorted(ranks)] if len(ranks) == len(places) else None


def piece_after(expr: Formula, x: sp.Symbol, passed: Collection[sp.Expr]) -> Formula:
    """What the expression is to the right of these places, and to the left of its other ones."""

    def settled(switch: sp.Basic) -> sp.Basic:
        if (crossings := _crossings(_decider(switch), x)) is None:
            return switch
        return with_sign(switch, crossings[0] * (-1) ** sum(zero not in passed for zero in crossings[1]))

    while inner := [call for call, decider in switches_in(expr, x).items() if not switches_in(decider, x)]:
        expr, before = expr.xreplace({call: settled(call) for call in inner}), expr
        if expr == before:
            break
    return expr


def joined(pieces: Sequence[sp.Expr], places: Sequence[sp.Expr], x: sp.Symbol) -> sp.Expr:
    """One function, which at each place is still the piece before it."""
    return sp.Piecewise(*zip(pieces, [*(x <= place for place in places), True]))


def impulse_at(term: sp.Expr, x: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """The weight of ``DiracDelta(x - place)``; ``nan`` if that has none, as in its square or its derivative."""
    calls = [call for call in term.atoms(sp.DiracDelta) if call.has(x) and zero_of(call.args[0], x) == place]
    if not calls:
        return sp.S.Zero
    weight, line = term / calls[0], calls[0].args[0]
    if calls[0] != sp.DiracDelta(line) or place in (places_of(weight, x) or ()):
        return sp.nan
    return weight.subs(x, place) / abs(line.diff(x))
