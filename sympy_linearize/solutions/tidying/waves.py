"""Functions that come of differentiating and substituting, written in hyperbolic and elliptic functions again."""

from collections.abc import Iterator

import sympy as sp

from ...algebra.expressions import Point
from ...algebra.masks import tidy_as_written
from ...algebra.readable import length, readable
from ...algebra.roots import square_root
from ...special.jacobi import jacobi_cn, jacobi_dn, jacobi_sn
from ...support.bounds import LONGEST_TO_RESCALE
from ..values import field_near, is_finite, sign_at


def shortest_form(expr: sp.Expr, t: sp.Symbol, start: Point) -> sp.Expr:
    """The shortest of a few forms of a function of ``t``, whose roots take their branches at the ``start``."""
    if not is_finite(expr) or length(expr) > LONGEST_TO_RESCALE or expr.has(sp.Integral):
        return expr
    expr = expr.replace(
        lambda node: node.is_Pow and node.exp.is_Rational and node.exp.q == 2,
        lambda root: _with_jacobis_roots(root, start),
    )
    forms = [expr, tidy_as_written(expr, t)]
    if not any(call.has(t) for call in expr.atoms(sp.asin, sp.acos, sp.atan)):
        forms.append(readable(field_near(start).read(expr)))
    halved = list(_with_half_the_exponent(expr, t, start))
    # In a general solution, the constants will take up the shift that comes with tanh.
    preferred = [] if start else [form for form in halved if form.has(sp.tanh)]
    return min(preferred or [*forms, *halved], key=length)


def _with_jacobis_roots(root: sp.Expr, start: Point) -> sp.Expr:
    """``cn`` for ``sqrt(1 - sn**2)``, and so on among the three: each goes on through its zeros."""
    for call in root.base.atoms(jacobi_sn, jacobi_cn, jacobi_dn):
        (u, m), s = call.args, sp.Dummy("s")
        squares = {jacobi_sn(u, m): s, jacobi_cn(u, m): 1 - s, jacobi_dn(u, m): 1 - m * s}
        radicand = root.base.xreplace({wave: sp.sqrt(square) for wave, square in squares.items()})
        for wave, square in squares.items():
            if not (scale := sp.cancel(radicand / square)).has(s):
                sign = (sign_at(wave, start) if start else None) or 1
                return scale**root.exp * (sign * wave) ** (2 * root.exp)
    return root


def _with_half_the_exponent(expr: sp.Expr, t: sp.Symbol, start: Point) -> Iterator[sp.Expr]:
    """In ``tanh`` and ``cosh`` of half its one exponent, in which a root may be drawn."""
    calls = [call for call in expr.atoms(sp.exp, sp.cosh, sp.sinh, sp.tanh) if call.has(t)]
    exponents = {-a if a.could_extract_minus_sign() else a for a in (call.args[0] for call in calls)}
    if len(exponents) != 1:
        return
    field, growth, ratio = field_near(start), sp.Dummy("growth", positive=True), sp.Dummy("ratio")
    for exponent in (whole / k for whole in exponents for k in (1, 2)):
        plain = expr.xreplace({c: c.rewrite(sp.exp) for c in calls}).replace(
            lambda node: isinstance(node, sp.exp) and node.has(t),
            lambda node, e=exponent: growth ** sp.cancel(node.args[0] / e),
        )
        element, half = field.read(plain), field.read(growth)
        if not element.is_rational_in(half):
            continue
        yield readable(element).xreplace({growth: sp.exp(exponent)})
        # An odd function of the half is cosh times a function of tanh.
        for scale, factor in ((1, 1), ((half + 1 / half) / 2, 1 / sp.cosh(exponent))):
            even = element * scale
            if even.subs({half: -half}) == even:
                squared = even.subs({half: square_root((1 + field.read(ratio)) / (1 - field.read(ratio)))})
                if squared.is_rational_in(field.read(ratio)) and not squared.denominator.depends_on(field.read(ratio)):
                    yield factor * sp.collect(squared.as_expr().expand(), ratio, sp.factor).xreplace(
                        {ratio: sp.tanh(exponent)}
                    )
