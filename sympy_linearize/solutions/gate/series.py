"""Whether a truncated power series is right as far as it is printed.

Let ``F`` be the equation, and ``h`` the distance from the centre. If the printed part differs from a solution by a term
in ``h**n``, its residual is about ``h**n*sum(abs(dF/dy^(k))/h**k)``. So the residuals at two small distances give
``n``, the power of the first wrong or missing term.
"""

from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...algebra import taylor
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import at_point
from ...algebra.numeric import Number, mp
from ...jets.data import Data
from ...jets.equations import Equations
from ...support.bounds import DIGITS
from ..solution import Solution
from ..values import sign_at
from .curve import Curve
from .rejection import MISSES_THE_DATA, Rejection
from .sampling import sample_values

# Bears on correctness: by how much a power that is measured may fall short, as the distances are not zero.
_SLACK = 0.1
# Heuristic: a series that stops short of its order term must still leave a residual of this power, beside the terms.
_USEFUL_POWER = 3
_WRONG_TERM = Rejection("its series is wrong")


def fault_of_series(equation: Equations, data: Data, solution: Solution) -> Rejection | None:
    """Why an explicit solution with an order term fails; ``None`` if it has its constants and meets the data too."""
    x, series = solution.space.plane[0], solution.sides[1]
    bound, needed = series.getO(), equation.order - len(data.written)
    if not solution.is_explicit or bound is None or bound.variables != (x,) or not bound.point[0].is_finite:
        return Rejection("it is no power series", proved=False, evaluated=False)
    printed, centre = series.removeO(), bound.point[0]
    constants = [constant for constant in solution.constants if printed.has(constant)]
    if len(constants) != max(needed, 0):
        return Rejection(f"its series has {len(constants)} constants, where the problem leaves {needed}")
    if any(point != centre for point in data.points):
        return MISSES_THE_DATA
    named = {symbol: at_point(printed.diff(x, place.order), {x: centre}) for symbol, place in data.unknowns.items()}
    for place, value in data.values.items():
        if sign_at(at_point(printed.diff(x, place.order), {x: centre}) - value.xreplace(named), {}) != 0:
            return MISSES_THE_DATA
    symbols = sp.Tuple(printed, *equation.residuals).free_symbols
    curve = Curve(
        replace(solution, sides=(solution.sides[0], printed)),
        equation,
        Evaluation(sample_values(sorted(symbols, key=str), 0)),
    )
    try:
        return None if _has_right_terms(curve, centre, bound.expr) else _WRONG_TERM
    except ArithmeticError:
        return Rejection("it could be evaluated at no point", proved=False, evaluated=False)


def _has_right_terms(curve: Curve, centre: sp.Expr, order_term: sp.Expr) -> bool:
    values, distance = curve.evaluation, sp.Dummy("distance", positive=True)

    def power_of(term: sp.Expr) -> Number:
        return values.value(term.as_coeff_exponent(distance)[1]).real

    moved = {curve.x: centre + distance}
    claimed = power_of(order_term.xreplace(moved))
    printed = max(map(power_of, sp.Add.make_args(sp.expand(curve.heights[0].xreplace(moved)))))
    # The order term must stay above the rounding errors.
    has_decimals = sp.Tuple(*curve.heights).has(sp.Float)
    digits, noise = (2, 1e-13) if has_decimals else (min(10, 80 / max(claimed, 1)), mp.mpf(10) ** (10 - DIGITS))
    far, near = (_residual(curve, values.value(centre), mp.mpf(10) ** -k) for k in (digits, digits + 1))
    if near.size <= noise * near.terms or not far.size:
        return True
    first_fault = mp.log10(far.size / far.sensitivity * near.sensitivity / near.size)
    if first_fault > claimed - _SLACK:
        return True
    # SymPy may stop one term short of its order term. What it prints is right all the same.
    is_useful = mp.log10(far.size / far.terms * near.terms / near.size) > _USEFUL_POWER - _SLACK
    return bool(is_useful and first_fault > max(printed + _SLACK, claimed - 1 - _SLACK))


class _Residual(NamedTuple):
    size: Number
    terms: Number
    """The sum of the sizes of its terms."""
    sensitivity: Number
    """``sum(abs(dF/dy^(k))/h**k)``."""


def _residual(curve: Curve, centre: Number, h: Number) -> _Residual:
    (equation,), symbols, length = curve.equations.residuals, curve.equations.symbols, curve.equations.highest + 1
    jet = curve.jet(curve.around(centre + h, (), length), length)
    here = curve.on_the_jets(centre + h, jet)
    slopes = {
        key: taylor.padded(here.at({z: [jet[key], mp.one]}).series(equation, 2), 2)[1] for key, z in symbols.items()
    }
    terms = mp.fsum(abs(here.value(term)) for term in sp.Add.make_args(sp.expand_mul(equation)))
    return _Residual(abs(here.value(equation)), terms, mp.fsum(abs(slope) / h**k for (_, k), slope in slopes.items()))
