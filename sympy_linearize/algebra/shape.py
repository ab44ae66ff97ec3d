"""What the form of an expression shows about it on the real axis: that it has no zero, or that it is periodic.

The first rests on interval arithmetic, and for a polynomial on Descartes' rule of signs.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import reduce

import sympy as sp

from ..special.elliptic import JACOBI, WEIERSTRASS
from ..special.elliptic_values import jacobi_period, weierstrass_period
from ..special.function import context_of
from ..support.bounds import LARGEST_MULTIPLE
from .evaluation import Evaluation
from .numeric import Number, mp

Range = tuple[float, float]
"""A lower and an upper bound."""

ANYWHERE: Range = (-math.inf, math.inf)


def _exp(exponent: float) -> float:
    return math.exp(exponent) if exponent < 700 else math.inf


_RISING: dict[sp.FunctionClass, Callable[[float], float]] = {
    sp.exp: _exp, sp.atan: math.atan, sp.tanh: math.tanh, sp.erf: math.erf, sp.asinh: math.asinh,
    sp.sinh: lambda z: (_exp(z) - _exp(-z)) / 2, sp.log: lambda z: math.log(z) if z > 0 else -math.inf,
}  # fmt: skip
_BOUNDED: dict[sp.FunctionClass, Range] = {
    sp.sin: (-1, 1), sp.cos: (-1, 1), sp.cosh: (1, math.inf), sp.Abs: (0, math.inf), sp.erfc: (0, 2),
}  # fmt: skip
_PERIODS_OVER_PI = {sp.sin: 2, sp.cos: 2, sp.sec: 2, sp.csc: 2, sp.tan: 1, sp.cot: 1}


def has_no_zero(expr: sp.Expr, ranges: Mapping[sp.Symbol, Range], values: Evaluation) -> bool:
    """Whether it is seen to have none while these symbols keep to their ranges. The others have their ``values``."""
    if isinstance(expr, sp.exp) or not expr.has(*ranges):
        return True
    if expr.is_Mul or expr.is_Pow:
        return all(has_no_zero(factor, ranges, values) for factor in (expr.args if expr.is_Mul else [expr.base]))
    try:
        low, high = _range(expr, ranges, values)
    except ArithmeticError:
        return False  # It holds a complex number.
    if low > 0 or high < 0:
        return True
    if expr.is_Add and 0 in (low, high):  # All its terms may have one sign.
        signs = [_range(term, ranges, values) for term in expr.args]
        if all(low >= 0 for low, _ in signs) or all(high <= 0 for _, high in signs):
            return any(has_no_zero(term, ranges, values) for term in expr.args)
    return _by_descartes(expr, ranges, values)


def _by_descartes(expr: sp.Expr, ranges: Mapping[sp.Symbol, Range], values: Evaluation) -> bool:
    """A polynomial has no zero on a half-line if its coefficients, in the distance from the end, have one sign."""
    x, *others = (symbol for symbol in ranges if expr.has(symbol))
    if others or ranges[x] == ANYWHERE or not expr.is_polynomial(x) or (degree := _degree(expr, x)) > 30:
        return False
    end, side = (ranges[x][0], 1) if math.isfinite(ranges[x][0]) else (ranges[x][1], -1)
    first, *rest = values.at({x: [mp.mpf(end), mp.mpf(side)]}).series(expr, degree + 1)
    return bool(first) and all((coefficient / first).real >= 0 for coefficient in rest)


def _degree(polynomial: sp.Expr, x: sp.Symbol) -> int:
    """An upper bound, found without multiplying out."""
    if polynomial.is_Symbol or not polynomial.has(x):
        return int(polynomial == x)
    if polynomial.is_Pow:
        return _degree(polynomial.base, x) * int(polynomial.exp)
    return (max if polynomial.is_Add else sum)([_degree(part, x) for part in polynomial.args])


def _range(expr: sp.Expr, ranges: Mapping[sp.Symbol, Range], values: Evaluation) -> Range:
    if expr in ranges:
        return ranges[expr]  # type: ignore[index]  # Only a key gets here.
    if not expr.has(*ranges):
        return (float(values.real(expr)),) * 2
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.func in (*_RISING, *_BOUNDED, *JACOBI[:3])):
        return ANYWHERE
    parts = [_range(argument, ranges, values) for argument in expr.args]
    if expr.is_Add:
        lows, highs = zip(*parts)
        # The margin is for rounding errors, which would hide that 1 + cos(x) touches zero.
        return sum(low - 1e-13 * abs(low) for low in lows), sum(high + 1e-13 * abs(high) for high in highs)
    if expr.is_Mul:
        return reduce(_product, parts)
    if expr.is_Pow:
        return _power(*parts)
    if expr.func in JACOBI:
        m = parts[1][1]
        is_dn = expr.func is JACOBI[2] and m < 1
        return (min(1, math.sqrt(1 - m)), max(1, math.sqrt(1 - m))) if is_dn else (-1, 1)
    return _BOUNDED.get(expr.func) or (_RISING[expr.func](parts[0][0]), _RISING[expr.func](parts[0][1]))


def _product(first: Range, second: Range) -> Range:
    corners = [a * b if a and b else 0 for a in first for b in second]
    return min(corners), max(corners)


def _power(base: Range, exponent: Range) -> Range:
    (low, high), power = base, exponent[0]
    is_even = exponent[0] == exponent[1] and power % 2 == 0
    if low < 0 and not is_even:
        return ANYWHERE
    sizes = max(low, -high, 0), max(-low, high)
    logarithms = _product((_RISING[sp.log](sizes[0]), _RISING[sp.log](sizes[1])), exponent)
    return _exp(logarithms[0]), _exp(logarithms[1])


def period(expr: sp.Basic, x: sp.Symbol, values: Evaluation) -> Number | None:
    """A period in ``x``, if its form shows one. It is 0 if the expression lacks ``x``."""
    try:
        periods = list(_periods(expr, x, values))
    except ArithmeticError:
        return None  # A frequency is complex.
    if not all(mp.isfinite(one) for one in periods):
        return None
    longest, times = max(periods, default=mp.zero), 1
    for ratio in (longest / one for one in periods):
        fraction = Fraction(float(ratio)).limit_denominator(LARGEST_MULTIPLE)
        if abs(float(ratio) - fraction) > 1e-13 * fraction:
            return None
        times = math.lcm(times, fraction.denominator)
    return longest * times


def _periods(expr: sp.Basic, x: sp.Symbol, values: Evaluation) -> Iterator[Number]:
    """That of each periodic function of a multiple of ``x``, and infinity for an ``x`` that stands elsewhere."""
    if expr == x:
        yield mp.inf
    elif expr.func in (*_PERIODS_OVER_PI, *JACOBI[:3], *WEIERSTRASS) and _is_linear(expr, x):
        rate, *parameters = map(values.real, (expr.args[0].diff(x), *expr.args[1:]))
        if parameters:
            context, formula = context_of(100), jacobi_period if expr.func in JACOBI else weierstrass_period
            yield mp.convert(formula(context, *map(context.convert, parameters))) / abs(rate)
        else:
            yield _PERIODS_OVER_PI[expr.func] * mp.pi / abs(rate)
    elif isinstance(expr, sp.Integral) and x in expr.free_symbols:
        yield mp.inf
    else:
        for argument in expr.args:
            yield from _periods(argument, x, values)


def _is_linear(call: sp.Basic, x: sp.Symbol) -> bool:
    angle, *parameters = call.args
    return bool(angle.is_polynomial(x)) and _degree(angle, x) == 1 and not sp.Tuple(*parameters).has(x)
