"""The equations ``u' = f(t, u)`` that are solved by a formula: separable, linear in a function of u, and Riccati's."""

import sympy as sp

from ...algebra.element import Element
from ...algebra.readable import readable
from ...integration.first_order import factor_in, linear_family, mixed_wronskian, separated
from ...integration.linear.solver import solution_basis
from ...integration.operator import Operator
from ...integration.quadrature import without_variables
from ...integration.risch_norman import Primitive
from ..reduction.curves import Curve
from ..reduction.isolation import common_scale
from ..reduction.quadratures.integrands import square_roots
from ..reduction.quadratures.variables import quadrature
from ..reduction.tower.tower import Tower


def separable(f: Element, t: Element, u: Element, tower: Tower) -> list[Curve] | None:
    if not f.depends_on(u):
        height = tower.integrals.integral(f, t)
        return [Curve.graph(t, u, height + tower.level(u - height))]
    if (factors := separated(f, t, u)) is None:
        return None
    g, h = factors
    if not g.depends_on(t):
        h, g = f, f.field.one
    outer = tower.integrals.primitive(g, t)
    inner = quadrature(1 / h, u, tower, invert=g == 1)
    is_algebraic = not inner.primitive.value().as_expr().has(sp.Function, sp.Integral)
    if g != 1 and not is_algebraic and (square_roots(h, u) or not outer.rest.as_expr().has(sp.atan)):
        inner = quadrature(1 / h, u, tower)
    if inner.parameter == u and g != 1 and (curve := _without_transcendentals(inner.primitive, outer, t, u, tower)):
        return [curve]
    height, level = inner.primitive.value(), outer.value()
    return [Curve(inner.parameter, (inner.function, level), (inner.value, height + tower.level(level - height)))]


def _without_transcendentals(inner: Primitive, outer: Primitive, t: Element, u: Element, tower: Tower) -> Curve | None:
    """``inner = outer + C``, after taking the exponential of logarithms or the tangent of two angles."""
    if inner.logarithms and not inner.rest and (scale := common_scale(list(inner.logarithms.values()))):
        left, right = (inner * scale).exponential(), (outer * scale).exponential()
        return Curve.graph(t, left, right * tower.level(left / right))
    if len(outer.logarithms) == 1 and not outer.rest:
        ((left, weight),) = outer.logarithms.items()
        right = (inner * weight.inverse()).exponential()
        return Curve.graph(u, left, right * tower.level(left / right))
    angles = [part.rest.kernel for part in (inner, outer) if part.rest.used and not part.logarithms]
    if len(angles) == 2 and all(isinstance(angle.expr, sp.atan) for angle in angles):
        ratio = outer.rest * angles[0].element / (inner.rest * angles[1].element)
        if ratio in (1, -1):
            a, b = angles[0].argument, ratio * angles[1].argument
            level = tower.level((a - b) / (1 + a * b))
            return Curve.graph(t, a, (b + level) / (1 - b * level))
    return None


def linear(f: Element, t: Element, u: Element, tower: Tower) -> list[Curve] | None:
    """Linear in some function of ``u``, as Bernoulli's equation is in a power."""
    wronskian = mixed_wronskian(f, t, u)
    spread = factor_in(u, wronskian, t) if wronskian else None
    rate = None if spread is None else without_variables(spread * (f / spread).diff(u), [u])
    if spread is None or rate is None:
        return None
    w = tower.integrals.integral(1 / spread, u)
    source = without_variables(f / spread - rate * w, [u])
    if source is None:
        return None
    family = linear_family(rate, source, t, tower.integrals.primitive)
    return [Curve.graph(t, w, family.member(tower.level(family.first_integral(w))))]


def polynomial_in(f: Element, u: Element) -> list[Element]:
    """The coefficients, lowest first; none if it is no polynomial."""
    return f.coefficients(u) if f.is_rational_in(u) and not f.denominator.depends_on(u) else []


def riccati(f: Element, t: Element, u: Element, tower: Tower) -> list[Curve] | None:
    """``u = -z'/(a*z)`` gives a linear equation of order 2."""
    coefficients = polynomial_in(f, u)
    if len(coefficients) != 3 or square_roots(f, u):
        return None
    c, b, a = coefficients
    basis = solution_basis(Operator([a * c, -b - a.diff(t) / a, f.field.one], t))
    if basis is None:
        return None
    f.field.prepare(*basis)
    first, second = map(f.field.read, basis)
    if tower.data.vanishes(second.diff(t) + a * u * second):
        first, second, basis = second, first, basis[::-1]
    weight = tower.level(-(first.diff(t) + a * u * first) / (second.diff(t) + a * u * second))
    z = first + second * weight
    solution = -z.diff(t) / (a * z)
    if solution.size > 6:
        own, other = (set(sp.Mul.make_args(function)) for function in basis)
        rest, gauge = sp.Mul(*own - other) + readable(weight) * sp.Mul(*other - own), f.field.read(sp.Mul(*own & other))
        slope = sp.factor_terms(rest.diff(t.symbol)) / rest
        tower.formulas.forms[solution] = readable(-gauge.diff(t) / (a * gauge)) + readable(-1 / a) * slope
    return [Curve.graph(t, u, solution)]
