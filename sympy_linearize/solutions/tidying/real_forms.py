"""Roots and logarithms in a solution with data, written as the real functions that they are."""

from dataclasses import replace
from functools import partial

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import exponential, merged_product
from ...algebra.field import Field
from ...algebra.masks import Masks, tidy_as_written
from ...algebra.numeric import mp
from ...algebra.readable import length, readable
from ...support.bounds import LARGEST_GROWTH, LONGEST_TO_TIDY
from ...support.budget import attempt
from ...support.errors import UndecidedError
from ..solution import Solution
from ..values import sign_at

# Heuristic, in units of work. Looking for a perfect power under a root, which is rare.
ROOT_WORK = 2e4


def _is_root(x: sp.Symbol, node: sp.Expr) -> bool:
    return bool(node.is_Pow and not node.exp.is_Integer and node.base.has(x) and not node.exp.has(x))


def with_exponentials_outside(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """``exp(3*x)**(2/3)`` is ``exp(2*x)``, and ``log(2*exp(x))`` is ``x + log(2)``."""

    def opened(node: sp.Expr) -> sp.Expr:
        inner = node.args[0]
        is_common = inner.is_Add and len({call for call in inner.atoms(sp.exp) if call.has(x)}) == 1
        factors = sp.Mul.make_args(sp.factor_terms(inner) if is_common else inner)
        growth = [f for f in factors if isinstance(f, sp.exp) and f.has(x) and not f.has(sp.I)]
        if not growth:
            return node
        exponent, rest = sp.Add(*(f.args[0] for f in growth)), sp.Mul(*(f for f in factors if f not in growth))
        return sp.exp(exponent * node.exp) * rest**node.exp if node.is_Pow else exponent + sp.log(rest)

    outside = expr.replace(lambda node: _is_root(x, node) or isinstance(node, sp.log), opened)
    if outside.has(sp.Float) or length(outside) > LONGEST_TO_TIDY:
        return outside
    return min(outside, outside.replace(sp.exp, exponential), key=length)


def with_moderate_logarithms(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """A factor that may leave the range of floats comes out of a logarithm."""

    def scaled(call: sp.Expr) -> sp.Expr:
        terms = sp.Add.make_args(call.args[0])
        weights = [term.as_independent(x, as_Add=False)[0] for term in terms]
        if not call.has(x) or not all(w.is_number and sign_at(w, {}) for w in weights):
            return call
        size, scale = max(((abs(Evaluation().real(w)), w) for w in weights), key=lambda pair: pair[0])
        if abs(mp.log(size)) < LARGEST_GROWTH or scale.is_Rational:
            return call
        scale *= sign_at(scale, {}) or 1
        return min(-sp.log(1 / scale), sp.log(scale), key=length) + sp.log(sp.Add(*(term / scale for term in terms)))

    return expr.replace(lambda node: isinstance(node, sp.log), scaled)


def with_plain_growth(expr: sp.Expr) -> sp.Expr:
    """``exp(-2)*exp(2*x)`` is ``exp(2*x - 2)``, and ``1/(2/3)**x`` is ``(3/2)**x``."""

    def is_inverted(node: sp.Expr) -> bool:
        return bool(node.is_Pow and node.base.is_Rational and node.base.q > 1 and node.exp.could_extract_minus_sign())

    upright = expr.replace(is_inverted, lambda power: (1 / power.base) ** -power.exp if power.base > 0 else power)
    return min(upright, merged_product([upright]), key=length)


def with_plain_radicands(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """An irrational factor comes out of a root, if that is shorter: it may cancel one that stands before it."""
    roots = (power for power in expr.atoms(sp.Pow) if _is_root(x, power) and power.base.free_symbols == {x})
    return min(expr, expr.xreplace({root: sp.factor_terms(root.base) ** root.exp for root in roots}), key=length)


def with_roots_drawn(expr: sp.Expr, x: sp.Symbol, near: sp.Expr) -> sp.Expr:
    """The root of a perfect power as the function that it is near a point: ``1 - x`` for ``sqrt((x - 1)**2)``."""

    def drawn(root: sp.Expr) -> sp.Expr:
        if not root.exp.is_Rational or not _may_be_a_power(root.base, x):
            return root
        found = _canonical(root, x, near)
        return root if any(_is_root(x, power) for power in found.atoms(sp.Pow)) else found

    expr = expr.replace(partial(_is_root, x), drawn)
    if any(_is_root(x, p) and p.exp == sp.S.Half and sp.denom(p.base).has(x) for p in expr.atoms(sp.Pow)):
        return min(expr, _canonical(expr, x, near), key=length) if not expr.has(sp.Function) else expr
    return expr


def _canonical(expr: sp.Expr, x: sp.Symbol, near: sp.Expr) -> sp.Expr:
    """The expression as a field writes it whose base point is just past this one, if that is quickly done."""

    def read() -> sp.Expr:
        masks, field, values = Masks(x), Field(), Evaluation()
        hidden = masks.hide(expr)
        for symbol, value in {x: near + sp.Rational(1, 1234567), **masks.hidden}.items():
            field.read(symbol).kernel.value = values.value(value)
        field.prepare(hidden)
        return masks.restore(readable(field.read(hidden)))

    try:
        return attempt("drawing a root", ROOT_WORK, read) or expr
    except (UndecidedError, ArithmeticError):
        return expr  # It is right as it stands.


def _may_be_a_power(radicand: sp.Expr, x: sp.Symbol) -> bool:
    if length(radicand) > LONGEST_TO_TIDY or radicand.has(sp.CRootOf, sp.Integral):
        return False
    if radicand.has(sp.sin, sp.cos, sp.sinh, sp.cosh):
        return len(radicand.atoms(sp.Function)) < 4
    masks = Masks(moving=(x,))
    return any(abs(power) > 1 and factor.used for factor, power in masks.read(radicand).factor()[1])


def with_real_odd_roots(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Odd roots that stay real where their radicands turn negative."""

    def real(root: sp.Expr) -> sp.Expr:
        size = sp.Abs(root.base)
        is_mirrored = size == sp.Abs(-root.base, evaluate=False)
        return (-sp.sign(-root.base) if is_mirrored else sp.sign(root.base)) ** (root.exp.p % 2) * size**root.exp

    return expr.replace(
        lambda node: _is_root(x, node) and node.exp.is_Rational and node.exp.q % 2 == 1,
        real,
    )


def with_plain_signs(solution: Solution, problem: sp.Basic) -> Solution:
    """With ``Abs(a)`` for ``a*sign(a)``, and for ``a`` itself if the problem does not tell it from ``-a``."""

    def shorter(product: sp.Expr) -> sp.Expr:
        signs = (factor for factor in product.atoms(sp.sign) if factor in product.args or 1 / factor in product.args)
        return min(product, product.xreplace({s: sp.Abs(s.args[0]) / s.args[0] for s in signs}), key=length)

    sides, coordinates = sp.Tuple(*solution.sides), [solution.space.plane[0], *solution.space.unknowns]
    for symbol in sorted({call.args[0] for call in sides.atoms(sp.Abs, sp.sign) if call.args[0].is_Symbol}, key=str):
        if symbol not in coordinates and problem.xreplace({symbol: -symbol}) == problem:
            size = sp.Dummy(positive=True)
            plain = (tidy_as_written(side.xreplace({symbol: size}), *coordinates) for side in sides)
            sides = sp.Tuple(*plain).xreplace({size: sp.Abs(symbol)})
    if sides.has(sp.sign):
        sides = sides.replace(lambda node: node.is_Mul, shorter)
    return replace(solution, sides=sides.args)
