"""The parts of a formula at whose zeros and poles it may be singular on the real axis.

A formula that is made of meromorphic functions alone has nothing but poles. By the identity theorem it solves an
analytic equation wherever it is finite, if it does so anywhere. Only at a branch point, or at a pole of the argument of
a function, can it stay finite and stop being the solution. The parts that show such places are called cuts here.
"""

from collections.abc import Iterator

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.special.bessel import AiryBase
from sympy.functions.special.mathieu_functions import MathieuBase

from ...algebra.expressions import integral_parts, substitute
from ...algebra.numeric import POLYNOMIALS, Numeral
from ...special.algebraic import polynomial_root
from ...special.classical import ClassicalFunction
from ...special.elliptic import JACOBI, WEIERSTRASS

_REGULAR = (
    sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.erf, sp.erfc, sp.erfi, sp.atan, sp.asinh, sp.Si, sp.Shi, sp.fresnels,
    sp.fresnelc, sp.Piecewise, AiryBase, MathieuBase, AppliedUndef, Numeral, polynomial_root, *JACOBI, *POLYNOMIALS,
)  # fmt: skip
_POLES = {
    sp.tan: sp.cos, sp.sec: sp.cos, sp.cot: sp.sin, sp.csc: sp.sin,
    sp.tanh: sp.cosh, sp.sech: sp.cosh, sp.coth: sp.sinh, sp.csch: sp.sinh,
}  # fmt: skip


def critical_parts(expr: sp.Basic) -> Iterator[sp.Expr]:
    """All of them, inner ones first."""
    if isinstance(expr, sp.Integral):
        integrand, variable, bounds = integral_parts(expr)
        for bound in bounds or [variable]:
            yield from critical_parts(substitute(integrand, {variable: bound}))
        return
    for argument in expr.args if not isinstance(expr, sp.Derivative | sp.Subs | sp.CRootOf) else ():
        yield from critical_parts(argument)
    yield from _own_parts(expr)


def cuts(expr: sp.Basic) -> Iterator[sp.Expr]:
    """Those that show more than a pole."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer) or isinstance(expr, sp.Tuple):
        for argument in expr.args:
            yield from cuts(argument)
    elif expr.func in (*_POLES, *WEIERSTRASS):
        yield from critical_parts(sp.Tuple(*expr.args))
    else:
        yield from critical_parts(expr)


def _own_parts(expr: sp.Basic) -> list[sp.Expr]:
    """Those of the outermost operation."""
    if expr.is_Pow:
        return [] if expr.exp.is_Integer and expr.exp.p > 0 else [expr.base]
    if not isinstance(expr, sp.Function) or isinstance(expr, _REGULAR):
        return []
    first, last = expr.args[0], expr.args[-1]
    if expr.func in _POLES:
        return [_POLES[expr.func](first)]
    if expr.func in WEIERSTRASS:
        return [1 + WEIERSTRASS[0](*expr.args) ** 2]
    if isinstance(expr, ClassicalFunction):
        return [last - point for point in expr.singular_points]
    if isinstance(expr, sp.besselj | sp.besseli) and expr.order.is_integer:
        return []
    if isinstance(expr, sp.hyper):
        return [1 - last] if len(expr.ap) > len(expr.bq) else []
    if isinstance(expr, sp.meijerg | sp.li):
        return [last, 1 - last]
    if isinstance(expr, sp.asin | sp.acos | sp.acosh | sp.atanh | sp.acoth):
        return [1 - first, 1 + first]
    if isinstance(expr, sp.elliptic_k | sp.elliptic_e | sp.elliptic_f | sp.polylog):
        is_incomplete = len(expr.args) == 2 and not isinstance(expr, sp.polylog)
        return [1 - last * sp.sin(first) ** 2 if is_incomplete else 1 - last]
    if isinstance(expr, sp.LambertW):
        return [first + sp.exp(-1), first]
    if isinstance(expr, sp.atan2):
        return [last + sp.sqrt(first**2 + last**2)]  # It is zero on the negative axis.
    return [first if isinstance(expr, sp.Heaviside | sp.DiracDelta) else expr.args[:2][-1]]
