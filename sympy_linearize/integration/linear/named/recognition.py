"""Which named equation one of order 2 is, by the kinds of its singular points."""

from collections.abc import Iterator

from ....algebra.element import Element
from ....algebra.readable import length
from ...operator import Operator
from ..forms import Basis, growth, tidy_solution
from .confluent import airy_or_weber, bessel_or_whittaker
from .gauss import riemann
from .mathieu import algebraic_mathieu, mathieu
from .pullback import Named
from .singular_points import Pole, poles_of, quotients, weights

_HYPERGEOMETRIC = {(1, 1, 1): riemann, (1, 2): bessel_or_whittaker, (3,): airy_or_weber}
_HEUN = {
    (1, 1, 1, 1): "a Heun equation",
    (1, 1, 2): "a confluent Heun equation",
    (2, 2): "a doubly confluent Heun equation",
    (1, 3): "a biconfluent Heun equation",
    (4,): "a triconfluent Heun equation",
}


def named_basis(operator: Operator, is_last_resort: bool) -> Basis | None:
    """Unless it is the last resort, an equation that may have elementary solutions is passed over."""
    potential, t = operator.reduced.coefficients[0], operator.t
    if potential.is_rational_in(t):
        found = _recognized(potential, t)
    else:
        found = mathieu(potential, t.field.one, t) or mathieu(potential, 1 / t**2, t)
    if found is None or ((found.is_liouvillian or found.is_complex) and not is_last_resort):
        return None
    gauge = growth(operator.trace_rate, t, found.is_complex)
    bases = ([tidy_solution(gauge * solution, t) for solution in basis] for basis in found.bases())
    return min(bases, key=lambda basis: sum(map(length, basis)), default=None)


def _recognized(potential: Element, t: Element) -> Named | None:
    """The best variable has real singular points, one of them at infinity unless it is the only one."""
    found = []
    for own, poles, s in _variables(potential, t):
        if (recognize := _HYPERGEOMETRIC.get(weights(poles))) and (named := recognize(own, poles, s, t)):
            if not named.is_complex and (poles[0].factor is None or len(poles) == 1):
                return named
            found.append(named)
    return min(found, key=lambda one: one.is_complex) if found else algebraic_mathieu(potential, t)


def _variables(potential: Element, t: Element) -> Iterator[tuple[Element, list[Pole], Element]]:
    poles = poles_of(potential, t)
    yield potential, poles, t
    for own, s in quotients(potential, poles, t):
        yield own, poles_of(own, t), s


def heun_kind(operator: Operator) -> str | None:
    """The name of an equation with rational coefficients that has four singular points, counting merged ones."""
    kinds = (weights(poles) for _, poles, _ in _variables(operator.reduced.coefficients[0], operator.t))
    return next((_HEUN[kind] for kind in kinds if kind in _HEUN), None)
