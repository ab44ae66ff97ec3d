"""Real zeros as numbers, where they have no formula or a long one."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from operator import itemgetter

import sympy as sp

from ....algebra.evaluation import Evaluation
from ....algebra.numeric import Number, mp
from ....algebra.taylor import padded
from ....support.bounds import MOST_NUMERICAL_ROOTS, NEWTON_STEPS
from ....support.budget import spend

Sample = tuple[Number, Number]
"""A point and the value there, which is ``nan`` if there is no real one."""

_ELEMENTARY = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.cot, sp.asin, sp.atan, sp.asinh)


def _grid(equation: sp.Expr, symbol: sp.Symbol) -> list[Number]:
    """From 1e-4 to 6000 in size, or coarser and up to 20 where each value is dear."""
    calls = (call for call in equation.atoms(sp.Function, sp.Integral) if call.has(symbol))
    steps = range(-70, 70) if all(isinstance(call, _ELEMENTARY) for call in calls) else range(-24, 25, 2)
    return sorted(mp.mpf(sign * math.exp((step + 0.37) / 8)) for step in steps for sign in (1, -1))


def _refined(function: Callable[[Number], Number], first: Sample, second: Sample, accuracy: Number) -> Number:
    """Where the sign changes between two samples, by the Illinois rule with some bisection.

    mpmath's rules do not bisect, and stall where the function is steep or the zero is multiple.
    """
    (low, below), (high, above) = first, second
    for step in range(10 * NEWTON_STEPS):
        is_wide = abs(high - low) > 1e-3 * abs(high) and step % 2
        point = (low + high) / 2 if is_wide else high - above * (high - low) / (above - below)
        value = function(point)
        if not abs(value) > 0 or abs(point - high) <= accuracy * (abs(point) + accuracy):
            break
        low, below = (high, above) if value * above < 0 else (low, below / 2)
        high, above = point, value
    return point if abs(point) > accuracy else mp.zero


def _with_edges(function: Callable[[Number], Number], samples: list[Sample]) -> list[Sample]:
    """More samples towards where the function stops being real, as a zero may lie just before that."""
    more = []
    for first, second in (pair for pair in pairwise(samples) if mp.isnan(pair[0][1]) != mp.isnan(pair[1][1])):
        inside, outside = (second[0], first[0]) if mp.isnan(first[1]) else (first[0], second[0])
        for _ in range(NEWTON_STEPS // 3):
            middle = (inside + outside) / 2
            more.append((middle, function(middle)))
            inside, outside = (inside, middle) if mp.isnan(more[-1][1]) else (middle, outside)
    return sorted([*samples, *more], key=itemgetter(0))


def polynomial_zeros(coefficients: Sequence[Number]) -> list[Number]:
    """All the real ones, lowest coefficient first. Those of the derivative separate them, or are multiple ones."""
    if len(coefficients) < 2:
        return []

    def height(point: Number) -> Number:
        spend(5 * len(coefficients))
        terms = [coefficient * point**k for k, coefficient in enumerate(coefficients)]
        return value if abs(value := mp.fsum(terms)) > max(map(abs, terms)) * 1e-110 else mp.zero

    degree = len(coefficients) - 1
    bound = 1 + 2 * max(mp.root(abs(c / coefficients[-1]), degree - k) for k, c in enumerate(coefficients[:-1]))
    turns = polynomial_zeros([k * coefficient for k, coefficient in enumerate(coefficients)][1:])
    samples = [(point, height(point)) for point in (-bound, *turns, bound)]
    simple = [_refined(height, a, b, mp.mpf(10) ** -115) for a, b in pairwise(samples) if a[1] * b[1] < 0]
    return sorted([*simple, *(point for point, value in samples if not value)])


def scanned_zeros(equation: sp.Expr, symbol: sp.Symbol) -> list[Number]:
    """The zeros nearest to 0 that a grid shows. Logarithms and powers are those of absolute values."""
    real = equation.replace(sp.log, lambda inner: sp.log(sp.Abs(inner, evaluate=False))).replace(
        lambda node: node.is_Pow and not node.exp.is_Integer and node.base.has(symbol),
        lambda node: sp.Pow(sp.Abs(node.base, evaluate=False), node.exp, evaluate=False),
    )
    evaluation = Evaluation()

    def height(point: Number, order: int = 0) -> Number:
        try:
            value = padded(evaluation.at({symbol: [point, mp.one]}).series(real, order + 1), order + 1)[order]
        except ArithmeticError:
            return mp.nan
        return value.real if evaluation.is_real(value) else mp.nan

    samples, zeros = [(point, height(point)) for point in _grid(equation, symbol)], []
    samples, accuracy = _with_edges(height, samples), evaluation.tolerance**2
    for (low, before), (_, value), (high, after) in list(zip(samples, samples[1:], samples[2:])):
        # A dip may hide two zeros, or a double one.
        if before * value > value**2 and after * value > value**2 and abs(low) < 50:
            ends = [(end, height(end, 1)) for end in (low, high)]
            bottom = (
                _refined(partial(height, order=1), ends[0], ends[1], accuracy) if ends[0][1] * ends[1][1] < 0 else low
            )
            if abs(depth := height(bottom)) < evaluation.tolerance * abs(before):
                zeros.append(bottom)
            elif depth * value < 0:
                samples.append((bottom, depth))
    brackets = [(a, b) for a, b in pairwise(sorted(samples, key=itemgetter(0))) if a[1] * b[1] < 0]
    for first, second in sorted(brackets, key=lambda pair: abs(pair[0][0]))[: 2 * MOST_NUMERICAL_ROOTS]:
        zero = _refined(height, first, second, accuracy)
        # The sign changes at a pole too.
        zeros += [zero] if abs(height(zero)) < evaluation.tolerance * abs(first[1] - second[1]) else []
    return sorted(zeros, key=abs)[:MOST_NUMERICAL_ROOTS]
