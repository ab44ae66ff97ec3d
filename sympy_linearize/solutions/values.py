"""The value of a formula at a point of the data."""

import sympy as sp

from ..algebra.expressions import INFINITE, Point, fresh_symbol, integral_parts, substitute
from ..algebra.numeric import generic_number, to_sympy
from ..bounds import FITTING_CALLS
from ..budget import attempt_in_sympy
from ..errors import UndecidedError


def at_point(expr: sp.Expr, point: Point) -> sp.Expr:
    """The value at a point, where an integral from a bound to itself is zero."""
    value = substitute(expr, point)
    empty = {
        i: sp.S.Zero for i in value.atoms(sp.Integral) if len(i.limits[-1]) == 3 and i.limits[-1][1] == i.limits[-1][2]
    }
    return value.xreplace(empty)


def limit_at(expr: sp.Expr, point: Point, x: sp.Symbol) -> sp.Expr:
    """The value at a point, as a limit in ``x`` where it is undefined."""
    value = at_point(expr, point)
    if value.has(sp.nan):
        rest = at_point(expr, {symbol: v for symbol, v in point.items() if symbol != x})
        if not rest.has(*INFINITE, sp.Integral):
            limit = attempt_in_sympy("taking a limit", FITTING_CALLS, lambda: sp.limit(rest, x, point[x]))
            return value if limit is None or limit.has(sp.Limit, sp.AccumBounds) else limit
    return value


def is_zero(value: sp.Expr) -> bool | None:
    """Whether a value is zero, numerically and for generic symbols; ``None`` if it has no finite value."""
    if value == 0:
        return True
    numbers = {
        symbol: to_sympy(generic_number(symbol.name)) * (-1 if symbol.is_negative else 1)
        for symbol in value.free_symbols
    }
    terms = [term.evalf(20 if value.has(sp.Integral) else 50, subs=numbers) for term in sp.Add.make_args(value)]
    if not all(part.is_Number and part.is_finite for term in terms for part in term.as_real_imag()):
        return None
    return bool(abs(sum(terms)) <= max(1, *map(abs, terms)) * (1e-12 if value.has(sp.Integral) else 1e-42))


def definite(expr: sp.Expr, bases: Point) -> sp.Expr:
    """The expression with each indefinite integral based at these values, so that constants can be fitted."""
    if not expr.has(sp.Integral):
        return expr
    if not isinstance(expr, sp.Integral):
        return expr.func(*(definite(argument, bases) for argument in expr.args))
    integrand, variable, bounds = integral_parts(expr)
    upper = bounds[-1] if bounds else variable
    lower = bounds[0] if len(bounds) == 2 else substitute(upper, bases)
    integrand = definite(integrand, {**bases, variable: lower})
    if at_point(integrand, {variable: lower}).has(sp.nan, sp.zoo):
        raise UndecidedError(f"the data are given at a singular point of {expr}")
    bound = fresh_symbol("srvwz", integrand, upper, lower)
    return sp.Integral(substitute(integrand, {variable: bound}), (bound, lower, upper))
