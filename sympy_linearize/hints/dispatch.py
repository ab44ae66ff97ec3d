"""Wrappers for the functions through which ``dsolve`` classifies and solves.

SymPy sends every answer through ``odesimp`` and ``solve_ics``, which can hang, merge constants and drop branches, and
it has no way for a hint to decline. So a plain call, and one that names a hint of ours, leave its path at the start.
This module is loaded with the package, so it defers the imports that only solving needs.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Iterable
from contextvars import ContextVar
from functools import partial, wraps
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.solvers.ode import ode
from sympy.utilities.iterables import iterable

from .request import SYMPY_ONLY, requested_hint, requesting, settings
from .solvers import MethodSolver

if TYPE_CHECKING:
    from ..jets.data import Ics

Match = dict[str, Any]
"""SymPy's record of a classification: the solvers by hint, the unknown, the order and more."""
Helper = Callable[..., Any]

# The key under which a match holds the options of a call that was not classified.
_OPTIONS = "sympy_linearize options"
# dsolve passes over this error of dsolve_system, and calls classify_sysode next, which raises it again.
_failure: ContextVar[NotImplementedError | None] = ContextVar("failure on a system", default=None)


def _is_by_the_rule(hint: str) -> bool:
    return hint == "default" and settings.default and requested_hint() != SYMPY_ONLY


def _by_sympy(options: dict[str, object], eq: object, func: object, ics: Ics | None) -> object:
    with requesting(SYMPY_ONLY):
        return ode.dsolve(eq, func, ics=ics, **options)


def wrap_desolve(original: Callable[..., Match], own_hints: Collection[str]) -> Callable[..., Match]:
    @wraps(original)
    def _desolve(
        eq: sp.Expr, func: sp.Expr | None = None, hint: str = "default", *args: object, **kwargs: object
    ) -> Match:
        sympy_only = requested_hint() == SYMPY_ONLY
        if _is_by_the_rule(hint) or (hint in own_hints and not sympy_only):
            options = {name: value for name, value in kwargs.items() if name not in ("ics", "simplify", "type")}
            return {"hint": hint, "func": func, _OPTIONS: options}
        with requesting(SYMPY_ONLY if sympy_only else hint):
            return original(eq, func, hint, *args, **kwargs)

    return _desolve


def wrap_helper_simplify(original: Helper) -> Helper:
    @wraps(original)
    def _helper_simplify(
        eq: sp.Expr, hint: str, match: Match, simplify: bool = True, ics: Ics | None = None, **kwargs: object
    ) -> object:
        if _OPTIONS not in match and not isinstance(match[hint], MethodSolver):
            # SymPy's solvers call dsolve on what they reduce to; their results must not change.
            with requesting(SYMPY_ONLY):
                return original(eq, hint, match, simplify, ics, **kwargs)
        from .matching import named_answer
        from .who_answers import Call, plain_answer

        sympy = partial(_by_sympy, {**match.get(_OPTIONS, {}), "hint": hint, "simplify": simplify})
        with requesting(hint):
            if hint == "default":
                return plain_answer(Call(eq, match["func"], ics, sympy, simplify, match[_OPTIONS].get("n", 6)))
            answer = named_answer(hint, eq, match["func"], ics, simplify)
        # SymPy has the usual words for a hint that does not match.
        return sympy(eq, match["func"], ics) if answer is None else answer

    return _helper_simplify


def wrap_dsolve_system(original: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(original)
    def dsolve_system(eqs: Iterable[sp.Expr], *args: Any, **kwargs: Any) -> object:
        if sys._getframe(1).f_code is not ode.dsolve.__code__ or not _is_by_the_rule("default"):
            return original(eqs, *args, **kwargs)
        from .who_answers import Call, plain_answer

        funcs = list(kwargs["funcs"]) if iterable(kwargs.get("funcs")) else kwargs.get("funcs")
        try:
            with requesting("default"):
                return [
                    plain_answer(Call(list(eqs), funcs, kwargs.get("ics"), partial(_by_sympy, {})))
                ]  # dsolve unpacks it.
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
