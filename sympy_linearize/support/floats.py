"""The rational number that a decimal in a user's expression stands for."""

from typing import TypeVar

import sympy as sp

Formula = TypeVar("Formula", bound=sp.Basic)


def exact(expr: Formula) -> Formula:
    """The expression with each decimal as the rational number that it prints as: 0.3 is 3/10."""
    decimals = expr.atoms(sp.Float)
    return expr.xreplace({number: _rational(number) for number in decimals}) if decimals else expr


def _rational(number: sp.Expr) -> sp.Expr:
    written = sp.Rational(str(number))
    # 1/3 typed in Python arrives as 0.333333333333333.
    simple = written.limit_denominator(1000)
    return simple if abs(simple - written) <= abs(written) / 10**14 and number._prec <= 53 else written
