"""Maps for second-order equations, whose solutions are the lines of a projective plane.

The curves of constant ``t`` must be solutions. If they are the lines through one point, the image is
linear. Any other family of lines leads to a linear equation of order 3.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain

import sympy as sp

from ..algebra.ansatz import without_constant_factor
from ..algebra.element import Element
from ..algebra.expressions import fresh_names, names_in
from ..algebra.matrices import Matrix
from ..budget import attempt, stage
from ..errors import NoClosedFormError
from ..integration.connections import hyperexponential_sections
from ..integration.linear_ode import solution_basis
from ..integration.operator import Operator, derivatives
from ..jets.ode import ODE
from ..symmetry.obstructions import cubic_coefficients
from ..symmetry.prolongation import GeneralField
from ..symmetry.superposition import Superposition
from .construction import dependent_variables, independent_variable, map_from_ideal
from .image import Chart, LinearMap, derivative_ladder, fibre_fields, linear_image, linear_relation
from .simple_algebras import first_to_succeed, invariant_foliations

Slope = Element | None
"""The slope ``y'`` of a family of curves; ``None`` for the lines ``x = constant``."""

_WORK = 2e6


def second_order_map(ode: ODE) -> LinearMap:
    unsolved: list[Operator] = []

    def build(slope: Slope) -> LinearMap | None:
        if not _is_family_of_solutions(ode, slope):
            return None
        family = Superposition.point(ode, slope)
        return map_from_ideal(family) if family.holds() else _map_from_lines(family, unsolved)

    def is_pencil(slope: Slope) -> bool:
        return _is_family_of_solutions(ode, slope) and Superposition.point(ode, slope).holds()

    def batches() -> Iterator[list[Slope]]:
        others = []
        for batch in chain(
            _slopes_of_symmetries(ode, quick=True), _slopes_of_harrison(ode), _slopes_of_symmetries(ode)
        ):
            others += batch
            yield list(filter(is_pencil, batch))
        yield [slope for slope in others if _is_family_of_solutions(ode, slope)]

    axes: list[Slope] = [None, ode.field.zero]
    axes.sort(key=is_pencil, reverse=True)
    found = next(filter(None, map(build, axes)), None) or first_to_succeed(batches(), build, tried=axes)
    if found is not None:
        return found
    if unsolved:
        taken = names_in(ode.as_equation())
        v, t = (next(fresh_names(names, taken)) for names in ("vw", "ts"))
        equation = unsolved[0].as_equation(sp.Function(v)(sp.Symbol(t)))
        raise NoClosedFormError(f"the map needs the solutions of {sp.sstr(equation)}, which were not found", [equation])
    message = "a linearizing map exists, and Harrison's linear system for it could not be integrated"
    raise NoClosedFormError(message, _harrison_equations(ode))


def _is_family_of_solutions(ode: ODE, slope: Slope) -> bool:
    f0, f1, f2, f3 = cubic_coefficients(ode)
    if slope is None:
        return f3.vanishes()
    return (slope.diff(ode.x) + slope * slope.diff(ode.y) + f0 + slope * (f1 + slope * (f2 + slope * f3))).vanishes()


def _map_from_lines(family: Superposition, unsolved: list[Operator]) -> LinearMap | None:
    """With ``w = v'/v`` the equation is linear of order 3, and ``v' - w*v = 0`` are its solutions."""
    ode, chart = family.ode, independent_variable(family)
    u = None if chart is None else next(dependent_variables(family, chart), None)
    fields = None if chart is None or u is None else fibre_fields(ode, chart.t, u)
    if chart is None or u is None or fields is None:
        return None
    with stage("reducing to a linear equation of order 3"):
        by_u, by_slope = fields
        _, slope, curvature = derivative_ladder(ode, chart.t, u)
        w, w1, w2 = derivative_ladder(ode, chart.t, -u * by_u(by_slope(curvature) / by_slope(slope)) / 3)
        relation = linear_relation(ode, chart, [w, w1 + w**2, w2 + 3 * w * w1 + w**3])
        if relation is None:
            return None
        operator = Operator([*(-weight for weight in relation), ode.field.one], chart.tau)
        basis = solution_basis(operator)
        if basis is None:
            unsolved.append(operator)
            return None
        back = {chart.tau: chart.t}
        if all(not f.atoms(sp.hyper, sp.meijerg, sp.functions.special.bessel.BesselBase) for f in basis):
            ode.field.reader.prepare(*basis)
            jets = [[d.subs(back) for d in derivatives(ode.field.read(f), chart.tau, 2)] for f in basis]
        else:
            coefficients = [c.subs(back) for c in operator.coefficients[:-1]]
            jets = [ode.field.reader.functions.solution(f, chart.tau, chart.t, coefficients) for f in basis]
        lines = [without_constant_factor(jet[1] - w * jet[0], ode.base) for jet in jets]
        first, second, third = sorted(lines, key=lambda line: line.complexity)
        return linear_image(ode, Chart(second / first, ode.base), third / first)


def _slopes_of_symmetries(ode: ODE, quick: bool = False) -> Iterator[list[Slope]]:
    for batch in invariant_foliations(ode, GeneralField.point(ode), quick):
        yield [-dx / dy if dy else None for dx, dy in batch]


def harrison_connection(ode: ODE) -> tuple[Matrix, Matrix]:
    """``P`` and ``Q`` of ``dr = (P*dx + Q*dy)*r``, after B. K. Harrison's paper on differential forms."""
    (x, y), (f0, f1, f2, f3), zero, one = ode.base, cubic_coefficients(ode), ode.field.zero, ode.field.one
    p = [
        [-2 * f1 / 3, -f0, f0.diff(y) + f0 * f2],
        [zero, f1 / 3, (2 * f2.diff(x) - f1.diff(y)) / 3 - f0 * f3],
        [-one, zero, f1 / 3],
    ]
    q = [
        [-f2 / 3, zero, (2 * f1.diff(y) - f2.diff(x)) / 3 + f0 * f3],
        [f3, 2 * f2 / 3, f3.diff(x) - f1 * f3],
        [zero, one, -f2 / 3],
    ]
    return p, q


def _slopes_of_harrison(ode: ODE) -> Iterator[list[Slope]]:
    """The adjoint system's solutions are the points of the plane. Seek hyperexponential ones."""
    adjoints = [[[-entry for entry in column] for column in zip(*matrix)] for matrix in harrison_connection(ode)]
    for step in (1, -1):
        matrices, variables = adjoints[::step], ode.base[::step]
        if all(entry.is_rational_in(variables[0]) for row in matrices[0] for entry in row):
            points = attempt(
                "solving Harrison's system", _WORK, partial(hyperexponential_sections, matrices, variables)
            )
            yield [-second / first if first else None for first, second, _ in points or []]


def _harrison_equations(ode: ODE) -> list[sp.Eq]:
    x, y = ode.x.kernel.expr, sp.Symbol(ode.func.name)
    unknowns = [sp.Function(name)(x, y) for name in "UVW"]
    return [
        sp.Eq(
            unknown.diff(variable),
            sum(e.as_expr().subs(ode.y.kernel.expr, y) * r for e, r in zip(row, unknowns)),
        )
        for matrix, variable in zip(harrison_connection(ode), (x, y))
        for row, unknown in zip(matrix, unknowns)
    ]
