"""One side of an equation, on which it is smooth."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from ...algebra.expressions import substitute
from ...algebra.masks import tidy_as_written
from ...jets.data import Data
from ...jets.ode import Equation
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
        space, (x, y) = solution.space, solution.space.plane
        plain = [space.in_coordinates(exact(expr)) for expr in self.positive]
        jets = [space.coordinate((0, (order,))).symbol for order in range(self.equation.order + 1)]
        top = max((order for order, jet in enumerate(jets) if sp.Tuple(*plain).has(jet)), default=0)
        tau, (left, right) = solution.parameter, solution.sides
        values = [right if solution.is_explicit or tau else y]
        for _ in range(top):
            slope = values[-1].diff(tau) / left.diff(tau) if tau else values[-1].diff(x)
            if values[-1].has(y):
                slope -= values[-1].diff(y) * solution.relation.diff(x) / solution.relation.diff(y)
            values.append(slope)
        point = {**dict(zip(jets, values)), **({x: left} if tau else {})}
        return [tidy_as_written(substitute(expr, point), x, y) for expr in plain]

    def condition(self, solution: Solution, strict: bool = True) -> sp.Basic:
        return sp.And(*((sp.Gt if strict else sp.Ge)(expr, 0, evaluate=False) for expr in self.along(solution)))

    def meeting(self, solve: Solve, data: Data) -> list[Solution]:
        """The solutions of this side's equation, whether or not they are on this side."""
        try:
            return solve(self.equation, data)
        except InitialConditionError:
            return []  # Another side may have one.


def sides_of(equation: Equation, *variables: sp.Expr) -> list[Side]:
    return [Side(one, positive) for positive, one in equation.sides(*variables)]
