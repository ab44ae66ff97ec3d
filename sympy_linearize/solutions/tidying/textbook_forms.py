"""The solutions of an equation of the first order, which a reader will hold against those in a book.

An explicit one gets no fraction inside a fraction, and no square under a square root. An implicit one is
``F(x, y) = C``, or ``H(y) = G(x) + C`` if the variables are separated, or a relation between two products.
"""

from dataclasses import replace
from functools import partial
from math import prod

import sympy as sp

from ...algebra.expressions import Point, merged_product
from ...algebra.masks import Masks, tidy_as_written
from ...algebra.readable import length, readable
from ...support.bounds import LONGEST_TO_TIDY
from ..solution import Sides, Solution
from ..values import sign_at
from .absorption import absorb
from .natural_constants import variables_of
from .real_forms import with_exponentials_outside

# Heuristic, in nodes. Trying the other forms of a longer formula takes longer than finding it.
LONGEST_TO_RECAST = 2 * LONGEST_TO_TIDY
# Heuristic, in nodes. What a form must save to replace the one that shows how the solution was found.
CLEARLY_SHORTER = 3


def in_textbook_form(solution: Solution) -> Solution:
    """The same solution, or the same family with its constants rescaled."""
    sides = sp.Tuple(*solution.sides)
    if sides.has(sp.Piecewise, sp.Float):
        return solution
    if sides.has(sp.Integral):
        solution = replace(solution, sides=_with_factored_radicands(sides).args)
    if length(sides) > LONGEST_TO_RECAST:
        return solution
    if solution.parameter is not None:
        return _running_forward(solution)
    if solution.is_explicit:
        return replace(solution, sides=(solution.sides[0], _with_the_sign_below(_as_a_function(solution))))
    return replace(solution, sides=_as_a_relation(solution))


def _is_root(node: sp.Basic) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and not node.exp.is_Integer and node.base.free_symbols)


def _with_factored_radicands(sides: sp.Tuple) -> sp.Tuple:
    roots = (power for power in sides.atoms(sp.Pow) if _is_root(power) and power.base.is_Add)
    return sides.xreplace({root: min(root, tidy_as_written(root.base) ** root.exp, key=length) for root in roots})


def _running_forward(curve: Solution) -> Solution:
    """A family with the sign of its parameter that has fewer minus signs, or else with which ``x`` grows."""
    assert curve.parameter is not None
    if not curve.constants or curve.through or sp.Tuple(*curve.sides).has(sp.Integral, sp.log):
        return curve
    mirrored = curve.substituted({curve.parameter: -curve.parameter})
    is_backward = sign_at(curve.sides[0].diff(curve.parameter), {}) == -1
    return mirrored if is_backward and mirrored.sides[1] == curve.sides[1] else curve


def _cost(expr: sp.Expr) -> float:
    """Its length, with more for each minus sign, and for each fraction under a line or a root."""
    cost = float(length(expr))
    for node in sp.preorder_traversal(expr):
        if node.is_Add:
            cost += 2 * all(term.could_extract_minus_sign() for term in node.args)
        elif node.is_Pow and node.base.is_Add and node.exp.is_Rational and not (node.exp.is_Integer and node.exp > 0):
            cost += sum(map(_nesting, node.base.args)) * (2 if node.exp < 0 else 1)
        elif node.is_Number and node < 0:
            cost += 0.25
    return cost


def _nesting(term: sp.Expr) -> float:
    number, rest = term.as_coeff_Mul()
    return 2 * any(f.is_Pow and f.exp.is_negative for f in sp.Mul.make_args(rest)) + (not number.is_Integer) / 2


def _as_a_function(solution: Solution) -> sp.Expr:
    x, function = solution.space.plane[0], solution.sides[1]
    function = _with_the_factor_squared(function if solution.constants else _without_inverses(function, x), x)
    sums = (power for power in function.atoms(sp.Pow) if power.base.has(x) and power.base != x)
    if not any(_is_root(power) or power.exp.is_negative for power in sums):
        return function
    # The branch of a root is that at the data, or in a family that for small positive values.
    near = {x: solution.through[0]} if solution.through else {} if solution.constants else None
    forms = [function]
    if near is not None:
        forms.append(function.replace(lambda node: _is_root(node) and node.has(x), partial(_drawn, x, near)))
        forms.append(with_exponentials_outside(forms[-1], x))
    forms = [form.replace(lambda node: node.is_Mul, partial(_with_numbers_inside, x)) for form in dict.fromkeys(forms)]
    forms = [form.replace(_is_over_a_negative_sum, lambda power: -((-power.base) ** power.exp)) for form in forms]
    forms += [flat for form in forms[-1:] for flat in _flattened(form, x)]
    others = (absorb(form, solution.constants, [x]) for form in dict.fromkeys(forms) if form != function)
    return min([function, *others], key=_cost)


def _without_inverses(function: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """With ``sinh(log(x))`` multiplied out, and ``tanh(a + atanh(b))`` as a quotient, which is real for every ``b``."""
    opened = {}
    for call in function.atoms(sp.sinh, sp.cosh, sp.tanh):
        free, moving = call.args[0].as_independent(x, as_Add=True)
        terms = [term.as_coeff_Mul() for term in sp.Add.make_args(moving)]
        if all(number.is_Integer and isinstance(rest, sp.log) for number, rest in terms):
            opened[call] = call.rewrite(sp.exp, deep=False)
        elif isinstance(call, sp.tanh) and isinstance(free, sp.atanh) and free.free_symbols:
            above, below = sp.fraction(free.args[0])
            opened[call] = (below * sp.tanh(moving) + above) / (below + above * sp.tanh(moving))
    return tidy_as_written(function.xreplace(opened), x) if opened else function


def _with_the_factor_squared(function: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """``k**2*(x - 2*b/k)**2/4`` is ``(b - k*x/2)**2``."""
    factor, square = function.as_independent(x, as_Add=False)
    if not (square.is_Pow and square.exp == 2 and square.base.is_Add and factor.is_positive and factor.free_symbols):
        return function
    base = sp.expand_mul(sp.sqrt(factor) * square.base)
    return min(function, base**2, (-base) ** 2, key=_cost)


def _with_the_sign_below(function: sp.Expr) -> sp.Expr:
    """``-1/(x - 1)`` is ``1/(1 - x)``."""
    if not function.is_Mul or not function.could_extract_minus_sign():
        return function
    for power in (factor for factor in function.args if factor.is_Pow and factor.exp == -1 and factor.base.is_Add):
        signs = [term.could_extract_minus_sign() for term in power.base.args]
        if 2 * sum(signs) >= len(signs):
            return -function / power / -power.base
    return function


def _is_over_a_negative_sum(node: sp.Expr) -> bool:
    is_below = node.is_Pow and node.base.is_Add and node.exp.is_odd and node.exp.is_negative
    return bool(is_below) and all(term.could_extract_minus_sign() for term in node.base.args)


def _drawn(x: sp.Symbol, near: Point, root: sp.Expr) -> sp.Expr:
    """The root with the whole powers of functions of ``x`` taken out of it, if it then reads better."""
    masks, index = Masks(moving=(x,)), root.exp.q
    radicand = masks.read(_with_half_angles(root.base))
    content, factors = radicand.factor()
    outside, forms = radicand.field.one, [root]
    for factor, power in factors:
        written = masks.write(factor)
        if written.free_symbols == {x} and (sign := sign_at(written, near)) and (whole := _whole(power, index)):
            outside *= (sign * factor) ** whole
    if len(moving := [pair for pair in factors if masks.write(pair[0]).has(x)]) == 1 and moving[0][1] == 2:
        wave = masks.write(moving[0][0])
        if isinstance(wave, sp.sinh | sp.cosh) and not near:
            return masks.write(radicand / moving[0][0] ** 2) ** root.exp * wave ** (2 * root.exp)
    number = prod(prime ** -(-power // index) for prime, power in sp.factorint(content.denominator, 100).items())
    for drawn in dict.fromkeys([outside.field.one, outside, outside / int(number)]):
        inside, multiplier = radicand / drawn**index, masks.write(drawn)
        by_terms = sp.Add(*(term / multiplier**index for term in sp.Add.make_args(root.base)))
        plainest = min(by_terms, masks.restore(inside.as_expr()), key=_cost)
        if _cost(factored := masks.write(inside)) < _cost(plainest) - CLEARLY_SHORTER:
            plainest = factored
        forms.append(multiplier**root.exp.p * plainest**root.exp)
    best = min(forms[1:], key=_cost)
    return best if _cost(best) < _cost(root) + 2 * (outside != 1) else root


def _whole(power: int, index: int) -> int:
    """The power that comes out of a root. A denominator comes out only if all of it does."""
    return power // index if power > 0 or power % index == 0 else 0


def _with_half_angles(radicand: sp.Expr) -> sp.Expr:
    """``cosh(a) - 1`` is ``2*sinh(a/2)**2``, and ``cosh(a) + 1`` is ``2*cosh(a/2)**2``."""
    for call in radicand.atoms(sp.cosh):
        for half, sign in ((sp.sinh, 1), (sp.cosh, -1)):
            if sp.expand_mul(radicand.xreplace({call: sign})) == 0:
                return radicand.xreplace({call: sign + 2 * half(call.args[0] / 2) ** 2})
    return radicand


def _with_numbers_inside(x: sp.Symbol, product: sp.Expr) -> sp.Expr:
    """``2**(2/3)*(3*a + 2)**(1/3)/2`` is ``(3*a/2 + 1)**(1/3)``."""
    roots = [factor for factor in product.args if _is_root(factor) and factor.base.has(x)]
    number = sp.Mul(*(factor for factor in product.args if factor.is_number))
    if len(roots) != 1 or number.is_Rational or not number.is_real:
        return product
    scale, (root,) = abs(number) ** (1 / roots[0].exp), roots
    if not scale.is_Rational:
        return product
    factors = sp.Mul.make_args(root.base)
    inside = sp.Mul(*factors[:-1], scale * factors[-1]) if factors[-1].is_Add else None
    return product if inside is None else product / root / abs(number) * inside**root.exp


def _flattened(function: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """As one fraction, and with each term as one, if there is a fraction in a denominator."""
    denominators = [power.base for power in function.atoms(sp.Pow) if power.exp.is_Integer and power.exp < 0]
    if not any(below.is_Add and any(map(_nesting, below.args)) for below in denominators):
        return []
    if isinstance(function, sp.log | sp.exp | sp.atan | sp.asin | sp.acos):
        return [function.func(form) for form in _flattened(function.args[0], x)]

    def flat(expr: sp.Expr) -> sp.Expr:
        masks = Masks(moving=(x,))
        return merged_product([masks.restore(readable(masks.read(expr)))])

    return [sp.Add(*map(flat, function.args)), flat(function)] if function.is_Add else [flat(function)]


def _as_a_relation(solution: Solution) -> Sides:
    (x, y), (left, right), constants = solution.space.plane, solution.sides, solution.constants
    fixed, moving = right.as_independent(x, y, as_Add=True)
    if left.has(sp.Integral, *constants) or moving.has(y):
        return left, right
    if left.is_Mul and not right.is_Add and right != 0 and (left.as_numer_denom()[1].has(y) or moving.is_Mul):
        (above, below), (up, down) = sp.fraction(left), sp.fraction(right)
        return _upright(above * down, up * below, solution)
    if moving.has(*constants):
        return left, right
    if left.has(x):
        return _upright(_in_terms(left - moving, x, y), fixed, solution)
    return _upright(_in_terms(left, x, y), fixed + _in_terms(moving, x, y), solution)


def _in_terms(expr: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
    """Multiplied out, unless that is much longer or it is a power product."""
    opened = sp.Add(*(sp.expand_mul(term, deep=False) for term in sp.Add.make_args(expr)))
    is_plain = opened.is_polynomial(*variables) and not any(power.base.is_Add for power in opened.atoms(sp.Pow))
    return opened if length(opened) <= length(expr) * (1.6 if is_plain else 1) else expr


def _upright(left: sp.Expr, right: sp.Expr, solution: Solution) -> Sides:
    """With more plus signs than minus signs on the left."""
    signs = [term.could_extract_minus_sign() for term in sp.Add.make_args(left)]
    if 2 * sum(signs) > len(signs):
        left, right = -left, -right
    return left, absorb(right, solution.constants, variables_of(solution)) if solution.constants else right
