"""Checks on a user's expression, made before any of it is multiplied out."""

from fractions import Fraction
from math import comb, prod

import sympy as sp

from ..support.budget import current_limits, refuse, spend
from ..support.errors import InputError, InputTypeError
from .expressions import INFINITE

EquationLike = sp.Expr | sp.Eq
"""An equation, or an expression that is zero."""


def as_expression(eq: EquationLike) -> sp.Expr:
    """The expression that an equation says is zero, once it is known to be within the limits."""
    if isinstance(eq, bool | sp.logic.boolalg.BooleanAtom):
        raise InputError(f"the equation is just {eq}; write it with Eq(lhs, rhs), not with ==")
    sides = eq.args if isinstance(eq, sp.Equality) else (sp.sympify(eq) if isinstance(eq, int | float) else eq,)
    if not all(isinstance(side, sp.Expr) and not side.is_Matrix for side in sides):
        raise InputTypeError(f"the equation must be a SymPy expression or an Eq, not {type(eq).__name__}")
    for side in sides:
        check_size(side)
    expr = sides[0] - sp.Add(*sides[1:])
    for value in INFINITE:
        if expr.has(value):
            raise InputError(f"the equation contains {value}")
    if expr.has(sp.Order):
        raise InputError("the equation contains an order term O(...)")
    return expr


def check_digits(digits: float) -> None:
    if digits > current_limits().digits:
        raise refuse("the length of a number", "digits")


def checked_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """A power in a user's text. It is checked before it is evaluated, as 9^9^9^9 never would be."""
    numbers = [*base.atoms(sp.Rational), sp.S.One]
    digits = max(max(abs(n.p), n.q).bit_length() - 1 for n in numbers) * 0.301
    if exponent.is_Rational and digits and not base.is_Add:
        check_digits(abs(exponent) * digits)
    if base.is_number and exponent.is_number and not sp.Tuple(base, exponent).has(*INFINITE) and base != 0:
        check_growth(exponent * sp.log(base.evalf(5)))
    check_size(sp.Pow(base, exponent, evaluate=False))
    return base**exponent


def check_growth(logarithm: sp.Expr) -> None:
    """Refuse a number such as ``exp(exp(99))``, whose sine SymPy would try to evaluate even to print it."""
    size = abs(logarithm.evalf(5)) if logarithm.is_number else sp.S.Zero
    if size.is_Float:
        check_digits(size / 2.303)


def spend_on_primes(number: Fraction) -> None:
    """Before SymPy factors a number or takes its root: its test for a prime is one step, cubic in the digits."""
    spend(max(abs(number.numerator), number.denominator).bit_length() ** 3 / 1e6)


def check_size(expr: sp.Expr) -> None:
    """Refuse an expression that is too deep, or too large when multiplied out."""
    limits = current_limits()
    known: dict[int, tuple[int, int]] = {}

    def measure(node: sp.Expr, depth: int) -> tuple[int, int]:
        """Upper bounds on the number of terms and on the degree."""
        if depth > limits.depth:
            raise refuse("the nesting of the equation", "depth")
        if node.is_Rational:
            check_digits(max(abs(node.p), node.q).bit_length() * 0.301)
            return 1, 0
        if node.is_Float:
            check_digits(abs(node._mpf_[2] + node._mpf_[3]) * 0.301)
        if id(node) not in known:
            known[id(node)] = combine(node, [measure(argument, depth + 1) for argument in node.args])
        return known[id(node)]

    def combine(node: sp.Expr, parts: list[tuple[int, int]]) -> tuple[int, int]:
        terms, degree = 1, 1
        if node.is_Add:
            terms, degree = sum(t for t, _ in parts), max(d for _, d in parts)
        elif node.is_Mul:
            terms, degree = prod(t for t, _ in parts), sum(d for _, d in parts)
        elif node.is_Pow:
            number = node.exp.as_coeff_Add()[0]
            power = int(abs(number)) if number.is_finite else 1
            degree = parts[0][1] * max(power, 1)
            if max(power, degree) > limits.degree:
                raise refuse("the degree of a power", "degree")
            terms = comb(parts[0][0] + power - 1, power)
        elif isinstance(node, sp.Derivative):
            if not node.derivative_count.is_Integer:
                raise InputError(f"the order of {node} is not a number")
            if node.derivative_count > limits.order:
                raise refuse(f"the order {node.derivative_count}", "order")
        if terms > limits.terms:
            # Like terms are counted apart above; the number of monomials is another bound.
            generators = len(node.atoms(sp.Symbol, sp.Function, sp.Derivative))
            terms = min(terms, comb(degree + generators, generators))
            if terms > limits.terms:
                raise refuse("the number of terms", "terms")
        return terms, degree

    measure(expr, 0)


def as_count(value: object, name: str, work: str) -> int:
    """A user's whole number, within the limit ``degree``. ``work`` says what it asks for, with ``{}`` for itself."""
    if isinstance(value, bool) or not isinstance(value, int | sp.Integer):
        raise InputTypeError(f"{name} must be a whole number, not {value!r}")
    if value > current_limits().degree:
        raise refuse(work.format(value), "degree")
    return int(value)
