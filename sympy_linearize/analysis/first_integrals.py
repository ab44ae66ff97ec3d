""":func:`~sympy_linearize.first_integrals`."""

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp

from ..algebra.base_point import NumericSpan, positive
from ..algebra.element import Element
from ..algebra.evaluation import Evaluation
from ..algebra.linear.ansatz import without_constant_factor
from ..algebra.linear.matrices import sparse
from ..algebra.numeric import mp
from ..algebra.readable import readable
from ..algebra.size import EquationLike
from ..jets.ode import ODE, Equation
from ..jets.validation import is_collection
from ..methods.reduction.base_points import real_branch
from ..methods.reduction.routes import first_success
from ..methods.reduction.search import Search
from ..methods.reduction.steps.multipliers import exact_integral, integrals_of_multipliers, integrals_of_symmetries
from ..methods.reduction.steps.symmetries import explicit_symmetries, point_algebra
from ..methods.reduction.tower.tower import Tower
from ..solutions.gate.sampling import sample_values
from ..support.bounds import CHECK_SAMPLES, REDUCTION_WORK
from ..support.budget import attempt, stage
from ..support.errors import InputTypeError, UndecidedError


def first_integrals(eq: EquationLike, func: sp.Expr | None = None) -> list[sp.Expr]:
    """Independent expressions in ``x``, the unknown and its derivatives that are constant on every solution.

    Each is verified. There are at most as many as the order, and fewer if no more were found, which does not prove
    that there are none.

    >>> from sympy import Function
    >>> from sympy.abc import x
    >>> from sympy_linearize import first_integrals
    >>> y = Function("y")(x)
    >>> first_integrals(y.diff(x, 2) + 2*y**3)
    [y(x)**4 + Derivative(y(x), x)**2]
    """
    if is_collection(eq):
        raise InputTypeError("first_integrals takes one ordinary equation, not a list")
    with stage("finding first integrals"):
        ode = real_branch(Equation(eq, func))
        coordinates, span, found = [ode.x, *ode.jets], NumericSpan[int](), list[sp.Expr]()
        for source in _sources(ode):
            candidates = (
                attempt("searching for first integrals", REDUCTION_WORK, partial(first_success, [source])) or []
            )
            for candidate in sorted(candidates, key=lambda one: one.complexity):
                written = first_success([partial(_verified, candidate, ode)])
                if written and span.add(sparse(map(candidate.diff, coordinates))):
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


def _verified(candidate: Element, ode: ODE) -> list[sp.Expr]:
    """The candidate as it is to be written, or nothing."""
    written = [] if ode.total(candidate) else [readable(_normalized(candidate, ode))]
    return [one for one in written if _holds_everywhere(one, ode)]


def _holds_everywhere(integral: sp.Expr, ode: ODE) -> bool:
    """The exact test is for the branches of the base point. A root may take another where a coordinate is negative."""
    symbols, rhs = [z.symbol for z in (ode.x, *ode.jets)], readable(ode.rhs)
    for sample in range(CHECK_SAMPLES // 3):
        here = Evaluation(sample_values(sorted(symbols, key=str), sample + 3), quadratures=False)
        try:
            rates = [mp.one, *map(here.value, symbols[2:]), here.real(rhs)]
            slopes = [here.at({z: [here.value(z), rate]}).series(integral, 2)[1:] for z, rate in zip(symbols, rates)]
        except (ArithmeticError, UndecidedError):
            continue  # The equation is not real there, or the integral has no value.
        terms = [slope for some in slopes for slope in some]
        if abs(mp.fsum(terms)) > here.tolerance * max(map(abs, terms), default=0):
            return False
    return True


def _normalized(integral: Element, ode: ODE) -> Element:
    """Without a constant factor, and growing with the highest derivative."""
    integral = without_constant_factor(integral, [ode.x, *ode.jets])
    slope = integral.diff(ode.jets[-1])
    return integral if not slope or positive(slope) == slope else -integral
