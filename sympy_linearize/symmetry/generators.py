"""A basis of explicit symmetries, dual to the parametric derivatives of the algebra."""

from collections.abc import Callable

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import definite
from ..algebra.linear.matrices import invert, multiply
from ..integration.connections import fundamental_solutions
from ..integration.quadrature import has_integral
from ..integration.rational_solutions import Components
from .lie_algebra import LieAlgebra

Shortcut = Callable[[LieAlgebra], list[Components] | None]
"""A way to all solutions of the determining system that a later layer knows, as from a linear image."""


def explicit_basis(algebra: LieAlgebra, shortcut: Shortcut | None) -> list[list[Element]] | None:
    """The components of the fields that are dual to the parametric derivatives at the regular point."""
    if not algebra.basis:
        return []
    field = algebra.field
    solutions = (shortcut(algebra) if shortcut else None) or fundamental_solutions(algebra.system)
    if solutions is None:
        return None
    start = {z.symbol: sp.Integer(number) for z, number in algebra.regular_point.items()}
    solutions = [
        [field.read(definite(f.as_expr(), start, improper=True)) if has_integral(f) else f for f in s]
        for s in solutions
    ]
    try:
        values = [[value.subs(algebra.regular_point) for value in algebra.jet(s).values()] for s in solutions]
        dual = multiply(invert(values, field), solutions, field)
    except ZeroDivisionError:
        return None
    return [[algebra.value(component, solution) for component in algebra.general.components] for solution in dual]
