"""Shorter forms of one function."""

import sympy as sp

from ...algebra.element import power_product
from ...algebra.expressions import merged_product
from ...algebra.field import Field
from ...algebra.masks import Masks, tidy_as_written
from ...algebra.readable import length, readable
from ...support.bounds import LONGEST_TO_TIDY
from ..values import has_value
from .absorption import absorb
from .real_forms import (
    with_exponentials_outside,
    with_moderate_logarithms,
    with_plain_growth,
    with_plain_radicands,
    with_roots_drawn,
)


def tidy(expr: sp.Expr) -> sp.Expr:
    """A shorter form, if rational arithmetic on the functions in it gives one."""
    if expr.has(sp.CRootOf):
        return expr
    forms = [readable(Field(verbatim=True).read(expr))]
    return min([*forms, merged_product([expr])], key=length)


def finished(function: sp.Expr, x: sp.Symbol, near: sp.Expr | None) -> sp.Expr:
    """An explicit solution in its best form near a point of the data."""
    function = with_moderate_logarithms(with_exponentials_outside(function, x), x)
    if near is not None:
        function = with_roots_drawn(function, x, near)
        if not has_value(function, {x: near}):
            # Over a common denominator it may have a value there, which is worth a longer formula.
            masks = Masks(moving=(x,))
            element = masks.read(function)
            regular = masks.write(element.numerator) / masks.write(element.denominator)
            if has_value(regular, {x: near}):
                return regular
    function = with_plain_radicands(with_plain_growth(tidy_as_written(function, x)), x)
    function = min(function, function.replace(sp.erf, lambda z: 1 - sp.erfc(z)), key=length)
    return absorb(function, [], [x]) if length(function) < LONGEST_TO_TIDY else function


def collected(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """One term for each product of functions of the variable, and the rest by its powers."""
    field = Field(verbatim=True)
    element, symbol = field.read(expr), field.read(variable)
    kernels = [kernel for kernel in element.kernels_in(symbol) if kernel.kind != "symbol"]
    terms = []
    for powers, part in element.split(kernels).items():
        term = power_product(kernels, powers, part / element.denominator)
        if any(powers):
            terms.append(readable(term))
        else:
            terms += [readable(c) * variable**k for k, c in enumerate(term.coefficients(symbol))]
    return sp.Add(*terms)
