"""Values that are known as decimals only, put into formulas."""

import sympy as sp

from ....algebra.evaluation import Evaluation
from ....algebra.expressions import Point, is_numerical, substitute
from ....algebra.numeric import Numeral, numeral
from ...values import sign_at


def is_decimal(value: sp.Expr) -> bool:
    return value.has(Numeral) and is_numerical(value)


def as_numeral(value: sp.Expr) -> sp.Expr:
    """A real number as one decimal, which is zero if its terms cancel."""
    return numeral(Evaluation().real(value)) if sign_at(value, {}) != 0 else sp.S.Zero


def with_values(expr: sp.Expr, values: Point) -> sp.Expr:
    """Like ``substitute``. SymPy would raise on ``asin(sin(z))`` if ``z`` agreed with a right angle to all digits."""
    decimals = {symbol: value for symbol, value in values.items() if is_decimal(value)}
    angles = [call for call in expr.atoms(sp.asin, sp.acos, sp.atan) if call.args[0].is_Function] if decimals else []
    for angle in angles:
        if angle.free_symbols and angle.free_symbols <= decimals.keys():
            evaluation = Evaluation({symbol: Evaluation().value(decimals[symbol]) for symbol in angle.free_symbols})
            expr = expr.xreplace({angle: numeral(evaluation.real(angle))})
    return substitute(expr, values)
