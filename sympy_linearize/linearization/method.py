"""Linearization as a method of solving: find the map, solve the image, and go back."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from typing import NoReturn

import sympy as sp

from ..algebra.expressions import INFINITE, fresh_unknown
from ..errors import NoClosedFormError, UndecidedError
from ..jets.ode import ODE
from ..solutions.fitting import Fit
from ..solutions.method import Method, Problem
from ..solutions.solution import Solution
from ..solutions.values import at_point
from ..solutions.writing import tidy, written_out
from .contact import contact_rows, contact_solutions
from .image import LinearMap
from .pullback import PulledBack, SolvedImage, solve_image
from .search import find_map
from .verdict import decide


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
        found, simplify = self._map(problem.ode), problem.simplify and problem.evaluate
        if found.relation and simplify:
            return found.relation.general(problem.constants)
        image = _solved(problem, found)
        if found.is_point:
            return PulledBack(found.ode, image).general(problem.constants, simplify)
        solutions = contact_solutions(found, image.combination(problem.constants), problem.constants, simplify)
        return solutions or _give_up(problem, found, "the contact map could not be inverted")

    def candidates(self, problem: Problem, fit: Fit) -> Iterable[Solution]:
        """The data are fitted in the image, where the conditions on the constants are linear."""
        found = self._map(problem.ode)
        if not found.is_point and not found.relation:
            fit.prolong(1)
        image = _solved(problem, found).anchored(fit.anchor)
        if fit.is_linear(found.ode.order):
            if found.is_point or found.relation:
                return fit.in_relation(found.relation or PulledBack(found.ode, image))
            rows = list(contact_rows(found, image, fit.points))
            if not any(value.has(*INFINITE) for row in rows for value in row):
                return _contact_candidates(found, image, fit, rows)
        free = tuple(sp.Dummy(f"free{k}") for k in range(found.ode.order))
        if not found.is_point:
            return fit.by_solving(contact_solutions(found, image.combination(free), free) or [])
        general = written_out([(image.u, image.pulled_back(image.combination(free)))], found.ode.space)
        return fit.by_solving([replace(solution, constants=free) for solution in general])


def _contact_candidates(found: LinearMap, image: SolvedImage, fit: Fit, rows: list[list[sp.Expr]]) -> list[Solution]:
    first, *weights = next(fit.weights(rows), [sp.S.Zero])
    anchor = {**fit.anchor, image.tau: at_point(image.t, fit.anchor)}
    solutions = contact_solutions(found, tidy(image.combination(weights)), anchor=anchor) if first != 0 else []
    if solutions is None:
        raise UndecidedError("the contact map could not be inverted")
    if any(max(given) >= found.ode.order for given in fit.data.values()) and not all(s.is_explicit for s in solutions):
        raise UndecidedError("data above the order of the equation can be checked on an explicit solution only")
    return solutions


def _solved(problem: Problem, found: LinearMap) -> SolvedImage:
    image = solve_image(found, problem.evaluate)
    return image or _give_up(problem, found, "the linear equation has no closed form that was found")


def _give_up(problem: Problem, found: LinearMap, reason: str) -> NoReturn:
    func, written = fresh_unknown(problem.equation.expr), found.ode.space.to_user
    linear = found.operator.as_equation(func, found.rhs)
    new = f"{func.args[0]} = {written(found.t)}, {func.func} = {written(found.u)}"
    raise NoClosedFormError(f"the map {new} gives {sp.sstr(linear)}, but {reason}", [linear])
