"""The method for an equation that is linear as it stands."""

from collections.abc import Iterator

import sympy as sp

from ...algebra.element import Element
from ...algebra.expressions import at_point, definite
from ...algebra.masks import tidy_as_written
from ...algebra.readable import length, readable
from ...integration.linear.methods import why_unsolved
from ...integration.linear.named.wronskians import special_wronskian
from ...integration.operator import Operator
from ...integration.quadrature import SPECIAL_SOLUTIONS
from ...jets.ode import ODE
from ...solutions.fitting.fit import Fit
from ...solutions.solution import Solution
from ...solutions.values import is_finite
from ...support.errors import NoClosedFormError
from ..linearization.image import LinearMap
from ..linearization.pullback import SolvedImage, point_relation, solve_image
from ..method import Method, Problem


class AlreadyLinear(Method):
    def applies(self, ode: ODE) -> bool:
        return ode.is_linear

    def general(self, problem: Problem) -> list[Solution]:
        _, image = _solved(problem.ode)
        return [Solution(problem.ode.space, (image.u, image.combination(problem.constants)), problem.constants)]

    def fit(self, problem: Problem, fit: Fit) -> None:
        operator, image = _solved(problem.ode)
        if not any(map(fit.candidates.offer, _by_cramers_rule(operator, image, fit))):
            fit.in_relation(point_relation(image, problem.ode.space))


def _solved(ode: ODE) -> tuple[Operator, SolvedImage]:
    operator = Operator([*(-ode.rhs.diff(jet) for jet in ode.jets), ode.field.one], ode.x)
    image = solve_image(LinearMap(ode, ode.x, ode.jets, operator, ode.rhs.subs(dict.fromkeys(ode.jets, 0))))
    if image is None:
        raise NoClosedFormError(why_unsolved(operator), [ode.as_equation()])
    return operator, image


def _by_cramers_rule(operator: Operator, image: SolvedImage, fit: Fit) -> Iterator[Solution]:
    """For initial values at order 2. The fitter's elimination swells on the values of special functions."""
    basis = sp.Tuple(*image.basis)
    is_special = basis.has(*SPECIAL_SOLUTIONS, sp.airyai) and not basis.has(sp.Integral)
    if not (operator.order == 2 and fit.data.are_initial_values(2) and is_special):
        return
    (place, given), *_ = fit.data.points.items()
    here = {fit.x: place}
    if not is_finite(*(at_point(c.as_expr(), here) for c in operator.coefficients)):
        return
    particular = definite(image.particular, here)
    height, slope = (given[k] - at_point(particular.diff(fit.x, k), here) for k in (0, 1))
    (u, du), (v, dv) = ([at_point(f, here), at_point(_derivative(f, operator.t), here)] for f in image.basis)
    known = special_wronskian(operator, image.basis)
    wronskian = u * dv - v * du if known is None else at_point(readable(known), here)
    weights = [(height * dv - slope * v) / wronskian, (slope * u - height * du) / wronskian]
    if is_finite(*weights):
        total = sp.Add(*(tidy_as_written(weight) * solution for weight, solution in zip(weights, image.basis)))
        yield Solution(fit.space, (fit.y, particular + min(total, sp.factor_terms(total), key=length)))


def _derivative(function: sp.Expr, x: Element) -> sp.Expr:
    """The field knows Bessel's recurrence, but would split a complex power into a sine and a cosine."""
    return function.diff(x.symbol) if function.has(sp.I) else readable(x.field.read(function).diff(x))
