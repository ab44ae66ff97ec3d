""":func:`~sympy_linearize.reduce_order`, and the object that it returns."""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy as sp

from ..algebra.expressions import fresh_unknown
from ..algebra.linear.matrices import rank
from ..algebra.parsing import as_value
from ..algebra.size import EquationLike
from ..jets.change import Change
from ..jets.data import Ics, read_data
from ..jets.ode import ODE, Equation
from ..jets.problem import Problem
from ..jets.validation import Unknowns, are_partial, as_list, is_collection
from ..methods.reduction.base_points import real_branch
from ..methods.reduction.curves import Curve
from ..methods.reduction.failure import NO_REDUCTION, written_equation
from ..methods.reduction.method import Reducing
from ..methods.reduction.routes import first_success
from ..methods.reduction.search import Search
from ..methods.reduction.steps.canonical import Chart, Quotient
from ..methods.reduction.steps.multipliers import exact_integral, integrals_of_multipliers
from ..methods.reduction.steps.symmetries import (
    Symmetry,
    explicit_symmetries,
    in_order_of_use,
    point_algebra,
    translations,
)
from ..methods.reduction.tower.tower import Tower
from ..partial.similarity import SimilarityReduction, similarity_reduction
from ..solutions.answer import Answer, as_answer
from ..solver.table import new_table
from ..support.budget import stage
from ..support.display import Displayed, Rows
from ..support.errors import InputError, InputTypeError, NoClosedFormError, UndecidedError
from ..support.storage import Stored

Generator = tuple[sp.Expr, sp.Expr]
"""``xi`` and ``eta``, in ``x`` and the unknown."""


class _ByGenerator(Reducing):
    """A symmetry that the user gave may be one that the search would miss."""

    def __init__(self, generator: Generator) -> None:
        self.generator = generator

    def curves(self, search: Search, equation: Equation, ode: ODE) -> list[Curve] | None:
        given = partial(search.by_symmetry, ode, Symmetry(*map(ode.space.read, self.generator)))
        return first_success([given, partial(search.solve, ode)])


class Reduction(Displayed, Stored[Equation]):
    """New variables ``(t, u)`` in which an ordinary differential equation has a lower order.

    Attributes
    ----------
    t, u
        The new variables, as expressions in ``x``, ``y(x)`` and its derivatives.
    func
        The new unknown, ``u(t)``. It has other names if the equation uses these.
    reduced_ode
        The equation for ``func``.
    generator
        ``(xi, eta)`` of the symmetry whose invariants they are. It is ``None`` where an integrating
        factor was used: ``u`` is then a first integral, and the reduced equation is ``u' = 0``.
    """

    def __init__(
        self, equation: Equation, t: sp.Expr, u: sp.Expr, reduced_ode: sp.Eq, generator: Generator | None
    ) -> None:
        super().__init__(equation)
        self._again = partial(reduce_order, equation.expr, equation.func, generator)  # type: ignore[assignment]
        self.t, self.u, self.reduced_ode, self.generator = t, u, reduced_ode, generator
        self.func = reduced_ode.lhs.expr

    @stage("verifying the reduction")
    def verify(self) -> bool:
        """Check anew, from the public attributes, that the solutions go to those of an equation of lower order."""
        ode, reduced = real_branch(self._work), self.reduced_ode.lhs - self.reduced_ode.rhs
        t, u, order = ode.space.read(self.t), ode.space.read(self.u), Equation(reduced, self.func).order
        if order >= ode.order or ode.total(t).vanishes():
            return False
        change = Change(ode, [t], [u])
        new = [t, *(change.value((0, (k,))) for k in range(order))]
        are_independent = rank(map(function.diff, [ode.x, *ode.jets]) for function in new) == len(new)
        return are_independent and change.pull_back(reduced, [self.func]).vanishes()

    def solve(self, ics: Ics | None = None) -> Answer:
        """The general solution of the given equation, or with ``ics`` as in ``dsolve``, the one that meets those data.

        The result is an ``Eq``, or a list of them if there are several branches.
        """
        with stage("solving"):
            method, equation = _ByGenerator(self.generator) if self.generator else Reducing(), self._work
            problem = Problem(equation, read_data(ics, equation.funcs), branch=0)
            return as_answer(method.solve(problem, new_table()), problem)

    def _rows(self) -> Rows:
        return [(self.func.args[0].name, self.t), (self.func.name, self.u), ("", self.reduced_ode)]


def reduce_order(
    eq: EquationLike | Sequence[EquationLike], func: Unknowns = None, generator: Sequence[sp.Expr] | None = None
) -> Reduction | SimilarityReduction:
    """An equation of lower order, by a point symmetry or else by an integrating factor.

    ``generator`` is the symmetry to use: a pair ``(xi, eta)`` in ``x`` and ``y(x)``, such as one of
    ``symmetry_algebra(eq).generators()``. Raises ``UndecidedError`` if no way to lower the order is found.

    For a partial equation, or a list of them, the generator must be given. The result is then the
    :class:`SimilarityReduction`, which has one variable less.

    >>> from sympy import Function
    >>> from sympy.abc import x
    >>> from sympy_linearize import reduce_order
    >>> y = Function("y")(x)
    >>> found = reduce_order(y.diff(x, 2) + y.diff(x) + y**3)
    >>> found.t, found.u, found.reduced_ode
    (y(x), Derivative(y(x), x), Eq(Derivative(u(t), t), -t**3/u(t) - 1))
    """
    eqs: list[EquationLike] = as_list(eq)
    funcs: list[sp.Expr] | None = None if func is None else as_list(func)
    with stage("lowering the order"):
        if are_partial(eqs, funcs):
            return similarity_reduction(eqs, funcs, generator)
        if is_collection(eq) or is_collection(func):
            raise InputTypeError("reduce_order takes one ordinary equation, not a list")
        equation = Equation(eqs[0], funcs[0] if funcs else None)
        if equation.order < 2:
            raise InputError("the order is 1 already; first_integrals integrates such an equation")
        ode = real_branch(equation)
        symmetries = _symmetries(ode) if generator is None else [_read_generator(generator, ode)]
        if found := first_success(partial(_by_symmetry, equation, ode, symmetry) for symmetry in symmetries):
            return found
        if generator is not None:
            raise NoClosedFormError("found no closed form for the canonical coordinates of the generator")
        integral = exact_integral(ode) or next((some[0] for some in integrals_of_multipliers(ode) if some), None)
        if integral is None:
            raise UndecidedError(NO_REDUCTION)
        unknown = fresh_unknown(equation.expr)
        return Reduction(equation, ode.x.symbol, ode.space.to_user(integral), sp.Eq(unknown.diff(), 0), None)


def _symmetries(ode: ODE) -> Iterator[Symmetry]:
    yield from translations(ode)
    yield from (symmetry for symmetry, _ in in_order_of_use(explicit_symmetries(ode, point_algebra(ode)), ode))


def _by_symmetry(equation: Equation, ode: ODE, symmetry: Symmetry) -> Reduction | None:
    chart = Chart.of(symmetry, ode.x, ode.y, Tower(ode.field))
    quotient = None if chart is None else Quotient.of(ode, chart)
    if quotient is None:
        return None
    t, u, xi, eta = map(ode.space.to_user, (quotient.chart.t, quotient.u, *symmetry))
    return Reduction(equation, t, u, written_equation(quotient.reduced, fresh_unknown(equation.expr)), (xi, eta))


def _read_generator(generator: Sequence[sp.Expr], ode: ODE) -> Symmetry:
    if not is_collection(generator) or len(generator) not in (2, 3):
        raise InputTypeError(f"a generator is a pair (xi, eta) in {ode.x} and {ode.func}, not {generator!r}")
    # A plain symbol that has the unknown's name, and is not in the equation, can only mean the unknown.
    components = sp.Tuple(*map(as_value, generator[:2]))
    own = components.free_symbols - ode.rhs.as_expr().free_symbols
    components = components.xreplace({symbol: ode.func for symbol in own if symbol.name == ode.func.name})
    symmetry = Symmetry(*map(ode.space.read, components))
    if max(map(ode.space.order_of, symmetry)) > 0:
        raise InputError(f"the generator {components} holds a derivative, and only point symmetries are taken")
    if not any(symmetry):
        raise InputError("the generator is zero")
    if not symmetry.is_symmetry_of(ode):
        raise InputError(f"the generator {components} is not a symmetry of the equation")
    return symmetry
