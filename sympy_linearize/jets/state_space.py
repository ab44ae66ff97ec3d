"""A linear system of ordinary equations as matrices."""

from __future__ import annotations

from typing import NamedTuple

from ..algebra.element import Element
from ..algebra.linear.matrices import Matrix
from ..elimination.ranking import Derivative
from .coupled import CoupledEquations
from .ode import is_affine


class Affine(NamedTuple):
    """``matrix*z + offsets``, for the state ``z``."""

    matrix: Matrix
    offsets: list[Element]


class StateSpace:
    """The derivative of the state and the unknowns themselves, as functions of the state.

    The state has the values that are free at a point. So constraints and higher derivatives are gone.
    """

    def __init__(self, equations: CoupledEquations) -> None:
        self._system, self.t = equations.system, equations.space.independent[0]
        self.state = list(map(equations.space.coordinate, equations.state.values()))
        self.rates = self.affine([(unknown, (order + 1,)) for unknown, (order,) in equations.state.values()])
        self.unknowns = self.affine([(unknown, (0,)) for unknown in range(len(equations.funcs))])

    def affine(self, derivatives: list[Derivative]) -> Affine:
        """Some derivatives of the unknowns."""
        values, zero = list(map(self._system.value, derivatives)), self.t.field.zero
        matrix = [[value.diff(z) if z.index in value.used else zero for z in self.state] for value in values]
        return Affine(matrix, [value.subs(dict.fromkeys(self.state, 0)) for value in values])


def is_linear_system(equations: object) -> bool:
    """Whether they are a system that is linear once it is solved for its highest derivatives."""
    if not isinstance(equations, CoupledEquations):
        return False
    state = list(map(equations.space.coordinate, equations.state.values()))
    return all(is_affine(rule, state) for rule in equations.system.rules.values())
