"""Wrappers for the two private functions through which ``dsolve`` classifies and solves.

SymPy sends every answer through ``odesimp`` and ``solve_ics``, which can hang, merge constants and
drop branches, and it has no way for a hint to decline. The wrappers give our hints their own path.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from sympy.solvers.ode import ode

from .request import SYMPY_ONLY, requested_hint, requesting
from .solvers import LinearizableSolver

# The key under which a match remembers the call that made it.
_CALL = "sympy_linearize call"


def wrap_desolve(original: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(original)
    def _desolve(eq: Any, func: Any = None, hint: str = "default", *args: Any, **kwargs: Any) -> Any:
        with requesting(SYMPY_ONLY if requested_hint() == SYMPY_ONLY else hint):
            match = original(eq, func, hint, *args, **kwargs)
        if hint == "default":
            match[_CALL] = args, kwargs
        return match

    return _desolve


def wrap_helper_simplify(original: Callable[..., Any], solvers: list[type[LinearizableSolver]]) -> Callable[..., Any]:
    @wraps(original)
    def _helper_simplify(eq: Any, hint: str, match: Any, simplify: bool = True, ics: Any = None, **kwargs: Any) -> Any:
        solver, plain = match[hint], _CALL in match
        if not isinstance(solver, LinearizableSolver):
            factors = _factors_to_share(solver, solvers) if plain and hint == "factorable" else []
            if factors:
                return _one_or_all(_solve_factors(factors, match["func"], simplify, ics))
            # SymPy's solvers call dsolve on what they reduce to; their results must not change.
            with requesting(SYMPY_ONLY):
                return original(eq, hint, match, simplify, ics, **kwargs)
        try:
            return _one_or_all(solver.solve(ics, simplify, not hint.endswith("_Integral")))
        except NotImplementedError as declined:
            if not plain:
                raise
            return _leave_to_sympy(original, eq, match, simplify, ics, declined)

    return _helper_simplify


def _one_or_all(solutions: list[Any]) -> Any:
    return solutions[0] if len(solutions) == 1 else solutions


def _leave_to_sympy(
    original: Callable[..., Any], eq: Any, match: Any, simplify: bool, ics: Any, declined: NotImplementedError
) -> Any:
    """Try SymPy's own hints. If they fail too, our error says more: it shows the map."""
    from ..bounds import FALLBACK_CALLS
    from ..budget import attempt_in_sympy

    def solve() -> Any:
        args, kwargs = match[_CALL]
        with requesting(SYMPY_ONLY):
            theirs = ode._desolve(eq, match["func"], "default", *args, **kwargs)
            return original(theirs.pop("eq", eq), theirs["hint"], theirs, simplify, ics)

    try:
        solution = attempt_in_sympy("trying SymPy's own hints", FALLBACK_CALLS, solve)
    except (NotImplementedError, RecursionError):
        raise declined from None
    if solution is None:
        raise declined
    return solution


def _factors_to_share(factorable: Any, solvers: list[type[LinearizableSolver]]) -> list[Any]:
    """The factors of a true product, if one of them is for our hints."""
    problem = factorable.ode_problem
    analysis = getattr(problem, "linearize_analysis", None)
    factors = [] if analysis is None or requested_hint() == SYMPY_ONLY else analysis.factors()
    problems = [type(problem)(factor, problem.func, problem.sym) for factor in factors if len(factors) > 1]
    with requesting("default"):
        return factors if any(solver(part).matches() for part in problems for solver in solvers) else []


def _solve_factors(factors: list[Any], func: Any, simplify: bool, ics: Any) -> list[Any]:
    """Solve each factor. As in ``factorable``, one that cannot be solved is passed over."""
    solutions: list[Any] = []
    failure: Exception | None = None
    for factor in factors:
        try:
            found = ode.dsolve(factor, func, simplify=simplify) if not ics else _fit_factor(factor, func, ics)
        except (NotImplementedError, ValueError) as error:
            failure = error
        else:
            solutions += found if isinstance(found, list) else [found]
    if failure is not None and not solutions:
        raise failure
    return list(dict.fromkeys(solutions))


def _fit_factor(factor: Any, func: Any, ics: Any) -> Any:
    """SymPy cannot fit more data than a factor has constants, so the data are also tried as they stand."""
    from sympy import Eq

    from ..linearization.contact import is_zero
    from ..solutions.data import read_data

    if ode.ode_order(factor, func) >= len(ics):
        return ode.dsolve(factor, func, ics=ics)
    x, data = func.args[0], read_data(ics, func)
    first = dict(sorted(ics.items(), key=lambda item: item[0].count_ops())[: ode.ode_order(factor, func)])
    found = ode.dsolve(factor, func, ics=first or None)

    def meets_data(solution: Eq) -> bool:
        gaps = (solution.rhs.diff(x, k).subs(x, point) - v for point, values in data.items() for k, v in values.items())
        return solution.lhs == func and all(map(is_zero, gaps))

    return list(filter(meets_data, found if isinstance(found, list) else [found]))
