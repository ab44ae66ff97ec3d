"""One branch of an equation of the first order, with or without data. It is written and fitted as a reduction is."""

from collections.abc import Iterator
from functools import partial

from ...jets.ode import ODE, Equation
from ...jets.problem import Problem
from ...solutions.solution import Solution
from ...solutions.tidying.textbook_forms import in_textbook_form
from ...support.bounds import NONLOCAL_WORK
from ..linearization.nonlocal_maps.riccati import riccati_chain
from ..method import Table
from ..reduction.curves import Curve
from ..reduction.fitting import Start
from ..reduction.method import Attempt, Reducing
from ..reduction.nonlocal_routes.finding import by_patterns
from ..reduction.search import Search
from .riccati import is_riccatis
from .slope_field import SlopeField
from .solver import solve_first_order, surface_of

# Heuristic, in units of work. The whole search, and that on each of several branches. Riccati's equation gets more.
FIRST_ORDER_WORK = 1.2e6
BRANCH_WORK = 3.5e5


class FirstOrderBranch(Reducing):
    def __init__(self, is_surface_tried: bool) -> None:
        self._is_surface_tried = is_surface_tried
        """Whether the whole equation, of which this is a branch, has been parametrized in vain."""

    def attempts(self, search: Search, equation: Equation, ode: ODE) -> Iterator[Attempt]:
        if ode.order == 1:
            written = ode.quotient and (-ode.quotient[0], ode.quotient[1])
            branch = SlopeField(
                ode.rhs, ode.x, ode.y, search.tower, is_final=True, written=written, is_swollen=ode.is_swollen
            )
            work = BRANCH_WORK if len(equation.solved_forms) > 1 else FIRST_ORDER_WORK
            work = NONLOCAL_WORK if is_riccatis(branch) else work
            yield "solving an equation of the first order", work, partial(self._curves, search, branch, ode)
            return
        surface = surface_of(equation.element, ode.x, ode.y, ode.jets[1], search.tower)
        if search.tower.data.anchored:
            yield "parametrizing the equation", FIRST_ORDER_WORK, surface.solve
        yield from super().attempts(search, equation, ode)

    def _solutions(self, problem: Problem, table: Table, start: Start) -> list[Solution]:
        found = super()._solutions(problem, table, start)
        return list(map(in_textbook_form, found)) if problem.simplify else found

    def _curves(self, search: Search, branch: SlopeField, ode: ODE) -> list[Curve] | None:
        curves = solve_first_order(branch, has_surface=not self._is_surface_tried)
        if not curves and (found := by_patterns(ode, [riccati_chain])):
            search.linearized[ode] = found  # The error is to show the linear equation.
        return curves
