"""Wrappers for the functions through which ``dsolve`` classifies and solves.

SymPy sends every answer through ``odesimp`` and ``solve_ics``, which can hang, merge constants and
drop branches, and it has no way for a hint to decline. The wrappers give our hints their own path.
This module is loaded with the package, so it defers the imports that only solving needs.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from functools import partial, wraps
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.solvers.deutils import _preprocess
from sympy.solvers.ode import ode
from sympy.solvers.ode.single import SingleODEProblem

from ..support.bounds import SERIES_CALLS
from .necessary_conditions import has_plain_numbers, may_be_nonlinear
from .request import SYMPY_ONLY, requested_hint, requesting
from .solvers import LinearClosedForm, MethodSolver

if TYPE_CHECKING:
    from ..jets.data import Ics

Match = dict[str, Any]
"""SymPy's record of a classification: the solvers by hint, the unknown, the order and more."""
Helper = Callable[..., sp.Eq | list[sp.Eq]]

# The key under which a match remembers the call that made it.
_CALL = "sympy_linearize call"
# dsolve passes over this error of dsolve_system, and calls classify_sysode next, which raises it again.
_failure: ContextVar[NotImplementedError | None] = ContextVar("failure on a system", default=None)


def wrap_desolve(original: Callable[..., Match]) -> Callable[..., Match]:
    @wraps(original)
    def _desolve(
        eq: sp.Expr, func: sp.Expr | None = None, hint: str = "default", *args: object, **kwargs: object
    ) -> Match:
        sympy_only = requested_hint() == SYMPY_ONLY
        with requesting(SYMPY_ONLY if sympy_only else hint):
            if hint == LinearClosedForm.hint:
                kwargs = {**kwargs, **_own_classification(eq, func, bool(kwargs.get("prep", True)))}
            match = original(eq, func, hint, *args, **kwargs)
        if hint == "default" and not sympy_only:
            match[_CALL] = args, kwargs
        return match

    return _desolve


def _own_classification(eq: sp.Expr, func: sp.Expr | None, prep: bool) -> Match:
    """The arguments that skip ``classify_ode``, whose test for a power series may take seconds."""
    expr = eq.lhs - eq.rhs if isinstance(eq, sp.Equality) else eq
    if prep or func is None:
        expr, func = _preprocess(expr, func)
    if func is None or len(func.args) != 1:
        return {}
    solver = LinearClosedForm(SingleODEProblem(expr, func, func.args[0], prep=False))
    return {"classify": False, "match": solver, "order": solver.ode_problem.order} if solver.matches() else {}


def wrap_helper_simplify(original: Helper, solvers: list[type[MethodSolver]]) -> Helper:
    @wraps(original)
    def _helper_simplify(
        eq: sp.Expr, hint: str, match: Match, simplify: bool = True, ics: Ics | None = None, **kwargs: object
    ) -> sp.Eq | list[sp.Eq]:
        def by_sympy_alone() -> sp.Eq | list[sp.Eq]:
            args, options = match[_CALL]
            theirs = ode._desolve(eq, match["func"], "default", *args, **options)
            return _helper_simplify(theirs.pop("eq", eq), theirs["hint"], theirs, simplify, ics)

        solver, plain, solutions = match[hint], _CALL in match, None
        if isinstance(solver, MethodSolver):
            solve = partial(solver.solve, ics, simplify, not hint.endswith("_Integral"))
            if plain and solver.is_for_linear:
                if not (ics or solver.preferred) and has_plain_numbers(solver.ode_problem):
                    # SymPy does not fail on these, and they are the most common.
                    with requesting(SYMPY_ONLY):
                        return by_sympy_alone()
                from .deferring import linear_answer

                return linear_answer(solver, by_sympy_alone, simplify, ics)
            if plain and solver.defers:
                from .deferring import deferring_answer

                return deferring_answer(solver, by_sympy_alone, solvers, simplify, ics)
            if plain:
                from .fallback import ours_or_sympys
                from .products import with_lower_factors

                rest = partial(ours_or_sympys, solve, by_sympy_alone, solver.analysis.equation, ics)
                solutions = with_lower_factors(solver.analysis, rest, solvers, simplify, ics)
            else:
                solutions = solve()
        elif plain and hint == "factorable" and MethodSolver.by_default and may_be_nonlinear(solver.ode_problem):
            from .products import solve_product

            solutions = solve_product(solver.ode_problem, solvers, simplify, ics)
        elif hint.startswith("2nd_power_series") and requested_hint() == SYMPY_ONLY:
            from ..support.budget import allow_calls

            allow_calls(SERIES_CALLS)
        if solutions is None:
            # SymPy's solvers call dsolve on what they reduce to; their results must not change.
            with requesting(SYMPY_ONLY):
                return original(eq, hint, match, simplify, ics, **kwargs)
        return solutions[0] if len(solutions) == 1 else solutions

    return _helper_simplify


def wrap_dsolve_system(original: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(original)
    def dsolve_system(eqs: Iterable[sp.Expr], *args: Any, **kwargs: Any) -> object:
        is_for_dsolve = sys._getframe(1).f_code is ode.dsolve.__code__
        if not (is_for_dsolve and MethodSolver.by_default) or requested_hint() == SYMPY_ONLY:
            return original(eqs, *args, **kwargs)
        from .systems import system_answer

        given, funcs, ics = list(eqs), kwargs.get("funcs"), kwargs.get("ics")
        try:
            # dsolve unpacks a list of one.
            return [
                system_answer(given, funcs, ics, lambda: ode.dsolve(given[:], funcs, ics=ics), MethodSolver.preferred)
            ]
        except NotImplementedError as error:
            _failure.set(error)
            raise

    return dsolve_system


def wrap_classify_sysode(original: Callable[..., Match]) -> Callable[..., Match]:
    @wraps(original)
    def classify_sysode(*args: object, **kwargs: object) -> Match:
        if (error := _failure.get()) is None:
            return original(*args, **kwargs)
        _failure.set(None)
        raise error

    return classify_sysode


def unwrapped(function: Callable[..., Any]) -> Callable[..., Any]:
    """SymPy's function, if this one is our wrapper of it. It may date from before the package was reloaded."""
    is_ours = getattr(function, "__globals__", {}).get("__name__") == __name__
    return function.__wrapped__ if is_ours else function  # type: ignore[attr-defined]
