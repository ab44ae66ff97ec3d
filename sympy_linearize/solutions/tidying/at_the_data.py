"""A value at regular data for a formula that has only a limit there, as ``sqrt(x)*besselk(1/2, x)`` has at 0."""

from dataclasses import replace
from math import factorial

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number
from ...jets.problem import Problem
from ...special.elliptic import WEIERSTRASS
from ..gate.parts import critical_parts, singular_parts
from ..solution import Solution
from ..values import sign_at


def defined_at_the_data(solution: Solution, problem: Problem) -> Solution:
    """The same solution, with a piece of its own for each such point.

    That piece is the Taylor polynomial which the data give, so that a derivative meets them too.
    """
    if not solution.is_explicit:
        return solution
    x, sides, data = solution.space.plane[0], list(solution.sides), problem.data
    for point in (point for point in data.points if not point.is_infinite):
        for unknown, height in enumerate(solution.sides[1::2]):
            given = {order: value for (own, order), value in data.at(point).items() if own == unknown}
            if 0 in given and all(map(data.is_known, given.values())) and _lacks_a_value(height, point, problem):
                series = sp.Add(*(value * (x - point) ** order / factorial(order) for order, value in given.items()))
                sides[2 * unknown + 1] = _with_a_piece(sides[2 * unknown + 1], series, sp.Eq(x, point))
    return replace(solution, sides=tuple(sides))


def _with_a_piece(formula: sp.Expr, piece: sp.Expr, condition: sp.Eq) -> sp.Expr:
    if isinstance(formula, sp.Piecewise):
        return sp.Piecewise((piece, condition), *formula.args)
    return sp.Piecewise((formula, sp.Not(condition)), (piece, True))


def _lacks_a_value(height: sp.Expr, point: sp.Expr, problem: Problem) -> bool:
    """Whether the formula is undefined at a point of the data at which the equations are regular."""
    values, equations, x = Evaluation(), problem.equations, problem.space.plane[0]
    if height.has(*WEIERSTRASS):
        return False  # In floating point their poles are finite, and the quotient is right.
    if not any(part.has(x) for part in critical_parts(height)) or not _fails(height, x, values.value(point)):
        return False
    coordinates = problem.data.coordinates(point, problem.space)
    is_regular = all(sign_at(part, coordinates) != 0 for part in singular_parts(equations))
    # A condition on the symbols may fail for their generic values.
    return is_regular and not all(_fails(height, x, values.value(point) + side * 1e-6) for side in (1, -1))


def _fails(height: sp.Expr, x: sp.Symbol, place: Number) -> bool:
    try:
        Evaluation(quadratures=False).at({x: [place]}).value(height)
    except ArithmeticError:
        return True
    return False
