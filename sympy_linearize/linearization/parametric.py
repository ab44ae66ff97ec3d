"""Solutions under a contact map: curves with the parameter ``t``, which is eliminated where it can be."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import islice
from math import prod
from typing import Any

import sympy as sp

from ..algebra.ansatz import moving_kernels
from ..algebra.element import Element
from ..algebra.expressions import fresh_symbol, substitute
from ..algebra.field import Field
from ..algebra.numeric import generic_number, to_sympy
from ..algebra.readable import length, readable
from ..algebra.roots import invert_map
from ..budget import attempt, stage
from .constants import absorb, shifts
from .explicit import solve_for
from .image import LinearMap
from .pullback import SolvedImage, at_point, tidy, written_out

_WORK = 2e6
_LONGEST_RELATION = 30


def contact_solutions(
    found: LinearMap,
    image: SolvedImage,
    function: Any,
    constants: Sequence[Any],
    simplify: bool = True,
    anchor: dict[Any, Any] | None = None,
) -> list[Any] | None:
    """The curves for which ``u`` is this function of ``tau``; ``None`` if the map cannot be inverted."""
    ode, x, y, tau = found.ode, image.x, image.y, image.tau
    functions = [found.t, *found.ladder[:2]]
    values = [
        found.operator.t,
        ode.field.dummy("u", like=functions[1]),
        ode.field.dummy("v", like=functions[2]),
    ]
    invert = partial(invert_map, functions, [ode.x, *ode.jets[:2]], values)
    inverses = attempt("inverting the contact map", 3 * _WORK, invert)
    if not inverses:
        return None
    jet = {values[1].kernel.expr: function, values[2].kernel.expr: function.diff(tau)}
    solutions: list[Any] = []
    with stage("eliminating the parameter"):
        for inverse in inverses:
            curve = [_shortened(substitute(readable(inverse[z]), jet), constants) for z in ode.base]
            start = None
            if anchor is not None:
                start = {**anchor, tau: at_point(image.t, anchor)}
                if not all(is_zero(at_point(part - z, start)) is not False for part, z in zip(curve, (x, y))):
                    continue
            eliminated = (
                attempt("eliminating", _WORK, partial(_eliminate, curve, image, constants, start)) if simplify else None
            )
            if not eliminated:
                parameter = fresh_symbol(["t", "tau", "s"], *curve, x, ode.func)
                written = sp.Tuple(*(substitute(part, {tau: parameter}) for part in curve))
                eliminated = [sp.Eq(sp.Tuple(x, y), absorb(written, constants, [parameter]), evaluate=False)]
            solutions += eliminated
    return list(dict.fromkeys(solutions))


def is_zero(value: Any) -> bool | None:
    """Whether a value is zero, numerically and for generic symbols; ``None`` if it has no finite value."""
    if value == 0:
        return True
    numbers = {
        symbol: to_sympy(generic_number(symbol.name)) * (-1 if symbol.is_negative else 1)
        for symbol in value.free_symbols
    }
    terms = [term.evalf(20 if value.has(sp.Integral) else 50, subs=numbers) for term in sp.Add.make_args(value)]
    if not all(part.is_Number and part.is_finite for term in terms for part in term.as_real_imag()):
        return None
    return bool(abs(sum(terms)) <= max(1, *map(abs, terms)) * (1e-12 if value.has(sp.Integral) else 1e-42))


def _shortened(expr: Any, constants: Sequence[Any]) -> Any:
    """The expression tidied as a whole or, if it is linear in the constants, one constant at a time."""
    if expr.has(sp.CRootOf):
        return expr
    field = Field(verbatim=True)
    element = field.read(expr)
    forms = [expr, readable(element)]
    symbols = [field.read(constant) for constant in constants]
    if symbols and element.is_rational_in(*symbols) and not element.denominator.depends_on(*symbols):
        parts = element.split([symbol.kernel for symbol in symbols]).items()
        forms.append(sp.Add(*(
            sp.Mul(*(c**k for c, k in zip(constants, powers))) * readable(part / element.denominator)
            for powers, part in parts
        )))  # fmt: skip
        return forms[-1] if length(forms[-1]) < 2 * length(forms[1]) else forms[1]
    return min(forms, key=length)


def _eliminate(
    curve: list[Any], image: SolvedImage, constants: Sequence[Any], anchor: dict[Any, Any] | None
) -> list[Any] | None:
    x, y, tau = image.x, image.y, image.tau
    allowed = max(2 * sum(map(length, curve)), 30)
    by_x = solve_for(curve[0], x, tau, anchor)
    candidates = []
    if by_x is not None:
        branches = [_simplest(_at_parameter(curve, tau, value, x, 1), constants, x) for value in by_x]
        candidates.append([sp.Eq(y, branch, evaluate=False) for branch in dict.fromkeys(branches)])
    if by_x is None or len(by_x) > 1:
        relation = _resultant(curve, x, y, tau)
        if relation is not None:
            relation = absorb(relation, constants, [x, y])
            linear = sp.degree(relation, y) == 1 if relation.is_polynomial(y) else False
            if linear or anchor is not None:
                return written_out([(relation, sp.S.Zero)], x, y, constants, anchor)
            candidates.append([sp.Eq(relation, 0, evaluate=False)])
    if not candidates and len(by_y := solve_for(curve[1], y, tau, anchor) or []) == 1:
        other = _simplest(_at_parameter(curve, tau, by_y[0], y, 0), constants, y)
        candidates.append([sp.Eq(x, other, evaluate=False)])
    best = min(candidates, key=lambda equations: sum(map(length, equations)), default=None)
    return best if best is not None and sum(map(length, best)) <= allowed else None


def _at_parameter(curve: list[Any], tau: Any, value: Any, known: Any, wanted: int) -> Any:
    """One coordinate of the curve at a value of the parameter.

    The known coordinate is used first to remove the function that was inverted, which would
    otherwise come back as ``sqrt(z**2)`` or ``log(exp(z))``.
    """
    field = Field(verbatim=True)
    parameter = field.read(tau)
    target, equation = (
        field.read(curve[wanted]),
        (field.read(curve[1 - wanted]) - field.read(known)).numerator,
    )
    kernels = equation.kernels_in(parameter)
    if len(kernels) == 1 and kernels[0].kind != "symbol" and equation.degree(kernels[0].element) == 1:
        constant, slope = equation.coefficients(kernels[0].element)
        target = target.subs({kernels[0].element: -constant / slope})
    return substitute(readable(target), {tau: value})


def _simplest(expr: Any, constants: Sequence[Any], variable: Any) -> Any:
    """The shortest form after absorbing constants, as it stands or collected by the functions in it."""
    forms = [tidy(expr)]
    forms += [tidy(forms[0].xreplace(shift)) for shift in islice(shifts(forms[0], constants, [variable]), 4)]
    forms += [_collected(form, variable) for form in forms]
    return min((absorb(form, constants, [variable]) for form in forms), key=length)


def _collected(expr: Any, variable: Any) -> Any:
    """One term for each product of functions of the variable, and the rest by its powers."""
    field = Field(verbatim=True)
    element, symbol = field.read(expr), field.read(variable)
    kernels = [kernel for kernel in element.kernels_in(symbol) if kernel.kind != "symbol"]
    terms = []
    for powers, part in element.split(kernels).items():
        term = prod((k.element**n for k, n in zip(kernels, powers)), start=part / element.denominator)
        if any(powers):
            terms.append(readable(term))
        else:
            terms += [readable(c) * variable**k for k, c in enumerate(term.coefficients(symbol))]
    return sp.Add(*terms)


def _resultant(curve: list[Any], x: Any, y: Any, tau: Any) -> Any | None:
    """A short polynomial relation between ``x`` and ``y``, if the curve is algebraic in one function."""
    field = Field()
    parameter = field.read(tau)
    field.reader.prepare(*curve)
    parts = {field.read(z): field.read(part) for z, part in zip((x, y), curve)}
    equations = [(part - z).numerator for z, part in parts.items()]
    kernels = moving_kernels(equations, [parameter])
    roots = [kernel for kernel in kernels if kernel.degree]
    free = {
        k for e in [*equations, *(root.argument for root in roots)] for k in e.kernels_in(parameter) if not k.degree
    }
    if len(free) != 1 or len(roots) > 1 or max(equation.size for equation in equations) > 25:
        return None
    generator = free.pop().element
    if roots:
        root = field.dummy("root")
        relation = root ** roots[0].degree - roots[0].argument
        first, second = (equation.subs({roots[0].element: root}).numerator for equation in equations)
        if first.depends_on(root) and second.depends_on(root):
            equations = [first.resultant(second, root), first.resultant(relation, root)]
        else:
            equations = [e.resultant(relation, root) if e.depends_on(root) else e for e in (first, second)]
    one, other = (_essential_factor(equation, parts) for equation in equations)
    if one is None or other is None:
        return None
    found = _essential_factor(one.resultant(other, generator), parts) if one.depends_on(parameter) else one
    if found is None or found.size > _LONGEST_RELATION or found.depends_on(parameter):
        return None
    groups = found.split([z.kernel for z in parts]).items()
    return sp.Add(*(readable(part) * x**i * y**j for (i, j), part in groups))


def _essential_factor(polynomial: Element, parts: dict[Element, Element]) -> Element | None:
    """The factor that vanishes on the curve."""
    return next((f for f in polynomial.factors() if not f.subs(parts)), None) if polynomial else None
