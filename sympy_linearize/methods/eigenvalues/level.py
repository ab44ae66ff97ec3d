"""The level of an eigenvalue problem: that function of its parameter in which the equation is linear."""

import sympy as sp

from ...algebra.base_point import base_value
from ...algebra.field import Field
from ...algebra.linear.ansatz import without_constant_factor
from ...algebra.readable import readable
from ...algebra.roots import isolate
from ...integration.quadrature import integrate


def level_of(entry: sp.Expr, x: sp.Symbol, parameter: sp.Symbol, level: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The level by the parameter, as one coefficient shows it, and the greater of the functions that invert that."""
    field, plain = Field(), sp.Dummy("parameter")
    k, target = field.read(plain), field.read(level)
    slope = without_constant_factor(field.read(entry.xreplace({parameter: plain})).diff(k), [k])
    if not slope.depends_on(k) or slope.depends_on(field.read(x)):
        return parameter, level
    function = integrate(slope, k).primitive()
    if not (inverses := isolate(function - target, k)):
        return parameter, level
    inverse = max(inverses, key=lambda one: base_value(one).real)
    return readable(function).xreplace({plain: parameter}), readable(inverse)
