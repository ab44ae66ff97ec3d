"""Nonlocal linearization as a method of solving."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial

from ....integration.quadrature import has_integral
from ....jets.ode import ODE, Equation
from ....jets.problem import Problem
from ....solutions.fitting.fit import Fit
from ....solutions.gate.admission import Gate
from ....solutions.solution import Solution
from ....support.bounds import NONLOCAL_WORK, REDUCTION_WORK
from ....support.budget import attempt
from ....support.errors import NoClosedFormError, UndecidedError
from ...linearization.method import Linearizing
from ...linearization.nonlocal_maps.sundman import SundmanMap
from ...method import Table
from ..curves import Curve
from ..method import Attempt, Reducing
from ..routes import first_success
from ..search import Search
from .finding import Found, find_nonlocal_map


class NonlocalLinearizing(Reducing):
    """The way back from the linear equation takes quadratures, which a point map or a reduction may do without."""

    shows_map = True

    def __init__(self) -> None:
        self._find, self._local = cache(find_nonlocal_map), Linearizing("point")

    def matches(self, problem: Problem) -> bool:
        return self.applies(problem) and self._find(problem.ode) is not None

    def map_of(self, ode: ODE) -> Found:
        found = attempt("searching for a nonlocal map", NONLOCAL_WORK, partial(self._find, ode))
        if found is None:
            raise UndecidedError("found no nonlocal map that makes the equation linear; there may be one all the same")
        return found

    def general(self, problem: Problem, table: Table) -> list[Solution]:
        self.map_of(problem.ode)
        if self._local.applies(problem):
            with suppress(NoClosedFormError):  # The nonlocal map may have a formula.
                return self._local.general(problem, table)
        found, gate = super().general(problem, table), Gate(problem.equation)
        # On the way back from a Sundman map, the roots in x and in t may fail to come apart.
        return found if any(map(gate.admit, found)) else Reducing().general(problem, table)

    def fit(self, fit: Fit, table: Table) -> None:
        self.map_of(fit.problem.ode)
        if self._local.applies(fit.problem):
            with suppress(NoClosedFormError):
                return self._local.fit(fit, table)
        super().fit(fit, table)
        return None if fit.found else Reducing().fit(fit, table)

    def attempts(self, search: Search, equation: Equation, ode: ODE) -> Iterator[Attempt]:
        yield "solving by a nonlocal map", NONLOCAL_WORK, partial(self._by_the_map, search, equation, ode)

    def _by_the_map(self, search: Search, equation: Equation, ode: ODE) -> list[Curve] | None:
        if ode.order > equation.order:
            return self.curves(search, equation, ode)
        found = self._find(ode)
        curves = first_success([partial(search.by_nonlocal_map, ode, found)])
        # From data, the way back from a Sundman map leads only up to a zero of G.
        is_short = search.tower.data.anchored and found is not None and isinstance(found.map, SundmanMap)
        if curves and not (is_short or _has_integral(curves)):
            return curves
        others = attempt("lowering the order", REDUCTION_WORK, partial(first_success, [partial(search.solve, ode)]))
        return others if others and not (curves and _has_integral(others)) else curves


def _has_integral(curves: list[Curve]) -> bool:
    return has_integral(*(part for curve in curves for part in curve.parts))
