"""One side of an equation, on which it is smooth."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from ...algebra.masks import tidy_as_written
from ...jets.data import Data
from ...jets.ode import Equation
from ...jets.signs import settled_sign
from ...solutions.solution import Solution
from ...support.errors import InitialConditionError
from ...support.floats import exact

Solve = Callable[[Equation, Data], list[Solution]]
"""The solutions of a smooth equation that meet some data, if there are any data."""


@dataclass(frozen=True)
class Side:
    equation: Equation
    positive: tuple[sp.Expr, ...]
    """What is positive on this side, in the user's unknown."""

    def along(self, solution: Solution) -> list[sp.Expr]:
        """Those expressions on a solution, free of the derivatives of the unknown."""
        plain = (solution.space.in_coordinates(exact(expr)) for expr in self.positive)
        first_piece = solution.unconditional()
        return [tidy_as_written(first_piece.along(expr), *solution.space.plane) for expr in plain]

    def condition(self, solution: Solution, strict: bool = True) -> sp.Basic:
        watched = (expr for expr in self.along(solution) if strict or settled_sign(expr) != 1)
        return sp.And(*((sp.Gt if strict else sp.Ge)(expr, 0, evaluate=False) for expr in watched))

    def meeting(self, solve: Solve, data: Data) -> list[Solution]:
        """The solutions of this side's equation, whether or not they are on this side."""
        try:
            return solve(self.equation, data)
        except InitialConditionError:
            return []  # Another side may have one.


def sides_of(equation: Equation, *variables: sp.Expr) -> list[Side]:
    return [Side(one, positive) for positive, one in equation.sides(*variables)]
