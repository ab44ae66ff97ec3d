"""Whether a family of curves solves an equation, by its Taylor series at sample points."""

from collections.abc import Iterable

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, generic_number, mp
from ...jets.ode import Equation
from ...support.bounds import CHECK_SAMPLES, NEWTON_STEPS
from ..solution import Solution
from .curve import Curve
from .rejection import Rejection

Values = dict[sp.Symbol, Number]
_NO_SOLUTION = Rejection("it does not satisfy the equation")


def sample_values(symbols: Iterable[sp.Symbol], sample: int) -> Values:
    """Positive values first, then either sign, then sizes far apart: a formula with roots holds in a region only."""

    def value(symbol: sp.Symbol) -> Number:
        size = 2 * generic_number(f"{symbol.name}{sample}") ** (1 if sample < 12 else 4)
        size *= 8 if sample >= 18 and sample % 3 == 0 else 1
        if symbol.is_integer:
            size = mp.floor(3 * size)
            size += symbol.is_even is not None and size % 2 == symbol.is_even
        if symbol.is_nonnegative or symbol.is_nonpositive:
            return size if symbol.is_nonnegative else -size
        return -size if sample > 2 and generic_number(f"{sample}{symbol.name}") < 0.55 else size

    return {symbol: value(symbol) for symbol in symbols}


def fault_of_family(
    equation: Equation, solution: Solution, general: bool, fixed: Values | None = None
) -> Rejection | None:
    """Solutions are local, so two points must do. A ``general`` one has as many independent constants as the order."""
    if general and len(solution.constants) != equation.order:
        return Rejection(f"it has {len(solution.constants)} constants for the order {equation.order}")
    symbols = sp.Tuple(*solution.sides, *solution.constants, equation.plain, *solution.space.plane).free_symbols
    holds, independent = 0, not general
    # A root in the equation has a sign. A curve with the other sign may still solve it where it is complex.
    is_settled = not any(kernel.kind == "root" for kernel in equation.element.kernels_in(*equation.jets))
    real_failures = 0
    fault = Rejection("it could be evaluated at no point", proved=False, evaluated=False)
    for sample in range(CHECK_SAMPLES):
        curve = Curve(
            solution, equation, Evaluation({**sample_values(symbols, sample), **(fixed or {})}, quadratures=False)
        )
        try:
            here = _at_a_point(curve, solution)
            is_real = is_settled or curve.is_real(here)
            if not curve.solves_equation(here):
                real_failures += is_real
                fault = fault if holds > 1 else _NO_SOLUTION
                continue
            independent = independent or curve.has_independent_constants(here, equation.order)
        except ArithmeticError:
            continue  # The formula is undefined at this sample.
        holds, is_settled = holds + 1, is_real
        if holds > 1:
            if independent and (is_settled or (not real_failures and holds > CHECK_SAMPLES // 9)):
                return None
            fault = Rejection("its constants are not independent")
    if holds > 1 and independent:
        return _NO_SOLUTION if real_failures > 1 else None
    return fault


def _at_a_point(curve: Curve, solution: Solution) -> Evaluation:
    if curve.hidden is not None and solution.parameter is None:
        curve.evaluation = _moved_onto(curve)
    values = curve.evaluation
    place = values.value(curve.x if solution.parameter is None else solution.sides[0])
    return curve.around(place, values.value(curve.hidden or curve.x), curve.equation.order + 1)


def _moved_onto(curve: Curve) -> Evaluation:
    """One value changed so that the relation holds, by the secant method."""
    start = curve.evaluation
    if not curve.constants and sp.Tuple(*curve.sides).has(sp.Integral):
        return start  # Its lower bound takes the part of a constant.
    for unknown in [*curve.constants, curve.hidden or curve.x, curve.x]:
        try:
            points = [start.value(unknown), start.value(unknown) + 0.1]
            gaps = [curve.relation(start.at({unknown: [point]}), 1)[0] for point in points]
            while len(points) < NEWTON_STEPS and gaps[-1] != gaps[-2] and abs(points[-1]) < 100:
                points.append(points[-1] - gaps[-1] * (points[-1] - points[-2]) / (gaps[-1] - gaps[-2]))
                moved = start.at({unknown: [points[-1]]})
                gaps.append(curve.relation(moved, 1)[0])
                if abs(gaps[-1]) < start.tolerance * mp.sqrt(start.tolerance) and abs(points[-1]) > 1e-6:
                    return moved
        except ArithmeticError:
            continue  # Another value may get there.
    raise ArithmeticError("found no point on the curve")
