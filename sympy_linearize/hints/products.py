"""A product of equations, solved factor by factor."""

from functools import partial

import sympy as sp
from sympy.solvers.ode import ode

from ..jets.validation import as_list
from ..solutions.answer import checked, meeting_data
from ..solutions.data import Ics
from .analysis import gather
from .request import has_related_values


def solve_factors(factors: dict[sp.Expr, bool], func: sp.Expr, simplify: bool, ics: Ics | None) -> list[sp.Eq]:
    """``factors`` says which are for our hints. As in ``factorable``, one that cannot be solved is passed over."""

    def solve(factor: sp.Expr) -> list[sp.Eq]:
        # SymPy cannot fit more data than a factor has constants.
        if ics and not factors[factor] and (ode.ode_order(factor, func) < len(ics) or has_related_values(ics, func)):
            return meeting_data(as_list(ode.dsolve(factor, func)), factor, func, ics)
        found = as_list(ode.dsolve(factor, func, ics=ics) if ics else ode.dsolve(factor, func, simplify=simplify))
        # A truncated series says that it is one, and a factor's singular solutions have fewer constants.
        unchecked = factors[factor] or not found or any(one.has(sp.Order) for one in found)
        return found if unchecked else checked(found, factor, func, ics, general=False)

    return gather((partial(solve, factor) for factor in factors), passing_over=(NotImplementedError, ValueError))
