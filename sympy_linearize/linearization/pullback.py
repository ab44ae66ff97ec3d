"""Solutions of the linear image, taken back to the old variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from ..algebra.element import common_denominator
from ..algebra.expressions import fresh_symbol, integral_parts, merged_product, substitute
from ..algebra.field import Field
from ..algebra.linear.ansatz import without_constant_factor
from ..algebra.readable import length, readable
from ..budget import stage
from ..errors import UndecidedError
from ..integration.linear_ode import particular_solution, solution_basis, varied_constants
from ..solutions.constants import absorb
from ..solutions.explicit import solve_for
from .image import LinearMap


@dataclass(frozen=True)
class SolvedImage:
    """The solutions are ``u = particular + sum(C*v for v in basis)``, with ``tau`` standing for ``t``.

    All are SymPy expressions in the symbols of the jet coordinates.
    """

    x: Any
    y: Any
    tau: Any
    t: Any
    u: Any
    basis: list[Any]
    particular: Any

    def pulled_back(self, function: Any) -> Any:
        """A function of ``tau`` in the old variables."""
        moved = substitute(function, {self.tau: self.t})
        return moved if self.t.is_Symbol else tidy(moved)

    def homogeneous_terms(self) -> list[Any]:
        """Functions whose combinations vanish on the solutions, with no common factor or denominator.

        The first comes from ``u``. Unlike ``u`` and ``t``, they are regular where the map has poles.
        """
        field = Field(verbatim=True)
        exprs = [self.u - self.pulled_back(self.particular), *map(self.pulled_back, self.basis)]
        terms = [field.read(expr) for expr in exprs]
        scale, common = common_denominator(terms, field), field.zero
        for term in terms:
            common = common.gcd(term * scale)
        variables = [field.read(self.x), field.read(self.y)]
        return [readable(without_constant_factor(term * scale / common, variables)) for term in terms]


def solve_image(found: LinearMap, evaluate: bool = True) -> SolvedImage | None:
    """Solve the linear equation. Unless ``evaluate``, the last quadratures are left as integrals."""
    operator, ode = found.operator, found.ode
    with stage("solving the linear equation"):
        basis = solution_basis(operator)
        if basis is None:
            return None
        x, y, tau = (symbol.kernel.expr for symbol in (ode.x, ode.y, operator.t))
        u = readable(found.u)
        if evaluate or not found.rhs:
            particular = readable(particular_solution(operator, found.rhs, basis))
        else:
            particular = _by_variation_of_parameters(found, basis)
        # Its constant of integration is free only if constants solve the linear equation.
        if not evaluate and not operator.coefficients[0] and not found.u.depends_on(ode.x, *ode.jets[1:]):
            u = u if found.u == ode.y else sp.Integral(readable(found.u.diff(ode.y)), y)
        return SolvedImage(x, y, tau, readable(found.t), u, basis, particular)


def _by_variation_of_parameters(found: LinearMap, basis: list[Any]) -> Any:
    slopes = (readable(slope * found.rhs) for slope in varied_constants(found.operator, basis))
    return sp.Add(*(v * sp.Integral(slope, found.operator.t.kernel.expr) for v, slope in zip(basis, slopes)))


def tidy(expr: Any) -> Any:
    """A shorter form, if rational arithmetic on the functions in it gives one."""
    if expr.has(sp.CRootOf):
        return expr
    forms = [readable(Field(verbatim=True).read(expr))]
    return min([*forms, merged_product([expr])], key=length)


def point_solutions(image: SolvedImage, constants: Sequence[Any], simplify: bool = True) -> list[Any]:
    """The general solution under a point map, as equations in the coordinates."""
    x, y = image.x, image.y
    basis = [_without_fixed_factor(image.pulled_back(function), x, y) for function in image.basis]
    rhs = sp.Add(*(c * v for c, v in zip(constants, basis)), image.pulled_back(image.particular))
    if not simplify:
        return [sp.Eq(image.u, rhs, evaluate=False)]
    if not rhs.has(y):
        return written_out([(image.u, rhs)], x, y, constants)
    first, *others = image.homogeneous_terms()
    cleared = (first, sp.Add(*(c * term for c, term in zip(constants, others))))
    return written_out([cleared, (image.u, rhs)], x, y, constants)


def written_out(
    forms: Sequence[tuple[Any, Any]],
    x: Any,
    y: Any,
    constants: Sequence[Any],
    anchor: dict[Any, Any] | None = None,
) -> list[Any]:
    """The branches of ``y`` if the first form of a relation gives them simply, else its shortest form."""
    branches = solve_for(*forms[0], y, anchor)
    if branches is None:
        lhs, rhs = min(forms, key=lambda form: length(form[0]) + length(form[1]))
        if rhs.has(*constants) and not lhs.has(*constants):
            lhs = _without_fixed_factor(lhs, x, y) if _is_homogeneous(rhs, constants) else lhs
        return [sp.Eq(*absorb(sp.Tuple(lhs, rhs), constants, [x, y]), evaluate=False)]
    absorbed = (absorb(branch, constants, [x]) for branch in branches)
    return [sp.Eq(y, branch, evaluate=False) for branch in dict.fromkeys(absorbed)]


def _is_homogeneous(expr: Any, constants: Sequence[Any]) -> bool:
    return all(term.has(*constants) for term in sp.Add.make_args(expr))


def _without_fixed_factor(expr: Any, *variables: Any) -> Any:
    return expr.as_independent(*variables, as_Add=False)[1] if expr.has(*variables) else sp.S.One


def anchored(image: SolvedImage, anchor: dict[Any, Any]) -> SolvedImage:
    """The image with each indefinite integral based at the anchor, so that constants can be fitted."""
    if not sp.Tuple(image.t, image.u, image.particular, *image.basis).has(sp.Integral):
        return image
    t = _definite(image.t, anchor)
    bases = {**anchor, image.tau: at_point(t, anchor)}
    basis = [_definite(function, bases) for function in image.basis]
    return replace(image, t=t, u=_definite(image.u, anchor), basis=basis, particular=_definite(image.particular, bases))


def _definite(expr: Any, bases: dict[Any, Any]) -> Any:
    if not expr.has(sp.Integral):
        return expr
    if not isinstance(expr, sp.Integral):
        return expr.func(*(_definite(argument, bases) for argument in expr.args))
    integrand, variable, bounds = integral_parts(expr)
    upper = bounds[-1] if bounds else variable
    lower = bounds[0] if len(bounds) == 2 else substitute(upper, bases)
    integrand = _definite(integrand, {**bases, variable: lower})
    if at_point(integrand, {variable: lower}).has(sp.nan, sp.zoo):
        raise UndecidedError(f"the data are given at a singular point of {expr}")
    bound = fresh_symbol("srvwz", integrand, upper, lower)
    return sp.Integral(substitute(integrand, {variable: bound}), (bound, lower, upper))


def at_point(expr: Any, point: dict[Any, Any]) -> Any:
    """The value at a point, where an integral from a bound to itself is zero."""
    value = substitute(expr, point)
    empty = {
        i: sp.S.Zero for i in value.atoms(sp.Integral) if len(i.limits[-1]) == 3 and i.limits[-1][1] == i.limits[-1][2]
    }
    return value.xreplace(empty)
