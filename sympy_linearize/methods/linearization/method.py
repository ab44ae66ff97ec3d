"""Linearization as a method of solving: find the map, solve the image, and go back."""

from __future__ import annotations

from functools import cache, partial
from typing import TYPE_CHECKING, NoReturn

import sympy as sp

from ...algebra.expressions import fresh_unknown
from ...jets.ode import ODE
from ...solutions.solution import Solution
from ...support.errors import NoClosedFormError
from ..method import Method, Problem
from .image import LinearMap
from .pullback import SolvedImage, point_relation, point_solutions, solve_image
from .search import find_map
from .verdict import decide

if TYPE_CHECKING:
    from ...solutions.fitting.fit import Fit


class Linearizing(Method):
    """Solves by a map of one kind, or by the one that was ``found`` already."""

    def __init__(self, kind: str, found: LinearMap | None = None) -> None:
        self.kind, self._found = kind, found
        self._verdict = cache(partial(decide, kind=kind))

    def applies(self, ode: ODE) -> bool:
        return self._verdict(ode).linearizable

    def _map(self, ode: ODE) -> LinearMap:
        return self._found if self._found and self._found.ode is ode else find_map(ode, self.kind, self._verdict(ode))

    def general(self, problem: Problem) -> list[Solution]:
        found, simplify, space = self._map(problem.ode), problem.simplify and problem.evaluate, problem.ode.space
        if found.moebius and simplify:
            from .schwarzian import moebius_solutions

            return moebius_solutions(*found.moebius, space, problem.constants)
        image = _solved(problem, found)
        if found.is_point:
            return point_solutions(image, space, problem.constants, simplify)
        from .contact import contact_solutions

        solutions = contact_solutions(found, image.combination(problem.constants), problem.constants, simplify)
        return solutions or _give_up(problem, found, "the contact map could not be inverted")

    def fit(self, problem: Problem, fit: Fit) -> None:
        """The data are fitted in the image, where the conditions on the constants are linear."""
        from .contact import contact_conditions, contact_solutions
        from .schwarzian import moebius_relation

        found, space = self._map(problem.ode), problem.ode.space
        if found.moebius:
            return fit.in_relation(moebius_relation(*found.moebius, space))
        image = _solved(problem, found)
        if found.is_point:
            return fit.in_relation(point_relation(image, space))
        through_the_map = partial(fit.by_rows, partial(contact_conditions, found, image), fit.points(1))
        # The map needs the slope at each point, and breaks down where the curvature has one special value.
        if len(fit.data.points) == 1:
            through_the_map()
        if not fit.found:
            fit.by_solving(contact_solutions(found, image.combination(problem.constants), problem.constants) or [])
        if not fit.found and len(fit.data.points) > 1 and not fit.is_conclusive:
            through_the_map()
        return None


def _solved(problem: Problem, found: LinearMap) -> SolvedImage:
    if image := solve_image(found, problem.evaluate):
        return image
    from ...integration.linear.methods import why_unsolved

    return _give_up(problem, found, why_unsolved(found.operator))


def _give_up(problem: Problem, found: LinearMap, reason: str) -> NoReturn:
    func, written = fresh_unknown(problem.equation.expr), found.ode.space.to_user
    linear = found.operator.as_equation(func, found.rhs)
    new = f"{func.args[0]} = {written(found.t)}, {func.func} = {written(found.u)}"
    raise NoClosedFormError(f"the map {new} gives {sp.sstr(linear)}, but {reason}", [linear])
