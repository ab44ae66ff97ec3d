"""Parametric curves, written shortly."""

from collections.abc import Sequence

import sympy as sp

from ...algebra.field import Field
from ...algebra.inverses import CubicRoot
from ...algebra.readable import length, readable
from ...support.bounds import LONGEST_TO_TIDY
from .shortening import tidy

# Heuristic, in nodes. Each trial parameter reads the whole curve anew.
LONGEST_TO_REPARAMETRIZE = 600


def shortened(expr: sp.Expr, constants: Sequence[sp.Symbol]) -> sp.Expr:
    """The expression with one term for each constant where it is linear in them, and else not multiplied out."""
    if expr.has(sp.CRootOf) or not expr.args:
        return expr
    if expr.has(CubicRoot) or (constants and _degree(expr, constants) > 1):
        parts = [shortened(part, constants) if part.has(*constants) else part for part in expr.args]
        if expr.is_Add:
            linear = [part for part in parts if not part.has(CubicRoot) and _degree(part, constants) <= 1]
            parts = [shortened(sp.Add(*linear), constants), *(part for part in parts if part not in linear)]
        piecewise = expr.func(*parts)
        worth_tidying = not expr.has(CubicRoot) and length(piecewise) <= LONGEST_TO_TIDY
        return min(piecewise, tidy(expr), key=length) if worth_tidying else piecewise
    field = Field(verbatim=True)
    element = field.read(expr)
    if not constants:
        return min(expr, readable(element), key=length)
    terms = (
        sp.Mul(*(c**k for c, k in zip(constants, powers))) * readable(part / element.denominator)
        for powers, part in element.split([field.read(constant).kernel for constant in constants]).items()
    )
    return sp.Add(*terms)


def _degree(expr: sp.Expr, constants: Sequence[sp.Symbol]) -> int:
    """The degree in the constants, as the expression is written; 2 stands for anything that is not linear."""
    if expr in constants or not expr.has(*constants):
        return int(expr in constants)
    degrees = [_degree(part, constants) for part in expr.args] if expr.is_Add or expr.is_Mul else [2]
    return max(degrees) if expr.is_Add else sum(degrees)


def reparametrized(curve: list[sp.Expr], tau: sp.Symbol, constants: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The curve with the root, logarithm or reciprocal of its parameter as the parameter, if that is shorter."""
    whole, positive = sp.Tuple(*curve), sp.Dummy(positive=True)
    if whole.has(sp.Integral, sp.Derivative) or length(whole) > LONGEST_TO_REPARAMETRIZE:
        return curve
    index = sp.ilcm(1, 1, *(p.exp.q for p in whole.atoms(sp.Pow) if p.base == tau and p.exp.is_Rational))
    inner = {argument for call in whole.atoms(sp.Function) for argument in call.args}
    changes = [positive**index] * (index > 1) + [sp.exp(positive)] * whole.has(sp.log(tau))
    changes += [1 / positive] * any(argument.as_coeff_Mul()[1] == 1 / tau for argument in inner)
    others = ([part.xreplace({tau: change}).xreplace({positive: tau}) for part in curve] for change in changes)
    forms = [curve, *([shortened(part, constants) for part in other] for other in others)]
    return min(forms, key=lambda form: sum(map(length, form)))
