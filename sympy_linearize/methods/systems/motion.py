"""A system of the first order, as SymPy expressions in plain symbols, and a branch of its solution."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import sympy as sp

from ...algebra.element import Element
from ...algebra.expressions import Point, substitute
from ...solutions.solution import Sides, Step
from ...solutions.values import field_near


@dataclass(frozen=True)
class Motion:
    """``z' = rates[z]``. The ``start`` has the initial values of ``t`` and of all the coordinates, or is empty."""

    t: sp.Symbol
    rates: dict[sp.Symbol, sp.Expr]
    start: Point

    def with_values(self, values: Point) -> Motion:
        """The motion of the other coordinates."""
        return replace(self, rates={z: substitute(rate, values) for z, rate in self.rates.items() if z not in values})

    def read(self) -> tuple[Element, dict[Element, Element]]:
        """The time and the rates, in a new field."""
        own = field_near(self.start)
        t, coordinates = own.read(self.t), list(map(own.read, self.rates))
        own.prepare(*self.rates.values())
        return t, dict(zip(coordinates, map(own.read, self.rates.values())))


@dataclass(frozen=True)
class Branch:
    """The ``values`` of coordinates. They may hold those that have only a ``relation``."""

    values: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    relations: dict[sp.Symbol, Sides] = field(default_factory=dict)
    condition: sp.Basic = sp.true
    steps: tuple[Step, ...] = ()

    def then(self, later: Branch) -> Branch:
        values = {z: substitute(value, later.values) for z, value in self.values.items()}
        condition = sp.And(self.condition, later.condition)
        return Branch(values | later.values, self.relations | later.relations, condition, self.steps + later.steps)
