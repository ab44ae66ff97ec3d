"""Roots and logarithms in a solution with data, written as the real functions that they are."""

from dataclasses import replace
from functools import partial

import sympy as sp

from ..algebra.evaluation import Evaluation
from ..algebra.expressions import exponential
from ..algebra.field import Field
from ..algebra.masks import Masks
from ..algebra.numeric import generic_number, mp
from ..algebra.readable import length, readable
from ..bounds import LONGEST_TO_TIDY, ROOT_WORK
from ..budget import attempt
from ..errors import UndecidedError
from .solution import Solution
from .values import sign_at


def _is_root(x: sp.Symbol, node: sp.Expr) -> bool:
    return bool(node.is_Pow and not node.exp.is_Integer and node.base.has(x) and not node.exp.has(x))


def with_exponentials_outside(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """``exp(3*x)**(2/3)`` is ``exp(2*x)``, and ``log(2*exp(x))`` is ``x + log(2)``."""

    def opened(node: sp.Expr) -> sp.Expr:
        inner = node.args[0]
        factors = sp.Mul.make_args(sp.factor_terms(inner) if inner.is_Add and inner.has(sp.exp) else inner)
        growth = [f for f in factors if isinstance(f, sp.exp) and f.has(x) and not f.has(sp.I)]
        if not growth:
            return node
        exponent, rest = sp.Add(*(f.args[0] for f in growth)), sp.Mul(*(f for f in factors if f not in growth))
        return sp.exp(exponent * node.exp) * rest**node.exp if node.is_Pow else exponent + sp.log(rest)

    outside = expr.replace(lambda node: _is_root(x, node) or isinstance(node, sp.log), opened)
    return min(outside, outside.replace(sp.exp, exponential), key=length)


def with_moderate_logarithms(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """A factor that may leave the range of floats comes out of a logarithm."""

    def scaled(call: sp.Expr) -> sp.Expr:
        terms = sp.Add.make_args(call.args[0])
        scale = terms[0].as_independent(x, as_Add=False)[0]
        if not scale.is_number or sign_at(scale, {}) not in (1, -1) or not call.has(x):
            return call
        scale *= sign_at(scale, {})
        is_extreme = abs(mp.log(Evaluation().real(scale))) > 20 and not scale.is_Rational
        return (
            sp.log(scale) + sp.log(sp.Add(*(t / scale for t in terms)))
            if is_extreme or (scale.is_Float and len(terms) == 1)
            else call
        )

    return expr.replace(lambda node: isinstance(node, sp.log), scaled)


def with_roots_drawn(expr: sp.Expr, x: sp.Symbol, near: sp.Expr) -> sp.Expr:
    """The root of a perfect power as the smooth function that it is near a point: ``1 - x`` for ``sqrt((x - 1)**2)``."""

    def drawn(root: sp.Expr) -> sp.Expr:
        masks, field = Masks(x), Field()
        hidden = masks.hide(root)
        values = Evaluation()
        for symbol, value in {x: near, **masks.hidden}.items():
            field.read(symbol).kernel.value = values.value(value) + (generic_number("x") / 10**6 if symbol == x else 0)
        field.prepare(hidden)
        element = field.read(hidden)
        if any(kernel.kind == "root" for kernel in element.kernels_in(field.read(x))):
            return root
        return masks.restore(readable(element))

    def tried(root: sp.Expr) -> sp.Expr:
        plain = root.exp.is_Rational and length(root) < LONGEST_TO_TIDY and not root.has(sp.CRootOf, sp.Integral)
        if not plain or not _may_be_a_power(root.base, x):
            return root
        try:
            return attempt("drawing a root", ROOT_WORK, partial(drawn, root)) or root
        except (UndecidedError, ArithmeticError):
            return root  # It is right as it stands.

    return expr.replace(partial(_is_root, x), tried)


def _may_be_a_power(radicand: sp.Expr, x: sp.Symbol) -> bool:
    if radicand.has(sp.sin, sp.cos, sp.sinh, sp.cosh):
        return len(radicand.atoms(sp.Function)) < 4
    masks = Masks(moving=(x,))
    return any(abs(power) > 1 and factor.used for factor, power in masks.read(radicand).factor()[1])


def with_real_odd_roots(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Odd roots that stay real where their radicands turn negative."""
    return expr.replace(
        lambda node: _is_root(x, node) and node.exp.is_Rational and node.exp.q % 2 == 1,
        lambda root: sp.sign(root.base) ** (root.exp.p % 2) * sp.Abs(root.base) ** root.exp,
    )


def polished(solution: Solution) -> Solution:
    """With ``Abs(a)`` for ``a*sign(a)``."""

    def shorter(product: sp.Expr) -> sp.Expr:
        signs = (factor for factor in product.atoms(sp.sign) if factor in product.args or 1 / factor in product.args)
        return min(product, product.xreplace({s: sp.Abs(s.args[0]) / s.args[0] for s in signs}), key=length)

    if not sp.Tuple(*solution.sides).has(sp.sign):
        return solution
    left, right = (side.replace(lambda node: node.is_Mul, shorter) for side in solution.sides)
    return replace(solution, sides=(left, right))
