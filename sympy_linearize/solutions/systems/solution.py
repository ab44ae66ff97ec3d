"""The solution of a system of ordinary equations, and its data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.expressions import Point, substitute
from ...jets.data import Ics, read_data
from ...jets.space import JetSpace
from ...support.errors import InitialConditionError, UndecidedError
from ..solution import Sides


@dataclass(frozen=True)
class SystemSolution:
    """One equation for each unknown, in the symbols of ``space``. It is undefined where the ``condition`` fails."""

    space: JetSpace
    sides: tuple[Sides, ...]
    constants: tuple[sp.Symbol, ...] = ()
    condition: sp.Basic = sp.true

    @property
    def unknowns(self) -> list[sp.Symbol]:
        return [z.symbol for z in self.space.dependent]

    @property
    def is_explicit(self) -> bool:
        return all(left == z and not right.has(*self.unknowns) for z, (left, right) in zip(self.unknowns, self.sides))

    @property
    def formulas(self) -> sp.Tuple:
        return sp.Tuple(*(side for pair in self.sides for side in pair))

    def with_formulas(self, formulas: Sequence[sp.Expr], constants: Sequence[sp.Symbol]) -> SystemSolution:
        return SystemSolution(self.space, tuple(zip(formulas[::2], formulas[1::2])), tuple(constants), self.condition)

    def substituted(self, values: Point) -> SystemSolution:
        constants = (values.get(constant, constant) for constant in self.constants)
        formulas = [substitute(side, values) for side in self.formulas]
        found = self.with_formulas(formulas, list(dict.fromkeys(c for c in constants if isinstance(c, sp.Symbol))))
        return replace(found, condition=self.condition.xreplace(values))

    def as_equations(self) -> list[sp.Eq]:
        written = ((left, sp.Piecewise((right, self.condition))) for left, right in self.sides)
        return [sp.Eq(*map(self.space.to_user, pair), evaluate=False) for pair in written]


class Condition(NamedTuple):
    """The derivative of this ``order`` of an unknown has a ``value`` at a ``point``."""

    unknown: int
    order: int
    point: sp.Expr
    value: sp.Expr


def read_conditions(ics: Ics | None, funcs: Sequence[sp.Expr]) -> list[Condition]:
    if ics is not None and not isinstance(ics, Mapping | sp.Dict):
        raise InitialConditionError(f"ics must be a dict such as {{{funcs[0].func}(0): 1}}, not {type(ics).__name__}")
    heads, own = [func.func for func in funcs], [dict[sp.Expr, sp.Expr | float | str]() for _ in funcs]
    for key, value in (ics or {}).items():
        named = {call.func for call in key.atoms(AppliedUndef)} if isinstance(key, sp.Basic) else set()
        if len(named.intersection(heads)) != 1:
            raise InitialConditionError(f"{key} is not a value of one of the unknowns, or of a derivative of one")
        own[heads.index(*named.intersection(heads))][key] = value
    conditions = []
    for unknown, (func, given) in enumerate(zip(funcs, own)):
        data = read_data(given, func)
        if data.unknowns or data.kept or data.written.has(*heads):
            raise UndecidedError("for a system, the data must be numbers or symbols, not other values of the unknowns")
        conditions += [Condition(unknown, k, point, v) for point, jet in data.points.items() for k, v in jet.items()]
    return conditions
