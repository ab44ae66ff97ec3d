"""A basis of functions, centred at a point of the data.

With ``sin(x - 50)`` and ``exp(x - 800)`` in it, the weights are plain numbers, and the answer is short and stable.
"""

from collections.abc import Sequence

import sympy as sp

from ...algebra.expressions import Point, at_point, definite, free_dummies
from ...algebra.masks import tidy_as_written
from ..values import is_finite, sign_at
from .branches import real_at
from .pair import Pair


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
    if not point:
        return expr  # All the data are at infinity.
    factors = []
    for factor in sp.Mul.make_args(real_at(expr, point)):
        base, exponent = factor.as_base_exp()
        if isinstance(factor, sp.exp):
            factor = sp.exp(from_point(exponent, point))
        elif not exponent.is_Integer and not exponent.has(*point) and sign_at(base, point):
            value = at_point(base, point)
            plain = (value**exponent).is_Rational or (base.is_Add and (2 * exponent).is_Integer and value.is_number)
            factor = factor if plain or free_dummies(value) else (base / value) ** exponent
        factors.append(factor)
    return sp.Mul(*factors)


class Basis:
    """``functions`` span what the given ones do. ``far`` is the other end of the data, if they have two."""

    def __init__(self, given: Sequence[sp.Expr], point: Point, far: Point | None = None) -> None:
        given = [definite(function, point) for function in given]
        self.functions, self._variables = [centred(function, point) for function in given], tuple(point)
        self._pairs: dict[tuple[int, int], tuple[sp.Expr, Pair]] = {}
        for place, function in enumerate(given):
            for call in (factor for factor in sp.Mul.make_args(function) if factor.has(*point)):
                if (found := _partner(call, function, given)) and not any(
                    {place, found[0]} & {*p} for p in self._pairs
                ):
                    angle = from_point(call.args[0], point)
                    ends = (-from_point(angle, far), at_point(angle, far)) if far else (sp.nan, sp.nan)
                    pair = Pair(angle, isinstance(call, sp.exp), *ends)
                    self._pairs[place, found[0]] = centred(found[1], point), pair
        for (first, second), (factor, pair) in self._pairs.items():
            self.functions[first], self.functions[second] = (factor * function for function in pair.functions)

    def combination(self, weights: Sequence[sp.Expr]) -> sp.Expr:
        terms = dict(enumerate(weight * function for weight, function in zip(weights, self.functions)))
        for (first, second), (factor, pair) in self._pairs.items():
            terms[first] = factor * pair.combination(weights[first], weights[second])
            del terms[second]
        whole = sp.Add(*terms.values())
        return whole if self._pairs and len(terms) > 1 else tidy_as_written(whole, *self._variables)


def _partner(call: sp.Expr, function: sp.Expr, functions: list[sp.Expr]) -> tuple[int, sp.Expr] | None:
    """The place of the function that has the sine for this cosine, or the mirror of this exponential."""
    if isinstance(call, sp.cos) or (isinstance(call, sp.exp) and not call.args[0].could_extract_minus_sign()):
        rest = function / call
        wanted = rest * (sp.sin(call.args[0]) if isinstance(call, sp.cos) else 1 / call)
        if wanted in functions and (isinstance(call, sp.cos) or not rest.has(sp.sin, sp.cos)):
            return functions.index(wanted), rest
    return None
