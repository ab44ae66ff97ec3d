"""The method for a nonlinear equation of the first order, whether or not it can be solved for its derivative."""

from ...algebra.element import Element
from ...jets.ode import Equation, is_affine
from ...jets.problem import Problem
from ...solutions.solution import Solution
from ..method import Method, Table


class FirstOrderMethod(Method):
    """It takes one branch, or without data a whole equation that is not linear in its derivative."""

    is_part_of_reduction = True

    def applies(self, problem: Problem) -> bool:
        equation = problem.equations
        if not isinstance(equation, Equation) or equation.order != 1:
            return False
        if problem.branch is not None:
            return not (problem.ode.order == 1 and problem.ode.is_linear)
        return not problem.data and equation.is_smooth and _relation(equation) is not None

    def solve(self, problem: Problem, table: Table) -> list[Solution]:
        from .branch import FirstOrderBranch
        from .unsolved import Unsolved

        relation = None if problem.data else _relation(problem.equation)
        if problem.branch is None and relation is not None:
            return Unsolved(problem, relation).solve(table)
        return FirstOrderBranch(is_surface_tried=relation is not None).solve(problem, table)


def _relation(equation: Equation) -> Element | None:
    """The one factor that holds the derivative, unless it is linear in that."""
    slope = equation.jets[1]
    if is_affine(equation.element.numerator, [slope]):
        return None
    factors = [factor for factor in equation.factors if factor.depends_on(slope)]
    return factors[0] if len(factors) == 1 and not is_affine(factors[0], [slope]) else None
