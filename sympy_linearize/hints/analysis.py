"""What the hints know about one equation: its factors and branches, and whether a method takes them all."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import Any

import sympy as sp

from ..algebra.base_point import base_value
from ..algebra.element import Element
from ..algebra.roots import isolate
from ..bounds import MATCHING_WORK
from ..budget import attempt, logger, stage
from ..errors import InitialConditionError, LimitError, UndecidedError
from ..integration.operator import derivatives
from ..jets.ode import Equation
from ..solutions.answer import answer
from ..solutions.data import Ics
from ..solutions.method import Method


class Analysis:
    def __init__(self, eq: Any, func: Any) -> None:
        self._eq, self._func = eq, func

    @cached_property
    def equation(self) -> Equation | None:
        """The equation, if it is nonlinear and the package can read it."""
        try:
            equation = attempt("reading the equation", MATCHING_WORK, lambda: Equation(self._eq, self._func))
        except (ValueError, TypeError, UndecidedError, LimitError) as error:
            logger.debug("no hint matches: %s", error)
            return None
        if equation is None or equation.order < 2 or equation.is_linear:
            return None
        # With an absolute value of the unknown, no one formula holds on both sides of its zero.
        return None if any(k.kind == "sign" for k in equation.element.kernels_in(*equation.jets)) else equation

    def matches(self, method: Method, named: bool) -> bool:
        """Whether a method applies to every branch. A true product matches only a hint that is named."""
        equation = self.equation
        assert equation is not None
        try:
            if not attempt("matching", MATCHING_WORK, lambda: all(map(method.applies, equation.branches))):
                return False
        except (UndecidedError, LimitError) as error:
            # The hint then makes no claim, and SymPy goes on as it would alone.
            logger.debug("a hint does not match: %s", error)
            return False
        split = len(self._top_factors(equation)) == len(equation.branches)
        return named or not (self.lower_factors or (split and all(branch.is_linear for branch in equation.branches)))

    @staticmethod
    def _top_factors(equation: Equation) -> list[Element]:
        return [factor for factor in equation.factors if factor.depends_on(equation.jets[-1])]

    @cached_property
    def lower_factors(self) -> list[Element]:
        """The factors of lower order that are equations in their own right, and no mere multipliers."""
        equation = self.equation
        if equation is None:
            return []
        lower = [factor for factor in equation.factors if not factor.depends_on(equation.jets[-1])]
        return [f for f in lower if f.depends_on(*equation.jets[1:]) or self._adds_solutions(equation, f)]

    def _adds_solutions(self, equation: Equation, factor: Element) -> bool:
        """Whether an algebraic factor has a real root that does not solve the rest of the equation."""
        rest, (x, y) = equation.element.numerator, (equation.space.independent[0], equation.jets[0])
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

    def factors(self) -> list[Any]:
        """The factors of a true product, as SymPy expressions."""
        equation = self.equation
        if equation is None:
            return []
        return [equation.space.to_user(f.as_expr()) for f in (*self.lower_factors, *self._top_factors(equation))]

    def solve(self, method: Method, ics: Ics | None, simplify: bool, evaluate: bool) -> list[sp.Eq]:
        equation = self.equation
        assert equation is not None
        with stage("solving"):
            parts = (partial(answer, method, equation, ode, ics, simplify, evaluate) for ode in equation.branches)
            return gather(parts, passing_over=(InitialConditionError,))


def gather(parts: Iterable[Callable[[], list[sp.Eq]]], passing_over: tuple[type[Exception], ...]) -> list[sp.Eq]:
    """The solutions of all parts. One of these errors is raised only if no part has a solution."""
    solutions, failure = [], None
    for solve in parts:
        try:
            solutions += solve()
        except passing_over as error:
            failure = error
    if failure is not None and not solutions:
        raise failure
    return list(dict.fromkeys(solutions))
