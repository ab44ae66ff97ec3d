"""Whether one of our hints matches a problem, and its answer when it is named."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from ..algebra.size import EquationLike
from ..jets.data import Ics, read_data
from ..jets.equations import Equations, Unread
from ..jets.ode import Equation
from ..jets.problem import Problem, read_ordinary_equations
from ..jets.switching import Sections, Switched
from ..jets.validation import Unknowns
from ..methods.method import Method
from ..methods.splitting import factor_problems
from ..solutions.answer import Answer, as_answer
from ..solver.advice import solved_with_advice
from ..solver.table import FIRST_ORDER, table_of
from ..support.bounds import MATCHING_WORK
from ..support.budget import Result, attempt, check_clock, logger, stage
from ..support.errors import Declined, InputError, InputTypeError, LimitError
from .request import requested_hint


def tentatively(name: str, question: Callable[[], Result]) -> Result | None:
    """The answer to a question, or ``None`` if it is not found within the work that every ``dsolve`` may cost."""
    try:
        return attempt(name, MATCHING_WORK, question)
    except (Declined, LimitError) as error:
        if requested_hint() is not None:
            check_clock()  # A dsolve that is out of time must not go on.
        logger.debug("%s failed: %s", name, error)
        return None


def equations_of(eq: EquationLike | Sequence[EquationLike], func: Unknowns) -> Equations | None:
    """The equations as we read them; ``None`` if we cannot, and SymPy is to go on as it would alone."""
    try:
        return tentatively("reading the equation", partial(read_ordinary_equations, eq, func))
    except (InputError, InputTypeError) as error:
        logger.debug("the equation is left to SymPy: %s", error)
        return None


def matches(method: Method, problem: Problem) -> bool:
    """Whether a method matches every branch of every side of the problem's one equation, which has order 2 or more."""
    given = problem.equations.smooth if isinstance(problem.equations, Switched) else problem.equations

    def matches_all() -> bool:
        sides: list[Equations] = []
        if isinstance(given, Equation) and given.order > 1:
            sides += [given] if given.is_smooth else [side for _, side in given.sides()]
        elif isinstance(given, Unread) and len(given.funcs) == 1 < given.order and given.has_jumps:
            sides += sections.pieces if (sections := Sections.of(given)) else []
        if not sides:
            return False
        return all(method.matches(branch) for side in sides for branch in problem.part(side).branches())

    return bool(tentatively("matching", matches_all))


def is_listed(hint: str, eq: sp.Expr, func: sp.Expr) -> bool:
    """Whether ``classify_ode`` lists a hint. A product of differential equations is left to SymPy's ``factorable``."""
    with stage("matching"):
        if (equations := equations_of(eq, func)) is None:
            return False
        problem = Problem(equations)
        if hint == FIRST_ORDER:
            return _is_of_first_order(equations)
        if not matches(table_of(hint)[hint], problem):
            return False
        factors = tentatively("factoring", partial(factor_problems, problem)) or []
        has_lower = any(0 < factor.equations.order < equations.order for factor in factors)
        are_linear = factors and all(factor.equation.is_linear for factor in factors if factor.equations.order)
        return not has_lower and not are_linear


def named_answer(hint: str, eq: EquationLike, func: sp.Expr | None, ics: Ics | None, simplify: bool) -> Answer | None:
    """The answer by the method of one hint alone, or ``None`` if the hint does not match."""
    name = hint.removesuffix("_Integral")
    with stage("solving"):
        if (equations := equations_of(eq, func)) is None:
            return None
        problem, table = Problem(equations, simplify=simplify, evaluate=name == hint), table_of(name)
        # There is no complete test for a nonlocal map, so that hint cannot say that it does not match.
        is_untestable = name == "nonlocal_linearizable" and is_nonlinear(equations)
        if not (
            _is_of_first_order(equations) if name == FIRST_ORDER else is_untestable or matches(table[name], problem)
        ):
            return None
        problem = replace(problem, data=read_data(ics, equations.funcs))
        return as_answer(solved_with_advice(problem, table), problem)


def _is_of_first_order(equations: Equations) -> bool:
    return len(equations.funcs) == equations.order == 1


def is_nonlinear(equations: Equations) -> bool:
    """Whether they are one nonlinear equation of order 2 or more."""
    return isinstance(equations, Equation) and equations.order > 1 and not equations.is_linear
