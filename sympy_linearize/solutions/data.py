"""Initial and boundary data, read from the ``ics`` of ``dsolve``."""

from collections.abc import Mapping

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.expressions import INFINITE, exact
from ..errors import InitialConditionError

Ics = Mapping[sp.Expr, sp.Expr | float]
"""The argument ``ics`` of ``dsolve``."""
Data = dict[sp.Expr, dict[int, sp.Expr]]
"""For each point, the values of the derivatives that are given there, by order."""


def read_data(ics: Ics, func: sp.Expr) -> Data:
    if not isinstance(ics, Mapping):
        raise InitialConditionError(f"ics must be a dict such as {{{func.func}(0): 1}}, not {type(ics).__name__}")
    data: Data = {}
    for key, given in ics.items():
        point, order = _place(key, func)
        point, value = exact(point), exact(sp.sympify(given, strict=True))
        if not isinstance(value, sp.Expr) or sp.Tuple(point, value).has(func.args[0], func.func):
            raise InitialConditionError(f"the condition {key} = {value} depends on {func.args[0]} or on {func.func}")
        if sp.Tuple(point, value).has(*INFINITE):
            raise InitialConditionError(f"the condition {key} = {value} is not finite")
        if data.setdefault(point, {}).setdefault(order, value) != value:
            raise InitialConditionError(f"no solution meets the data: {key} has two values")
    return data


def _place(key: sp.Expr, func: sp.Expr) -> tuple[sp.Expr, int]:
    """The point and the order of the derivative that a key of ``ics`` names."""
    inner = key.expr if isinstance(key, sp.Subs) else key
    call, order = (inner.expr, int(inner.derivative_count)) if isinstance(inner, sp.Derivative) else (inner, 0)
    if not isinstance(call, AppliedUndef) or call.func != func.func or len(call.args) != 1:
        x = func.args[0]
        raise InitialConditionError(f"{key} is neither {func.func}(x0) nor {func}.diff({x}, k).subs({x}, x0)")
    point = call.args[0]
    return (point.xreplace(dict(zip(key.variables, key.point))) if isinstance(key, sp.Subs) else point), order


def describe(data: Data, func: sp.Expr) -> str:
    primes = {0: "", 1: "'", 2: "''", 3: "'''"}
    return ", ".join(
        f"{func.func}{primes.get(order, f'^({order})')}({point}) = {value}"
        for point, values in data.items()
        for order, value in sorted(values.items())
    )
