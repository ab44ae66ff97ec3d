"""The method for an equation that is linear as it stands."""

from collections.abc import Iterator

import sympy as sp

from ..algebra.expressions import at_point, definite
from ..algebra.masks import tidy_as_written
from ..algebra.readable import length, readable
from ..errors import NoClosedFormError
from ..integration.linear.particular import special_wronskian
from ..integration.linear.solver import why_unsolved
from ..integration.operator import Operator
from ..jets.ode import ODE
from ..solutions.fitting.fit import Fit
from ..solutions.method import Method, Problem
from ..solutions.solution import Solution
from ..solutions.values import is_finite
from .image import LinearMap
from .pullback import SolvedImage, point_relation, solve_image


class AlreadyLinear(Method):
    def applies(self, ode: ODE) -> bool:
        return ode.is_linear

    def general(self, problem: Problem) -> list[Solution]:
        _, image = _solved(problem.ode)
        return [Solution(problem.ode.space, (image.u, image.combination(problem.constants)), problem.constants)]

    def fit(self, problem: Problem, fit: Fit) -> None:
        operator, image = _solved(problem.ode)
        if not any(map(fit.candidates.offer, _by_wronskian(operator, image, fit))):
            fit.in_relation(point_relation(image, problem.ode.space))


def _solved(ode: ODE) -> tuple[Operator, SolvedImage]:
    operator = Operator([*(-ode.rhs.diff(jet) for jet in ode.jets), ode.field.one], ode.x)
    image = solve_image(LinearMap(ode, ode.x, ode.jets, operator, ode.rhs.subs(dict.fromkeys(ode.jets, 0))))
    if image is None:
        raise NoClosedFormError(why_unsolved(operator), [ode.as_equation()])
    return operator, image


def _by_wronskian(operator: Operator, image: SolvedImage, fit: Fit) -> Iterator[Solution]:
    """For initial values at order 2. The fitter would leave the Wronskian of special functions unsimplified."""
    if operator.order != 2 or not fit.data.are_initial_values(2):
        return
    (place, given), *_ = fit.data.points.items()
    wronskian, here = special_wronskian(operator, image.basis), {fit.x: place}
    if wronskian is None or not is_finite(*(at_point(c.as_expr(), here) for c in operator.coefficients)):
        return
    particular = definite(image.particular, here)
    height, slope = (given[k] - at_point(particular.diff(fit.x, k), here) for k in (0, 1))
    weights = []
    for sign, other in zip((1, -1), reversed(image.basis)):
        value, rate = (at_point(f, here) for f in (other, readable(operator.field.read(other).diff(operator.t))))
        weights.append(sign * (height * rate - slope * value) / at_point(readable(wronskian), here))
    if is_finite(*weights):
        total = sp.Add(*(tidy_as_written(weight) * solution for weight, solution in zip(weights, image.basis)))
        yield Solution(fit.space, (fit.y, particular + min(total, sp.factor_terms(total), key=length)))
