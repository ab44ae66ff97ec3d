"""The public functions that take either one ordinary equation or a system."""

from __future__ import annotations

from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from .algebra.size import as_expression
from .budget import stage
from .jets.ode import Equation
from .jets.system import System, read_system
from .jets.validation import as_list, check_kind, is_collection
from .linearization.image_symmetries import symmetries_from_image
from .linearization.verdict import check_contact_order, decide
from .symmetry.lie_algebra import algebra_of
from .symmetry.prolongation import GeneralField
from .symmetry.result import SymmetryAlgebra
from .systems.verdict import SystemTest


def _as_system(eq: Any, func: Any, kind: str) -> System | None:
    """The input as a system, unless it is one ordinary equation."""
    check_kind(kind)
    if not is_collection(eq) and not is_collection(func) and not _has_several_variables(eq, func):
        return None
    if kind == "contact":
        raise ValueError("contact transformations are supported for one ordinary equation only, not in a list")
    return read_system(as_list(eq), None if func is None else as_list(func))


def _has_several_variables(eq: Any, func: Any) -> bool:
    if func is not None:
        return isinstance(func, AppliedUndef) and len(func.args) > 1
    calls = {d.expr for d in as_expression(eq).atoms(sp.Derivative)}
    return len(calls) == 1 and _has_several_variables(eq, calls.pop())


def is_linearizable(eq: Any, func: Any = None, kind: str = "point") -> bool:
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
        system = _as_system(eq, func, kind)
        if system is not None:
            return SystemTest(system).verdict().linearizable
        verdicts = {decide(branch, kind).linearizable for branch in Equation(eq, func).branches}
    if len(verdicts) > 1:
        raise ValueError("some branches of the equation are linearizable and some are not; pass one of them")
    return verdicts.pop()


def symmetry_algebra(eq: Any, func: Any = None, kind: str = "point") -> SymmetryAlgebra:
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
        system = _as_system(eq, func, kind)
        if system is not None:
            return SymmetryAlgebra(system, algebra_of(system, GeneralField.point(system)))
        ode = Equation(eq, func).single_branch()
        check_contact_order(ode, kind)
        algebra = algebra_of(ode, GeneralField.of_kind(ode, kind))
        return SymmetryAlgebra(ode, algebra, partial(symmetries_from_image, ode))
