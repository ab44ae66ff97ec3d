"""Decimals in answers. The work is exact, and the rounding comes last."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import sympy as sp
from sympy.functions.special.hyper import TupleArg
from sympy.functions.special.mathieu_functions import MathieuBase

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import is_numerical
from ...algebra.numeric import float_digits, mp, to_sympy
from ...algebra.taylor import Series
from ...jets.problem import Problem
from ...support.bounds import LARGEST_GROWTH, LONGEST_INDEX
from ..solution import Exprs, Solution

# Heuristic. A larger numerator or denominator that comes from decimals is written as a decimal.
LONGEST_FRACTION = 10**6


def digits_of(*exprs: sp.Basic) -> int | None:
    """The precision of the decimals in a problem, at least the usual one; ``None`` if it has none."""
    return max((max(15, float_digits(number)) for expr in exprs for number in expr.atoms(sp.Float)), default=None)


def has_long_fractions(expr: sp.Basic) -> bool:
    return any(max(abs(number.p), number.q) > LONGEST_FRACTION for number in expr.atoms(sp.Rational))


def with_decimal_exponents(expr: sp.Expr) -> sp.Expr:
    """SymPy would write ``12**(13333/10000)`` with integers of thousands of digits."""
    return expr.replace(
        lambda node: node.is_Pow and node.exp.is_Rational and node.exp.q > LONGEST_INDEX,
        lambda node: node.base ** to_sympy(mp.mpf(node.exp.p) / node.exp.q),
    )


def rounded(expr: sp.Expr, digits: int) -> sp.Expr:
    """Each constant as one decimal. Whole numbers, indices of roots and hypergeometric parameters stay."""
    evaluation = Evaluation()

    def number(constant: sp.Expr) -> sp.Expr:
        if constant.is_Integer and not has_long_fractions(constant):
            return constant
        value = evaluation.value(constant)
        if abs(abs(value.real) - 1) + abs(value.imag) < 1e-25:
            return sp.Integer(int(mp.sign(value.real)))
        parts = (value.real, 0 if evaluation.is_real(value) else value.imag)
        real, imaginary = (sp.Float(to_sympy(mp.mpf(part)), digits) if part else 0 for part in parts)
        return real + sp.I * imaginary

    def visit(node: sp.Expr) -> sp.Expr:
        if isinstance(node, sp.Expr) and _is_a_number(node) and node is not sp.nan:
            return number(node)
        if (
            not node.args
            or isinstance(node, sp.Derivative | sp.Subs)
            or (isinstance(node, TupleArg) and not node.has(sp.Float))
        ):
            return node
        if isinstance(node, sp.Heaviside):
            return sp.Heaviside(visit(node.args[0]), *node.args[1:])
        if node.is_Pow and node.exp.is_Rational and node.exp.q <= 12:
            base = visit(node.base)
            return sp.Pow(base, node.exp, evaluate=node.exp.is_Integer or not base.is_Add)
        if node.is_Add or node.is_Mul:
            constant = node.func(*(arg for arg in node.args if _is_a_number(arg)))
            found = node.func(number(constant), *(visit(arg) for arg in node.args if not _is_a_number(arg)))
            return _with_moderate_factor(found, digits) if found.is_Mul else found
        if isinstance(node, sp.exp):
            return _with_moderate_factor(sp.exp(visit(node.args[0])), digits)
        return node.func(*map(visit, node.args))

    return visit(expr)


def _is_a_number(expr: sp.Expr) -> bool:
    """SymPy does not say how Mathieu's functions are scaled, so their values must stay as they are written."""
    return is_numerical(expr) and not expr.has(MathieuBase)


def _with_moderate_factor(product: sp.Expr, digits: int) -> sp.Expr:
    """SymPy takes a decimal out of an exponent. It goes into a sum beside it, or back if it would overflow."""
    factor, rest = product.as_coeff_Mul()
    if not factor.is_Float:
        return product
    parts = sp.Mul.make_args(rest)
    growth, terms = (next((part for part in parts if isinstance(part, kind)), None) for kind in (sp.exp, sp.Add))
    if growth is not None and abs(size := int(sp.log(abs(factor)))) > LARGEST_GROWTH:
        factor = sp.Float(factor * sp.exp(-size).evalf(digits + 5), digits)
        parts = tuple(sp.exp(growth.args[0] + size) if part is growth else part for part in parts)
    if growth is None or terms is None:
        return factor * sp.Mul(*parts)
    return sp.Mul(*(part for part in parts if part is not terms)) * sp.Add(*(factor * term for term in terms.args))


def with_due_decimals(solution: Solution, problem: Problem) -> Solution:
    """Decimals in a problem with data give decimals. A general solution stays exact while its fractions are short."""
    digits, whole, data = digits_of(problem.written), sp.Tuple(*solution.sides), problem.data
    if whole.has(sp.Float) or (data and _is_unwieldy(whole)) or (digits and (data or has_long_fractions(whole))):
        return in_decimals(solution, digits or 15, data.points)
    return solution


def _is_unwieldy(formulas: sp.Tuple) -> bool:
    """Whether they hold numbers that make a formula long, and that ``lambdify`` does not know with mpmath."""
    return any(number.is_number for number in formulas.atoms(sp.CRootOf, sp.airyaiprime, sp.airybiprime))


def in_decimals(solution: Solution, digits: int, points: Iterable[sp.Expr]) -> Solution:
    """The solution rounded to so many digits, or to more if the terms of an explicit one cancel at these points."""
    x, exact = solution.space.plane[0], Evaluation()
    places = [{x: [exact.value(point)]} for point in points if solution.is_explicit and not point.is_infinite]

    def agree(function: sp.Expr, rounded_function: sp.Expr, place: dict[sp.Symbol, Series]) -> bool:
        try:
            value, other = (Evaluation().at(place).value(f) for f in (function, rounded_function))
        except ArithmeticError:
            return True  # There is nothing to compare at a singular point.
        return bool(abs(value - other) <= 1e-7 * (1 + abs(value)))

    def is_faithful(sides: Exprs) -> bool:
        return all(agree(old, new, place) for old, new in zip(solution.sides[1::2], sides[1::2]) for place in places)

    forms = (tuple(rounded(side, n) for side in solution.sides) for n in (digits, 2 * digits, 4 * digits))
    usual = next(forms)
    return replace(solution, sides=next(filter(is_faithful, chain([usual], forms)), usual))
