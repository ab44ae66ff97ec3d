"""The public functions that take either one ordinary equation or a system."""

from collections.abc import Sequence
from copy import copy
from functools import partial

import sympy as sp

from ..algebra.size import EquationLike, as_expression
from ..jets.completion import first_order_form, is_one_sheet, read_system
from ..jets.complex_parts import needs_real_parts
from ..jets.ode import Equation
from ..jets.system import System
from ..jets.validation import Unknowns, are_partial, as_list, check_kind, find_unknown, is_collection
from ..methods.linearization.image_symmetries import symmetries_from_image
from ..methods.linearization.verdict import check_contact_order, decide, decide_by_sides
from ..methods.systems.verdict import SystemTest
from ..support.budget import stage
from ..support.errors import InputError
from ..symmetry.lie_algebra import algebra_of
from ..symmetry.prolongation import GeneralField
from ..symmetry.symmetry_algebra import SymmetryAlgebra


def _read(
    eq: EquationLike | Sequence[EquationLike], func: Unknowns, kind: str, in_any_ranking: bool = False
) -> Equation | System:
    check_kind(kind)
    eqs: list[EquationLike] = as_list(eq)
    funcs: list[sp.Expr] | None = None if func is None else as_list(func)
    if not (is_collection(eq) or is_collection(func) or are_partial(eqs, funcs)):
        expr, unknown = as_expression(eqs[0]), funcs[0] if funcs else None
        if not needs_real_parts([expr], [find_unknown(expr, unknown)]):
            return Equation(eqs[0], unknown)
    if kind == "point":
        return read_system(eqs, funcs, in_any_ranking)
    system = read_system(eqs, funcs, True) if in_any_ranking and (funcs is None or len(funcs) > len(eqs)) else None
    if system is None or len(system.totals) > 1 or len(system.rules) == len(system.space.funcs):
        raise InputError("contact transformations are supported for one ordinary equation only, not in a list")
    return first_order_form(system)


def is_linearizable(eq: EquationLike | Sequence[EquationLike], func: Unknowns = None, kind: str = "point") -> bool:
    """Whether an invertible point or contact transformation makes the equation linear.

    ``eq`` and ``func`` may be lists, for a system of ordinary or partial equations. Nothing is
    integrated. Symbols and arbitrary functions are generic. What cannot be decided raises
    ``UndecidedError``.

    >>> from sympy import Function, sin
    >>> from sympy.abc import x
    >>> from sympy_linearize import is_linearizable
    >>> y = Function("y")(x)
    >>> is_linearizable(y.diff(x, 2) + 3*y*y.diff(x) + y**3)
    True
    >>> is_linearizable(y.diff(x, 2) + sin(y))
    False
    """
    with stage("testing for linearizability"):
        given = _read(eq, func, kind)
        if isinstance(given, System):
            return SystemTest(given).verdict().linearizable
        if not given.is_smooth:
            return decide_by_sides(given, kind).linearizable
        verdicts = {decide(branch, kind).linearizable for branch in given.branches}
    if len(verdicts) > 1:
        raise InputError("some branches of the equation are linearizable and some are not; pass one of them")
    return verdicts.pop()


def symmetry_algebra(
    eq: EquationLike | Sequence[EquationLike], func: Unknowns = None, kind: str = "point"
) -> SymmetryAlgebra:
    """The Lie algebra of point or contact symmetries, from the Janet basis of its determining system.

    ``eq`` and ``func`` may be lists, for a system of ordinary or partial equations. With fewer ordinary
    equations than unknowns, ``kind="contact"`` gives the internal symmetries, which may hold the derivatives.

    >>> from sympy import Function, sin
    >>> from sympy.abc import x
    >>> from sympy_linearize import symmetry_algebra
    >>> y = Function("y")(x)
    >>> algebra = symmetry_algebra(y.diff(x, 2) + sin(y))
    >>> algebra.dimension, algebra.generators()
    (1, [d/dx])
    """
    with stage("finding the symmetry algebra"):
        given = _read(eq, func, kind, in_any_ranking=True)
        again = partial(symmetry_algebra, copy(eq), copy(func), kind)  # The caller may change a list later.
        if isinstance(given, System):
            return SymmetryAlgebra(given, algebra_of(given, GeneralField.point(given)), again, kind=kind)
        values, lowest = [branch.rhs for branch in given.branches], 1 if kind == "point" else 2
        is_one = is_one_sheet(given.space, given.element, given.jets[-1], values, lowest)
        ode = given.branches[0] if is_one else given.single_branch()
        check_contact_order(ode, kind)
        algebra = algebra_of(ode, GeneralField.of_kind(ode, kind))
        if ode.order == 1:
            from ..methods.first_order.generators import found_symmetry

            return SymmetryAlgebra(ode, algebra, again, partial(found_symmetry, ode))
        return SymmetryAlgebra(ode, algebra, again, partial(symmetries_from_image, ode))
