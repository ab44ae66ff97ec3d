""":func:`~sympy_linearize.check_solution`, the part of the gate that users can call."""

from collections.abc import Sequence

import sympy as sp

from ..algebra.size import EquationLike
from ..jets.ode import Equation
from ..jets.validation import as_list
from ..support.budget import stage
from ..support.errors import InputTypeError, UndecidedError
from .gate.parameters import survey
from .gate.sampling import fault_of_family
from .solution import read_solution


def check_solution(
    eq: EquationLike, solution: sp.Eq | Sequence[sp.Eq], func: sp.Expr | None = None, general: bool = False
) -> bool:
    """Whether a solution, or each one of a list, satisfies an ordinary differential equation.

    It accepts ``Eq(y(x), ...)``, implicit equations and ``Eq(Tuple(x, y(x)), Tuple(X, Y))``, which
    ``checkodesol`` does not. The residual is evaluated to 130 digits at generic points, or to as many
    as the solution's decimals have. Since solutions are local, it must vanish at two of them. That must
    be so for each sign that a parameter may have, unless a ``Piecewise`` leaves that sign out. With
    ``general=True`` the constants must also be independent, and as many as the order.

    >>> from sympy import Eq, Function, Tuple
    >>> from sympy.abc import t, x
    >>> from sympy_linearize import check_solution
    >>> y = Function("y")(x)
    >>> check_solution(2*y*y.diff(x, 2) - y.diff(x)**2, Eq(Tuple(x, y), Tuple(t**3, t**6)))
    True
    """
    solutions: list[sp.Eq] = as_list(solution)
    if not solutions or not all(isinstance(one, sp.Equality) for one in solutions):
        raise InputTypeError("a solution must be an Eq, or a list of them")
    with stage("checking a solution"):
        equation = Equation(eq, func)
        read = [read_solution([one], equation.space, equation.expr) for one in solutions]
        for fault in filter(None, (fault_of_family(equation, one, general) for one in read)):
            if not fault.proved:
                raise UndecidedError(f"cannot check the solution: {fault.reason}")
            return False
        return not any(survey(equation, one).wrong for one in read)
