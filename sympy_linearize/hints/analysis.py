"""What the hints know about one equation: its factors and branches, and whether a method takes them all."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial

import sympy as sp

from ..algebra.base_point import base_value
from ..algebra.element import Element
from ..algebra.roots import isolate
from ..bounds import MATCHING_WORK
from ..budget import attempt, logger, stage
from ..errors import InitialConditionError, LimitError, UndecidedError
from ..integration.operator import derivatives
from ..jets.ode import Equation
from ..jets.signs import switches
from ..solutions.answer import answer
from ..solutions.data import Ics
from ..solutions.method import Method


def analyse(eq: sp.Expr, func: sp.Expr) -> Analysis | None:
    """``None`` unless the equation is nonlinear and the package can read it."""
    try:
        equation = attempt("reading the equation", MATCHING_WORK, lambda: Equation(eq, func))
    except (ValueError, TypeError, UndecidedError, LimitError) as error:
        logger.debug("no hint matches: %s", error)
        return None
    return None if equation is None or equation.order < 2 or equation.is_linear else Analysis(equation)


@dataclass
class Analysis:
    equation: Equation

    def matches(self, method: Method, named: bool) -> bool:
        """Whether a method applies to every branch. A true product matches only a hint that is named."""
        equation = self.equation
        try:
            if not attempt("matching", MATCHING_WORK, lambda: all(map(method.applies, equation.smooth_branches))):
                return False
        except (UndecidedError, LimitError) as error:
            # The hint then makes no claim, and SymPy goes on as it would alone.
            logger.debug("a hint does not match: %s", error)
            return False
        if not equation.is_smooth:
            return True
        split = len(self._top_factors) == len(equation.branches)
        return named or not (self._lower_factors or (split and all(branch.is_linear for branch in equation.branches)))

    def solve(self, method: Method, ics: Ics | None, simplify: bool, evaluate: bool) -> list[sp.Eq]:
        equation = self.equation
        # A sign of x alone can stay in a general solution, but data need the sides to be joined.
        has_sides = bool(switches(equation.expr, equation.func.args[0]))
        with stage("solving"):
            if equation.is_smooth and not (ics and has_sides):
                parts = (partial(answer, method, equation, ode, ics, simplify, evaluate) for ode in equation.branches)
                try:
                    return gather(parts, passing_over=(InitialConditionError,))
                except UndecidedError:
                    if not has_sides:
                        raise
            from ..solutions.piecewise.answer import piecewise_answer

            return piecewise_answer(method, equation, ics, simplify, evaluate)

    def factors(self) -> list[sp.Expr]:
        """The factors of a true product, as SymPy expressions."""
        factors = (*self._lower_factors, *self._top_factors) if self.equation.is_smooth else ()
        return [self.equation.space.to_user(factor.as_expr()) for factor in factors]

    @cached_property
    def _top_factors(self) -> list[Element]:
        return [factor for factor in self.equation.factors if factor.depends_on(self.equation.jets[-1])]

    @cached_property
    def _lower_factors(self) -> list[Element]:
        """The factors of lower order that are equations in their own right, and no mere multipliers."""
        lower = [factor for factor in self.equation.factors if factor not in self._top_factors]
        return [f for f in lower if f.depends_on(*self.equation.jets[1:]) or self._adds_solutions(f)]

    def _adds_solutions(self, factor: Element) -> bool:
        """Whether an algebraic factor has a real root that does not solve the rest of the equation."""
        equation = self.equation
        rest, x, y = equation.element.numerator, equation.space.independent[0], equation.jets[0]
        while rest.gcd(factor) == factor:
            rest = rest.quotient(factor)
        for root in isolate(factor, y):
            if abs(base_value(root).imag) < 1e-60:
                jet = derivatives(root, x, len(equation.jets))
                try:
                    if not rest.subs(dict(zip(equation.jets, jet))).vanishes():
                        return True
                except ZeroDivisionError:
                    continue  # The rest is singular there, so the factor only clears a denominator.
        return False


def gather(parts: Iterable[Callable[[], list[sp.Eq]]], passing_over: tuple[type[Exception], ...]) -> list[sp.Eq]:
    """The solutions of all parts. One of these errors is raised only if no part has a solution."""
    solutions, failure = [], None
    for solve in parts:
        try:
            solutions += solve()
        except passing_over as error:
            # An unsolved part may have solutions, whatever the others rule out.
            failure = failure if isinstance(failure, NotImplementedError) else error
    if failure is not None and not solutions:
        raise failure
    return list(dict.fromkeys(solutions))
