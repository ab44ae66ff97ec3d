"""The solutions of a linear equation at which a route ends, with their constants in the tower."""

from collections.abc import Sequence

import sympy as sp

from ....algebra.element import Element
from ....algebra.linear.matrices import Matrix, dot, invert, transpose
from ....integration.linear.solver import particular_solution, solution_basis
from ....integration.operator import Operator, derivatives
from ...linearization.nonlocal_maps.derivatives import LocalMap
from ...linearization.nonlocal_maps.map import ladder_of
from ..curves import Curve
from ..tower.tower import Tower


def weight_rows(operator: Operator, basis: Sequence[sp.Expr]) -> Matrix:
    """What gives the weights of the basis in a solution, from its derivatives."""
    columns = [derivatives(operator.field.read(function), operator.t, operator.order) for function in basis]
    return invert(transpose(columns), operator.field)


def linear_solution(operator: Operator, rhs: Element, jet: Sequence[Element], tower: Tower) -> Element | None:
    """The solution of ``operator(u) = rhs``, where ``jet`` is what ``u`` and its derivatives stand for."""
    field, basis = operator.field, solution_basis(operator)
    if basis is None:
        return None
    field.prepare(*basis)
    rows, particular = weight_rows(operator, basis), particular_solution(operator, rhs, basis)
    gaps = [value - own for value, own in zip(jet, derivatives(particular, operator.t, operator.order))]
    return particular + dot(map(field.read, basis), (tower.level(dot(row, gaps, field)) for row in rows), field)


def by_local_map(found: LocalMap, tower: Tower) -> list[Curve] | None:
    ode, tau = found.ode, found.operator.t
    if tau != ode.x:
        tower.define(tau, found.t)
    jet = ladder_of(found.w, lambda lower: ode.total(lower) / ode.total(found.t), ode.order)
    solution = linear_solution(found.operator, found.rhs, jet, tower)
    return None if solution is None else [Curve(tau, (found.t, found.w), (tau, solution))]
