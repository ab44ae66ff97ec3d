"""Wrappers for the two private functions through which ``dsolve`` classifies and solves.

SymPy sends every answer through ``odesimp`` and ``solve_ics``, which can hang, merge constants and
drop branches, and it has no way for a hint to decline. The wrappers give our hints their own path.
This module is loaded with the package, so it defers the imports that only solving needs.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.solvers.ode import ode
from sympy.solvers.ode.single import SingleODEProblem

from ..errors import UndecidedError
from .request import SYMPY_ONLY, has_related_values, requested_hint, requesting
from .solvers import MethodSolver

if TYPE_CHECKING:
    from ..solutions.data import Ics

Match = dict[str, Any]
"""SymPy's record of a classification: the solvers by hint, the unknown, the order and more."""
Helper = Callable[..., sp.Eq | list[sp.Eq]]

# The key under which a match remembers the call that made it.
_CALL = "sympy_linearize call"


def wrap_desolve(original: Callable[..., Match]) -> Callable[..., Match]:
    @wraps(original)
    def _desolve(
        eq: sp.Expr, func: sp.Expr | None = None, hint: str = "default", *args: object, **kwargs: object
    ) -> Match:
        with requesting(SYMPY_ONLY if requested_hint() == SYMPY_ONLY else hint):
            match = original(eq, func, hint, *args, **kwargs)
        if hint == "default":
            match[_CALL] = args, kwargs
        return match

    return _desolve


def wrap_helper_simplify(original: Helper, solvers: list[type[MethodSolver]]) -> Helper:
    @wraps(original)
    def _helper_simplify(
        eq: sp.Expr, hint: str, match: Match, simplify: bool = True, ics: Ics | None = None, **kwargs: object
    ) -> sp.Eq | list[sp.Eq]:
        solver, plain = match[hint], _CALL in match
        if isinstance(solver, MethodSolver):
            try:
                solutions = solver.solve(ics, simplify, not hint.endswith("_Integral"))
            except NotImplementedError as declined:
                if not plain:
                    raise
                return _leave_to_sympy(original, eq, match, simplify, ics, declined)
        elif plain and hint == "factorable" and (factors := _factors_to_share(solver.ode_problem, solvers, ics)):
            from .products import solve_factors

            solutions = solve_factors(factors, match["func"], simplify, ics)
        else:
            # SymPy's solvers call dsolve on what they reduce to; their results must not change.
            with requesting(SYMPY_ONLY):
                return original(eq, hint, match, simplify, ics, **kwargs)
        return solutions[0] if len(solutions) == 1 else solutions

    return _helper_simplify


def _leave_to_sympy(
    original: Helper, eq: sp.Expr, match: Match, simplify: bool, ics: Ics | None, declined: NotImplementedError
) -> sp.Eq | list[sp.Eq]:
    """Try SymPy's own hints. If they fail too, or their answer fails the gate, our error says more."""
    from ..bounds import FALLBACK_CALLS
    from ..budget import attempt_in_sympy, logger
    from ..jets.validation import as_list
    from ..solutions.answer import checked

    def solve() -> sp.Eq | list[sp.Eq]:
        args, kwargs = match[_CALL]
        with requesting(SYMPY_ONLY):
            theirs = ode._desolve(eq, match["func"], "default", *args, **kwargs)
            return original(theirs.pop("eq", eq), theirs["hint"], theirs, simplify, ics)

    try:
        # If only the data were too hard, SymPy seldom does better.
        calls = FALLBACK_CALLS // (10 if ics and isinstance(declined, UndecidedError) else 1)
        solution = attempt_in_sympy("trying SymPy's own hints", calls, solve)
        found = [] if solution is None else checked(as_list(solution), eq, match["func"], ics, general=True)
    except (NotImplementedError, RecursionError, TypeError, ValueError) as error:
        logger.debug("SymPy's own hints fail too: %s", error)
        raise declined from None
    if not found:
        raise declined
    return found[0] if len(found) == 1 else found


def _factors_to_share(
    problem: SingleODEProblem, solvers: list[type[MethodSolver]], ics: Ics | None
) -> dict[sp.Expr, bool]:
    """The factors of a true product, each with whether it is for our hints; empty if SymPy can do without us."""
    analysis = getattr(problem, "linearize_analysis", None)
    factors = [] if analysis is None or requested_hint() == SYMPY_ONLY else analysis.factors()
    parts = {factor: SingleODEProblem(factor, problem.func, problem.sym) for factor in factors if len(factors) > 1}
    with requesting("default"):
        shares = {factor: any(solver(part).matches() for solver in solvers) for factor, part in parts.items()}
    return shares if any(shares.values()) or has_related_values(ics, problem.func) else {}
