"""From the solutions of a linear equation back to those of the equation that a nonlocal map took to it."""

from functools import cache, partial

import sympy as sp

from ....algebra.base_point import base_value
from ....algebra.element import Element
from ....algebra.evaluation import Evaluation
from ....algebra.expressions import derived
from ....algebra.linear.matrices import dot, rank
from ....algebra.readable import readable
from ....integration.linear.particular import varied_constants
from ....integration.linear.solver import solution_basis
from ....integration.operator import derivatives
from ....integration.quadrature import has_integral, without_variables
from ....support.budget import attempt
from ...first_order.slope_field import SlopeField
from ...first_order.solver import solve_first_order
from ...first_order.surface import carried_back
from ...linearization.nonlocal_maps.derivatives import DifferentiatedMap, LocalMap
from ...linearization.nonlocal_maps.ermakov import ErmakovMap
from ...linearization.nonlocal_maps.riccati import RiccatiMap
from ...linearization.nonlocal_maps.sundman import SundmanMap
from ..curves import Curve, constrained
from ..routes import all_branches, first_success
from ..steps.linear_routes import by_local_map, linear_solution, weight_rows
from ..tower.tower import Tower
from .finding import Found

# Heuristic, in units of work. The equation for x after a Sundman map, which is separable or mostly has no closed form.
TIME_WORK = 4e5


def curves_of(found: Found, tower: Tower) -> list[Curve] | None:
    """For a map whose frame has the order of the given equation."""
    meanings = found.frame.meanings
    is_last_step = not found.frame.given(found.map.w).depends_on(
        *(z for z in tower.symbols.meanings if z not in tower.symbols.constants)
    )
    for symbol, meaning in meanings.items():
        tower.define(symbol, meaning)
    match found.map:
        case RiccatiMap():
            curves = _riccati(found.map, tower, is_last_step)
        case ErmakovMap():
            curves = _ermakov(found.map, tower)
        case SundmanMap():
            curves = _sundman(found.map, tower)
        case LocalMap():
            curves = by_local_map(found.map, tower)
        case DifferentiatedMap():
            curves = _differentiated(found.map, tower)
    return curves and [curve.pulled_back(meanings) if meanings else curve for curve in curves]


def _riccati(found: RiccatiMap, tower: Tower, is_last_step: bool) -> list[Curve] | None:
    """Only the ratios of the weights in ``u`` count, so one that is not zero at the data is 1."""
    (field, x), basis = (found.ode.field, found.ode.x), solution_basis(found.operator)
    if basis is None:
        return None
    basis.sort(key=lambda function: function != 1)

    @cache
    def ratios() -> list[Element]:
        field.prepare(*basis)
        weights = [dot(row, found.ladder(), field) for row in weight_rows(found.operator, basis)]
        unit = next(weight for weight in weights if not tower.data.vanishes(weight))
        return [weight / unit for weight in weights]

    def ratio(place: int) -> Element:
        return ratios()[place]

    if is_last_step and found.is_point:
        # The field would swell in dividing by u. The constants enter linearly, and the fitter finds those best.
        free = (tower.symbols.free_constant(partial(ratio, k)).symbol for k in range(1, len(basis)))
        written = sp.Add(basis[0], *map(sp.Mul, free, basis[1:]))
        if found.operator.is_constant and (start := tower.data.start.get(x.symbol, sp.oo)).is_finite:
            written = written.xreplace({x.symbol: x.symbol - start})
        return [
            Curve.graph(x, found.w, tower.formula(derived(written, {x.symbol: sp.S.One}) / written, x, is_linear=True))
        ]
    u = dot((one if one == 1 else tower.level(one) for one in ratios()), map(field.read, basis), field)
    if found.is_point:
        return [Curve.graph(x, found.w, u.diff(x) / u)]
    y, p = found.ode.jets
    return solve_first_order(
        SlopeField(p - (found.w - u.diff(x) / u) / found.w.diff(p), x, y, tower), is_thorough=False
    )


def _ermakov(found: ErmakovMap, tower: Tower) -> list[Curve] | None:
    """``w**2`` is a quadratic form in two solutions of the linear part (E. Pinney, Proc. AMS 1, 1950)."""
    (field, x), w, basis = (found.ode.field, found.ode.x), found.w, solution_basis(found.operator)
    if basis is None:
        return None
    field.prepare(*basis)
    first, second = map(field.read, basis)
    wronskian = first / varied_constants(found.operator, basis)[1]
    k = without_variables(found.source / wronskian**2, [x])
    if k is None:
        return None
    # The weights are a symmetric matrix of determinant k, and these are two of its entries.
    a, b = ((found.ode.total(w) * v - w * v.diff(x)) / wronskian for v in (second, first))
    own, mixed = tower.level(a * a + k * (second / w) ** 2), tower.level(-a * b - k * first * second / w**2)
    last = (mixed**2 + k) / own
    form = own * first**2 + 2 * mixed * first * second + last * second**2
    written = readable(own) * basis[0] ** 2 + 2 * readable(mixed) * basis[0] * basis[1] + readable(last) * basis[1] ** 2
    tower.formulas.forms[form] = written
    return [Curve.graph(x, w * w, form)]


def _differentiated(found: DifferentiatedMap, tower: Tower) -> list[Curve] | None:
    ode = found.ode
    solution = linear_solution(found.operator, found.rhs, [*ode.jets, ode.rhs], tower)
    if solution is None:
        return None
    *jet, top = derivatives(solution, ode.x, ode.order + 1)
    slack = ode.field.dummy("top")
    gap = slack - ode.rhs
    condition = gap.inverse().denominator.subs({slack: top, **dict(zip(ode.jets, jet))})
    return constrained(Curve.graph(ode.x, ode.y, solution), condition, tower)


def _sundman(found: SundmanMap, tower: Tower) -> list[Curve] | None:
    """``t`` is the parameter, and ``x`` solves ``dx/dt = 1/G``. Data at a zero of ``G`` are at a cusp of that."""
    ode, t = found.ode, found.operator.t
    if tower.data.anchored:
        if tower.data.value(found.rate) is None or tower.data.vanishes(found.rate):
            return None
        tower.data.start[t.symbol] = sp.S.Zero
        t.kernel.value = base_value(found.rate * (ode.x - tower.data.number(tower.data.start[ode.x.symbol])))
    before = len(tower.symbols.constants)
    u = linear_solution(found.operator, found.rhs, found.ladder(), tower)
    if u is None:
        return None
    u = _without_a_shift(u, t, tower.symbols.constants[before:])
    curves = attempt("integrating for x", TIME_WORK, partial(first_success, [partial(_in_time, found, u, tower)]))
    parts = [part for curve in curves or [] for part in curve.parts]
    # A formula in the tangent of half an angle may have no value at the data, and keep its constant.
    is_open = tower.data.anchored and any(part.depends_on(*tower.symbols.constants) for part in parts)
    if parts and not (is_open or has_integral(*parts) or any(part.has_imaginary_unit for part in parts)):
        return curves
    # Under an integral, u reads best in one piece.
    whole = tower.formula(readable(u), t)
    whole.kernel.value = base_value(found.w)
    return attempt("integrating for x", TIME_WORK, partial(_in_time, found, whole, tower)) or curves


def _without_a_shift(u: Element, t: Element, constants: list[Element]) -> Element:
    """A shift of ``t`` gives the same curve, so it can bring one constant to 0, or else to 1."""
    for value in (0, 1):
        for constant in reversed(constants):
            fixed, free = u.subs({constant: value}), [t, *(other for other in constants if other != constant)]
            if rank(map(one.diff, free) for one in derivatives(fixed, t, len(free))) == len(free):
                return fixed
    return u


def _in_time(found: SundmanMap, u: Element, tower: Tower) -> list[Curve] | None:
    ode, t = found.ode, found.operator.t

    def branch(y: Element) -> list[Curve] | None:
        # An elliptic function would run on through the zeros of G, where the inverse of F turns back.
        elliptic, tower.elliptic = tower.elliptic, False
        try:
            curves = solve_first_order(SlopeField(1 / found.rate.subs({ode.y: y}), t, ode.x, tower), is_thorough=False)
        finally:
            tower.elliptic = elliptic
        return curves and carried_back(curves, [t, ode.x], (ode.x, y), (ode.x, ode.y), tower)

    roots = tower.branches.roots(found.w - u, ode.y)
    real = [y for y in roots if Evaluation().is_real(base_value(y))]
    return all_branches(partial(branch, y) for y in real or roots)
