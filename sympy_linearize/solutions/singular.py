"""Singular solutions: those that no value of the constants in a general solution gives."""

from collections.abc import Sequence

import sympy as sp

from ..algebra.expressions import at_point
from ..jets.ode import Equation
from ..jets.problem import Problem
from ..support.bounds import GUESS_WORK
from .fitting.candidates import is_member
from .fitting.roots.real_roots import RealRoots
from .gate.admission import Gate
from .solution import Solution


def singular_solutions(problem: Problem, found: Sequence[Solution]) -> list[Solution]:
    """Of the solutions without constants that were ``found``, and of the equilibria, those that no family has.

    Each has passed the gate. One is left out where it cannot be told that no constants give it.
    """
    families = [one for one in found if one.constants]
    isolated = {tuple(one.as_equations()): one for one in (*_equilibria(problem), *found) if not one.constants}
    return [one for one in isolated.values() if all(_misses(family, one) for family in families)]


def _equilibria(problem: Problem) -> list[Solution]:
    """The constant solutions of one nonlinear equation, where they are isolated."""
    equation = problem.equations
    if not isinstance(equation, Equation) or equation.is_linear:
        return []
    x, y = equation.space.plane
    at_rest = at_point(equation.numerators.args[0], {jet.symbol: sp.S.Zero for jet in equation.jets[1:]})
    conditions = [at_point(at_rest, {x: sp.Rational(k, 7)}) for k in (3, 5)]
    roots = RealRoots(decimals="never").within(GUESS_WORK, conditions, [y])
    levels = (Solution(equation.space, (y, values[y])) for values in roots if y in values)
    return list(filter(None, (Gate(equation).admit(level, general=False) for level in levels)))


def _misses(family: Solution, solution: Solution) -> bool:
    if not solution.is_explicit or family.parameter is not None:
        return not solution.is_explicit
    return is_member(solution, family, sp.S.Half, sp.S.One) is False
