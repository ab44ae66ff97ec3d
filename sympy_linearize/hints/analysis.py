"""What the hints know about one equation: its factors, its branches and their verdicts."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

from ..algebra.base_point import base_value
from ..algebra.element import Element
from ..algebra.roots import isolate
from ..bounds import MATCHING_WORK
from ..budget import attempt, logger, stage
from ..errors import InitialConditionError, LimitError, UndecidedError
from ..jets.ode import ODE, Equation
from ..linearization.result import Linearization
from ..linearization.search import find_map
from ..linearization.verdict import Verdict, decide

Item = TypeVar("Item")


class Analysis:
    def __init__(self, eq: Any, func: Any) -> None:
        self._eq, self._func = eq, func
        self._verdicts: dict[str, list[Verdict] | None] = {}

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

    def _branch_verdicts(self, kind: str) -> list[Verdict] | None:
        """``None`` if undecided: the hint then makes no claim, and SymPy goes on as it would alone."""
        equation = self.equation
        if equation is not None and kind not in self._verdicts:
            try:
                self._verdicts[kind] = attempt(
                    "matching", MATCHING_WORK, lambda: [decide(branch, kind) for branch in equation.branches]
                )
            except (UndecidedError, LimitError) as error:
                logger.debug("the %s hint does not match: %s", kind, error)
                self._verdicts[kind] = None
        return self._verdicts.get(kind)

    def matches(self, kind: str, lowest_order: int, named: bool) -> bool:
        """Whether every branch is linearizable. A true product matches only a hint that is named."""
        if self.equation is None or self.equation.order < lowest_order:
            return False
        verdicts = self._branch_verdicts(kind)
        if verdicts is None or not all(verdict.linearizable for verdict in verdicts):
            return False
        branches = self.equation.branches
        top = self.equation.jets[-1]
        split = sum(factor.depends_on(top) for factor in self.equation.factors) == len(branches)
        return named or not (self.lower_factors or (split and all(branch.is_linear for branch in branches)))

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
                jet = [root]
                for _ in equation.jets[1:]:
                    jet.append(jet[-1].diff(x))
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
        top = [factor for factor in equation.factors if factor.depends_on(equation.jets[-1])]
        return [equation.space.to_user(factor.as_expr()) for factor in (*self.lower_factors, *top)]

    def solve(self, kind: str, ics: Mapping[Any, Any] | None, simplify: bool, evaluate: bool) -> list[Any]:
        equation, verdicts = self.equation, self._branch_verdicts(kind)
        assert equation is not None and verdicts is not None

        def solve_branch(pair: tuple[ODE, Verdict]) -> Any:
            found = Linearization(equation, find_map(pair[0], kind, pair[1]))
            return found.solve(ics, simplify=simplify, evaluate=evaluate)

        with stage(f"solving by a {kind} map"):
            return gather(solve_branch, list(zip(equation.branches, verdicts)))


def gather(solve: Callable[[Item], Any], parts: Sequence[Item]) -> list[Any]:
    """The solutions of all parts. Data need to be met by one part only."""
    solutions: list[Any] = []
    refusal = None
    for part in parts:
        try:
            found = solve(part)
        except InitialConditionError as error:
            refusal = error
        else:
            solutions += found if isinstance(found, list) else [found]
    if refusal is not None and not solutions:
        raise refusal
    return list(dict.fromkeys(solutions))
