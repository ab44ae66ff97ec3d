"""The public functions that take either one ordinary equation or a system."""

from collections.abc import Sequence
from copy import copy
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from .algebra.size import EquationLike, as_expression
from .budget import stage
from .jets.ode import Equation
from .jets.system import System, read_system
from .jets.validation import Unknowns, as_list, check_kind, is_collection
from .linearization.image_symmetries import symmetries_from_image
from .linearization.verdict import check_contact_order, decide, decide_by_sides
from .symmetry.lie_algebra import algebra_of
from .symmetry.prolongation import GeneralField
from .symmetry.result import SymmetryAlgebra
from .systems.verdict import SystemTest


def _read(eq: EquationLike | Sequence[EquationLike], func: Unknowns, kind: str) -> Equation | System:
    check_kind(kind)
    eqs: list[EquationLike] = as_list(eq)
    funcs: list[sp.Expr] | None = None if func is None else as_list(func)
    if not is_collection(eq) and not is_collection(func):
        unknown = funcs[0] if funcs else None
        if not _has_several_variables(eqs[0], unknown):
            return Equation(eqs[0], unknown)
    if kind == "contact":
        raise ValueError("contact transformations are supported for one ordinary equation only, not in a list")
    return read_system(eqs, funcs)


def _has_several_variables(eq: EquationLike, func: sp.Expr | None) -> bool:
    if func is not None:
        return isinstance(func, AppliedUndef) and len(func.args) > 1
    calls = {d.expr for d in as_expression(eq).atoms(sp.Derivative)}
    return len(calls) == 1 and _has_several_variables(eq, calls.pop())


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
        raise ValueError("some branches of the equation are linearizable and some are not; pass one of them")
    return verdicts.pop()


def symmetry_algebra(
    eq: EquationLike | Sequence[EquationLike], func: Unknowns = None, kind: str = "point"
) -> SymmetryAlgebra:
    """The Lie algebra of point or contact symmetries, from the Janet basis of its determining system.

    ``eq`` and ``func`` may be lists, for a system of ordinary or partial equations.

    >>> from sympy import Function, sin
    >>> from sympy.abc import x
    >>> from sympy_linearize import symmetry_algebra
    >>> y = Function("y")(x)
    >>> algebra = symmetry_algebra(y.diff(x, 2) + sin(y))
    >>> algebra.dimension, algebra.generators()
    (1, [d/dx])
    """
    with stage("finding the symmetry algebra"):
        given = _read(eq, func, kind)
        again = partial(symmetry_algebra, copy(eq), copy(func), kind)  # The caller may change a list later.
        if isinstance(given, System):
            return SymmetryAlgebra(given, algebra_of(given, GeneralField.point(given)), again)
        ode = given.single_branch()
        check_contact_order(ode, kind)
        algebra = algebra_of(ode, GeneralField.of_kind(ode, kind))
        return SymmetryAlgebra(ode, algebra, again, partial(symmetries_from_image, ode))
