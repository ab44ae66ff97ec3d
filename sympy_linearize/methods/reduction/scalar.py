"""One ordinary equation that another problem has led to, solved by whichever method applies."""

from functools import partial

import sympy as sp

from ...algebra.size import EquationLike
from ...jets.data import Ics
from ...jets.ode import ODE, Equation
from ...solutions.answer import answer, gather
from ...support.errors import InitialConditionError
from ..linear.closed_form import AlreadyLinear
from ..linearization.method import Linearizing
from ..method import Method
from .method import Reducing


def scalar_solutions(eq: EquationLike, func: sp.Expr, ics: Ics | None = None) -> list[sp.Eq]:
    """The branches of the general solution, or the solutions that meet the data."""
    equation = Equation(eq, func)
    parts = (partial(_on_branch, equation, ode, ics) for ode in equation.branches)
    return gather(parts, passing_over=(InitialConditionError,))


def _on_branch(equation: Equation, ode: ODE, ics: Ics | None) -> list[sp.Eq]:
    method: Method = AlreadyLinear()
    if not ode.is_linear:
        maps = map(Linearizing, ("point", "contact")[: ode.order - 1])
        method = next((one for one in maps if one.applies(ode)), Reducing())
    return answer(method, equation, ode, ics)
