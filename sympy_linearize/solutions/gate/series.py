"""Whether a truncated series is right as far as it is printed, by substituting it exactly.

Let ``F`` be an equation, and ``h`` the distance from the centre. If the printed part differs from a solution by a term
in ``h**n``, its residual begins where the largest of the terms ``h**(n - k)*dF/dy^(k)`` does. So the first term of the
residual gives ``n``, the power of the first wrong or missing term.
"""

from dataclasses import replace
from math import factorial

import sympy as sp

from ...algebra.expansion import Expansion, NoSeriesError, whole_part
from ...jets.data import Data
from ...jets.equations import Equations
from ..solution import Solution
from .rejection import MISSES_THE_DATA, Rejection

# Heuristic: a series that stops short of its order term must still leave a residual of this power, beside the terms.
_USEFUL_POWER = 3
_WRONG_TERM = Rejection("its series is wrong")


def fault_of_series(equations: Equations, data: Data, solution: Solution) -> Rejection | None:
    """Why an explicit solution with an order term fails; ``None`` if it has its constants and meets the data too.

    It may stop one term short of its order term, as SymPy's do. What it prints must be right all the same.
    """
    x, y = solution.space.plane
    bound, printed = solution.sides[1].getO(), solution.sides[1].removeO()
    if not solution.is_explicit or bound is None or bound.variables != (x,) or not bound.point[0].is_finite:
        return Rejection("it is no power series", proved=False, evaluated=False)
    constants, needed = list(filter(printed.has, solution.constants)), equations.order - len(data.written)
    if len(constants) != max(needed, 0):
        return Rejection(f"its series has {len(constants)} constants, where the problem leaves {needed}")
    try:
        trial = Substitution(equations, replace(solution, sides=(y, printed)), bound.point[0])
        order = whole_part(trial.expansion.in_h(bound.expr).as_coeff_exponent(trial.expansion.h)[1])
        if not trial.meets(data):
            return MISSES_THE_DATA
        return None if trial.is_right_below(order) or trial.stops_short_of(order) else _WRONG_TERM
    except NoSeriesError as error:
        return Rejection(str(error), proved=False)


class Substitution:
    """The series of the equations' residuals on an explicit solution, which has no order term."""

    def __init__(self, equations: Equations, solution: Solution, centre: sp.Expr) -> None:
        self.equations, self.expansion = equations, Expansion(solution.space.plane[0], centre)
        self.heights = list(map(self.expansion.of, solution.sides[1::2]))
        given = self.expansion.given
        for (unknown, order), z in equations.symbols.items():
            lower = given[equations.symbols[unknown, order - 1]] if order else None
            given[z] = self.expansion.derivative(lower) if lower else self.heights[unknown]

    def meets(self, data: Data, order: float = float("inf")) -> bool:
        """Whether it meets those of the data that its terms below an order can show."""
        expansion = self.expansion
        if any(point != expansion.centre for point in data.points):
            return False

        def value_at(unknown: int, k: int) -> sp.Expr:
            return expansion.write(self.heights[unknown][k].subs(dict.fromkeys(expansion.fractional, 0)) * factorial(k))

        named = {symbol: value_at(place.unknown, place.order) for symbol, place in data.unknowns.items()}
        shown = {place: value for place, value in data.values.items() if place.order < order}
        gaps = (value_at(place.unknown, place.order) - value.xreplace(named) for place, value in shown.items())
        return all(expansion.is_zero(expansion.masks.read(gap)) for gap in gaps)

    def is_right_below(self, order: int) -> bool:
        """Whether no term below this whole power is wrong or missing."""
        expansion = self.expansion
        bounds = ((residual, order + self._shift(residual, order)) for residual in self._residuals)
        return all(expansion.lowest_power(expansion.of(residual), bound) is None for residual, bound in bounds)

    def _shift(self, residual: sp.Expr, order: int) -> int:
        """By how much the power of a wrong term rises in a residual."""
        expansion, shifts = self.expansion, []
        for (_, k), z in self.equations.symbols.items():
            if residual.has(z):
                slope = expansion.of(residual.diff(z))
                lowest = expansion.lowest_power(slope, slope.start + order + 1)
                shifts.append((slope.start if lowest is None else lowest) + (k if expansion.centre.is_infinite else -k))
        return min(shifts)

    def stops_short_of(self, order: int) -> bool:
        """Whether it lacks just a last term, and has enough others to be of use. For one unknown."""
        expansion, (height,), (residual,) = self.expansion, self.heights, self._residuals
        fault, powers = expansion.of(residual), [symbol.kernel for symbol in expansion.fractional]
        last = fault[order - 1 + self._shift(residual, order)].split(powers)
        is_printed_wrong = any(
            not expansion.is_zero(last[key]) for key in last.keys() & height[order - 1].split(powers)
        )
        if is_printed_wrong or not self.is_right_below(order - 1):
            return False
        terms = map(expansion.of, sp.Add.make_args(sp.expand_mul(residual)))
        largest = min((power for power in map(expansion.lowest_power, terms) if power is not None), default=0)
        return expansion.lowest_power(fault, largest + _USEFUL_POWER) is None

    @property
    def _residuals(self) -> sp.Tuple:
        """An unknown may be zero at the centre, so none may divide."""
        residuals, jets = self.equations.residuals, self.equations.symbols.values()
        divides = any(power.exp.is_negative and power.base.has(*jets) for power in residuals.atoms(sp.Pow))
        return self.equations.numerators if divides else residuals
