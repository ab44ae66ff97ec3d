"""Third-order equations that say that one function of ``x`` and ``y`` is a Möbius function of another.

These are the Kummer-Schwarz equations ``{y, x} = I(x) - J(y)*y'**2`` and their point transforms. The
contact map needs the solutions of two linear equations, which no search for rational symmetries finds.
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import Point
from ..algebra.readable import readable
from ..algebra.roots import polynomial_roots
from ..integration.first_integrals import first_integral
from ..integration.operator import Operator
from ..jets.ode import ODE
from ..jets.space import JetSpace
from ..solutions.fitting import LinearRelation
from ..solutions.solution import Solution
from ..solutions.writing import written_out
from .image import Chart, LinearMap, derivative_ladder, linear_image, needing_solutions_of, solution_jets


class _Moebius(LinearRelation):
    """``up`` is a Möbius function of ``across``."""

    def __init__(self, space: JetSpace, across: Element, up: Element) -> None:
        self.space, self.across, self.up = space, across, up

    @property
    def terms(self) -> list[sp.Expr]:
        (a, b), (c, d) = (function.as_expr().as_numer_denom() for function in (self.across, self.up))
        return [b * c, a * c, a * d, b * d]

    def general(self, constants: Sequence[sp.Symbol]) -> list[Solution]:
        form = readable(self.up), constants[0] + constants[1] / (constants[2] + readable(self.across))
        return written_out([form], self.space, constants)

    def member(self, relation: sp.Expr, weights: Sequence[sp.Expr], anchor: Point) -> list[Solution]:
        return written_out([(relation, sp.S.Zero)], self.space, anchor=anchor)


def schwarzian_map(ode: ODE) -> LinearMap | None:
    field, (_, p, q) = ode.field, ode.jets
    bend = ode.rhs.diff(q, q)
    if bend.depends_on(q) or not bend.is_rational_in(p) or not 1 <= bend.denominator.degree(p) <= 2:
        return None
    # The poles are the slopes of the two families of curves. One of them may be vertical.
    slopes = [
        slope for factor in bend.denominator.factors() if factor.degree(p) == 1 for slope in polynomial_roots(factor, p)
    ]
    levels = [first_integral([-slope, field.one], ode.base, ode.singular_factors) for slope in slopes]
    charts = [Chart(level, ode.base) for level in [*[ode.x] * (len(slopes) == 1), *levels] if level is not None]
    if len(charts) != 2:
        return None
    _, first, second, third = derivative_ladder(ode, charts[0].t, charts[1].t)
    schwarzian = third / first - 3 * (second / first) ** 2 / 2
    of_second = -schwarzian.diff(p) / (2 * first * first.diff(p))
    across, up = (
        _projective_coordinate(ode, *pair) for pair in zip(charts, (schwarzian + of_second * first**2, of_second))
    )
    if across is None or up is None:
        return None
    slope = ode.total(up) / ode.total(across)
    found = linear_image(ode, Chart(slope, [*ode.base, p]), across * slope - up)
    return found and replace(found, relation=_Moebius(ode.space, across, up))


def _projective_coordinate(ode: ODE, chart: Chart, schwarzian: Element) -> Element | None:
    """A function of the chart's ``t`` that has this Schwarzian derivative."""
    field, potential = chart.t.field, chart.function_of_t(schwarzian / 2)
    if potential is None:
        return None
    operator = Operator([potential, field.zero, field.one], chart.tau)
    jets = solution_jets(operator, chart)
    if jets is None:
        raise needing_solutions_of(operator, ode)
    return min(jets[0][0] / jets[1][0], jets[1][0] / jets[0][0], key=lambda ratio: ratio.denominator.complexity)
