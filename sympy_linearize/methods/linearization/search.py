"""Choosing the construction that fits an equation."""

import sympy as sp

from ...algebra.element import Element
from ...algebra.expressions import substitute
from ...algebra.linear.matrices import dot
from ...algebra.readable import readable
from ...elimination.ranking import Orders
from ...integration.first_integrals import first_integral
from ...integration.operator import Operator
from ...jets.ode import ODE, plain_coordinates
from ...support.errors import NoClosedFormError, NotLinearizableError
from ...symmetry.superposition import Superposition
from .construction import in_best_coordinates, map_from_ideal
from .image import Chart, LinearMap, linear_image
from .projective import second_order_map
from .verdict import Verdict, decide


def find_map(ode: ODE, kind: str, verdict: Verdict | None = None) -> LinearMap:
    """A verified map. For the contact kind it is a point map if there is one."""
    verdict = verdict or decide(ode, kind)
    if not verdict.linearizable:
        raise NotLinearizableError(f"no {kind} transformation makes the equation linear: {verdict.reason}")
    if ode.order == 1:
        return _first_order_map(ode)
    if ode.is_linear and (found := linear_image(ode, Chart(ode.x, ode.base), ode.y)) is not None:
        return found
    if ode.order == 2:
        return in_best_coordinates(second_order_map(ode))
    ideal = verdict.superposition or decide(ode, "point").superposition
    if ideal is None:
        from .simple_algebras import maximal_contact_map

        found = maximal_contact_map(ode)
    else:
        found = map_from_ideal(ideal)
    if found is None:
        message = f"a linearizing {kind} map exists, and no closed form for it was found"
        raise NoClosedFormError(message, _symmetry_equations(ode) if ideal is None else _map_equations(ideal))
    return in_best_coordinates(found)


def _first_order_map(ode: ODE) -> LinearMap:
    field, chart = ode.field, Chart(ode.x, ode.base)
    if ode.is_linear:
        slope = ode.rhs.diff(ode.y)
        weight, rhs = (e.subs({ode.x: chart.tau}) for e in (slope, ode.rhs - slope * ode.y))
        return LinearMap(ode, ode.x, [ode.y], Operator([-weight, field.one], chart.tau), rhs)
    u = first_integral([-ode.rhs, field.one], ode.base, ode.singular_factors)
    if u is None:
        raise NoClosedFormError(
            "linearizing a first-order equation is solving it, and that failed", [ode.as_equation()]
        )
    return LinearMap(ode, ode.x, [u], Operator([field.zero, field.one], chart.tau), field.zero)


def _map_equations(ideal: Superposition) -> list[sp.Eq]:
    """Along the level sets of ``T``: ``d(log(L)) = alpha`` and ``dU = L*theta``."""
    plain = plain_coordinates(ideal.ode, len(ideal.coordinates))
    t, u, scale = (sp.Function(name)(*plain.values()) for name in "TUL")
    equations = []
    for derive in ideal.tangent_fields:
        direction = [derive(z) for z in ideal.coordinates]
        written = [substitute(readable(component), plain) for component in direction]
        alpha, theta = (
            substitute(readable(dot(form, direction, ideal.field)), plain) for form in (ideal.alpha, ideal.theta)
        )
        for function, value in ((t, 0), (scale, alpha * scale), (u, theta * scale)):
            equations.append(sp.Eq(sum(c * function.diff(z) for c, z in zip(written, plain.values())), value))
    return equations


def _symmetry_equations(ode: ODE) -> list[sp.Eq]:
    """The determining equations as they come, since their Janet basis may be very long."""
    from ...symmetry.determining import determining_equations
    from ...symmetry.prolongation import GeneralField

    plain = plain_coordinates(ode, 3)
    characteristic = sp.Function("Q")(*plain.values())

    def term(orders: Orders, coefficient: Element) -> sp.Expr:
        return substitute(coefficient.as_expr(), plain) * characteristic.diff(*zip(plain.values(), orders))

    forms = determining_equations(ode, GeneralField.contact(ode))
    return [sp.Eq(sp.Add(*(term(d[1], c) for d, c in form.items())), 0, evaluate=False) for form in forms]
