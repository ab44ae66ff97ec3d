"""The equations ``u' = f(t, u)`` that are solved by a formula: separable, linear in a function of u, and Riccati's."""

import sympy as sp

from ...algebra.element import Element
from ...algebra.linear.ansatz import without_constant_factor
from ...algebra.readable import readable
from ...integration.linear.solver import solution_basis
from ...integration.operator import Operator
from ...integration.quadrature import exp_integral, without_variables
from ...integration.risch_norman import Primitive
from ..reduction.curves import Curve
from ..reduction.isolation import common_scale
from ..reduction.ledger import Ledger
from ..reduction.quadratures.integrands import square_roots
from ..reduction.quadratures.variables import quadrature


def _factor_in(z: Element, product: Element, other: Element) -> Element | None:
    """``g(z)``, if the element is ``g(z)*h(other)``."""
    factor = without_constant_factor(product, [z])
    if not factor.depends_on(other):
        return factor
    rate = without_variables(product.diff(z) / product, [other])
    return None if rate is None else exp_integral(rate, z)


def _wronskian(f: Element, t: Element, u: Element) -> Element:
    """It is zero for a product, and ``c(t)/w'(u)`` where the equation is linear in ``w(u)``."""
    return f * f.diff(t, u) - f.diff(t) * f.diff(u)


def separable(f: Element, t: Element, u: Element, ledger: Ledger) -> list[Curve] | None:
    if not f.depends_on(u):
        height = ledger.integral(f, t)
        return [Curve.graph(t, u, height + ledger.level(u - height))]
    h = _factor_in(u, f, t) if _wronskian(f, t, u).vanishes() else None
    g = None if h is None else without_variables(f / h, [u])
    if h is None or g is None:
        return None
    if not g.depends_on(t):
        h, g = f, f.field.one
    outer = ledger.primitive(g, t)
    inner = quadrature(1 / h, u, ledger, invert=g == 1)
    is_algebraic = not inner.primitive.value().as_expr().has(sp.Function, sp.Integral)
    if g != 1 and not is_algebraic and (square_roots(h, u) or not outer.rest.as_expr().has(sp.atan)):
        inner = quadrature(1 / h, u, ledger)
    if inner.parameter == u and g != 1 and (curve := _without_transcendentals(inner.primitive, outer, t, u, ledger)):
        return [curve]
    height, level = inner.primitive.value(), outer.value()
    return [Curve(inner.parameter, (inner.function, level), (inner.value, height + ledger.level(level - height)))]


def _without_transcendentals(
    inner: Primitive, outer: Primitive, t: Element, u: Element, ledger: Ledger
) -> Curve | None:
    """``inner = outer + C``, after taking the exponential of logarithms or the tangent of two angles."""
    if inner.logarithms and not inner.rest and (scale := common_scale(list(inner.logarithms.values()))):
        left, right = (inner * scale).exponential(), (outer * scale).exponential()
        return Curve.graph(t, left, right * ledger.level(left / right))
    if len(outer.logarithms) == 1 and not outer.rest:
        ((left, weight),) = outer.logarithms.items()
        right = (inner * weight.inverse()).exponential()
        return Curve.graph(u, left, right * ledger.level(left / right))
    angles = [part.rest.kernel for part in (inner, outer) if part.rest.used and not part.logarithms]
    if len(angles) == 2 and all(isinstance(angle.expr, sp.atan) for angle in angles):
        ratio = outer.rest * angles[0].element / (inner.rest * angles[1].element)
        if ratio in (1, -1):
            a, b = angles[0].argument, ratio * angles[1].argument
            level = ledger.level((a - b) / (1 + a * b))
            return Curve.graph(t, a, (b + level) / (1 - b * level))
    return None


def linear(f: Element, t: Element, u: Element, ledger: Ledger) -> list[Curve] | None:
    """Linear in some function of ``u``, as Bernoulli's equation is in a power."""
    wronskian = _wronskian(f, t, u)
    spread = _factor_in(u, wronskian, t) if wronskian else None
    rate = None if spread is None else without_variables(spread * (f / spread).diff(u), [u])
    if spread is None or rate is None:
        return None
    w = ledger.integral(1 / spread, u)
    source = without_variables(f / spread - rate * w, [u])
    if source is None:
        return None
    growth = without_constant_factor(ledger.primitive(rate, t).exponential(), [t])
    total = ledger.integral(source / growth, t)
    return [Curve.graph(t, w, growth * (total + ledger.level(w / growth - total)))]


def polynomial_in(f: Element, u: Element) -> list[Element]:
    """The coefficients, lowest first; none if it is no polynomial."""
    return f.coefficients(u) if f.is_rational_in(u) and not f.denominator.depends_on(u) else []


def riccati(f: Element, t: Element, u: Element, ledger: Ledger) -> list[Curve] | None:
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
    if ledger.vanishes(second.diff(t) + a * u * second):
        first, second, basis = second, first, basis[::-1]
    weight = ledger.level(-(first.diff(t) + a * u * first) / (second.diff(t) + a * u * second))
    z = first + second * weight
    solution = -z.diff(t) / (a * z)
    if solution.size > 6:
        own, other = (set(sp.Mul.make_args(function)) for function in basis)
        rest, gauge = sp.Mul(*own - other) + readable(weight) * sp.Mul(*other - own), f.field.read(sp.Mul(*own & other))
        slope = sp.factor_terms(rest.diff(t.symbol)) / rest
        ledger.forms[solution] = readable(-gauge.diff(t) / (a * gauge)) + readable(-1 / a) * slope
    return [Curve.graph(t, u, solution)]
