""":func:`~sympy_linearize.linearize`, for every kind of map."""

from typing import Literal, overload

import sympy as sp

from ..algebra.size import EquationLike
from ..jets.validation import KINDS, is_collection
from ..support.errors import InputError, InputTypeError
from . import point_and_contact_maps as local
from .nonlocal_maps import NonlocalLinearization, linearize_nonlocally


@overload
def linearize(  # type: ignore[overload-overlap]
    eq: EquationLike, func: sp.Expr | None = None, *, kind: Literal["nonlocal"]
) -> NonlocalLinearization: ...
@overload
def linearize(  # type: ignore[overload-overlap]
    eq: EquationLike, func: sp.Expr | None, kind: Literal["nonlocal"]
) -> NonlocalLinearization: ...
@overload
def linearize(eq: EquationLike, func: sp.Expr | None = None, kind: str = "point") -> local.Linearization: ...
def linearize(
    eq: EquationLike, func: sp.Expr | None = None, kind: str = "point"
) -> local.Linearization | NonlocalLinearization:
    """A verified map that makes an ordinary differential equation linear, with the linear equation.

    ``kind`` is ``"point"``, ``"contact"`` or ``"nonlocal"``. The first two raise ``NotLinearizableError``
    if there is no such map, and ``NoClosedFormError`` if there is one that could not be integrated.
    The third has no complete test, and raises ``UndecidedError`` if it finds none.

    >>> from sympy import Function
    >>> from sympy.abc import x
    >>> from sympy_linearize import linearize
    >>> y = Function("y")(x)
    >>> found = linearize((y**2).diff(x, 3) + y**2)
    >>> found.t, found.u, found.linear_ode
    (x, y(x)**2, Eq(u(t) + Derivative(u(t), (t, 3)), 0))
    >>> found = linearize(y.diff(x, 2) + 3*y*y.diff(x) + y**3, kind="nonlocal")
    >>> found.relations, found.linear_ode
    ([Eq(y(x), Derivative(u(x), x)/u(x))], Eq(Derivative(u(x), (x, 3)), 0))
    """
    if kind not in (*KINDS, "nonlocal"):
        raise InputError(f"kind must be 'point', 'contact' or 'nonlocal', not {kind!r}")
    if is_collection(eq):
        raise InputTypeError("linearize takes one ordinary equation; use linearize_system for a list")
    return linearize_nonlocally(eq, func) if kind == "nonlocal" else local.linearize(eq, func, kind)
