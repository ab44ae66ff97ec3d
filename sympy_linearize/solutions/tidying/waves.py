"""Functions that come of differentiating and substituting, written in hyperbolic and elliptic functions again."""

from collections.abc import Iterator
from itertools import product
from math import prod

import sympy as sp

from ...algebra.expressions import Point
from ...algebra.masks import Masks, tidy_as_written
from ...algebra.readable import length, readable
from ...algebra.roots import square_root
from ...integration.quadrature import without_variables
from ...special.elliptic import JACOBI
from ...special.jacobi import jacobi_cn, jacobi_dn, jacobi_sn
from ...support.bounds import LONGEST_TO_RESCALE, LONGEST_TO_TIDY
from ..values import field_near, is_finite, sign_at


def shortest_form(expr: sp.Expr, t: sp.Symbol, start: Point) -> sp.Expr:
    """The shortest of a few forms of a function of ``t``, whose roots take their branches at the ``start``."""
    if not is_finite(expr) or length(expr) > LONGEST_TO_RESCALE or expr.has(sp.Integral):
        return expr
    expr = expr.replace(
        lambda node: node.is_Pow and node.exp.is_Rational and node.exp.q == 2,
        lambda root: _with_jacobis_roots(root, t, start),
    )
    forms = [expr, tidy_as_written(expr, t)]
    if expr.has(sp.Float) and expr.has(*JACOBI) or expr.has(sp.LambertW):
        return min(forms, key=length)  # A field would take decimals, and the exponents beside W, for long fractions.
    is_a_short_sum = expr.has(*JACOBI) and expr.has(sp.Add) and length(expr) < 2 * LONGEST_TO_TIDY
    if is_a_short_sum and (found := _as_jacobis_product(sp.expand(expr**2), t)):
        forms += [form for sign in (1, -1) if sign_at(expr - (form := sign * sp.sqrt(found[0]) * found[1]), {}) == 0]
    if not any(call.has(t) for call in expr.atoms(sp.asin, sp.acos, sp.atan)):
        forms.append(readable(field_near(start).read(expr)))
    halved = list(_with_half_the_exponent(expr, t, start))
    # In a general solution, the constants will take up the shift that comes with tanh.
    preferred = [] if start else [form for form in halved if form.has(sp.tanh)]
    return min(preferred or [*forms, *halved], key=length)


def _with_jacobis_roots(root: sp.Expr, t: sp.Symbol, start: Point) -> sp.Expr:
    """``cn`` for ``sqrt(1 - sn**2)``, and so on for their quotients: each goes on through its zeros.

    The root is taken to be positive just after the start.
    """
    if (found := _as_jacobis_product(root.base, t)) is None:
        return root
    constant, wave = found
    sign = (sign_at(wave, {**start, t: start[t] + sp.S(10) ** -12}) if start else None) or 1
    return constant**root.exp * (sign * wave) ** (2 * root.exp)


def _as_jacobis_product(square: sp.Expr, t: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """A constant, and a product or quotient of ``sn``, ``cn`` and ``dn`` whose square times it is the expression."""
    arguments = {call.args for call in square.atoms(*JACOBI) if call.has(t)}
    if len(arguments) != 1:
        return None
    ((u, m),), s = arguments, sp.Dummy("s")
    waves, squares = [jacobi_sn(u, m), jacobi_cn(u, m), jacobi_dn(u, m)], [s, 1 - s, 1 - m * s]
    plain = square.xreplace({wave: sp.sqrt(own) for wave, own in zip(waves, squares)})
    if plain.has(t) or not plain.is_rational_function(s):
        return None
    masks = Masks(moving=(s,))
    element, factors, variable = masks.read(plain), list(map(masks.read, squares)), masks.read(s)
    for powers in product((0, 1, -1), repeat=3):
        scale = element / prod((factor**k for factor, k in zip(factors, powers)), start=masks.field.one)
        if (constant := without_variables(scale, [variable])) is not None:
            return masks.write(constant), sp.Mul(*(wave**k for wave, k in zip(waves, powers)))
    return None


def _with_half_the_exponent(expr: sp.Expr, t: sp.Symbol, start: Point) -> Iterator[sp.Expr]:
    """In ``tanh`` and ``cosh`` of half its one exponent, in which a root may be drawn."""
    calls = [call for call in expr.atoms(sp.exp, sp.cosh, sp.sinh, sp.tanh) if call.has(t)]
    exponents = {-a if a.could_extract_minus_sign() else a for a in (call.args[0] for call in calls)}
    if len(exponents) != 1 or length(*exponents) > LONGEST_TO_TIDY:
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
