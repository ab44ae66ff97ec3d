"""The coefficients of an eigenvalue problem as quick functions of floats."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import mp
from ...support.errors import UndecidedError

_ELEMENTARY = (
    "exp", "log", "sqrt", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch",
    "atan", "asin", "acos",
)  # fmt: skip

Floats = Callable[[float, float], list[float]]
"""Some functions of the variable and the level."""


def in_floats(exprs: Sequence[sp.Expr], x: sp.Symbol, level: sp.Symbol) -> Floats:
    """It raises ``UndecidedError`` where they are not real."""
    whole = sp.Tuple(*exprs)
    is_elementary = not whole.has(sp.I) and all(type(call).__name__ in _ELEMENTARY for call in whole.atoms(sp.Function))
    compiled = partial(sp.lambdify, [x, level], list(exprs), dummify=True, docstring_limit=0)
    quickly = compiled("math") if is_elementary else None
    # Numbers of mpmath's do not overflow.
    safely = cache(lambda: compiled([{name: getattr(mp, name) for name in _ELEMENTARY}, "math"]))

    def values(place: float, value: float) -> list[float]:
        if quickly:
            with suppress(ArithmeticError, ValueError):
                if isinstance(total := sum(found := quickly(place, value), 0.0), float) and math.isfinite(total):
                    return found
        here = Evaluation({x: mp.mpf(place), level: mp.mpf(value)})
        with suppress(ArithmeticError):
            numbers = safely()(mp.mpf(place), mp.mpf(value)) if quickly else list(map(here.value, exprs))
            if all(map(here.is_real, numbers)):
                return [float(number.real) for number in numbers]
        raise UndecidedError(f"the coefficients are not real and finite at {x} = {place:.6g}")

    return values
