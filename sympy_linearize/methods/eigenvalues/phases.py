"""The phases of closed forms: those functions of the level that may go in equal steps between the eigenvalues."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from ...algebra.element import Element
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import INFINITE
from ...algebra.readable import length, readable
from ...algebra.roots import isolate
from ...special.classical import LegendreFunction
from .bases import Values, field_at


def phases(formulas: sp.Basic, level: sp.Symbol, x: sp.Symbol, ends: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The angles in half turns, and the degrees at which a series would end, shortest first."""

    def candidates() -> Iterator[sp.Expr]:
        for call in formulas.atoms(sp.Function):
            if isinstance(call, sp.sin | sp.cos):
                left, right = (call.args[0].xreplace({x: end}) for end in ends)
                yield (left - right if call.has(x) else left) / sp.pi
            elif isinstance(call, sp.hyper):
                yield from (-a for a in call.ap)
                yield from (a - b for a in call.ap for b in call.bq)
            elif isinstance(call, LegendreFunction):
                yield from (call.args[0] + sign * call.args[1] for sign in (0, -1, 1))
            elif len(call.args) > 1:
                yield from call.args[:-1]

    found = {sp.expand_mul(phase) for phase in candidates() if phase.has(level) and not phase.has(x, *INFINITE)}
    return sorted(found, key=lambda phase: (length(phase), sp.default_sort_key(phase)))


def _with_its_square(level: Element) -> sp.Expr:
    """A book keeps ``(2*n + 1)**2`` whole."""
    factored = sp.factor(level.as_expr())
    has_square = bool(level) and any(abs(power) > 1 and factor.size > 2 for factor, power in level.factor()[1])
    return factored if has_square else min(readable(level), factored, key=sp.count_ops)


def levels_with_phase(phase: sp.Expr, target: sp.Expr, level: sp.Symbol, values: Values) -> list[sp.Expr]:
    """The level at which a phase has a value, if it has a formula. Of several, that nearest to its own value."""
    field, here = field_at(values), Evaluation(values)
    found = map(_with_its_square, isolate(field.read(phase - target), field.read(level)))
    return sorted(found, key=lambda one: abs(here.value(one) - values[level]))[:1]
