"""The method for a system of ordinary equations. Of its two routes, the one with the plainer answer wins."""

from itertools import chain

import sympy as sp

from ...algebra.readable import length
from ...jets.coupled import CoupledEquations
from ...jets.problem import Problem
from ...solutions.fitting.search import with_the_fitting_step
from ...solutions.solution import Solution
from ...support.budget import stage
from ..method import Method, Table
from .image import LinearImage
from .search import Search

# Heuristic. An unknown of a system that is written so briefly is not looked for in another way.
SHORT_FORMULA = 25


class Systems(Method):
    """With an ``image``, which is a linearizing map that is known, that route goes first."""

    def __init__(self, image: LinearImage | None = None) -> None:
        self._image = image

    def applies(self, problem: Problem) -> bool:
        return isinstance(problem.equations, CoupledEquations)

    @stage("solving the system")
    def solve(self, problem: Problem, table: Table) -> list[Solution]:
        search = Search(problem, table, self._image)
        routes = [search.by_elimination, search.by_a_map]
        # The map of a system of the first order is its solution, written the other way round.
        if self._image and problem.equations.order > len(problem.equations.funcs):
            routes.reverse()
        initial, found = search.initial_values(), list[Solution]()
        for start in [initial, {}] if initial else chain([{}], search.starts_by_a_map()):
            for route in routes:
                found = min(filter(None, (found, search.first_admitted(route, start))), key=_blemishes, default=[])
                if found and (found[0].parameter or not any(_blemishes(found))):
                    break
            # The general solution is harder to find than one from regular data, so it follows only on an obstacle.
            is_settled = bool(found) or not search.met_an_obstacle
            if (initial and is_settled) or (found and found[0].is_explicit):
                break
        if not found:
            raise search.failure()
        return with_the_fitting_step(found, problem) if problem.data else found


def _blemishes(branches: list[Solution]) -> tuple[bool, bool, int]:
    """Whether they are implicit, whether they hold an integral, and by how much they are too long."""
    formulas = sp.Tuple(*branches[0].sides)
    excess = max(0, length(formulas) - SHORT_FORMULA * len(branches[0].pairs))
    return not all(one.is_explicit for one in branches), formulas.has(sp.Integral), excess
