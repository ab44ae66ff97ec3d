"""Absorbing into the arbitrary constants whatever they can take.

Every step is an invertible change of the constants, so none is lost and they stay independent.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy as sp

from ...algebra.expressions import Point, exponential, merged_product
from ...algebra.readable import length
from ...support.bounds import LONGEST_TO_RESCALE
from ...support.floats import Formula
from .inert import inert, revived


def absorb(expr: Formula, constants: Sequence[sp.Symbol], variables: Sequence[sp.Symbol]) -> Formula:
    """The same family of expressions, written more simply."""

    def is_moving_product(node: sp.Basic) -> bool:
        return node.is_Mul and node.has(*constants, *variables)

    given, expr = expr, inert(expr, variables)
    for _ in range(6):
        before = expr
        single = {constant for constant in constants if _occurrences(expr, constant) == 1}
        expr = _Absorber(single, variables).visit(expr).replace(is_moving_product, partial(_arranged, constants))
        for constant in constants if length(expr) < LONGEST_TO_RESCALE else ():
            expr = min([expr, *(expr.xreplace({constant: one}) for one in _rescalings(expr, constant))], key=_cost)
        if expr == before:
            break
    return revived(expr, given)


def _rescalings(expr: sp.Basic, constant: sp.Symbol) -> list[sp.Expr]:
    """Those that may shorten it. Each trial rebuilds every root and function around the constant, which is slow."""
    nodes = expr.atoms(sp.Add, sp.Mul, sp.Pow, sp.log)
    holders = [node for node in nodes if constant in node.args]
    numbers = {node.as_coeff_Mul()[0] for node in holders if node.is_Mul}
    sums = (node for node in nodes if node.is_Add and any(constant in sp.Mul.make_args(term) for term in node.args))
    if any(term.as_coeff_Mul()[0].is_negative for node in (*holders, *sums) for term in sp.Add.make_args(node)):
        numbers.add(sp.S.NegativeOne)
    is_below = any(
        isinstance(node, sp.log) or (node.is_Pow and node.exp.could_extract_minus_sign()) for node in holders
    )
    return [*[1 / constant] * is_below, *(constant / number for number in sorted(numbers) if number != 1)]


def with_constants_outside(expr: sp.Expr, constants: Sequence[sp.Symbol], variable: sp.Symbol) -> sp.Expr:
    """The expression with constant factors taken out of roots and logarithms, where :func:`absorb` can reach them."""

    def apart(base: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        fixed, moving = base.as_independent(variable, as_Add=False)
        shift, term = moving.as_independent(variable, as_Add=True)
        scale, shape = term.as_independent(variable, as_Add=False)
        return (fixed * scale, shape + shift / scale) if scale.has(*constants) else (fixed, moving)

    def rewritten(node: sp.Expr) -> sp.Expr:
        fixed, moving = apart(node.args[0])
        inner, power = moving.as_base_exp()
        if not node.is_Pow:
            return sp.log(fixed) + power * sp.log(inner) if fixed.has(*constants) else node
        exponent = sp.factor(power * node.exp)
        return fixed**node.exp * inner**exponent if fixed.has(*constants) or power != 1 else node

    def applies(node: sp.Expr) -> bool:
        fractional = node.is_Pow and not node.exp.is_Integer and not node.exp.has(variable)
        return (fractional or isinstance(node, sp.log)) and node.args[0].has(variable)

    opened = sp.Add(*(sp.expand_mul(term, deep=False) for term in sp.Add.make_args(expr.replace(applies, rewritten))))
    terms: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(absorb(opened, constants, [variable])):
        fixed, moving = term.as_independent(variable, as_Add=False)
        terms[moving] = terms.get(moving, 0) + fixed
    # A constant that is left in one coefficient alone can stand for all of it.
    for moving, fixed in terms.items():
        others = sp.Tuple(*terms, *(other for key, other in terms.items() if key != moving))
        own = [c for c in constants if fixed.has(c) and not others.has(c) and fixed.diff(c) != 0]
        terms[moving] = own[0] if len(own) == 1 else fixed
    return sp.Add(*(fixed * moving for moving, fixed in terms.items()))


def shifts(expr: sp.Expr, constants: Sequence[sp.Symbol], variables: Sequence[sp.Symbol]) -> Iterator[Point]:
    """Changes that make one constant of a sum of constants, as ``C1 + 2*C2**2`` in a radicand."""
    for node in sorted(expr.atoms(sp.Add), key=sp.default_sort_key):
        fixed = node.as_independent(*variables, as_Add=True)[0]
        for constant in constants if fixed.is_Add else ():
            slope = fixed.diff(constant)
            if slope.is_Rational and slope != 0:
                yield {constant: (constant - fixed.subs(constant, 0)) / slope}


def _arranged(constants: Sequence[sp.Symbol], product: sp.Expr) -> sp.Expr:
    """A product with its sums made mostly positive, and a power multiplied into a sum if that is shorter."""
    factors = []
    for factor in product.args:
        base, exponent = factor.as_base_exp()
        plain = [term for term in base.args if not term.has(*constants)] if base.is_Add and base.has(*constants) else []
        if exponent.is_Integer and plain and all(term.could_extract_minus_sign() for term in plain):
            factors += [sp.S.NegativeOne**exponent, (-base) ** exponent]
        else:
            factors.append(factor)
    forms = [sp.Mul(*factors)]
    number, rest = product.as_coeff_Mul()
    if rest.is_Pow and rest.exp == sp.S.Half and rest.base.is_Add and abs(number) < 1:
        forms.insert(0, sp.sign(number) * sp.sqrt(sp.Add(*(number**2 * term for term in rest.base.args))))
    for place, factor in enumerate(factors):
        if factor.is_Add and factor.has(*constants):
            others = [*factors[:place], *factors[place + 1 :]]
            if not sp.Tuple(*others).has(*constants):
                forms.insert(0, sp.Add(*(merged_product([term, *others]) for term in factor.args)))
    return min(forms, key=length)


def _cost(expr: sp.Basic) -> tuple[int, int]:
    return length(expr), sum(node.is_Rational and node.is_negative for node in sp.preorder_traversal(expr))


def _occurrences(expr: sp.Basic, symbol: sp.Symbol) -> int:
    return sum(node == symbol for node in sp.preorder_traversal(expr))


class _Absorber:
    """One pass from the leaves up. ``single`` are the constants that occur once."""

    def __init__(self, single: set[sp.Symbol], variables: Sequence[sp.Symbol]) -> None:
        self.single, self.variables = single, variables

    def is_fixed(self, expr: sp.Basic) -> bool:
        return not expr.has(*self.variables)

    def visit(self, expr: sp.Basic) -> sp.Basic:
        inside = sorted(self.single & expr.free_symbols, key=str)
        if not inside or not expr.args:
            return expr
        if isinstance(expr, sp.Integral):
            bound = _Absorber(self.single, [*self.variables, *expr.variables])
            return sp.Integral(bound.visit(expr.function), *expr.limits) if not self.is_fixed(expr) else expr
        if self.is_fixed(expr) and not isinstance(expr, sp.Tuple):
            return inside[0]
        expr = expr.func(*map(self.visit, expr.args))
        if expr.is_Mul:
            return self._product(expr)
        if expr.is_Add:
            return self._sum(expr)
        if isinstance(expr, sp.exp):
            terms = sp.Add.make_args(expr.args[0])
            for constant in inside:
                if constant in terms:
                    return constant * exponential(expr.args[0] - constant)
        return expr

    def _product(self, expr: sp.Basic) -> sp.Basic:
        fixed = sp.Mul(*filter(self.is_fixed, expr.args))
        moving = [factor for factor in expr.args if not self.is_fixed(factor)]
        own = sorted(self.single & fixed.free_symbols, key=str)
        if own:
            return merged_product([own[0], *moving])
        for factor in moving if fixed != 1 else ():
            base, exponent = factor.as_base_exp()
            if not base.is_Add or not self.is_fixed(exponent):
                continue
            holders = [self._holder(term) for term in base.args]
            others = [other for other in moving if other is not factor]
            if exponent == 1 and any(holders):
                return sp.Mul(*others, self._sum(sp.Add(*(t if h else fixed * t for t, h in zip(base.args, holders)))))
            # A sign must stay outside an even power or root, where it tells two branches apart.
            even = exponent.is_Rational and exponent.p * exponent.q % 2 == 0
            if all(holders):
                return sp.Mul(-1 if even and fixed.could_extract_minus_sign() else 1, *moving)
        return expr

    def _holder(self, term: sp.Expr) -> bool:
        return not self.single.isdisjoint(sp.Mul.make_args(term))

    def _sum(self, expr: sp.Basic) -> sp.Expr:
        """Drop the terms that are constant multiples of one with a free constant."""
        shapes = [sp.Mul(*(f for f in sp.Mul.make_args(term) if not self.is_fixed(f))) for term in expr.args]
        free = {shape: term for term, shape in zip(expr.args, shapes) if self._holder(term)}
        return sp.Add(*(term for term, shape in zip(expr.args, shapes) if free.get(shape, term) == term))
