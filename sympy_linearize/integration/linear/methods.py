"""The ways to solve a linear equation that no change of variables takes to constant coefficients."""

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp

from ...support.bounds import LINEAR_ODE_WORK
from ...support.budget import attempt
from ..operator import Operator
from .factoring import Factoring, extended
from .forms import Basis, Solver, composed, growth, times
from .kovacic import dihedral_solutions
from .named.recognition import heun_kind, named_basis
from .named.series import series_basis
from .products import as_symmetric_power, as_symmetric_product
from .variables import rational_forms

Method = Callable[[], Basis | None]


def why_unsolved(operator: Operator) -> str:
    """It names Heun's equations, also where another variable makes the coefficients rational."""

    def name() -> str | None:
        forms = [operator] if operator.reduced.is_rational else [form.operator for form in rational_forms(operator)]
        return next(filter(None, map(heun_kind, forms)), None)

    kind = attempt("naming the linear equation", LINEAR_ODE_WORK, name) if operator.order == 2 else None
    return f"the linear equation {f'is {kind}, and ' if kind else ''}has no closed form that was found"


def further_methods(operator: Operator, solve: Solver, far_side: int) -> Iterator[Method]:
    """The ways to a basis, cheap ones first. ``solve`` takes the factors and transforms that they lead to."""
    n, factoring = operator.order, Factoring(operator, solve)
    if not operator.coefficients[0]:
        derivative = Operator([operator.field.zero, operator.field.one], operator.t)
        yield partial(extended, operator, derivative, [sp.S.One], solve)
    if n > 2:
        yield partial(as_symmetric_power, operator, solve)
    else:
        yield partial(named_basis, operator, far_side, is_last_resort=False)
    if not operator.is_rational:
        yield from (partial(_by_gauge, operator, solve), partial(_by_rational_variable, operator, solve))
        yield from (factoring.from_solutions, factoring.from_factors)
        return
    yield from (factoring.as_sum, factoring.from_solutions)
    if n == 2:
        yield partial(_by_kovacic, operator)
    if n == 4:
        yield partial(as_symmetric_product, operator, solve)
    if any(factor.degree(operator.t) == 2 for factor in operator.polynomial_coefficients[-1].factors()):
        split = Factoring(operator, solve, split=True)
        yield lambda: split.as_sum() or split.from_solutions()
    yield partial(by_name, operator, far_side)
    if n > 2:
        yield factoring.from_factors


def _by_kovacic(operator: Operator) -> Basis | None:
    basis = dihedral_solutions(operator.reduced.coefficients[0], operator.t)
    return basis and times(growth(operator.trace_rate, operator.t), basis)


def by_name(operator: Operator, far_side: int) -> Basis | None:
    """A basis of special functions, also where elementary ones may exist."""
    return named_basis(operator, far_side, is_last_resort=True) if operator.order == 2 else series_basis(operator)


def _by_gauge(operator: Operator, solve: Solver) -> Basis | None:
    basis = solve(operator.reduced) if operator.reduced.is_rational else None
    return basis and times(growth(operator.trace_rate, operator.t), basis)


def _by_rational_variable(operator: Operator, solve: Solver) -> Basis | None:
    t, found = operator.t, None
    for function, rate, rational in rational_forms(operator):
        basis = solve(rational)
        if basis and not (found and sp.Tuple(*basis).has(sp.Integral)):
            found = times(growth(rate, t), [composed(solution, rational.t, function, t) for solution in basis])
            if not sp.Tuple(*basis).has(sp.Integral):
                break
    return found
