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

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import integral_parts, substitute
from ...algebra.numeric import POLYNOMIALS, Numeral, mp
from ...jets.equations import Equations
from ...special.algebraic import polynomial_root
from ...special.classical import ClassicalFunction
from ...special.elliptic import ELLIPTIC, JACOBI, WEIERSTRASS

_REGULAR = (
    sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.erf, sp.erfc, sp.erfi, sp.atan, sp.asinh, sp.Si, sp.Shi, sp.fresnels,
    sp.fresnelc, sp.Piecewise, AiryBase, MathieuBase, AppliedUndef, Numeral, polynomial_root, *JACOBI, *POLYNOMIALS,
)  # fmt: skip
_POLES = {
    sp.tan: sp.cos, sp.sec: sp.cos, sp.cot: sp.sin, sp.csc: sp.sin,
    sp.tanh: sp.cosh, sp.sech: sp.cosh, sp.coth: sp.sinh, sp.csch: sp.sinh,
}  # fmt: skip
_SWITCHED = (sp.Piecewise, sp.Heaviside, sp.DiracDelta, sp.Abs, sp.sign)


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


def singular_parts(equations: Equations) -> list[sp.Expr]:
    """Those at whose zeros the equations themselves are singular."""
    return [*critical_parts(equations.residuals), *equations.leading_coefficients]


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
    if isinstance(expr, sp.floor | sp.ceiling):
        return [sp.sin(sp.pi * first)]
    if isinstance(expr, sp.atan2):
        return [last + sp.sqrt(first**2 + last**2)]  # It is zero on the negative axis.
    return [first if isinstance(expr, sp.Heaviside | sp.DiracDelta) else expr.args[:2][-1]]


def is_complex(part: sp.Expr, here: Evaluation) -> bool:
    """Whether it has a value that is not real."""
    try:
        return not here.is_real(here.value(part))
    except ArithmeticError:
        return False  # It has a pole there.


def has_complex_periods(formulas: sp.Basic, x: sp.Symbol, values: Evaluation) -> bool:
    """Whether an elliptic function has a complex rate or parameter, so that no part shows its real poles."""
    constants = (one for call in formulas.atoms(*ELLIPTIC) for one in (call.args[0].diff(x), *call.args[1:]))
    return any(is_complex(one, values) for one in constants)


def piece_at(expr: sp.Expr, here: Evaluation, switches: list[sp.Expr]) -> sp.Expr:
    """The formula as it is near a point, without conditions, steps and signs. What switches those is noted."""
    if not expr.has(*_SWITCHED) or isinstance(expr, sp.Integral):
        return expr
    if isinstance(expr, sp.Piecewise):
        for piece, condition in expr.args:
            relations = sorted(condition.atoms(sp.Lt, sp.Le, sp.Gt, sp.Ge), key=sp.default_sort_key)
            switches += [piece_at(relation.lhs - relation.rhs, here, switches) for relation in relations]
            if here.holds(condition):
                return piece_at(piece, here, switches)
        return sp.nan
    arguments = [piece_at(argument, here, switches) for argument in expr.args]
    if not isinstance(expr, _SWITCHED) or not here.is_real(value := here.value(arguments[0])):
        return expr.func(*arguments)
    switches.append(arguments[0])
    sign = sp.Integer(int(mp.sign(value.real)))
    return sign * arguments[0] if isinstance(expr, sp.Abs) else expr.func(sign, *arguments[1:])
