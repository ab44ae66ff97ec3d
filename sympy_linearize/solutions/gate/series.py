"""Whether a truncated power series is right as far as it is printed.

Let ``P`` be the printed part, and ``h`` the distance from the centre. If a solution differs from ``P`` by ``O(h**n)``,
the residual of ``P`` is at most about ``sum(abs(dF/dy^(k))*h**(n - k))``, where ``F`` is the equation. A wrong term has
a lower power, and so makes the residual larger by a power of ``1/h``, which shows at a small ``h``.
"""

from dataclasses import replace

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
        replace(solution, sides=(solution.sides[0], printed)), equation, Evaluation(sample_values(symbols, 0))
    )
    try:
        return None if _has_right_terms(curve, centre, bound.expr) else _WRONG_TERM
    except ArithmeticError:
        return Rejection("it could be evaluated at no point", proved=False, evaluated=False)


def _has_right_terms(curve: Curve, centre: sp.Expr, order_term: sp.Expr) -> bool:
    values, (residual,), length = curve.evaluation, curve.equations.residuals, curve.equations.highest + 1
    origin = values.value(centre)
    power = -mp.log10(abs(values.at({curve.x: [origin + mp.mpf(10) ** -1]}).value(order_term)))
    h = mp.mpf(10) ** -min(12, 90 / max(power, 1))  # The order term must stay above the rounding errors.
    jet = curve.jet(curve.around(origin + h, (), length), length)
    here = values.at({curve.x: [origin + h], **{z: [jet[key]] for key, z in curve.equations.symbols.items()}})
    miss, allowed = abs(here.value(residual)), mp.zero
    for (unknown, order), z in curve.equations.symbols.items():
        slope = taylor.padded(here.at({z: [jet[unknown, order], mp.one]}).series(residual, 2), 2)[1]
        allowed += abs(slope) * h ** (power - order)
    margin, size = mp.root(h, -3), mp.fsum(abs(here.value(term)) for term in sp.Add.make_args(sp.expand(residual)))
    if miss <= allowed * margin or (values.digits < DIGITS and miss <= size * values.tolerance):
        return True
    # SymPy may stop one term short of its order term. What it prints is then right, if that term is not among it.
    return bool(
        not _terms_from(curve, centre, power - 1) and miss <= allowed * margin / h and miss <= size * h**3 * margin
    )


def _terms_from(curve: Curve, centre: sp.Expr, power: Number) -> int:
    """The number of printed terms that have this power or a higher one."""
    distance = sp.Dummy(positive=True)
    terms = sp.Add.make_args(sp.expand(curve.heights[0].xreplace({curve.x: centre + distance})))
    return sum(curve.evaluation.value(term.as_coeff_exponent(distance)[1]).real > power - 0.01 for term in terms)
