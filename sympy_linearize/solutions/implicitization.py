"""Eliminating the parameter of a curve, where the result is short."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import Point, fresh_symbol, substitute
from ..algebra.field import Field
from ..algebra.inverses import CubicRoot
from ..algebra.linear.ansatz import moving_kernels
from ..algebra.readable import length, readable
from ..jets.space import JetSpace
from ..support.bounds import CURVE_WORK, LONGEST_RELATION
from ..support.budget import attempt
from .explicit import solve_for
from .solution import Sides, Solution
from .tidying.absorption import absorb, shifts, with_constants_outside
from .tidying.parametric import reparametrized
from .tidying.shortening import collected, finished, tidy
from .values import sign_at
from .writing import branches_through, written_out

# Heuristic, in terms. The resultant of a longer curve is seldom short enough to be kept.
LARGEST_TO_ELIMINATE = 25


def curve_solutions(curve: Solution, simplify: bool = True, anchor: Point | None = None) -> list[Solution]:
    """A parametric solution in its best form. With an ``anchor``, which fixes the parameter too, the branch there."""
    space, tau, constants = curve.space, curve.parameter, curve.constants
    assert tau is not None
    x, y = space.plane
    if anchor is None and (implicit := _cubic_relation(curve, tau)):
        return implicit
    parts = [part.replace(CubicRoot, lambda *args: CubicRoot(*args).in_radicals()) for part in curve.sides]
    if anchor is not None and any(sign_at(p - z, anchor) != 0 for p, z in zip(parts, space.plane)):
        return []
    eliminate = partial(_eliminate_parameter, parts, space, tau, constants, anchor)
    if simplify and (eliminated := attempt("eliminating", CURVE_WORK, eliminate)):
        return [replace(one, through=(anchor[x], anchor[y]) if anchor else None) for one in eliminated]
    parameter = fresh_symbol(["t", "tau", "s"], *parts, *space.funcs)
    if anchor is None:
        across, up = reparametrized(parts, tau, constants) if simplify else parts
        return [Solution(space, (across, up), constants, parameter).substituted({tau: parameter}).absorbed()]
    # A curve may pass the same x many times, so the parameter is 0 at the data.
    across, up = (substitute(part, {tau: parameter + anchor[tau]}) for part in parts)
    return [Solution(space, (across, up), constants, parameter, through=(anchor[x], sp.S.Zero))]


def _cubic_relation(curve: Solution, tau: sp.Symbol) -> list[Solution]:
    """If one coordinate is the root of a cubic and the other gives the parameter, the cubic is the solution."""
    pairs = list(zip(curve.sides, curve.space.plane))
    for (root, unknown), (other, known) in (pairs, pairs[::-1]):
        if isinstance(root, CubicRoot) and not other.has(CubicRoot):
            cubics = (substitute(root.polynomial(unknown), {tau: v}) for v in solve_for(other, known, tau) or [])
            absorbed = (absorb(tidy(cubic), curve.constants, curve.space.plane) for cubic in cubics)
            return [Solution(curve.space, (cubic, sp.S.Zero), curve.constants) for cubic in absorbed]
    return []


def _eliminate_parameter(
    curve: list[sp.Expr], space: JetSpace, tau: sp.Symbol, constants: tuple[sp.Symbol, ...], anchor: Point | None
) -> list[Solution]:
    (x, y), allowed = space.plane, max(2 * sum(map(length, curve)), 30)
    by_x = solve_for(curve[0], x, tau, anchor)
    candidates: list[list[Sides]] = []
    if by_x is not None:
        branches = [_simplest(_at_parameter(curve, tau, value, x, 1), constants, x) for value in by_x]
        branches = [finished(branch, x, anchor[x]) for branch in branches] if anchor else branches
        # A value of the parameter at which the map is singular gives no general solution.
        general = [b for b in dict.fromkeys(branches) if all(map(b.has, constants))]
        candidates += [[(y, branch) for branch in general]] if general else []
    if by_x is None or len(by_x) > 1:
        relation = _resultant(curve, x, y, tau)
        if relation is not None:
            relation = absorb(relation, constants, [x, y])
            linear = sp.degree(relation, y) == 1 if relation.is_polynomial(y) else False
            if anchor is not None:
                return branches_through(relation, sp.S.Zero, space, anchor)
            if linear:
                return written_out([(relation, sp.S.Zero)], space, constants)
            candidates.append([(relation, sp.S.Zero)])
    if not candidates and len(by_y := solve_for(curve[1], y, tau, anchor) or []) == 1:
        other = _simplest(_at_parameter(curve, tau, by_y[0], y, 0), constants, y)
        candidates += [[(x, other)]] if all(map(other.has, [y, *constants])) else []
    best = min(candidates, key=_total_length, default=[])
    return [Solution(space, sides, constants) for sides in best] if _total_length(best) <= allowed else []


def _total_length(equations: list[Sides]) -> int:
    return sum(length(lhs) + length(rhs) + 1 for lhs, rhs in equations)


def _at_parameter(curve: list[sp.Expr], tau: sp.Symbol, value: sp.Expr, known: sp.Expr, wanted: int) -> sp.Expr:
    """One coordinate of the curve at a value of the parameter.

    The known coordinate is used first to remove the function that was inverted, which would
    otherwise come back as ``sqrt(z**2)`` or ``log(exp(z))``.
    """
    field = Field(verbatim=True)
    parameter = field.read(tau)
    target, equation = field.read(curve[wanted]), (field.read(curve[1 - wanted]) - field.read(known)).numerator
    kernels = equation.kernels_in(parameter)
    if len(kernels) == 1 and kernels[0].kind != "symbol" and equation.degree(kernels[0].element) == 1:
        constant, slope = equation.coefficients(kernels[0].element)
        target = target.subs({kernels[0].element: -constant / slope})
    return substitute(readable(target), {tau: value})


def _simplest(expr: sp.Expr, constants: Sequence[sp.Symbol], variable: sp.Symbol) -> sp.Expr:
    """The shortest form after absorbing constants, as it stands or collected by the functions in it."""
    forms = [tidy(expr)]
    forms += [tidy(forms[0].xreplace(shift)) for shift in islice(shifts(forms[0], constants, [variable]), 4)]
    forms += [collected(form, variable) for form in forms]
    absorbed = [absorb(form, constants, [variable]) for form in forms]
    others = dict.fromkeys([expr, absorbed[0], min(absorbed, key=length)] if constants else [])
    absorbed += [absorb(with_constants_outside(form, constants, variable), constants, [variable]) for form in others]
    return min(absorbed, key=length)


def _resultant(curve: list[sp.Expr], x: sp.Symbol, y: sp.Symbol, tau: sp.Symbol) -> sp.Expr | None:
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
