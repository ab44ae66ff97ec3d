"""What the hints know about one equation: its factors and branches, and whether a method takes them all."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from weakref import WeakKeyDictionary

import sympy as sp
from sympy.solvers.ode import ode
from sympy.solvers.ode.single import SingleODEProblem

from ..algebra.element import Element
from ..jets.data import Ics
from ..jets.factors import lower_factors
from ..jets.ode import Equation
from ..jets.signs import switches
from ..jets.switching import Switched
from ..methods.method import Method
from ..solutions.answer import answer, gather, is_refuted
from ..support.bounds import MATCHING_WORK
from ..support.budget import Result, attempt, check_clock, logger, stage
from ..support.errors import InitialConditionError, LimitError, NoClosedFormError, UndecidedError
from .necessary_conditions import may_be_nonlinear
from .request import requested_hint

# All hints of one classification share the problem. It is SymPy's, and users pickle it, so nothing is kept on it.
_analyses: WeakKeyDictionary[SingleODEProblem, Analysis | None] = WeakKeyDictionary()


def analysis_of(problem: SingleODEProblem) -> Analysis | None:
    """``None`` unless the package can read the equation, and its order is at least 2."""
    if problem not in _analyses:
        with stage("reading the equation") as meter:
            found = _tentatively("reading the equation", partial(_read, problem))
        _analyses[problem] = None if found is None else Analysis(found, meter.seconds)
    return _analyses[problem]


def _read(problem: SingleODEProblem) -> Equation | Switched | None:
    try:
        if not may_be_nonlinear(problem) and (switched := Switched.of(problem.eq, problem.func)):
            return switched
        equation = Equation(problem.eq, problem.func)
    except (ValueError, TypeError) as error:
        logger.debug("no hint matches: %s", error)
        return None
    return None if equation.order < 2 else equation


def _tentatively(name: str, question: Callable[[], Result]) -> Result | None:
    """``None`` where the hints make no claim, and SymPy goes on as it would alone."""
    try:
        return attempt(name, MATCHING_WORK, question)
    except (UndecidedError, LimitError) as error:
        if requested_hint() is not None:
            check_clock()  # A dsolve that is out of time must not go on.
        logger.debug("a hint does not match: %s", error)
        return None


class Analysis:
    def __init__(self, equation: Equation | Switched, seconds: float) -> None:
        self.switched = equation if isinstance(equation, Switched) else None
        self.equation = equation.smooth if isinstance(equation, Switched) else equation
        self.seconds = seconds
        """The time taken by matching, which counts towards the limit of the ``dsolve`` that goes on to solve."""
        self.methods: dict[str, Method] = {}
        """The methods by hint, which remember their verdicts."""

    def matches(self, method: Method, named: bool) -> bool:
        """Whether a method applies to every branch. Unless it is named, a product may be left to ``factorable``."""

        def matches() -> bool:
            equation = self.equation
            branches = method.branches(equation) if equation.is_smooth else equation.smooth_branches
            return all(map(method.applies, branches)) and (named or not self._is_for_factorable())

        return self._holds(matches)

    def is_beyond_factorable(self) -> bool:
        """Whether it is anything but a product of linear equations."""
        equation = self.equation
        return self._holds(lambda: equation.is_linear or not (equation.is_smooth and self._has_only_linear_factors()))

    def refutes(self, given: Sequence[sp.Eq], ics: Ics | None) -> bool:
        """Whether the gate soon finds a fault with SymPy's solutions."""
        if self.switched:
            from ..methods.linear.superposition import misses_a_jump

            return self._holds(partial(misses_a_jump, given, self.switched))
        return self._holds(partial(is_refuted, given, self.equation, ics))

    def _holds(self, question: Callable[[], bool]) -> bool:
        with stage("matching", self.seconds) as meter:
            found = bool(_tentatively("matching", question))
        self.seconds = meter.seconds
        return found

    def _is_for_factorable(self) -> bool:
        """Whether all its branches are linear factors, or it has a factor with lower derivatives.

        Plain ``dsolve`` solves such a factor beside the branches, and is spared SymPy's slow search for it.
        """
        equation = self.equation
        if equation.is_linear or not equation.is_smooth:
            return False
        if self._has_only_linear_factors():
            return True
        return requested_hint() != "default" and any(ode.ode_order(f, equation.func) for f in self.lower_factors)

    def _has_only_linear_factors(self) -> bool:
        top = self.equation.jets[-1]
        if not all(factor.is_rational_in(top) and factor.degree(top) == 1 for factor in self._top_factors):
            return False
        return all(branch.is_linear for branch in self.equation.branches)

    def solve(self, method: Method, ics: Ics | None, simplify: bool, evaluate: bool) -> list[sp.Eq]:
        equation = self.equation
        # A sign of x alone can stay in a general solution, but data need the sides to be joined.
        has_sides = bool(switches(equation.expr, equation.func.args[0]))
        with stage("solving", self.seconds):
            if self.switched:
                from ..methods.linear.superposition import forced_answer

                return forced_answer(method, self.switched, ics)
            if equation.is_smooth and not (ics and has_sides):
                branches = method.branches(equation)
                parts = (partial(answer, method, equation, one, ics, simplify, evaluate) for one in branches)
                try:
                    return gather(parts, passing_over=(InitialConditionError,))
                except (UndecidedError, NoClosedFormError):
                    if not has_sides:
                        raise
            from ..methods.piecewise.method import piecewise_answer

            return piecewise_answer(method, equation, ics, simplify, evaluate)

    def factors(self) -> list[sp.Expr]:
        """The factors that hold the unknown, as SymPy expressions; none if there are sides, or too much work."""

        def factors() -> list[sp.Expr]:
            written = (self.equation.space.to_user(factor.as_expr()) for factor in self._top_factors)
            return [*self.lower_factors, *written] if self.equation.is_smooth else []

        return _tentatively("factoring", factors) or []

    @cached_property
    def _top_factors(self) -> list[Element]:
        return [factor for factor in self.equation.factors if factor.depends_on(self.equation.jets[-1])]

    @cached_property
    def lower_factors(self) -> list[sp.Expr]:
        return lower_factors(self.equation)
