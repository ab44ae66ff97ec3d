"""An equation of the first order with steps, ``Piecewise``, ``Max`` or ``Min``, written through signs."""

from dataclasses import replace

import sympy as sp
from sympy.core.relational import Relational

from ...jets.data import Data
from ...jets.equations import Unread
from ...jets.ode import Equation
from ...jets.problem import Problem
from ...jets.signs import switches
from ...jets.switches import in_order, zero_of
from ...solutions.solution import Solution
from ...support.budget import logger
from ...support.errors import Declined, UndecidedError
from ..method import Method, Table

_SWITCHES = (sp.Heaviside, sp.Piecewise, sp.Max, sp.Min)


def is_unread_of_first_order(problem: Problem) -> bool:
    """Whether it is one equation of the first order that exact arithmetic cannot take as it stands."""
    equations = problem.equations
    return isinstance(equations, Unread) and len(equations.exprs) == len(equations.funcs) == equations.order == 1


class Steps(Method):
    """The switches may depend on the variable or on the unknown. The equation is then solved side by side."""

    def applies(self, problem: Problem) -> bool:
        expr = problem.equations.exprs[0]
        return is_unread_of_first_order(problem) and expr.has(*_SWITCHES) and not expr.has(sp.DiracDelta)

    def solve(self, problem: Problem, table: Table) -> list[Solution]:
        signed = problem.equations.exprs[0].replace(lambda node: isinstance(node, _SWITCHES), _in_signs)
        equation = Equation(signed, problem.equations.funcs[0])
        if not problem.data and (place := _first_switch(equation)) is not None:
            # The value at a switch serves as the constant, so that the solutions are joined there.
            try:
                found = table.solve(problem.part(equation, Data.initial(place, problem.constants)))
                return [replace(one.in_space(problem.space), constants=problem.constants) for one in found]
            except Declined as error:
                logger.debug("the sides are left apart: %s", error)
        return [solution.in_space(problem.space) for solution in table.solve(problem.part(equation))]


def _first_switch(equation: Equation) -> sp.Expr | None:
    """Its place, if all switches are at known points."""
    x = equation.func.args[0]
    lines = switches(equation.expr, x)
    if not equation.is_smooth or not all(line.diff(x).is_number and line.diff(x) != 0 for line in lines):
        return None
    return next(iter(in_order({zero_of(line, x) for line in lines}) or []), None)


def _in_signs(switch: sp.Expr) -> sp.Expr:
    if isinstance(switch, sp.Heaviside):
        return _is_positive(switch.args[0])
    total, rest = sp.S.Zero, sp.S.One
    for piece, condition in switch.rewrite(sp.Piecewise, deep=False).args:
        total, rest = total + rest * _holds(condition) * piece, rest * (1 - _holds(condition))
    if rest != 0:
        raise UndecidedError(f"{switch} is undefined where none of its conditions holds; end it with (value, True)")
    return total


def _is_positive(expr: sp.Expr) -> sp.Expr:
    return (1 + sp.sign(expr)) / 2


def _holds(condition: sp.Basic) -> sp.Expr:
    """1 where the condition holds and 0 where it fails, but for single points."""
    if condition is sp.true or isinstance(condition, sp.Ne):
        return sp.S.One
    if isinstance(condition, sp.Eq):
        return sp.S.Zero
    if isinstance(condition, Relational):
        return _is_positive(condition.gts - condition.lts)
    if isinstance(condition, sp.And):
        return sp.Mul(*map(_holds, condition.args))
    if isinstance(condition, sp.Or):
        return 1 - sp.Mul(*(1 - _holds(part) for part in condition.args))
    raise UndecidedError(f"cannot compute with the condition {condition}")
