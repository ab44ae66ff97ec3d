"""Products and signs, arranged as a textbook would."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from ...algebra.expressions import merged_product
from ...algebra.readable import length
from ...support.bounds import LONGEST_TO_TIDY
from ..solution import Sides, Solution
from .absorption import absorb
from .natural_constants import variables_of


def with_common_factors(solution: Solution) -> Solution:
    """With ``C1*(t - sin(t))`` for ``C1*t - C1*sin(t)``, and ``log(a/b)`` for ``-log(b/a)``."""
    variables = variables_of(solution)

    def grouped(terms: Sequence[sp.Expr]) -> sp.Expr:
        groups: dict[sp.Expr, sp.Expr] = {}
        for term in terms:
            factor = term.as_independent(*variables, as_Add=False)[0].as_coeff_Mul()[1]
            groups[factor] = groups.get(factor, 0) + term / factor
        products = (sp.Mul(factor, sp.factor_terms(rest)) if factor != 1 else rest for factor, rest in groups.items())
        return min(sp.Add(*products), sp.Add(*terms), key=length)

    def upright(side: sp.Expr) -> sp.Expr:
        return sp.log(1 / (-side).args[0]) if isinstance(-side, sp.log) and (-side).args[0].is_Mul else side

    solution = replace(solution, sides=_with_signs_outside(solution))
    first, second = (grouped(sp.Add.make_args(side)) if solution.parameter else side for side in solution.sides)
    is_short = solution.is_explicit and length(second) < LONGEST_TO_TIDY
    return replace(solution, sides=(first, _by_products(upright(second)) if is_short else upright(second)))


def _with_signs_outside(solution: Solution) -> Sides:
    """No integrand starts with a minus, and nor does the left side."""
    sides = sp.Tuple(*solution.sides)
    negative = (one for one in sides.atoms(sp.Integral) if one.function.as_coeff_Mul()[0] < 0)
    left, right = sides.xreplace({one: -sp.Integral(-one.function, *one.limits) for one in negative})
    if solution.parameter is None and isinstance(-left, sp.Integral):
        own = [c for c in solution.constants if not left.has(c)]
        return -left, absorb(-right, own, variables_of(solution))
    return left, right


def _by_products(expr: sp.Expr) -> sp.Expr:
    if isinstance(expr, sp.log):
        return sp.log(_by_products(expr.args[0]))
    return sp.Add(*(min(_as_one_product(term), term, key=length) for term in sp.Add.make_args(expr)))


def _as_one_product(term: sp.Expr) -> sp.Expr:
    """With one power of each base, and the number and the sign of a denominator in front."""
    factors = []
    for base, exponent in (factor.as_base_exp() for factor in sp.Mul.make_args(merged_product([term]))):
        if base.is_Add and exponent.is_Integer and exponent < 0:
            number, base = base.primitive()
            sign = -1 if term.could_extract_minus_sign() and exponent.is_odd and (-base).as_coeff_Add()[0] < 0 else 1
            factors += [(sign * number) ** exponent, (sign * base) ** exponent]
        else:
            factors.append(base ** (exponent if exponent.is_Atom else min(exponent, sp.factor(exponent), key=length)))
    return sp.Mul(*factors)
