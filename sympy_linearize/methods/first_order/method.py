"""The method for a nonlinear equation of the first order. It is the last step of a reduction, taken by itself."""

from ...jets.problem import Problem
from ..reduction.method import Reducing


class FirstOrderMethod(Reducing):
    def applies(self, problem: Problem) -> bool:
        return problem.branch is not None and problem.equations.order == 1
