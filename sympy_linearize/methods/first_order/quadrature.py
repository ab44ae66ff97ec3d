"""``y' = f(x)``, where ``y`` is an angle. The usual antiderivative would jump once in each period."""

from __future__ import annotations

import sympy as sp

from ...jets.problem import Problem
from ...solutions.solution import Solution, Step
from ...support.errors import UndecidedError
from ..method import BranchMethod, Table


class SweptAngle(BranchMethod):
    is_part_of_reduction = True

    def takes(self, problem: Problem) -> bool:
        ode = problem.ode
        return ode.order == 1 and not ode.rhs.depends_on(ode.y) and _angle(problem) is not None

    def general(self, problem: Problem, table: Table) -> list[Solution]:
        if (angle := _angle(problem)) is None:
            raise UndecidedError("the rate of the angle has a pole near the data")
        step = Step(
            "The derivative is a function of the variable alone, and is integrated.", (problem.ode.as_equation(),)
        )
        sides = problem.space.plane[1], angle + problem.constants[0]
        return [Solution(problem.space, sides, problem.constants, steps=(step,))]


def _angle(problem: Problem) -> sp.Expr | None:
    from ...integration.swept_angle import swept_angle

    return swept_angle(problem.ode.rhs, problem.ode.x, is_continuous=bool(problem.data))
