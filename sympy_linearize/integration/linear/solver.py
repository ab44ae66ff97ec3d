"""A basis of solutions of a linear ordinary differential equation, and a particular solution."""

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp

from ...algebra.element import Element
from ...algebra.readable import readable
from ...bounds import LINEAR_ODE_WORK
from ...budget import attempt
from ..operator import Operator
from ..quadrature import integrate
from .constant_coefficients import constant_basis
from .factoring import Factoring, extended
from .forms import Basis, composed, growth, independent, is_real, tidy_basis, times
from .kovacic import dihedral_solutions
from .named.recognition import heun_kind, named_basis
from .named.series import series_basis
from .normal_forms import constant_form
from .particular import by_variation, undetermined_coefficients
from .products import as_symmetric_power, as_symmetric_product
from .variables import rational_forms

Method = Callable[[], Basis | None]


def solution_basis(operator: Operator) -> Basis | None:
    """Independent solutions as SymPy expressions, perhaps with quadratures; ``None`` if none is found."""
    if operator.is_constant:
        return constant_basis(operator, operator.t.symbol)
    t = operator.t
    found = [growth(-operator.coefficients[0], t)] if operator.order == 1 else _best_basis(operator)
    return found and tidy_basis(found, t)


def _best_basis(operator: Operator) -> Basis | None:
    t = operator.t
    within_bounds = partial(attempt, "solving the linear equation", LINEAR_ODE_WORK * operator.order)
    basis = next(filter(None, map(within_bounds, _methods(operator))), None)
    if basis is None:
        return None
    # A special function is easier to plot than a complex solution, or a quadrature whose path may meet a pole.
    # At infinity, its growth is known too.
    unwanted = (sp.Integral, sp.erfi, sp.Ei) if t.field.far_side else (sp.Integral,)
    plain = [v for v in basis if not v.has(*unwanted) and (operator.order == 2 or is_real(v, t))]
    if plain != basis and operator.is_rational and (named := within_bounds(partial(_by_name, operator))):
        mixed = independent([*plain, *(v for v in named if is_real(v, t))], operator)
        return mixed if len(mixed) == operator.order else basis
    return basis


def particular_solution(operator: Operator, rhs: Element, basis: Basis) -> Element:
    """One solution of ``operator(v) = rhs``."""
    found = undetermined_coefficients(operator, rhs)
    if found is not None:
        return found
    if operator.order > 1 and not operator.coefficients[0]:
        lower = Operator(operator.coefficients[1:], operator.t)
        if (lower_basis := solution_basis(lower)) is not None:
            return integrate(particular_solution(lower, rhs, lower_basis), operator.t)
    return by_variation(operator, rhs, basis)


def why_unsolved(operator: Operator) -> str:
    """It names Heun's equations, also where another variable makes the coefficients rational."""

    def name() -> str | None:
        forms = [operator] if operator.reduced.is_rational else [form.operator for form in rational_forms(operator)]
        return next(filter(None, map(heun_kind, forms)), None)

    kind = attempt("naming the linear equation", LINEAR_ODE_WORK, name) if operator.order == 2 else None
    return f"the linear equation {f'is {kind}, and ' if kind else ''}has no closed form that was found"


def _methods(operator: Operator) -> Iterator[Method]:
    """Cheap ones first, and else those whose solutions are simpler."""
    n, factoring = operator.order, Factoring(operator, solution_basis)
    yield partial(_by_constant_form, operator)
    if not operator.coefficients[0]:
        derivative = Operator([operator.field.zero, operator.field.one], operator.t)
        yield partial(extended, operator, derivative, [sp.S.One], solution_basis)
    if n > 2:
        yield partial(as_symmetric_power, operator, solution_basis)
    else:
        yield partial(named_basis, operator, is_last_resort=False)
    if not operator.is_rational:
        yield from (partial(_by_gauge, operator), partial(_by_rational_variable, operator))
        yield from (factoring.from_solutions, factoring.from_factors)
        return
    yield from (factoring.as_sum, factoring.from_solutions)
    if n == 2:
        yield partial(_by_kovacic, operator)
    if n == 4:
        yield partial(as_symmetric_product, operator, solution_basis)
    if any(factor.degree(operator.t) == 2 for factor in operator.polynomial_coefficients[-1].factors()):
        split = Factoring(operator, solution_basis, split=True)
        yield lambda: split.as_sum() or split.from_solutions()
    yield partial(_by_name, operator)
    if n > 2:
        yield factoring.from_factors


def _by_constant_form(operator: Operator) -> Basis | None:
    form, t = constant_form(operator), operator.t
    if form is None:
        return None
    s = readable(integrate(form.slope, t))
    scale, shape = s.as_independent(t.symbol, as_Add=False)
    # The variable may be shifted, and Chebyshev's functions are known in the inverse cosine.
    s = -scale * sp.acos(*shape.args) if shape.func == sp.asin else s
    return times(growth(form.rate, t), constant_basis(form.operator, s))


def _by_kovacic(operator: Operator) -> Basis | None:
    basis = dihedral_solutions(operator.reduced.coefficients[0], operator.t)
    return basis and times(growth(operator.trace_rate, operator.t), basis)


def _by_name(operator: Operator) -> Basis | None:
    return named_basis(operator, is_last_resort=True) if operator.order == 2 else series_basis(operator)


def _by_gauge(operator: Operator) -> Basis | None:
    basis = solution_basis(operator.reduced) if operator.reduced.is_rational else None
    return basis and times(growth(operator.trace_rate, operator.t), basis)


def _by_rational_variable(operator: Operator) -> Basis | None:
    t, found = operator.t, None
    for function, rate, rational in rational_forms(operator):
        basis = solution_basis(rational)
        if basis and not (found and sp.Tuple(*basis).has(sp.Integral)):
            found = times(growth(rate, t), [composed(solution, rational.t, function, t) for solution in basis])
            if not sp.Tuple(*basis).has(sp.Integral):
                break
    return found
