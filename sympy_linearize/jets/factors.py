"""The factors of an equation, as they stand in what the user wrote."""

import sympy as sp
from sympy.core.exprtools import decompose_power

from ..algebra.field import Field
from ..support.bounds import LONGEST_INDEX
from ..support.floats import exact
from .ode import Equation


def written_factors(equation: Equation) -> list[sp.Expr]:
    """The factors that hold the unknown and can vanish, lowest order first; none if the equation is not a product."""
    func, space = equation.func, equation.space
    # The field's own factors only tell whether to look: dividing by a root or a cosine puts one among them, and to the
    # field y**a is an exponential, which has no zero.
    powers = (power for power in equation.expr.atoms(sp.Pow) if not power.exp.is_Rational and power.exp.is_positive)
    if equation.is_linear or (len(equation.factors) < 2 and not any(powers)):
        return []
    factors = (factor.as_base_exp() for factor in _factors_of_numerator(exact(equation.expr)))
    bases = dict.fromkeys(base for base, exponent in factors if exponent.is_positive and base.has(func))
    orders = {base: space.order_of(space.read(base)) for base in bases}
    found = sorted((base for base in bases if orders[base] >= 0), key=orders.__getitem__)
    return found if len(found) > 1 and orders[found[-1]] == equation.order else []


def _factors_of_numerator(expr: sp.Expr) -> list[sp.Expr]:
    """With functions and roots as independent symbols. This is metered, and ``factor`` may not return."""
    masks: dict[sp.Expr, sp.Symbol] = {}

    def masked(node: sp.Expr) -> sp.Expr:
        if node.is_Rational:
            return node
        if node.is_Add or node.is_Mul:
            return node.func(*map(masked, node.args))
        if node.is_Pow and node.exp.is_Integer:
            return masked(node.base) ** node.exp
        base, power = decompose_power(node)
        if abs(power) > LONGEST_INDEX:
            base, power = (node, 1) if power > 0 else (1 / node, -1)
        return masks.setdefault(base, sp.Dummy()) ** power

    numerator = Field().read(masked(expr)).numerator
    back = {symbol: base for base, symbol in masks.items()}
    return sorted((factor.as_expr().xreplace(back) for factor in numerator.factors()), key=sp.default_sort_key)
