"""A check of general solutions of the first order, by their slopes. It shares nothing with the gate."""

import sympy as sp
from notation import C1, x, y, y1
from sympy.core.function import AppliedUndef

HEIGHT, SLOPE = sp.symbols("height slope")
PLACES = [(3, 5, 7), (13, 6, 4), (7, 17, 31), (21, 3, -9), (4, 2, -6), (33, 8, 12)]
"""Values for x, y and the constant, in tenths. A formula with roots holds in a region only."""


def has_the_slope(eq, solution):
    """Whether the members of the family through two of the points satisfy the equation there."""
    both = _with_numbers(sp.Tuple(eq, solution.lhs, solution.rhs).xreplace({y1: SLOPE}).xreplace({y: HEIGHT}))
    residual, left, right = both
    errors = (_error(residual, left, right, *(sp.Rational(k, 10) + sp.Rational(1, 97) for k in p)) for p in PLACES)
    return solution.has(C1) and sum(bool(error < 1e-18) for error in errors) >= 2


def _with_numbers(exprs):
    """With a number for each parameter, and a quadratic for each arbitrary function."""
    parameters = sorted(exprs[0].free_symbols - {x, HEIGHT, SLOPE}, key=str)
    exprs = exprs.subs({symbol: sp.Rational(3 * place + 8, 7) for place, symbol in enumerate(parameters)})
    for place, head in enumerate(sorted({call.func for call in exprs.atoms(AppliedUndef)}, key=str)):
        exprs = exprs.replace(head, lambda z, place=place: z**2 / (place + 3) + place + 2)
    return exprs.replace(lambda node: isinstance(node, sp.Derivative | sp.Subs), lambda node: node.doit())


def _error(residual, left, right, place, height, constant):
    point = {x: place, HEIGHT: height, C1: constant}
    if isinstance(left, sp.Tuple):
        (parameter,) = right.free_symbols - {C1}
        jet = [*right, right[1].diff(parameter) / right[0].diff(parameter)]
        return _size(residual.xreplace(dict(zip((x, HEIGHT, SLOPE), jet))), {parameter: place, C1: constant})
    if left == HEIGHT:
        return _size(residual.xreplace({HEIGHT: right, SLOPE: right.diff(x)}), point)
    slope = -(left - right).diff(x) / (left - right).diff(HEIGHT)
    if slope.has(C1):
        gap = (left - right).xreplace({x: place, HEIGHT: height}).evalf(40)
        point[C1] = sp.nsolve(gap, C1, 1 + sp.I, solver="muller", prec=40, verify=False)
    return _size(residual.xreplace({SLOPE: slope}), point)


def _size(expr, point):
    """An indefinite integral may have any value at one point."""
    integrals = sorted(expr.atoms(sp.Integral), key=str)
    plain = expr.xreplace({integral: sp.Rational(place + 2, 5) for place, integral in enumerate(integrals)})
    value = abs(plain.xreplace({symbol: sp.N(number, 40) for symbol, number in point.items()}).evalf(40))
    return value if value.is_finite else sp.oo
