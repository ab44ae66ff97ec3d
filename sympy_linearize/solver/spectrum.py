""":func:`~sympy_linearize.eigenpairs`, and the result that it returns."""

from __future__ import annotations

import math
from collections.abc import Callable
from copy import copy
from functools import partial
from itertools import islice

import sympy as sp

from ..algebra.expressions import numbered_constants
from ..algebra.readable import length, readable
from ..algebra.size import EquationLike, as_count
from ..jets.data import Ics
from ..jets.problem import read_problem
from ..methods.eigenvalues.bases import field_at
from ..methods.eigenvalues.checking import scaled
from ..methods.eigenvalues.posing import Posed
from ..methods.eigenvalues.search import Search
from ..methods.eigenvalues.study import Mode
from ..solutions.answer import written
from ..solutions.solution import Solution
from ..solutions.tidying.decimals import digits_of, rounded
from ..support.budget import stage
from ..support.display import Displayed, Rows
from ..support.errors import InputError, InputTypeError
from ..support.storage import Stored


class Spectrum(Displayed, Stored[Search]):
    """The eigenvalues of a boundary value problem, with their eigenfunctions.

    Attributes
    ----------
    condition
        An ``Eq`` for the parameter, whose roots are the eigenvalues.
    eigenvalue
        A formula for all of them in ``index``, or ``None`` if none is found. A single eigenvalue is its own formula.
    index
        A symbol for whole numbers, which is declared positive if it begins at 1, and nonnegative if at 0.
    count
        How many eigenvalues there are: a number, ``oo``, or ``None`` if that depends on the symbols or is not known.
    eigenfunction
        An ``Eq`` for the unknown: in ``index`` if there is a formula, and else in the parameter. Where an eigenvalue
        has several, it combines them with ``C1``, ``C2``, ...
    assumed
        The inequalities that were taken to hold for the other symbols, beyond what is declared of them.
    """

    def __init__(self, search: Search, again: Callable[[], Spectrum]) -> None:
        super().__init__(search)
        self._again, posed, formula = again, search.posed, search.formula
        self._parameter, self.assumed = posed.parameter, posed.assumed
        self.condition = sp.Eq(_in_the_parameter(search.condition(), posed), 0, evaluate=False)
        total = search.study.total
        self.count = None if total is None else sp.oo if total == math.inf else sp.Integer(total)
        self.index = formula.index if formula else sp.Symbol("n", integer=True, nonnegative=True)
        mode = formula.mode if formula else next(search.modes()) if self.count == 1 else None
        if mode is None or mode.level.has(sp.Float):
            self.eigenvalue = None
            general = scaled(
                posed, search.study.generic.general_eigenfunction(), posed.parameter_value, posed.samples[0]
            )
            self.eigenfunction = _as_equation(_in_the_parameter(general, posed), posed)
        else:
            constants = (
                numbered_constants(len(mode.functions), posed.problem.written) if mode.functions[1:] else [sp.S.One]
            )
            whole = Mode(mode.level, [sp.Add(*(c * function for c, function in zip(constants, mode.functions)))])
            ((self.eigenvalue, self.eigenfunction),) = _pairs(whole, posed)

    @stage("finding eigenvalues")
    def first(self, count: int) -> list[tuple[sp.Expr, sp.Eq]]:
        """So many of the lowest eigenvalues, in rising order, each with an eigenfunction; fewer if there are no more.

        One that has several independent eigenfunctions comes once with each. A value is exact where a formula is found,
        and else a decimal, perhaps times a formula in the other symbols.
        """
        if (count := as_count(count, "the number of eigenvalues", "a list of {} eigenvalues")) < 0:
            raise InputError(f"the number of eigenvalues cannot be {count}")
        search = self._work
        return list(islice((pair for mode in search.modes() for pair in _pairs(mode, search.posed)), count))

    def _rows(self) -> Rows:
        known = self.condition if self.eigenvalue is None else sp.Eq(self._parameter, self.eigenvalue, evaluate=False)
        return [("", known), ("", self.eigenfunction), *[("", self.assumed)] * (self.assumed is not sp.true)]


def _pairs(mode: Mode, posed: Posed) -> list[tuple[sp.Expr, sp.Eq]]:
    value = posed.parameter_value.xreplace({posed.level: mode.level})
    if posed.parameter_value not in (posed.level, -posed.level) and not value.has(sp.Float):
        value = min(value, readable(field_at(posed.numbers(posed.samples[0])).read(value)), key=length)
    functions = [scaled(posed, function, value, posed.samples[0]) for function in mode.functions]
    if digits := digits_of(posed.problem.written) or (15 if value.has(sp.Float) else None):
        value = value.evalf(digits) if value.is_number and value != 0 else rounded(value, digits)
    return [(posed.restore(value), _as_equation(function, posed)) for function in functions]


def _as_equation(function: sp.Expr, posed: Posed) -> sp.Eq:
    problem = posed.problem
    return written(Solution(problem.space, (problem.space.plane[1], posed.restore(function))), problem)[0]


def _in_the_parameter(expr: sp.Expr, posed: Posed) -> sp.Expr:
    """For the root of a square, the parameter itself."""
    if posed.of_parameter in (posed.parameter, -posed.parameter):
        return posed.restore(expr.xreplace({posed.level: posed.of_parameter}))
    size = sp.Dummy("size", positive=True)
    moved = expr.xreplace({posed.level: posed.of_parameter.xreplace({posed.parameter: size})})
    drawn = moved.replace(
        lambda node: node.is_Pow and not node.exp.is_Integer, lambda root: sp.factor(root.base) ** root.exp
    )
    return posed.restore(drawn.xreplace({size: posed.parameter}))


def eigenpairs(eq: EquationLike, func: sp.Expr | None, ics: Ics | None, parameter: sp.Symbol) -> Spectrum:
    """The values of a parameter for which a linear equation has a solution, other than zero, that meets the conditions.

    ``eq``, ``func`` and ``ics`` are as in ``dsolve``. The conditions lie at the two ends, and may hold the parameter. A
    singular or infinite end needs none: an eigenfunction is the solution that is smallest there. One value that is not
    zero sets the scale of the eigenfunctions. Other symbols are taken to be positive unless they are declared
    otherwise.

    >>> from sympy import Function
    >>> from sympy.abc import L, k, x
    >>> from sympy_linearize import eigenpairs
    >>> y = Function("y")
    >>> string = eigenpairs(y(x).diff(x, 2) + k*y(x), y(x), {y(0): 0, y(L): 0}, k)
    >>> string.eigenvalue, string.eigenfunction
    (pi**2*n**2/L**2, Eq(y(x), sin(pi*n*x/L)))
    """
    if not isinstance(parameter, sp.Symbol):
        raise InputTypeError(f"the parameter must be a symbol, not {parameter!r}")
    with stage("finding eigenvalues"):
        search = Search(Posed(read_problem(eq, func, ics), parameter))
        return Spectrum(search, partial(eigenpairs, copy(eq), func, copy(ics), parameter))
