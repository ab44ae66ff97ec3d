""":func:`~sympy_linearize.first_integrals`."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import sympy as sp

from ..algebra.base_point import positive
from ..algebra.element import Element
from ..algebra.linear.ansatz import without_constant_factor
from ..algebra.readable import readable
from ..algebra.size import EquationLike, as_expression
from ..integration.conserved import Flow, Independent
from ..jets.coupled import CoupledEquations
from ..jets.ode import ODE, Equation
from ..jets.problem import unknowns_of
from ..jets.validation import Unknowns, as_list
from ..methods.reduction.base_points import real_branch
from ..methods.reduction.routes import first_success
from ..methods.reduction.search import Search
from ..methods.reduction.steps.multipliers import exact_integral, integrals_of_multipliers, integrals_of_symmetries
from ..methods.reduction.steps.symmetries import explicit_symmetries, point_algebra
from ..methods.reduction.tower.tower import Tower
from ..methods.systems.integrals import system_integrals
from ..solutions.gate.conservation import is_conserved
from ..support.bounds import REDUCTION_WORK
from ..support.budget import attempt, stage


def first_integrals(eq: EquationLike | Sequence[EquationLike], func: Unknowns = None) -> list[sp.Expr]:
    """Independent expressions in the variable, the unknowns and their derivatives that are constant on every solution.

    ``eq`` is one ordinary equation, or a list of them for a list of unknowns. Each integral is verified. There are at
    most as many as the order, and fewer if no more were found, which does not prove that there are none.

    >>> from sympy import Function
    >>> from sympy.abc import x
    >>> from sympy_linearize import first_integrals
    >>> y, z = Function("y")(x), Function("z")(x)
    >>> first_integrals(y.diff(x, 2) + 2*y**3)
    [y(x)**4 + Derivative(y(x), x)**2]
    >>> first_integrals([y.diff(x) - y*(2 - z), z.diff(x) - z*(y - 1)], [y, z])
    [y(x) + z(x) - log(y(x)) - 2*log(z(x))]
    """
    with stage("finding first integrals"):
        eqs: list[EquationLike] = as_list(eq)
        exprs = list(map(as_expression, eqs))
        funcs = unknowns_of(exprs, func)
        if len(exprs) == len(funcs) == 1:
            return _of_one_equation(real_branch(Equation(exprs[0], funcs[0])))
        equations = CoupledEquations(exprs, funcs)
        return list(map(equations.space.to_user, system_integrals(equations, thorough=True)))


def _of_one_equation(ode: ODE) -> list[sp.Expr]:
    flow = Flow(ode.x, {jet: ode.total(jet) for jet in ode.jets})
    independent, found = Independent(flow), list[sp.Expr]()
    for source in _sources(ode):
        candidates = attempt("searching for first integrals", REDUCTION_WORK, partial(first_success, [source])) or []
        for candidate in sorted(candidates, key=lambda one: one.complexity):
            written = first_success([partial(_verified, candidate, ode, flow)])
            if written and independent.add(candidate):
                found += written
        if len(found) == ode.order:
            break
    return list(map(ode.space.to_user, found))


def _sources(ode: ODE) -> Iterator[Callable[[], list[Element]]]:
    """Those that give the simplest expressions come first."""
    if ode.order > 1:
        yield lambda: list(filter(None, [exact_integral(ode)]))
        yield lambda: [integral for some in integrals_of_multipliers(ode) for integral in some]
    yield partial(_of_a_reduction, ode)
    if ode.order > 1:
        yield lambda: integrals_of_symmetries(ode, explicit_symmetries(ode, point_algebra(ode)))


def _of_a_reduction(ode: ODE) -> list[Element]:
    """Each constant of integration stands for one, even if the reduction does not get to its end."""
    tower = Tower(ode.field)
    search = Search(tower)
    first_success([partial(search.by_point_map, ode)] * (ode.order > 1) + [partial(search.solve, ode)])
    found = (
        first_success([partial(tower.symbols.in_coordinates, constant, ode)]) for constant in tower.symbols.constants
    )
    return list(filter(None, found))


def _verified(candidate: Element, ode: ODE, flow: Flow) -> list[sp.Expr]:
    """The candidate as it is to be written, or nothing."""
    written = readable(_normalized(candidate, ode))
    return [written] if is_conserved(candidate, written, flow) else []


def _normalized(integral: Element, ode: ODE) -> Element:
    """Without a constant factor, and growing with the highest derivative."""
    integral = without_constant_factor(integral, [ode.x, *ode.jets])
    slope = integral.diff(ode.jets[-1])
    return integral if not slope or positive(slope) == slope else -integral
