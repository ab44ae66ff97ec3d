"""Logarithms of numbers: apart, so that arithmetic sees their relations, and together again for the reader."""

import sympy as sp

from ...algebra.readable import length

_LARGEST_RATIO = 10**4


def with_logarithms_apart(expr: sp.Expr) -> sp.Expr:
    """``log(12*E)`` is ``2*log(2) + log(3) + 1``."""

    def apart(call: sp.Expr) -> sp.Expr:
        number, rest = call.args[0].as_coeff_Mul(rational=True)
        if number < 0:
            return call
        primes = sp.factorrat(number, limit=100).items()
        return sp.Add(sp.expand_log(sp.log(rest)), *(power * sp.log(prime) for prime, power in primes))

    return expr.replace(lambda node: isinstance(node, sp.log) and node.is_number, apart)


def with_logarithms_together(expr: sp.Expr) -> sp.Expr:
    """``log(3)/2 - log(2)/2`` is ``log(3/2)/2``."""

    def together(total: sp.Expr) -> sp.Expr:
        multiples = total.as_coefficients_dict()
        calls = [call for call in multiples if isinstance(call, sp.log) and call.args[0].is_Rational]
        if len(calls) < 2 or not all(multiples[call].is_Rational for call in calls):
            return total
        logarithms = sp.Add(*(multiples[call] * call for call in calls))
        scale = logarithms.primitive()[0]
        if max(abs(multiples[call] / scale) for call in calls) > _LARGEST_RATIO.bit_length():
            return total
        ratio = sp.Mul(*(call.args[0] ** (multiples[call] / scale) for call in calls))
        merged = scale * sp.log(ratio) if ratio > 1 else -scale * sp.log(1 / ratio)
        return total - logarithms + merged if max(ratio.p, ratio.q) < _LARGEST_RATIO else total

    return min(expr.replace(lambda node: node.is_Add, together), expr, key=length) if expr.has(sp.log) else expr
