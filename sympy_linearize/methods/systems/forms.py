"""The forms in which books give the solutions of systems. What they change goes through the gate afterwards."""

from collections.abc import Iterator, Sequence
from math import prod

import sympy as sp

from ...algebra.base_point import is_negative, positive
from ...algebra.element import Element, without_common_factor
from ...algebra.expressions import substitute
from ...algebra.masks import tidy_as_written
from ...algebra.readable import length, readable
from ...algebra.roots import square_root
from ...integration.linear.harmonics import harmonics
from ...solutions.tidying.absorption import absorb
from ...solutions.values import is_finite
from ...special.jacobi import jacobi_cn, jacobi_dn, jacobi_sn
from ...support.bounds import LONGEST_TO_RESCALE
from .motion import Motion


def tidied(expr: sp.Expr, motion: Motion) -> sp.Expr:
    """The shortest of a few forms of a function of the time."""
    if not is_finite(expr) or length(expr) > LONGEST_TO_RESCALE or expr.has(sp.Integral):
        return expr
    expr = expr.replace(lambda node: node.is_Pow and node.exp.is_Rational and node.exp.q == 2, _with_jacobis_roots)
    forms = [expr, tidy_as_written(expr, motion.t)]
    if not any(call.has(motion.t) for call in expr.atoms(sp.asin, sp.acos, sp.atan)):
        forms.append(readable(motion.field().read(expr)))
    halved = list(_with_half_the_exponent(expr, motion))
    # In a general solution, the constants will take up the shift that comes with tanh.
    preferred = [] if motion.start else [form for form in halved if form.has(sp.tanh)]
    return min(preferred or [*forms, *halved], key=length)


def _with_jacobis_roots(root: sp.Expr) -> sp.Expr:
    """``cn`` for ``sqrt(1 - sn**2)`` goes on through its zeros, and so does ``dn``."""
    for call in root.base.atoms(jacobi_sn):
        height, slope = root.base.xreplace({call: sp.S.Zero}), root.base.expand().coeff(call, 2)
        for function, weight in ((jacobi_cn, 1), (jacobi_dn, call.args[1])):
            if sp.expand(root.base - height - slope * call**2) == 0 and sp.cancel(slope + weight * height) == 0:
                return height**root.exp * function(*call.args) ** (2 * root.exp)
    return root


def _with_half_the_exponent(expr: sp.Expr, motion: Motion) -> Iterator[sp.Expr]:
    """In ``tanh`` and ``cosh`` of half its one exponent, in which a root may be drawn."""
    calls = [call for call in expr.atoms(sp.exp, sp.cosh, sp.sinh, sp.tanh) if call.has(motion.t)]
    exponents = {-a if a.could_extract_minus_sign() else a for a in (call.args[0] for call in calls)}
    if len(exponents) != 1:
        return
    field, growth, ratio = motion.field(), sp.Dummy("growth", positive=True), sp.Dummy("ratio")
    for exponent in (whole / k for whole in exponents for k in (1, 2)):
        plain = expr.xreplace({c: c.rewrite(sp.exp) for c in calls}).replace(
            lambda node: isinstance(node, sp.exp) and node.has(motion.t),
            lambda node, e=exponent: growth ** sp.cancel(node.args[0] / e),
        )
        element, half = field.read(plain), field.read(growth)
        if not element.is_rational_in(half):
            continue
        yield readable(element).xreplace({growth: sp.exp(exponent)})
        # An odd function of the half is cosh times a function of tanh.
        for scale, factor in ((1, 1), ((half + 1 / half) / 2, 1 / sp.cosh(exponent))):
            even = element * scale
            if even.subs({half: -half}) == even:
                squared = even.subs({half: square_root((1 + field.read(ratio)) / (1 - field.read(ratio)))})
                if squared.is_rational_in(field.read(ratio)) and not squared.denominator.depends_on(field.read(ratio)):
                    yield factor * sp.collect(squared.as_expr().expand(), ratio, sp.factor).xreplace(
                        {ratio: sp.tanh(exponent)}
                    )


def swept_angle(rate: Element, t: Element, is_continuous: bool) -> sp.Expr | None:
    """An integral of ``1/(m + n*cos(a) + b*sin(a))``, where that has no pole.

    The short form jumps once in each period. The continuous one is from D. J. Jeffrey and A. D. Rich, The evaluation
    of trigonometric integrals avoiding spurious discontinuities, ACM Trans. Math. Software 20, 1994.
    """
    waves = harmonics(1 / rate, t) if rate else None
    angles = {wave.args[0] for wave in waves or () if wave != 1}
    if not waves or len(angles) != 1 or sp.S.One not in waves or any(w.depends_on(t) for w in waves.values()):
        return None
    angle, field = angles.pop(), t.field
    m, n, b = (waves.get(wave, field.zero) for wave in (sp.S.One, sp.cos(angle), sp.sin(angle)))
    speed, gap = field.read(angle).diff(t), 1 - (n * n + b * b) / (m * m)
    if speed.depends_on(t) or not gap or (is_negative(gap) and is_continuous):
        return None
    root, n, b = positive(square_root(gap)), n / m, b / m
    scale = readable(1 / (m * root * speed))
    if not is_continuous:
        return 2 * scale * sp.atan(readable((1 - n) / root) * sp.tan(angle / 2) + readable(b / root))
    # The root must be positive for all values of the symbols.
    odd = [f for f, power in root.factor()[1] if power % 2 and not _is_never_negative(f)]
    sign = sp.sign(readable(positive(prod(odd, start=field.one))))
    cosine, sine, unit = map(field.dummy, ("cosine", "sine", "sign"))
    above, below = without_common_factor(
        [b * cosine - n * sine, 1 + root * (unit if odd else 1) + n * cosine + b * sine]
    )
    values = {cosine.symbol: sp.cos(angle), sine.symbol: sp.sin(angle), unit.symbol: sign}
    return sign * (scale * angle + 2 * scale * sp.atan(substitute(above.as_expr() / below.as_expr(), values)))


def _is_never_negative(polynomial: Element) -> bool:
    written = polynomial.as_expr()
    real = written.xreplace({symbol: sp.Dummy(real=True) for symbol in written.free_symbols})
    return written.is_number or bool(real.is_nonnegative)


def with_plain_constants(
    formulas: sp.Tuple, constants: Sequence[sp.Symbol], variables: Sequence[sp.Symbol]
) -> sp.Tuple:
    """The same family, with one constant for a product that stands in several places."""
    while True:
        candidates = [absorb(formulas, constants, variables)]
        for node in sorted(formulas.atoms(sp.Mul, sp.Pow), key=sp.default_sort_key):
            fixed = node.as_independent(*variables, as_Add=False)[0]
            for constant, power in (factor.as_base_exp() for factor in sp.Mul.make_args(fixed)):
                rest = fixed / constant**power
                if constant in constants and power.is_Integer and fixed != constant and not rest.has(constant):
                    candidates.append(formulas.xreplace({constant: (constant / rest) ** (1 / power)}))
        if length(shortest := min(candidates, key=length)) >= length(formulas):
            return formulas
        formulas = shortest
