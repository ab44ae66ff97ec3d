"""A basis of functions, centred at a point of the data.

With ``sin(x - 50)`` and ``exp(x - 800)`` in it, the weights are plain numbers, and the answer is short and stable.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from ...algebra.expressions import Point, merged_product
from ...algebra.masks import Masks, tidy_as_written
from ...algebra.readable import length
from ..values import at_point, definite, is_finite, sign_at
from .branches import real_at


def from_point(expr: sp.Expr, point: Point) -> sp.Expr:
    """The expression less its value at the point, if it has one."""
    value = at_point(expr, point)
    if value == 0 or not is_finite(value):
        return expr
    scale, shape = expr.as_independent(*point, as_Add=False)
    if isinstance(shape, sp.log):
        return scale * sp.log(shape.args[0] / at_point(shape.args[0], point))
    return scale * (shape - at_point(shape, point))


def centred(expr: sp.Expr, point: Point) -> sp.Expr:
    """The expression up to a constant factor, with its exponentials and irrational powers 1 at the point."""
    factors = []
    for factor in sp.Mul.make_args(merged_product([real_at(expr, point)])):
        base, exponent = factor.as_base_exp()
        if isinstance(factor, sp.exp):
            factor = sp.exp(from_point(exponent, point))
        elif not exponent.is_Integer and not exponent.has(*point) and sign_at(base, point):
            value = at_point(base, point)
            plain = (value**exponent).is_Rational or (base.is_Add and (2 * exponent).is_Integer and value.is_number)
            factor = factor if plain or value.has(sp.Dummy) else (base / value) ** exponent
        factors.append(factor)
    return sp.Mul(*factors)


@dataclass(frozen=True)
class _Pair:
    """The places of ``factor*cos(angle)`` and ``factor*sin(angle)``, or of ``factor*exp(angle)`` and its mirror."""

    places: tuple[int, int]
    factor: sp.Expr
    angle: sp.Expr
    hyperbolic: bool


class Basis:
    """``functions`` span what the given ones do. ``far`` is the other end of the data, if they have two."""

    def __init__(self, given: Sequence[sp.Expr], point: Point, far: Point | None = None) -> None:
        given = [definite(function, point) for function in given]
        self.functions, self._far, self._variables = [centred(f, point) for f in given], far, tuple(point)
        self._pairs: list[_Pair] = []
        for place, function in enumerate(given):
            for call in sp.Mul.make_args(function):
                if call.has(*point) and (found := _partner(call, function, given)):
                    self._add_pair(place, call, *found, point)

    def _add_pair(self, place: int, call: sp.Expr, other: int, rest: sp.Expr, point: Point) -> None:
        if any({place, other} & set(pair.places) for pair in self._pairs):
            return
        factor, angle, hyperbolic = centred(rest, point), from_point(call.args[0], point), isinstance(call, sp.exp)
        self._pairs.append(_Pair((place, other), factor, angle, hyperbolic))
        waves = (sp.exp(angle), sp.exp(-angle)) if hyperbolic else (sp.cos(angle), sp.sin(angle))
        self.functions[place], self.functions[other] = (factor * wave for wave in waves)

    def combination(self, weights: Sequence[sp.Expr]) -> sp.Expr:
        terms = dict(enumerate(weight * function for weight, function in zip(weights, self.functions)))
        for pair in self._pairs:
            first, second = pair.places
            if weights[first] != 0 or weights[second] != 0:
                terms[first] = pair.factor * min(self._forms(pair, weights[first], weights[second]), key=length)
                del terms[second]
        whole = sp.Add(*terms.values())
        return whole if self._pairs and len(terms) > 1 else tidy_as_written(whole, *self._variables)

    def _forms(self, pair: _Pair, first: sp.Expr, second: sp.Expr) -> Iterator[sp.Expr]:
        """The ways to write one oscillation or one pair of exponentials, best first."""
        masks, angle = Masks(), pair.angle
        even, odd = (sp.cosh, sp.sinh) if pair.hyperbolic else (sp.cos, sp.sin)
        a, b = masks.read(first), masks.read(second)
        start, slope = (a + b, a - b) if pair.hyperbolic else (a, b)
        if pair.hyperbolic and not (a and b):
            yield first * sp.exp(angle) + second * sp.exp(-angle)
            return
        # Over a long range, cosh and sinh would cancel each other's digits.
        if self._far is None or not pair.hyperbolic or masks.is_zero(start) or masks.is_zero(slope):
            yield masks.write(start) * even(angle) + masks.write(slope) * odd(angle)
        else:
            yield first * sp.exp(angle) + second * sp.exp(-angle)
        width = sp.nan if self._far is None else at_point(angle, self._far)
        if not is_finite(width):
            return
        if pair.hyperbolic:
            growth = masks.read(sp.exp(width))
            end, last_slope, gap = a * growth + b / growth, a * growth - b / growth, growth - 1 / growth
        else:
            cosine, gap = masks.read(sp.cos(width)), masks.read(sp.sin(width))
            end, last_slope = a * cosine + b * gap, b * cosine - a * gap
        rest = -from_point(angle, self._far or {})
        if masks.is_zero(last_slope) and not masks.is_zero(start):
            yield masks.write(start) * even(rest) / even(width)
        elif not masks.is_zero(gap):
            if masks.is_zero(end - start):
                yield masks.write(start) * even(sp.factor_terms(angle - width / 2)) / even(width / 2)
            yield (masks.write(start) * odd(rest) + masks.write(end) * odd(angle)) / odd(width)


def _partner(call: sp.Expr, function: sp.Expr, functions: list[sp.Expr]) -> tuple[int, sp.Expr] | None:
    """The place of the function that has the sine for this cosine, or the mirror of this exponential."""
    if isinstance(call, sp.cos) or (isinstance(call, sp.exp) and not call.args[0].could_extract_minus_sign()):
        rest = function / call
        wanted = rest * (sp.sin(call.args[0]) if isinstance(call, sp.cos) else 1 / call)
        if wanted in functions and (isinstance(call, sp.cos) or not rest.has(sp.sin, sp.cos)):
            return functions.index(wanted), rest
    return None
