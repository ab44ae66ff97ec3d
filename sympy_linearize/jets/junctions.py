"""How the solutions of linear equations go on across a place at which the equations switch.

Near the place, a coefficient is ``a + b*H + sum(e_j*delta^(j))``, with the step ``H`` and smooth ``a``, ``b`` and
``e_j``. Leibniz's rule moves every derivative outside, so that an equation reads ``sum(D**i(A_i*y)) = f``. The impulses
in that distribution must cancel, order by order, which gives linear conditions on the limits of the derivatives from
both sides. An impulse times a function has a meaning only if the function is continuous. So the limits from the left
are put there, and the conditions must then show that those from the right are the same.

This keeps ``p*y'`` continuous for ``(p*y')'``, and ``y'`` for ``p*y''``, as the limit of smoothed coefficients does.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from math import comb
from typing import NamedTuple

import sympy as sp

from ..algebra.expressions import INFINITE, at_point
from ..algebra.linear.matrices import Row, Span, sparse
from ..algebra.masks import Masks
from ..algebra.readable import readable
from ..support.errors import UndecidedError
from .coupled import CoupledEquations
from .equations import Equations
from .ode import Equation
from .switches import piece_after, places_of, switches_in, zero_of

Key = tuple[int, int]
"""The number of an unknown, and the order of a derivative."""
Form = dict[Key | None, sp.Expr]
"""A linear function of derivatives, by its coefficients. The key ``None`` has its constant term."""

STEP = sp.Function("_step")


class Junction(NamedTuple):
    """The ``transfer`` gives the state just right of the ``place`` from that just left of it."""

    place: sp.Expr
    transfer: dict[Key, Form]
    weights: dict[sp.Symbol, sp.Expr]
    """The values of those weights of impulses that were unknown."""

    def changed(self, change: Callable[[sp.Expr], sp.Expr]) -> Junction:
        """With a function applied to its place, and to each coefficient of its transfer."""
        transfer = {key: {own: change(c) for own, c in form.items()} for key, form in self.transfer.items()}
        return Junction(change(self.place), transfer, self.weights)


def state_of(equations: Equations) -> list[Key]:
    """The derivatives whose values at a point are free."""
    if isinstance(equations, CoupledEquations):
        return [(unknown, order) for unknown, (order,) in equations.state.values()]
    return [(0, order) for order in range(equations.order)]


def near(expr: sp.Expr, x: sp.Symbol, place: sp.Expr, passed: Collection[sp.Expr]) -> sp.Expr:
    """The expression near a place that follows those ``passed``, in ``STEP(x)`` and its derivatives."""

    def local(node: sp.Expr) -> sp.Expr:
        if not switches_in(node, x):
            return node
        if not node.has(sp.DiracDelta) and not any(switches_in(inner, x) for inner in node.atoms(sp.Derivative)):
            left, right = piece_after(node, x, passed), piece_after(node, x, [*passed, place])
            return left + (right - left) * STEP(x)
        if isinstance(node, sp.DiracDelta):
            line, order = node.args[0], node.args[1] if node.args[1:] else 0
            slope = line.diff(x)
            if slope.has(x):
                raise UndecidedError(f"the argument of {node} must be linear in {x}")
            return STEP(x).diff(x, order + 1) / (abs(slope) * slope**order) if zero_of(line, x) == place else sp.S.Zero
        if isinstance(node, sp.Derivative):
            return local(node.expr).diff(*node.variable_count)
        if isinstance(node, sp.Piecewise):
            raise UndecidedError("an impulse inside a Piecewise is not read; add it outside")
        return node.func(*map(local, node.args))

    return local(expr)


def in_divergence_form(expr: sp.Expr, x: sp.Symbol, funcs: Sequence[sp.Expr]) -> sp.Expr:
    """The equation divided by a switched factor that stands before the derivative of a switched product."""
    for term in sp.Add.make_args(expr):
        factor, rest = term.as_independent(*funcs, as_Add=False)
        if isinstance(rest, sp.Derivative) and switches_in(rest, x) and places_of(factor, x):
            return rest + sp.Add(*(other / factor for other in sp.Add.make_args(expr - term)))
    return expr


class ImpulsiveError(UndecidedError):
    """No solution that is free of impulses goes on in just one way."""


def junction(
    local: Sequence[sp.Expr], place: sp.Expr, left: Equations, right: Equations, weights: Sequence[sp.Symbol] = ()
) -> Junction:
    """For equations as ``near`` writes them, which are ``left`` and ``right`` on the two sides.

    Their impulses may have unknown ``weights``, whose values are found too.
    """
    x, masks, old, new = left.space.plane[0], Masks(), state_of(left), state_of(right)
    impulses = [_Impulses(expr, x, place, left.funcs) for expr in local]

    def row(before: Form, after: Form) -> Row:
        first, second = _in_the_state(before, left, place), _in_the_state(after, right, place)
        free = first.get(None, sp.S.Zero) + second.get(None, sp.S.Zero)
        entries = sp.Tuple(
            free.xreplace(dict.fromkeys(weights, 0)),
            *(first.get(key, 0) for key in old),
            *(second.get(key, 0) for key in new),
            *map(free.diff, weights),
        )
        if entries.has(*INFINITE):
            raise UndecidedError(f"the switch at {x} = {place} is at a singular point")
        return sparse(map(masks.read, entries))

    span: Span[int] = Span((row(*pair) for own in impulses for pair in own.conditions), priority=lambda k: k)
    columns = range(len(old) + 1, len(old) + len(new) + len(weights) + 1)
    gaps = (row({key: sp.S.One}, {key: -sp.S.One}) for own in impulses for key in own.continuous)
    if any(map(span.reduce, gaps)):
        raise _ambiguous(x, place)
    if set(span.rows) != set(columns):
        raise ImpulsiveError(f"the solution has an impulse of its own at {x} = {place}, or no one way to go on")
    keys = [None, *old]
    forms = [{keys[k]: masks.write(-c) for k, c in span.rows[column].items() if k != column} for column in columns]
    values = {weight: form.get(None, sp.S.Zero) for weight, form in zip(weights, forms[len(new) :])}
    return Junction(place, dict(zip(new, forms)), values)


def _ambiguous(x: sp.Symbol, place: sp.Expr) -> UndecidedError:
    return UndecidedError(
        f"an impulse at {x} = {place} multiplies something that jumps there, which has no one meaning"
    )


def _in_the_state(form: Form, equations: Equations, place: sp.Expr) -> Form:
    """The same function at a place, with the derivatives that the equations give replaced."""
    state, space = state_of(equations), equations.space
    found = {key: c for key, c in form.items() if key is None or key in state}
    for key, weight in form.items():
        if key is not None and key not in state and weight != 0:
            assert isinstance(equations, Equation | CoupledEquations)
            system = equations.solved_forms[0] if isinstance(equations, Equation) else equations.system
            value, free = system.value((key[0], (key[1],))), [space.coordinate((k, (order,))) for k, order in state]
            for own, part in zip([None, *state], [value.subs(dict.fromkeys(free, 0)), *map(value.diff, free)]):
                found[own] = found.get(own, 0) + weight * at_point(readable(part), {space.plane[0]: place})
    return found


class _Impulses:
    """Those in one equation. Each of the ``conditions`` is a form on the left and one on the right, whose sum is zero.

    They hold if the derivatives in ``continuous`` are.
    """

    def __init__(self, expr: sp.Expr, x: sp.Symbol, place: sp.Expr, funcs: Sequence[sp.Expr]) -> None:
        self._x, self._place = x, place
        self._orders: dict[int, tuple[Form, Form]] = {}
        self.continuous: set[Key] = set()
        slopes = [node for node in expr.atoms(sp.Derivative) if node.expr in funcs]
        keys = {node: (funcs.index(node.expr), int(node.derivative_count)) for node in slopes}
        keys |= {func: (unknown, 0) for unknown, func in enumerate(funcs)}
        symbols = {node: sp.Dummy() for node in keys}
        plain = expr.xreplace(symbols)
        self._add_layer(plain.xreplace(dict.fromkeys(symbols.values(), sp.S.Zero)), 0, None)
        layers: dict[tuple[int, int], sp.Expr] = {}
        for node, (unknown, order) in keys.items():
            coefficient = plain.diff(symbols[node])
            for taken in range(order + 1):
                term = (-1) ** taken * comb(order, taken) * coefficient
                layers[unknown, order - taken] = layers.get((unknown, order - taken), 0) + term
                coefficient = coefficient.diff(x)
        for (unknown, outer), coefficient in layers.items():
            self._add_layer(coefficient, outer, unknown)

    @property
    def conditions(self) -> list[tuple[Form, Form]]:
        return list(self._orders.values())

    def _add_layer(self, coefficient: sp.Expr, outer: int, unknown: int | None) -> None:
        """The impulses in the derivative of order ``outer`` of a coefficient times an unknown, or times 1."""
        step, level = STEP(self._x), sp.Dummy()
        deltas = {node: sp.Dummy() for node in coefficient.atoms(sp.Derivative) if node.expr == step}
        plain = coefficient.xreplace({**deltas, step: level})
        for side in (0, 1):
            smooth = plain.xreplace({level: side, **dict.fromkeys(deltas.values(), sp.S.Zero)})
            for order in range(outer):
                self._add(order, side, self._derivative(sp.S(smooth) * (2 * side - 1), unknown, outer - 1 - order))
        for node, symbol in deltas.items():
            weight, own = plain.diff(symbol), int(node.derivative_count) - 1
            for taken in range(own + 1):
                form = self._derivative((-1) ** taken * comb(own, taken) * weight, unknown, taken)
                if any(sp.expand(c).has(level, *deltas.values()) for c in form.values()):
                    raise _ambiguous(self._x, self._place)
                self.continuous.update(key for key in form if key is not None)
                self._add(outer + own - taken, 0, {key: sp.expand(c) for key, c in form.items()})

    def _derivative(self, factor: sp.Expr, unknown: int | None, order: int) -> Form:
        """That of the factor times an unknown, or times 1, at the place."""
        values = [at_point(factor.diff(self._x, k) if k else factor, {self._x: self._place}) for k in range(order + 1)]
        if unknown is None:
            return {None: values[order]}
        return {(unknown, order - k): comb(order, k) * value for k, value in enumerate(values) if value != 0}

    def _add(self, order: int, side: int, form: Form) -> None:
        total = self._orders.setdefault(order, ({}, {}))[side]
        for key, value in form.items():
            total[key] = total.get(key, 0) + value
