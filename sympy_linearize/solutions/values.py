"""The value of a formula at a point of the data."""

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from ..algebra.evaluation import Evaluation
from ..algebra.expressions import INFINITE, Point, at_point, merged_product
from ..algebra.field import Field
from ..algebra.numeric import generic_number, mp
from ..special.counterparts import original_class
from ..support.bounds import FARTHEST_POINT, FITTING_CALLS
from ..support.sympy_calls import attempt_in_sympy


def is_finite(*values: sp.Expr) -> bool:
    return not any(value.has(*INFINITE, sp.AccumBounds) for value in values)


def limit(expr: sp.Expr, x: sp.Symbol, place: sp.Expr, side: int) -> sp.Expr:
    """A one-sided limit, for positive parameters; ``nan`` if it has none or none is found."""
    if not expr.has(x):
        return expr
    if expr.has(sp.Integral):
        return sp.nan
    sizes = {s: sp.Dummy(positive=True) for s in expr.free_symbols - {x} if s.is_positive is None and not s.is_Dummy}
    expr = _with_leading_terms(expr.xreplace(sizes), x, place)
    if (evident := _by_exponential(expr, x, place)) is not None:
        return evident
    found = attempt_in_sympy(
        "taking a limit", FITTING_CALLS, lambda: sp.limit(exponentials(expr, x), x, place, "+-"[side < 0])
    )
    return (
        sp.nan
        if found is None or found.has(sp.Limit, sp.AccumBounds)
        else found.xreplace({v: s for s, v in sizes.items()})
    )


def _with_leading_terms(product: sp.Expr, x: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """For the special functions among its factors whose arguments go to zero or to infinity."""
    from ..special.asymptotics import AT_INFINITY, AT_MINUS_INFINITY, AT_ZERO, Terms

    def known_terms(z: sp.Expr) -> Terms:
        if not place.is_infinite:
            return AT_ZERO if at_point(z, {x: place}) == 0 else {}
        signs = {sign_at(z + bound, {x: sp.sign(place) * FARTHEST_POINT}) for bound in (-100, 100)}
        return AT_INFINITY if signs == {1} else AT_MINUS_INFINITY if signs == {-1} else {}

    for call in (factor.as_base_exp()[0] for factor in sp.Mul.make_args(product)):
        kind = original_class(call)
        formula = known_terms(call.args[-1]).get(kind) if kind in AT_INFINITY and call.has(x) else None
        if formula and (term := formula(*call.args)) is not None:
            product = product.xreplace({call: term})
    return product


def _by_exponential(product: sp.Expr, x: sp.Symbol, place: sp.Expr) -> sp.Expr | None:
    """The limit of the exponential of a polynomial times powers, on which SymPy is slow if they are irrational."""
    rest, growth = product.as_independent(sp.exp, as_Add=False)
    powers, (base, exponent) = (f.as_base_exp() for f in sp.Mul.make_args(rest)), merged_product([growth]).as_base_exp()
    if base is not sp.E or any(power.has(x) or not inner.is_polynomial(x) for inner, power in powers):
        return None
    if not place.is_infinite or not exponent.is_polynomial(x) or (degree := sp.degree(exponent, x)) < 1:
        return None
    rate = sp.LC(exponent, x) * sp.sign(place) ** degree
    sign = sign_at(rest, {x: sp.sign(place) * FARTHEST_POINT}) if rate.is_positive else None
    return sp.S.Zero if rate.is_negative else sign * sp.oo if sign else None


def limit_at(expr: sp.Expr, point: Point, x: sp.Symbol, side: int) -> sp.Expr:
    """The value at a point, as a limit in ``x`` where it is undefined."""
    value = sp.nan if point[x].is_infinite else at_point(expr, point)
    if is_finite(value):
        return value
    rest = at_point(expr, {symbol: v for symbol, v in point.items() if symbol != x})
    return limit(rest, x, point[x], side) if is_finite(rest) else rest


def has_value(expr: sp.Expr, point: Point) -> bool:
    """Whether it can be evaluated as it is written, which ``1/(1 + 1/x)`` cannot at 0."""
    below = (power.base for power in expr.atoms(sp.Pow) if power.exp.is_negative)
    return all(at_point(base, point) != 0 for base in below)


def sign_at(expr: sp.Expr, point: Point) -> int | None:
    """The sign at a point, numerically and for generic symbols; ``None`` if the value is not real and finite."""
    evaluation = Evaluation()
    try:
        present = {symbol: [evaluation.value(value)] for symbol, value in point.items() if expr.has(symbol)}
        terms = list(map(evaluation.at(present).value, sp.Add.make_args(expr)))
    except ArithmeticError:
        return None
    value = mp.fsum(terms)
    # Terms may cancel deeper in the expression too, but an exponential is just small.
    noise = evaluation.tolerance**2.5 if expr.has(sp.Add, sp.sin, sp.cos, sp.log) else 0
    if abs(value) <= evaluation.tolerance * max(map(abs, terms)) + noise:
        return 0
    return int(mp.sign(value.real)) if evaluation.is_real(value) else None


def exponentials(expr: sp.Expr, *symbols: sp.Symbol) -> sp.Expr:
    """The hyperbolic functions of these symbols in terms of ``exp``, which shows their relations."""
    return expr.replace(
        lambda node: isinstance(node, HyperbolicFunction) and node.has(*symbols),
        lambda call: call.rewrite(sp.exp, deep=False),
    )


def field_near(point: Point, distance: float = 1e-6) -> Field:
    """A new field, whose roots and logarithms take the branches that they have within a distance of a point."""
    own = Field()
    for symbol, value in point.items():
        own.read(symbol).kernel.value = Evaluation().value(value) + generic_number(symbol.name) * distance
    return own
