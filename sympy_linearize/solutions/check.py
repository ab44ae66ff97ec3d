"""The check: whether a solution satisfies its equation and meets its data."""

from collections.abc import Sequence

import sympy as sp

from ..algebra.expressions import exact
from ..algebra.size import EquationLike
from ..budget import stage
from ..integration.operator import derivatives
from ..jets.ode import ODE, Equation
from ..jets.validation import as_list
from .data import Data
from .sampling import Sampling
from .solution import Solution, read_solution
from .values import at_point, is_zero, limit_at


def check_solution(
    eq: EquationLike, solution: sp.Eq | Sequence[sp.Eq], func: sp.Expr | None = None, general: bool = False
) -> bool:
    """Whether a solution, or each one of a list, satisfies an ordinary differential equation.

    It accepts ``Eq(y(x), ...)``, implicit equations and ``Eq(Tuple(x, y(x)), Tuple(X, Y))``, which
    ``checkodesol`` does not. The residual is evaluated to 130 digits at
    generic points, and since solutions are local, it must vanish at two of them. With ``general=True``
    the constants must also be independent, and as many as the order.

    >>> from sympy import Eq, Function, Tuple
    >>> from sympy.abc import t, x
    >>> from sympy_linearize import check_solution
    >>> y = Function("y")(x)
    >>> check_solution(2*y*y.diff(x, 2) - y.diff(x)**2, Eq(Tuple(x, y), Tuple(t**3, t**6)))
    True
    """
    solutions: list[sp.Eq] = as_list(solution)
    if not solutions or not all(isinstance(one, sp.Equality) for one in solutions):
        raise TypeError("a solution must be an Eq, or a list of them")
    with stage("checking a solution"):
        equation = Equation(eq, func)
        read = (read_solution(exact(one), equation.space, equation.expr) for one in solutions)
        return all(Sampling(equation, one, general).holds() for one in read)


def solves_exactly(ode: ODE, solution: Solution) -> bool:
    """Whether an explicit solution satisfies one branch of an equation, near the base point."""
    *jet, top = derivatives(ode.field.read(solution.sides[1]), ode.x, ode.order + 1)
    values = dict(zip(ode.jets, jet))
    try:
        return (top * ode.rhs.denominator.subs(values) - ode.rhs.numerator.subs(values)).vanishes()
    except ZeroDivisionError:
        return False  # The equation is undefined along it.


def meets_data(solution: Solution, data: Data) -> bool:
    """Whether branches and singular points have left intact what the conditions on the constants promised."""
    x, y = solution.space.plane
    if solution.parameter is not None:
        return True
    if not solution.is_explicit:
        sloped = ({x: point, y: given.get(0, y)} for point, given in data.items() if max(given))
        return not any(is_zero(at_point(solution.relation.diff(y), point)) for point in sloped)
    conditions = ((point, order, value) for point, given in data.items() for order, value in given.items())
    gaps = (limit_at(solution.sides[1].diff(x, order), {x: point}, x) - value for point, order, value in conditions)
    return not any(gap.has(sp.zoo, sp.oo, -sp.oo) or is_zero(gap) is False for gap in gaps)
