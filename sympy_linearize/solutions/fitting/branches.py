"""The branches of roots, logarithms and angles that a real curve may be on at the points of the data."""

from collections.abc import Iterator, Sequence
from itertools import product

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ...algebra.expressions import Point, at_point, free_dummies
from ...algebra.masks import Masks
from ...algebra.roots import square_root
from ...jets.signs import settled_sign
from ..values import is_finite, sign_at

Changes = dict[sp.Expr, sp.Expr]


def _is_root(expr: sp.Expr, variables: Sequence[sp.Symbol]) -> bool:
    return bool(expr.is_Pow and not expr.exp.is_Integer and expr.base.has(*variables) and not expr.exp.has(*variables))


def real_at(expr: sp.Expr, point: Point) -> sp.Expr:
    """The expression up to a constant factor, with roots among its factors that are real at the point."""

    def real(factor: sp.Expr) -> sp.Expr:
        if not _is_root(factor, list(point)):
            return factor
        parts = sp.Mul.make_args(factor.base)
        if len(parts) > 1 and any(sign_at(part, point) == -1 and part.has(*point) for part in parts):
            return sp.Mul(*(real(part**factor.exp) for part in parts if part.has(*point)))
        return (-factor.base) ** factor.exp if sign_at(factor.base, point) == -1 else factor

    factors = sp.Mul.make_args(sp.Mul(*map(real, sp.Mul.make_args(expr))))
    radicands = {factor.base for factor in factors if _is_root(factor, list(point))}
    powers: dict[sp.Expr, sp.Expr] = {}
    for base, exponent in (factor.as_base_exp() for factor in factors):
        base = -base if exponent.is_Integer and -base in radicands else base
        powers[base] = powers.get(base, 0) + exponent
    return sp.Mul(*(base**exponent for base, exponent in powers.items()))


def with_real_logarithms(expr: sp.Expr, point: Point) -> sp.Expr:
    calls = (call for call in expr.atoms(sp.log) if call.has(*point) and sign_at(call.args[0], point) == -1)
    return expr.xreplace({call: sp.log(-call.args[0]) for call in calls})


def with_regular_angles(expr: sp.Expr, point: Point) -> sp.Expr:
    """A polar angle as ``atan`` of a slope that is finite at the point. It is the same on one side of it."""

    def regular(call: sp.Expr) -> sp.Expr:
        slope = call.args[0]
        if isinstance(call, sp.asin):
            masks = Masks(*point)
            sine = masks.read(slope)
            slope = masks.write(square_root(sine**2 / (1 - sine**2)))
            if not slope.is_rational_function(*point):
                return call
        near = {z: value + sp.Rational(1, 1000 + k) for k, (z, value) in enumerate(point.items())}
        slope *= (sign_at(slope, near) or 1) * (sign_at(call.args[0], near) or 1)
        if is_finite(at_point(slope, point)):
            return sp.atan(slope)
        return (sign_at(slope, near) or 1) * sp.pi / 2 - sp.atan(1 / slope)

    return expr.xreplace({call: regular(call) for call in expr.atoms(sp.asin, sp.atan) if call.has(*point)})


def continuations(terms: Sequence[sp.Expr], anchor: Point, point: Point, wide: bool) -> Iterator[list[sp.Expr]]:
    """The real values that the terms may have come to have at another point of a curve.

    A radicand may have touched zero on the way, so that an even root has either sign. If ``wide``, an angle
    may have left its principal range.
    """
    x, y, *_ = point
    whole = sp.Tuple(*terms)
    roots: dict[sp.Expr, list[sp.Expr]] = {}
    for power in sorted(whole.atoms(sp.Pow), key=sp.default_sort_key):
        if _is_root(power, (x, y)) and settled_sign(power.base) != 1:
            roots.setdefault(power.base, []).append(power)
    choices = [list(_of_roots(base, powers, anchor, point)) for base, powers in roots.items()]
    for call in sorted(whole.atoms(sp.log), key=sp.default_sort_key):
        choices.append([{call: sp.log(-call.args[0])} if sign < 0 else {} for sign in _signs(call.args[0], point)])
    for call in sorted(whole.atoms(sp.asin, sp.atan), key=sp.default_sort_key) if wide else ():
        other = -call if isinstance(call, sp.asin) else call
        choices.append([{}, {call: other + sp.pi}, {call: other - sp.pi}] if call.has(y) else [{}])
    for choice in product(*choices):
        changes = {old: new for some in choice for old, new in some.items()}
        yield [_changed(term, changes) for term in terms]


def _changed(expr: sp.Expr, changes: Changes) -> sp.Expr:
    """Like ``xreplace``, but it goes on inside what it has replaced."""
    inner = {old: new for old, new in changes.items() if old != expr and expr.has(old)}
    expr = changes.get(expr, expr)
    return expr.func(*(_changed(argument, inner) for argument in expr.args)) if inner and expr.args else expr


def _signs(expr: sp.Expr, point: Point) -> list[int]:
    """The signs that it may have. One that waits for an unknown value gets its branches when that is solved for."""
    value = at_point(expr, point)
    if free_dummies(value) or not expr.has(*point):
        return [1]
    sign = sign_at(expr, point) or 1
    return [sign, -sign] if value.free_symbols and expr.has(list(point)[1]) and settled_sign(value) is None else [sign]


def _of_roots(base: sp.Expr, powers: list[sp.Expr], anchor: Point, point: Point) -> Iterator[Changes]:
    index = sp.ilcm(1, *(power.exp.q if power.exp.is_Rational else 1 for power in powers))
    for sign in _signs(base, point):
        if free_dummies(at_point(base, point)) or (not base.has(list(point)[1]) and sign == sign_at(base, anchor)):
            yield {}
            continue
        for turn in (1, -1) if index % 2 == 0 else (sign,):
            yield {p: (turn ** (p.exp * index) if p.exp.is_Rational else 1) * (sign * base) ** p.exp for p in powers}


def has_known_branches(terms: Sequence[sp.Expr], y: sp.Symbol) -> bool:
    """Whether :func:`continuations` misses none."""
    plain = (sp.exp, sp.log, sp.asinh, TrigonometricFunction, HyperbolicFunction)
    calls = sp.Tuple(*terms).atoms(sp.Function, sp.Integral)
    return all(
        isinstance(call, plain) or (isinstance(call, sp.atan) and call.args[0].is_polynomial())
        for call in calls
        if call.has(y) or isinstance(call, sp.Integral)
    )
