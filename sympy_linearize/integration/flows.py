"""The one-parameter group of a vector field: Lie's equations, solved block by block."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import sympy as sp

from ..algebra.derivation import Derivation
from ..algebra.element import Element
from ..algebra.expressions import substitute
from ..algebra.linear.ansatz import moving_kernels
from ..algebra.linear.blocks import smallest_block
from ..algebra.linear.matrices import dot, invert, multiply, null_space
from ..algebra.numeric import generic_number
from ..algebra.readable import length, readable
from ..algebra.roots import isolate, square_root
from ..jets.ode import is_affine
from ..support.bounds import FLOW_WORK
from ..support.budget import attempt
from .characteristics import Rates
from .connections import flat_sections
from .first_order import separated
from .quadrature import has_integral, integrate, primitive
from .substitutions import by_half_angle

# Heuristic. Of a flow that is sought as a rational function: projective ones have 1, and conformal ones 2.
FLOW_DEGREE = 3

Flow = dict[Element, Element]
"""The coordinates at the time ``s``, through those at the time 0."""


class _Chart(NamedTuple):
    """A ``new`` coordinate, which is a ``function`` of an old one. The ``values`` are the old generators in it."""

    new: Element
    function: sp.Expr
    inverse: sp.Expr
    values: dict[Element, Element]


def flow_of(rates: Rates, s: Element) -> list[sp.Expr] | None:
    """The verified flow, in a new symbol ``s``."""
    s.kernel.value = generic_number("s") / 10**4  # Roots are to have the branch of s = 0.
    charts = {z: _rational_chart(z, rates) or _Chart(z, z.symbol, z.symbol, {}) for z in rates}
    values = {old: value for chart in charts.values() for old, value in chart.values.items()}
    speeds = {
        chart.new: rates[z].subs(values) / s.field.read(chart.inverse).diff(chart.new) for z, chart in charts.items()
    }
    if (flow := _by_blocks(speeds, s)) is None:
        return None
    back = {chart.new.symbol: chart.function for chart in charts.values()}
    moved = (substitute(chart.inverse, {chart.new.symbol: _written(flow[chart.new], s)}) for chart in charts.values())
    return [substitute(expr, back) for expr in moved]


def _rational_chart(z: Element, rates: Rates) -> _Chart | None:
    """A root or a tangent of the coordinate, if its own rate is rational in that alone."""
    kernels = [kernel for kernel in moving_kernels(rates.values(), [z]) if kernel.kind != "symbol"]
    kinds, new = [kernel.kind for kernel in kernels], z.field.dummy("chart")
    if rates[z].is_rational_in(z):
        return None
    if kinds == ["root"] and (root := kernels[0]).argument == z:
        return _Chart(new, root.expr, new.symbol**root.degree, {z: new**root.degree, root.element: new})
    if kinds != ["sin", "cos"] or any(z.kernel in rate.kernels for rate in rates.values()):
        return None
    (sine, cosine), ratio = (kernel.element for kernel in kernels), kernels[0].argument / z
    if ratio.depends_on(*rates):
        return None
    if all(rate.subs({sine: -sine, cosine: -cosine}) == rate for rate in rates.values()):
        values = _by_tangent(sine, cosine, new)
    else:
        ratio, values = ratio / 2, by_half_angle(sine, cosine, new)
    return _Chart(new, sp.tan((ratio * z).as_expr()), sp.atan(new.symbol) / ratio.as_expr(), values)


def _by_tangent(sine: Element, cosine: Element, tangent: Element) -> dict[Element, Element]:
    secant = square_root(1 + tangent**2)
    return {sine: tangent / secant, cosine: 1 / secant}


def _written(element: Element, s: Element) -> sp.Expr:
    """In hyperbolic functions or a tangent where that is shorter, and with factors that are positive at the start."""
    tangent, forms = s.field.dummy("tangent"), [readable(element)]
    for kernel in moving_kernels([element], [s]):
        if kernel.kind == "exp" and element.size > 3:
            kernel.hyperbolic = True
            forms.append(readable(element))
        elif kernel.kind == "sin" and kernel in element.denominator.kernels:
            values = _by_tangent(kernel.element, s.field.kernels[kernel.index + 1].element, tangent)
            forms.append(
                substitute(readable(element.subs(values)), {tangent.symbol: sp.tan(kernel.argument.as_expr())})
            )
    factors, sign = [], 1
    for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(min(forms, key=length))):
        if base.is_Add and power.is_Integer and base.xreplace({s.symbol: sp.S.Zero}).could_extract_minus_sign():
            base, sign = -base, sign * (-1) ** power
        factors.append(base**power)
    return sp.Mul(sign, *factors)


def _by_blocks(rates: Rates, s: Element) -> Flow | None:
    flow: Flow = {z: z for z, rate in rates.items() if not rate}
    while len(flow) < len(rates):
        closed = smallest_block([z for z in rates if z not in flow], lambda z, w: rates[z].depends_on(w))
        block = {z: rates[z].subs(flow) for z in closed}
        ways = [partial(_linear, block, s), partial(_rational, closed, rates, s), partial(_separable, block, s)]
        found = (attempt("finding a flow", FLOW_WORK, partial(_verified, way, rates, flow, s)) for way in ways)
        if (solved := next(filter(None, found), None)) is None:
            return None
        flow.update(solved)
    return flow


def _verified(way: partial[Iterator[Flow]], rates: Rates, known: Flow, s: Element) -> Flow | None:
    def is_right(flow: Flow) -> bool:
        try:
            starts = not any(value.subs({s: 0}) - z for z, value in flow.items())
        except ZeroDivisionError:
            return False  # It has a pole at the start.
        return starts and all(
            (value.diff(s) - rates[z].subs({**known, **flow})).vanishes() for z, value in flow.items()
        )

    return next(filter(is_right, way()), None)


def _linear(block: Rates, s: Element) -> Iterator[Flow]:
    field, moving = s.field, list(block)
    if not all(is_affine(rate, moving) for rate in block.values()):
        return
    matrix = [[*map(rate.diff, moving), rate.subs(dict.fromkeys(moving, 0))] for rate in block.values()]
    sections = flat_sections([[*matrix, [field.zero] * (len(moving) + 1)]], [s])
    if sections is not None and not has_integral(*(entry for row in sections for entry in row)):
        transport = multiply(
            sections, invert([[entry.subs({s: 0}) for entry in row] for row in sections], field), field
        )
        yield {z: dot(row, [*moving, field.one], field) for z, row in zip(moving, transport)}


def _rational(moving: list[Element], rates: Rates, s: Element) -> Iterator[Flow]:
    """Padé's approximants to the Lie series."""
    along, series = Derivation(s.field, rates), [[z] for z in moving]
    for degree in range(1, FLOW_DEGREE + 1):
        for terms in series:
            while len(terms) < 2 * degree + 2:
                terms.append(along(terms[-1]) / len(terms))
        rows = [[terms[k - j] for j in range(degree + 1)] for terms in series for k in range(degree + 1, len(terms))]
        for below in null_space(rows, s.field)[:1]:
            powers = [s**k for k in range(degree + 1)]
            tops = ([dot(below, terms[k::-1], s.field) for k in range(degree + 1)] for terms in series)
            yield {z: dot(top, powers, s.field) / dot(below, powers, s.field) for z, top in zip(moving, tops)}


def _separable(block: Rates, s: Element) -> Iterator[Flow]:
    (z, rate), *others = block.items()
    if others or (factors := separated(rate, s, z)) is None:
        return
    pace, shape = factors
    time, distance, new = integrate(pace, s), primitive(1 / shape, z), s.field.dummy("moved", like=z)
    if has_integral(time, distance.rest):
        return
    time -= time.subs({s: 0})
    yield from ({z: root} for root in isolate(distance.value().subs({z: new}) - distance.value() - time, new))
    for weight in distance.logarithms.values():
        growth = (distance * weight.inverse()).exponential()
        yield from ({z: root} for root in isolate(growth.subs({z: new}) - growth * s.field.exp(time / weight), new))
