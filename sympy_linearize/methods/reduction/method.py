"""Reduction as a method of solving."""

from collections.abc import Iterator
from functools import partial

from ...algebra.expressions import Point
from ...jets.data import Data
from ...jets.ode import ODE, Equation
from ...solutions.fitting.fit import Fit
from ...solutions.solution import Solution
from ...solutions.tidying.decimals import digits_of
from ...solutions.tidying.natural_constants import without_repeats
from ...support.bounds import NONLOCAL_WORK, REDUCTION_WORK
from ...support.budget import attempt
from ...support.errors import UndecidedError
from ..linearization.nonlocal_maps.derivatives import linear_derivative
from ..method import Method, Problem
from .base_points import moved_to, real_point
from .curves import Curve
from .failure import failure
from .fitting import Fitting
from .ledger import Ledger
from .nonlocal_routes.finding import by_patterns
from .routes import Route, first_success
from .search import Search, has_a_root
from .steps.multipliers import is_integrating_factor, multiplier_systems
from .steps.symmetries import explicit_symmetries, point_algebra, translations
from .writing.writer import Writer

Attempt = tuple[str, float, Route]
"""A route, with its name and its allowance."""


class Reducing(Method):
    """Solves by symmetries and integrating factors, or else by a nonlocal map that the coefficients show."""

    shows_map = False
    """Whether an error tells of a nonlocal map rather than of the lowest order that was reached."""

    def branches(self, equation: Equation) -> list[ODE]:
        """An equation that cannot be solved for its highest derivative is differentiated."""
        try:
            return equation.branches
        except UndecidedError:
            return [equation.differentiated]

    def applies(self, ode: ODE) -> bool:
        is_clairauts = has_a_root(ode) and linear_derivative(ode)
        if translations(ode) or is_clairauts or is_integrating_factor(ode, ode.rhs.denominator):
            return True
        algebra = point_algebra(ode)
        has_symmetry = algebra.initial_data.dimension if algebra else explicit_symmetries(ode, None)
        return bool(has_symmetry or any(multiplier_systems(ode)))

    def curves(self, search: Search, equation: Equation, ode: ODE) -> list[Curve] | None:
        if ode.order > equation.order:
            return search.under_constraint(ode, equation.element.numerator)
        return search.solve(ode)

    def attempts(self, search: Search, equation: Equation, ode: ODE) -> Iterator[Attempt]:
        yield "lowering the order", REDUCTION_WORK, partial(self.curves, search, equation, ode)
        if ode.order == equation.order:
            yield "trying nonlocal maps", NONLOCAL_WORK, lambda: _by_an_evident_map(search, ode)

    def general(self, problem: Problem) -> list[Solution]:
        return self._solutions(problem, real_point(problem.equation, problem.ode))

    def _solutions(
        self,
        problem: Problem,
        base: Point | None,
        start: Point | None = None,
        anchored: bool = False,
        elliptic: bool = True,
        data: Data | None = None,
    ) -> list[Solution]:
        """The work is done at the ``base`` point. The first integrals that the ``start`` fixes take their values."""
        equation, ode = problem.equation, problem.ode
        if base is not None:
            equation = moved_to(base, equation)
            ode = self.branches(equation)[self.branches(problem.equation).index(ode)]
        own = {old.symbol: new.symbol for old, new in zip(problem.ode.jets, ode.jets)}
        values = {own.get(z, z): value for z, value in (start or {}).items()}
        # Shooting from one point to another gives decimals too.
        in_decimals = data is not None and (len(data.points) > 1 or bool(digits_of(equation.expr, data.written)))
        # The constraint on a differentiated equation needs relations between the functions, which the field lacks.
        ledger = Ledger(ode.field, values, anchored, elliptic and ode.order == equation.order, in_decimals)
        search, space, names, is_finished = Search(ledger), problem.ode.space, problem.constants, True
        for name, work, route in self.attempts(search, equation, ode):
            curves = attempt(name, work, partial(_curves_on, route))
            formulas = ledger.formulas.used_in(part for curve in curves or [] for part in curve.parts)
            simplify = problem.simplify and not (data and any(formula.is_linear for formula in formulas))
            writers = (Writer(curve, ode, ledger, space, names, simplify) for curve in curves or [])
            if found := [solution for writer in writers for solution in writer.solutions()]:
                return without_repeats(found)
            is_finished &= curves is not None
        raise failure(equation, ode, search, is_finished, self.shows_map)

    def fit(self, problem: Problem, fit: Fit) -> None:
        Fitting(partial(self._solutions, problem, data=fit.data), problem, fit).search()


def _curves_on(route: Route) -> list[Curve]:
    return first_success([route]) or []


def _by_an_evident_map(search: Search, ode: ODE) -> list[Curve] | None:
    """Those that take symmetries or first integrals to find would lead where the search has been."""
    return None if ode in search.linearized else search.by_nonlocal_map(ode, by_patterns(ode))
