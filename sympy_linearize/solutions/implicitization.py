"""Eliminating the parameter of a curve, where the result is short."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import Any

import sympy as sp

from ..algebra.element import Element, power_product
from ..algebra.expressions import substitute
from ..algebra.field import Field
from ..algebra.inverses import CubicRoot
from ..algebra.linear.ansatz import moving_kernels
from ..algebra.readable import length, readable
from ..bounds import LARGEST_TO_ELIMINATE, LONGEST_RELATION
from ..linearization.pullback import SolvedImage, tidy, written_out
from .constants import absorb, shifts, with_constants_outside
from .explicit import solve_for


def cubic_relation(curve: list[Any], image: SolvedImage, constants: Sequence[Any]) -> list[Any] | None:
    """If one coordinate is the root of a cubic and the other gives the parameter, the cubic is the solution."""
    pairs = list(zip(curve, (image.x, image.y)))
    for (root, unknown), (other, known) in (pairs, pairs[::-1]):
        if isinstance(root, CubicRoot) and not other.has(CubicRoot):
            relations = (
                substitute(root.polynomial(unknown), {image.tau: value})
                for value in solve_for(other, known, image.tau) or []
            )
            variables = [image.x, image.y]
            return [sp.Eq(absorb(tidy(relation), constants, variables), 0, evaluate=False) for relation in relations]
    return None


def eliminate_parameter(
    curve: list[Any], image: SolvedImage, constants: Sequence[Any], anchor: dict[Any, Any] | None
) -> list[Any] | None:
    x, y, tau = image.x, image.y, image.tau
    allowed = max(2 * sum(map(length, curve)), 30)
    by_x = solve_for(curve[0], x, tau, anchor)
    candidates = []
    if by_x is not None:
        branches = [_simplest(_at_parameter(curve, tau, value, x, 1), constants, x) for value in by_x]
        # A value of the parameter at which the map is singular gives no general solution.
        general = [b for b in dict.fromkeys(branches) if all(map(b.has, constants))]
        candidates += [[sp.Eq(y, branch, evaluate=False) for branch in general]] if general else []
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
        candidates += [[sp.Eq(x, other, evaluate=False)]] if all(map(other.has, [y, *constants])) else []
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
    absorbed = [absorb(form, constants, [variable]) for form in forms]
    others = dict.fromkeys([expr, absorbed[0], min(absorbed, key=length)] if constants else [])
    absorbed += [absorb(with_constants_outside(form, constants, variable), constants, [variable]) for form in others]
    return min(absorbed, key=length)


def _collected(expr: Any, variable: Any) -> Any:
    """One term for each product of functions of the variable, and the rest by its powers."""
    field = Field(verbatim=True)
    element, symbol = field.read(expr), field.read(variable)
    kernels = [kernel for kernel in element.kernels_in(symbol) if kernel.kind != "symbol"]
    terms = []
    for powers, part in element.split(kernels).items():
        term = power_product(kernels, powers, part / element.denominator)
        if any(powers):
            terms.append(readable(term))
        else:
            terms += [readable(c) * variable**k for k, c in enumerate(term.coefficients(symbol))]
    return sp.Add(*terms)


def _resultant(curve: list[Any], x: Any, y: Any, tau: Any) -> Any | None:
    """A short polynomial relation between ``x`` and ``y``, if the curve is algebraic in one function."""
    field = Field()
    parameter = field.read(tau)
    field.prepare(*curve)
    parts = {field.read(z): field.read(part) for z, part in zip((x, y), curve)}
    equations = [(part - z).numerator for z, part in parts.items()]
    kernels = moving_kernels(equations, [parameter])
    roots = [kernel for kernel in kernels if kernel.degree]
    free = {
        k for e in [*equations, *(root.argument for root in roots)] for k in e.kernels_in(parameter) if not k.degree
    }
    if len(free) != 1 or len(roots) > 1 or max(equation.size for equation in equations) > LARGEST_TO_ELIMINATE:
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
    if found is None or found.size > LONGEST_RELATION or found.depends_on(parameter):
        return None
    groups = found.split([z.kernel for z in parts]).items()
    return sp.Add(*(readable(part) * x**i * y**j for (i, j), part in groups))


def _essential_factor(polynomial: Element, parts: dict[Element, Element]) -> Element | None:
    """The factor that vanishes on the curve."""
    return next((f for f in polynomial.factors() if not f.subs(parts)), None) if polynomial else None
