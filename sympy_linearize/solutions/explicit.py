"""Solving a relation for one symbol, where the answer is simple enough to be worth it."""

from itertools import islice, product

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import Point, exponential, substitute
from ..algebra.field import Field
from ..algebra.numeric import generic_number
from ..algebra.readable import length, readable
from ..algebra.roots import isolate
from ..support.bounds import LONGEST_RADICAND
from .values import sign_at

_ONE_TO_ONE = {
    sp.log: exponential, sp.exp: sp.log, sp.atan: sp.tan, sp.acot: sp.cot, sp.asin: sp.sin, sp.acos: sp.cos,
    sp.sinh: sp.asinh, sp.asinh: sp.sinh, sp.tanh: sp.atanh, sp.atanh: sp.tanh, sp.acosh: sp.cosh,
}  # fmt: skip


def solve_for(lhs: sp.Expr, rhs: sp.Expr, symbol: sp.Symbol, anchor: Point | None = None) -> list[sp.Expr] | None:
    """The branches of the symbol in ``lhs = rhs``; ``None`` if the relation is better left as it is.

    With an ``anchor``, the values of the variables at a point of the curve, only its branch is returned.
    """
    if rhs.has(symbol):
        return _solve_rational(lhs - rhs, sp.S.Zero, symbol, anchor)
    if lhs == symbol:
        return [rhs]
    step = _peel(lhs, rhs, symbol, anchor)
    if step is None:
        return _solve_rational(lhs, rhs, symbol, anchor)
    return _continue(*step, symbol, anchor)


def _continue(inner: sp.Expr, values: list[sp.Expr], symbol: sp.Symbol, anchor: Point | None) -> list[sp.Expr] | None:
    found = [solve_for(inner, value, symbol, anchor) for value in values]
    return None if None in found else [branch for branches in found for branch in branches or []]


def _peel(lhs: sp.Expr, rhs: sp.Expr, symbol: sp.Symbol, anchor: Point | None) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """Undo the outermost operation, as (what is inside, its values)."""
    if lhs.is_Add or lhs.is_Mul:
        fixed, moving = lhs.as_independent(symbol, as_Add=lhs.is_Add)
        if fixed != lhs.identity:
            return moving, [rhs - fixed if lhs.is_Add else rhs / fixed]
        return _common_logarithm(lhs, rhs, symbol) if lhs.is_Add else _common_power(lhs, rhs, symbol, anchor)
    if lhs.is_Pow and not lhs.exp.has(symbol):
        # Squaring hides that the root must be positive, which misleads if it seldom is.
        if anchor is None and lhs.exp.is_Rational and lhs.exp.q % 2 == 0 and _is_mostly_negative(rhs):
            return None
        return lhs.base, roots_of(rhs, lhs.exp, _at(lhs.base, anchor))
    if lhs.is_Pow and not lhs.base.has(symbol):
        return lhs.exp, [sp.log(rhs) / sp.log(lhs.base)]
    if isinstance(lhs, sp.log) and (step := _area_function(lhs.args[0], rhs, symbol)):
        return step
    if lhs.func in _ONE_TO_ONE:
        return lhs.args[0], [_ONE_TO_ONE[lhs.func](rhs)]
    if lhs.func in (sp.sin, sp.cos, sp.tan, sp.cosh):
        return lhs.args[0], _angles(lhs.func, rhs, _at(lhs.args[0], anchor))
    return None


def _area_function(inner: sp.Expr, angle: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """``log(a + sqrt(a**2 + c)) = angle`` gives ``a`` as a hyperbolic sine, or cosine if ``c`` is negative."""
    roots = [term for term in inner.args if any(p.exp == sp.S.Half and p.has(symbol) for p in term.atoms(sp.Pow))]
    if not inner.is_Add or len(roots) != 1:
        return None
    plain = inner - roots[0]
    gap = sp.expand(roots[0] ** 2 - plain**2)
    if gap.has(symbol) or not (sign := sign_at(gap, {})) or not plain.has(symbol):
        return None
    size = sp.sqrt(sign * gap)
    return plain, [size * (sp.sinh if sign > 0 else sp.cosh)(angle - sp.log(size))]


def _is_mostly_negative(expr: sp.Expr) -> bool:
    if expr.atoms(sp.Function, sp.Integral):
        return False

    def sample(number: int) -> sp.Expr:
        sizes = {symbol: 4 * float(generic_number(f"{symbol.name}{number}")) - 2.4 for symbol in expr.free_symbols}
        return expr.xreplace({symbol: sp.Float(size) for symbol, size in sizes.items()}).evalf()

    exceptions = (number for number in range(12) if not sample(number).is_negative)
    return len(list(islice(exceptions, 3))) < 3


def _at(expr: sp.Expr, anchor: Point | None) -> sp.Expr | None:
    value = None if anchor is None else substitute(expr, anchor)
    return None if value is None or value.has(sp.nan, sp.zoo) else value


def roots_of(value: sp.Expr, exponent: sp.Expr, through: sp.Expr | None) -> list[sp.Expr]:
    """The bases whose power is ``value``; only the one that is ``through`` at the anchor, if that is given."""
    inverse = 1 / sp.together(exponent)
    if exponent.is_Rational and abs(exponent.p) == 1:
        return [value**inverse]
    even = exponent.is_Rational and exponent.p % 2 == 0
    if through is None or through.is_zero:
        return [-(value**inverse), value**inverse] if even else [value**inverse]
    if through.is_positive:
        return [value**inverse]
    if through.is_negative and exponent.is_Integer:
        return [-(((-1) ** exponent * value) ** inverse)]
    return [through * sp.expand_mul(sp.powsimp(sp.expand_mul(value / through**exponent))) ** inverse]


def _angles(function: sp.FunctionClass, value: sp.Expr, through: sp.Expr | None) -> list[sp.Expr]:
    inverse = {sp.sin: sp.asin, sp.cos: sp.acos, sp.tan: sp.atan, sp.cosh: sp.acosh}[function]
    if through is None or function(through).has(sp.zoo):
        if function == sp.tan:
            return [inverse(value)]
        return [inverse(value), (sp.pi if function == sp.sin else 0) - inverse(value)]
    z = sp.Dummy()
    slope = function(z).diff(z).subs(z, through)
    # The principal branch of the inverse cosine falls, and the others rise.
    direction = sp.S.One if function == sp.tan else sp.sign(-slope if function == sp.cos else slope)
    signs = [1, -1] if slope.is_zero else [direction]
    return [through + sign * (inverse(value) - inverse(function(through))) for sign in signs]


def _common_logarithm(lhs: sp.Expr, rhs: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """``a*log(f) + b*log(g)`` as the logarithm of a product, if ``a/b`` is rational."""
    parts = [term.as_independent(sp.log, as_Add=False) for term in lhs.args]
    for place, growth in product(range(len(parts)), lhs.atoms(sp.exp)):
        # Beside log(exp(y) + 1), a term in y is a logarithm too.
        if parts[place][1] == 1 and not (weight := parts[place][0] / growth.args[0]).has(symbol):
            parts[place] = weight, sp.log(growth, evaluate=False)
    unit = parts[0][0]
    if not all(isinstance(call, sp.log) and (weight / unit).is_Rational for weight, call in parts):
        return None
    return sp.Mul(*(call.args[0] ** (weight / unit) for weight, call in parts)), [exponential(rhs / unit)]


def _common_power(
    lhs: sp.Expr, rhs: sp.Expr, symbol: sp.Symbol, anchor: Point | None
) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """``f**a/g**a`` as a power of a quotient."""
    parts = [factor.as_base_exp() for factor in lhs.args]
    unit = parts[0][1]
    ratios = [sp.cancel(exponent / unit) for _, exponent in parts]
    if abs(unit) == 1 or unit.has(symbol) or not all(ratio in (1, -1) for ratio in ratios):
        return None
    base = sp.Mul(*(base**ratio for (base, _), ratio in zip(parts, ratios)))
    return base, roots_of(rhs, unit, _at(base, anchor))


def _solve_rational(lhs: sp.Expr, rhs: sp.Expr, symbol: sp.Symbol, anchor: Point | None) -> list[sp.Expr] | None:
    """Solve a relation that is linear, quadratic or binomial in the symbol, or in one function of it."""
    field = Field(verbatim=True)
    unknown = field.read(symbol)
    value = field.dummy("rhs")
    equation = (field.read(lhs) - (value if rhs != 0 else 0)).numerator
    factors = [factor for factor in equation.factors() if factor.depends_on(unknown)] if equation else []
    if len(factors) > 1 and anchor is not None:
        factors = [f for f in factors if substitute(_restore(readable(f), value, rhs), anchor).expand() == 0] or factors
    if len(factors) != 1:
        found = [solve_for(_restore(readable(f), value, rhs), sp.S.Zero, symbol, anchor) for f in factors]
        return None if not found or None in found else [b for branches in found for b in branches or []]

    def written(element: Element) -> sp.Expr:
        forms = [readable(element)]
        if element.denominator.degree(value) == 1:
            # With the fraction divided out, the long right-hand side is written once.
            above, below = element.numerator.coefficients(value), element.denominator.coefficients(value)
            limit = above[1] / below[1] if len(above) == 2 else field.zero
            forms.append(readable(limit) + readable(element - limit))
        return min((_restore(form, value, rhs) for form in forms), key=length)

    (factor,) = factors
    kernels = factor.kernels_in(unknown)
    if len(kernels) > 1:
        roots = isolate(factor, unknown) if any(kernel.kind == "root" for kernel in kernels) else []
        # A root that lacks the right side is a zero of a denominator that was cleared.
        short = (root for root in roots if root.size < 12 and (rhs == 0 or root.depends_on(value)))
        values = [written(root) for root in short if not root.has_imaginary_unit]
        if anchor is not None and len(roots) > 1:
            return [value for value in values if sign_at(value - symbol, anchor) == 0] or None
        is_off = anchor is not None and any(sign_at(value - symbol, anchor) for value in values)
        return values if len(values) == len(roots) == 1 and not is_off else None
    inner, coefficients = kernels[0].expr, factor.coefficients(kernels[0].element)
    if inner != symbol and not (inner / lhs).has(symbol):
        return None
    if not any(coefficients[1:-1]):
        power = sp.Integer(len(coefficients) - 1)
        values = roots_of(written(-coefficients[0] / coefficients[-1]), power, _at(inner, anchor))
    elif len(coefficients) == 3:
        c, b, a = coefficients
        # With data the coefficients are numbers, and the answer is wanted for plotting.
        centre, longest = -b / (2 * a), LONGEST_RADICAND * (1 if anchor is None else 8)
        outside, radicand = _without_squares(centre**2 - c / a)
        if length(written(radicand)) - (length(rhs) if radicand.degree(value) == 1 else 0) > longest:
            return None
        middle, scale, ratio = map(written, (centre, outside, centre / outside))
        gaps = roots_of(written(radicand), sp.Integer(2), _at((inner - middle) / scale, anchor))
        values = [min(middle + scale * gap, scale * (ratio + gap), key=length) for gap in gaps]
    else:
        return None
    return _continue(inner, values, symbol, anchor)


def _restore(expr: sp.Expr, stand_in: Element, rhs: sp.Expr) -> sp.Expr:
    return expr.xreplace({stand_in.symbol: rhs})


def _without_squares(element: Element) -> tuple[Element, Element]:
    """``(a, b)`` with ``element = a**2*b`` and ``b`` a polynomial."""
    content, factors = element.factor()
    outside = element.field.one / content.denominator
    if content.denominator % 4 == 0:
        outside *= 2
    for factor, power in factors:
        outside *= factor ** (power // 2)
    return outside, element / outside**2
