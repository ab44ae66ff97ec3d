"""Decimals in answers. The work is exact, and the rounding comes last."""

import sympy as sp

from ..algebra.evaluation import Evaluation
from ..algebra.numeric import float_digits, mp, to_sympy
from ..bounds import LONGEST_FRACTION, LONGEST_INDEX


def digits_of(*exprs: sp.Basic) -> int | None:
    """The precision of the decimals in a problem, at least the usual one; ``None`` if it has none."""
    return max((max(15, float_digits(number)) for expr in exprs for number in expr.atoms(sp.Float)), default=None)


def has_long_fractions(expr: sp.Basic) -> bool:
    return any(max(abs(number.p), number.q) > LONGEST_FRACTION for number in expr.atoms(sp.Rational))


def with_decimal_exponents(expr: sp.Expr) -> sp.Expr:
    """SymPy writes ``12**(13333/10000)`` with integers of thousands of digits, so such an exponent is a long decimal."""
    return expr.replace(
        lambda node: node.is_Pow and node.exp.is_Rational and node.exp.q > LONGEST_INDEX,
        lambda node: node.base ** to_sympy(mp.mpf(node.exp.p) / node.exp.q),
    )


def rounded(expr: sp.Expr, digits: int) -> sp.Expr:
    """Each constant as one decimal. Whole numbers and the indices of roots stay as they are."""
    evaluation = Evaluation()

    def number(constant: sp.Expr) -> sp.Expr:
        if constant.is_Integer and not has_long_fractions(constant):
            return constant
        value = evaluation.value(constant)
        parts = (value.real, 0 if evaluation.is_real(value) else value.imag)
        real, imaginary = (sp.Float(to_sympy(mp.mpf(part)), digits) if part else 0 for part in parts)
        return real + sp.I * imaginary

    def visit(node: sp.Expr) -> sp.Expr:
        if isinstance(node, sp.Expr) and node.is_number and node is not sp.nan:
            return number(node)
        if not node.args or isinstance(node, sp.Derivative | sp.Subs):
            return node
        if node.is_Pow and node.exp.is_Rational and node.exp.q <= 12:
            base = visit(node.base)
            return sp.Pow(base, node.exp, evaluate=node.exp.is_Integer or not base.is_Add)
        if node.is_Add or node.is_Mul:
            constant = node.func(*(arg for arg in node.args if arg.is_number))
            return node.func(number(constant), *(visit(arg) for arg in node.args if not arg.is_number))
        return node.func(*map(visit, node.args))

    return visit(expr)
