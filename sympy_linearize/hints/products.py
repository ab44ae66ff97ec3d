"""A product of equations, solved factor by factor. As in ``factorable``, one that cannot be solved is passed over."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import sympy as sp
from sympy.solvers.ode import ode
from sympy.solvers.ode.single import SingleODEProblem

from ..jets.data import Ics
from ..jets.validation import as_list
from ..solutions.answer import checked, gather, meeting_data
from ..support.bounds import FALLBACK_CALLS
from ..support.budget import attempt_in_sympy, stage
from ..support.errors import InitialConditionError, UndecidedError
from .analysis import Analysis, analysis_of
from .request import SYMPY_ONLY, requesting
from .solvers import MethodSolver

Solvers = Sequence[type[MethodSolver]]


def solve_product(problem: SingleODEProblem, solvers: Solvers, simplify: bool, ics: Ics | None) -> list[sp.Eq] | None:
    """The solutions of an equation that ``factorable`` claims, or ``None`` if SymPy can do without us."""
    func = problem.func
    with requesting("default"):
        if (analysis := analysis_of(problem)) is None or analysis.equation.is_linear:
            return None
        with stage("solving a product", analysis.seconds):
            factors = analysis.factors()
            if len(factors) < 2:
                return None
            leading = [solver for solver in solvers if not solver.defers]
            if not (any(_is_ours(factor, func, leading) for factor in factors) or _are_related(ics, func)):
                return None
            return _gathered(_parts(factors, func, solvers, simplify, ics))


def with_lower_factors(
    analysis: Analysis, solve_rest: Callable[[], list[sp.Eq]], solvers: Solvers, simplify: bool, ics: Ics | None
) -> list[sp.Eq]:
    """The solutions of factors such as ``y - x``, which a method divides out, and then those of the rest."""
    func = analysis.equation.func
    with stage("solving", analysis.seconds):
        return _gathered([*_parts(analysis.lower_factors, func, solvers, simplify, ics), solve_rest])


def _parts(
    factors: Sequence[sp.Expr], func: sp.Expr, solvers: Solvers, simplify: bool, ics: Ics | None
) -> list[Callable[[], list[sp.Eq]]]:
    return [partial(_solve, factor, func, _is_ours(factor, func, solvers), simplify, ics) for factor in factors]


def _gathered(parts: Sequence[Callable[[], list[sp.Eq]]]) -> list[sp.Eq]:
    return gather(parts, passing_over=(NotImplementedError, InitialConditionError))


def _is_ours(factor: sp.Expr, func: sp.Expr, solvers: Solvers) -> bool:
    problem = SingleODEProblem(factor, func, func.args[0])
    with requesting("default"):
        return any(solver(problem).matches() for solver in solvers if not solver.is_for_linear)


def _are_related(ics: Ics | None, func: sp.Expr) -> bool:
    """Whether one value is given in terms of another, which SymPy would leave in its answer."""
    pairs = ics.items() if ics else ()
    return any(isinstance(value, sp.Basic) and value != key and value.has(func.func) for key, value in pairs)


def _solve(factor: sp.Expr, func: sp.Expr, is_ours: bool, simplify: bool, ics: Ics | None) -> list[sp.Eq]:
    if is_ours:
        return as_list(ode.dsolve(factor, func, simplify=simplify, ics=ics))
    # SymPy cannot fit more data than a factor has constants.
    fits = ics and len(ics) <= ode.ode_order(factor, func) and not _are_related(ics, func)
    found = _by_sympy(factor, func, ics=ics) if fits else None
    if found is None:
        found = _by_sympy(factor, func, simplify=simplify or bool(ics))
        if found is None:
            raise UndecidedError(f"SymPy cannot solve the factor {factor}")
        if ics:
            return meeting_data(found, factor, func, ics)
    # A truncated series says that it is one, and a factor's singular solutions have fewer constants.
    unchecked = not found or any(one.has(sp.Order) for one in found)
    return found if unchecked else checked(found, factor, func, ics, general=False)


def _by_sympy(factor: sp.Expr, func: sp.Expr, **options: object) -> list[sp.Eq] | None:
    """A differential factor gets all the time that there is. The zeros of a mere multiplier are not worth the wait."""
    if not ode.ode_order(factor, func):
        roots = attempt_in_sympy("solving a factor", FALLBACK_CALLS, lambda: sp.solve(factor, func))
        return None if roots is None else [sp.Eq(func, root, evaluate=False) for root in roots]
    with requesting(SYMPY_ONLY):
        return attempt_in_sympy("solving a factor", math.inf, lambda: as_list(ode.dsolve(factor, func, **options)))
