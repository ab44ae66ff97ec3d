"""Explicit symmetries: from the linear image where there is one, else from the determining system."""

from __future__ import annotations

from ..algebra.ansatz import combine, constant_relations
from ..algebra.element import Element
from ..algebra.matrices import dot, invert, multiply
from ..elimination.linear_system import Form
from ..errors import NoClosedFormError
from ..integration.connections import Solution, fundamental_solutions
from ..integration.linear_ode import particular_solution, solution_basis
from ..integration.normal_forms import constant_form, potential_and_invariant
from ..integration.operator import Operator
from ..integration.quadrature import exp_integral
from ..jets.ode import ODE
from ..jets.system import System
from ..symmetry.lie_algebra import LieAlgebra
from .image import LinearMap
from .search import find_map
from .verdict import decide


def explicit_basis(system: System, algebra: LieAlgebra) -> list[list[Element]] | None:
    """The components of the fields that are dual to the parametric derivatives at the regular point."""
    if not algebra.basis:
        return []
    field = algebra.field
    solutions = _from_linear_image(system, algebra) if isinstance(system, ODE) else None
    solutions = solutions or fundamental_solutions(algebra.system)
    if solutions is None:
        return None
    try:
        values = [[value.subs(algebra.regular_point) for value in algebra.jet(s).values()] for s in solutions]
        dual = multiply(invert(values, field), solutions, field)
    except ZeroDivisionError:
        return None
    return [
        [_apply(component, solution, algebra) for component in algebra.general.components]
        for solution in dual
    ]


def _apply(form: Form, solution: Solution, algebra: LieAlgebra) -> Element:
    return dot(form.values(), (algebra.derivative(solution, d) for d in form), algebra.field)


def _from_linear_image(ode: ODE, algebra: LieAlgebra) -> list[Solution] | None:
    if (
        ode.order < 2
        or not (verdict := decide(ode, algebra.general.kind if ode.order > 2 else "point")).linearizable
    ):
        return None
    try:
        found = find_map(ode, algebra.general.kind, verdict)
    except NoClosedFormError:
        return None
    characteristics = _characteristics(found, algebra.general.kind)
    if characteristics is None:
        return None
    p = ode.jets[1]
    stretch = found.u.diff(ode.y) - found.ladder[1] * found.t.diff(ode.y)
    pulled = [characteristic / stretch for characteristic in characteristics]
    solutions = [
        [q] if algebra.general.kind == "contact" else [-q.diff(p), q - p * q.diff(p)] for q in pulled
    ]
    if len(solutions) > len(algebra.basis):
        # A subalgebra: take the combinations that satisfy its equations.
        images = [[_apply(form, s, algebra) for form in algebra.system.equations()] for s in solutions]
        relations = constant_relations(images, algebra.general.variables)
        solutions = [[combine(relation, parts) for parts in zip(*solutions)] for relation in relations]
    return solutions if len(solutions) == len(algebra.basis) else None


def _characteristics(found: LinearMap, kind: str) -> list[Element] | None:
    """The characteristics ``eta - u'*xi`` of the symmetries of the linear image, in the old coordinates."""
    operator, field = found.operator, found.ode.field
    n, tau = operator.order, operator.t
    basis = solution_basis(operator)
    if basis is None:
        return None
    field.reader.prepare(*basis)
    particular = particular_solution(operator, found.rhs, basis)

    def moved(function: Element) -> Element:
        return function.subs({tau: found.t})

    u, slope = found.u - moved(particular), found.ladder[1] - moved(particular.diff(tau))
    characteristics = [*(moved(field.read(solution)) for solution in basis), u]
    potential, invariant = potential_and_invariant(operator)
    gauge = moved(operator.trace_rate)
    speeds = []
    if invariant is None:
        roots = solution_basis(Operator([potential, field.zero, field.one], tau))
        if roots is None:
            return None
        field.reader.prepare(*roots)
        pair = [field.read(root) for root in roots]
        speeds = [pair[0] ** 2, pair[0] * pair[1], pair[1] ** 2]
        # In the gauge without a trace, each solution w of the pair gives this expression.
        twisted = [moved(w) * (slope - gauge * u) - (n - 1) * moved(w.diff(tau)) * u for w in pair]
        scale = moved(exp_integral(operator.trace_rate, tau))
        if n == 2:
            characteristics += [u * term / scale for term in twisted]
        elif n == 3 and kind == "contact":
            characteristics += [twisted[i] * twisted[j] / scale for i, j in ((0, 0), (0, 1), (1, 1))]
    elif (form := constant_form(operator)) is not None:
        speeds = [form.slope.inverse()]
    for speed in speeds:
        characteristics.append(moved(speed) * (slope - gauge * u) - (n - 1) * moved(speed.diff(tau)) * u / 2)
    return characteristics
