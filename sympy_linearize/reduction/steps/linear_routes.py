"""The routes that end at a linear equation: by a point map, by differentiating, and Ermakov's."""

from collections.abc import Sequence

from ...algebra.element import Element
from ...algebra.linear.ansatz import constant_relations
from ...algebra.linear.matrices import dot, invert, transpose
from ...errors import NoClosedFormError
from ...integration.linear_ode import particular_solution, solution_basis, varied_constants
from ...integration.operator import Operator, derivatives
from ...integration.quadrature import without_variables
from ...jets.ode import ODE
from ...linearization.search import find_map
from ...linearization.verdict import decide
from ..curves import Curve
from ..ledger import Ledger


def _solution(operator: Operator, rhs: Element, jet: Sequence[Element], ledger: Ledger) -> Element | None:
    """The solution of ``operator(u) = rhs``, where ``jet`` is what ``u`` and its derivatives stand for."""
    field, t, order = operator.field, operator.t, operator.order
    basis = solution_basis(operator)
    if basis is None:
        return None
    field.prepare(*basis)
    functions, particular = list(map(field.read, basis)), particular_solution(operator, rhs, basis)
    gaps = [value - own for value, own in zip(jet, derivatives(particular, t, order))]
    rows = invert(transpose([derivatives(function, t, order) for function in functions]), field)
    return particular + dot(functions, (ledger.level(dot(row, gaps, field)) for row in rows), field)


def by_linearizing(ode: ODE, ledger: Ledger) -> list[Curve] | None:
    verdict = decide(ode, "point")
    try:
        found = find_map(ode, "point", verdict) if verdict.linearizable else None
    except NoClosedFormError:
        return None  # The symmetries may get further.
    if found is None:
        return None
    tau, jet = ledger.define(found.operator.t, found.t), [found.u]
    while len(jet) < ode.order:
        jet.append(ode.total(jet[-1]) / ode.total(found.t))
    solution = _solution(found.operator, found.rhs, jet, ledger)
    return None if solution is None else [Curve(tau, (found.t, found.u), (tau, solution))]


def linear_derivative(ode: ODE) -> tuple[Operator, Element] | None:
    """The operator and the right side, where the derivative of an equation with a root is linear, as Clairaut's is."""
    if not any(kernel.kind == "root" for kernel in ode.rhs.kernels_in(*ode.jets)):
        return None
    images = [[term] for term in (ode.field.one, *ode.jets, ode.rhs, ode.total(ode.rhs))]
    for row in constant_relations(images, ode.jets):
        if len(images) - 1 in row:
            source, *coefficients = (row.get(k, ode.field.zero) for k in range(len(images)))
            return Operator(coefficients, ode.x), -source
    return None


def by_differentiating(ode: ODE, ledger: Ledger) -> Element | None:
    """The solution of that linear equation, which has one constant too many."""
    linear = linear_derivative(ode)
    return linear and _solution(*linear, [*ode.jets, ode.rhs], ledger)


def by_ermakovs_formula(ode: ODE, ledger: Ledger) -> list[Curve] | None:
    """For ``L(w) = k*W**2/w**3``, where ``w`` is a power of ``y`` and ``W`` the Wronskian of ``L``.

    Its symmetries are sl(2), and ``w**2`` is a quadratic form in the solutions of ``L`` (E. Pinney, Proc. AMS 1, 1950).
    """
    field, x, y, p = ode.field, ode.x, ode.y, ode.jets[-1]
    power = 1 - y * ode.rhs.diff(p, p) / 2
    if ode.order != 2 or not power or power.depends_on(x, y, p):
        return None
    w = field.power(y, power)
    slope = ode.total(w)
    rows = constant_relations([[w**-3], [w], [slope], [ode.total(slope)]], ode.jets)
    if len(rows) != 1 or 0 not in rows[0]:
        return None
    source, *coefficients = (rows[0].get(k, field.zero) for k in range(4))
    operator = Operator(coefficients, x)
    basis = solution_basis(operator) if (source.diff(x) + 2 * coefficients[1] * source).vanishes() else None
    if basis is None:
        return None
    field.prepare(*basis)
    first, second = map(field.read, basis)
    wronskian = first / varied_constants(operator, basis)[1]
    k = without_variables(-source / wronskian**2, [x])
    if k is None:
        return None
    # The weights are a symmetric matrix of determinant k, and these are two of its entries.
    a, b = ((slope * v - w * v.diff(x)) / wronskian for v in (second, first))
    own, mixed = ledger.level(a * a + k * (second / w) ** 2), ledger.level(-a * b - k * first * second / w**2)
    return [Curve.graph(x, w * w, own * first**2 + 2 * mixed * first * second + (mixed**2 + k) / own * second**2)]
