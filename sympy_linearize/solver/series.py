""":func:`~sympy_linearize.series_solution`: the choice of a method, the check, and the order term."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key

import sympy as sp

from ..algebra.expansion import Expansion
from ..algebra.expressions import INFINITE, at_point
from ..algebra.parsing import as_value
from ..algebra.readable import readable
from ..algebra.size import EquationLike, as_count
from ..jets.coupled import CoupledEquations
from ..jets.data import Ics
from ..jets.equations import Equations
from ..jets.problem import Problem, read_problem
from ..jets.state_space import StateSpace, is_linear_system
from ..jets.validation import Unknowns, is_collection
from ..methods.series.linear import Truncated, linear_series
from ..methods.series.readout import Readout
from ..methods.series.undetermined import regular_series
from ..solutions.answer import Answer, in_shape, written
from ..solutions.gate.series import Substitution
from ..solutions.solution import Solution, explicit_sides
from ..solutions.values import is_finite
from ..support.budget import stage
from ..support.errors import InitialConditionError, InputError, UndecidedError
from ..support.floats import exact


def series_solution(
    eq: EquationLike | Sequence[EquationLike],
    func: Unknowns = None,
    ics: Ics | None = None,
    x0: sp.Expr | float = 0,
    n: int = 6,
) -> Answer:
    """The solution as a series about ``x0``, with all its terms below the power ``n``.

    It returns an ``Eq`` with an order term, a list of them for a system, and a list of branches if there are several.
    ``eq``, ``func`` and ``ics`` are as in ``dsolve``. The data lie at one point, which is the centre if ``x0`` is left
    at 0. The series has passed a check by substitution.

    At a regular singular point, a linear equation or system gets Frobenius's series, with its logarithms. A nonlinear
    one gets the regular solution that has the data. An irregular singular point raises ``UndecidedError``.

    >>> from sympy import Function
    >>> from sympy.abc import x
    >>> from sympy_linearize import series_solution
    >>> y = Function("y")
    >>> series_solution(y(x).diff(x, 2) + 2*y(x).diff(x)/x + y(x)**3, ics={y(0): 1})
    Eq(y(x), 1 - x**2/6 + x**4/40 + O(x**6))
    """
    with stage("finding a series"):
        return series_answer(read_problem(eq, func, ics), x0, n, is_collection(eq))


def series_answer(problem: Problem, x0: sp.Expr | float, n: int, as_a_list: bool) -> Answer:
    """The checked series of a problem that has been read, in the shape in which ``dsolve`` returns solutions."""
    if (order := as_count(n, "n", "a series up to the power {}")) < 1:
        raise InputError(f"n must be at least 1, not {order}")
    centre, equations, x = _centre(problem, x0), problem.equations, problem.space.plane[0]
    if readout := _readout(equations, centre):
        found = [linear_series(problem, Expansion(x, centre), readout, order)]
    elif centre.is_infinite:
        raise UndecidedError("only linear equations are expanded about infinity")
    else:
        found = list(regular_series(problem, centre, order))
    return in_shape([_branch(one, problem, centre) for one in found], as_a_list and len(equations.funcs) > 1)


def _readout(equations: Equations, centre: sp.Expr) -> Readout | None:
    """For one linear equation, and for a linear system at a singular point."""
    if not isinstance(equations, CoupledEquations):
        return Readout.of_equation(equations.linear_parts) if equations.linear_parts else None
    if not equations.state or not is_linear_system(equations):
        return None
    system = StateSpace(equations)
    entries = (readable(entry) for row in (*system.rates.matrix, system.rates.offsets) for entry in row)
    is_singular = centre.is_infinite or not is_finite(
        *(at_point(entry, {system.t.symbol: centre}) for entry in entries)
    )
    return Readout.of_system(system) if is_singular else None


def _centre(problem: Problem, x0: sp.Expr | float) -> sp.Expr:
    centre, points = exact(as_value(x0)), list(problem.data.points)
    if centre.has(problem.space.plane[0], *problem.equations.funcs) or (centre.has(*INFINITE) and centre != sp.oo):
        raise InputError(f"x0 must be a constant or oo, not {centre}")
    if len(points) > 1:
        raise InitialConditionError(f"a series takes data at one point, and these are at {len(points)}")
    if points and centre not in (0, points[0]):
        raise InitialConditionError(f"the data are at {points[0]}, so the series cannot be about x0 = {centre}")
    if points and points[0].is_infinite:
        raise InitialConditionError("a series takes no data at infinity; pass x0=oo without them")
    return points[0] if points else centre


def _branch(found: Truncated, problem: Problem, centre: sp.Expr) -> list[sp.Eq]:
    """The equations of one branch, once it has passed the check."""
    space, heights = problem.space, sp.Tuple(*found.heights)
    sides = explicit_sides(space, heights)
    solution = Solution(space, sides, tuple(filter(heights.has, problem.constants)))
    trial = Substitution(problem.equations, solution, centre)
    if not (trial.is_right_below(found.order) and trial.meets(problem.data, found.order)):
        raise UndecidedError(f"the series about {centre} did not pass the check")
    bounds = _order_terms(found, trial.expansion)
    # To evaluate the sum, SymPy would take a limit for each of its terms.
    return [
        sp.Eq(one.lhs, _sum([*sp.Add.make_args(one.rhs), *bounds]), evaluate=False)
        for one in written(solution, problem)
    ]


def _order_terms(found: Truncated, expansion: Expansion) -> list[sp.Expr]:
    logarithms = expansion.write(expansion.log) ** found.logarithms
    terms = (expansion.power_of_h(found.order + offset) * logarithms for offset in found.offsets)
    return [sp.Order(term, (expansion.x, expansion.centre)) for term in terms]


def _sum(terms: list[sp.Expr]) -> sp.Expr:
    number, others = [t for t in terms if t.is_Number and t != 0], [t for t in terms if not t.is_Number]
    return sp.Add._from_args([*number, *sorted(others, key=cmp_to_key(sp.Add.compare))])
