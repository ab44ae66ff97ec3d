"""Who answers an equation that needs no linearizing map, or has none: SymPy if it is prompt and right, else we do."""

from collections.abc import Callable
from functools import partial

import sympy as sp

from ..jets.data import Ics
from ..jets.ode import Equation
from ..jets.validation import as_list
from ..solutions.answer import checked, is_sound
from ..special.elliptic import ELLIPTIC
from ..support.bounds import LINEAR_CALLS, PROMPT_CALLS
from ..support.budget import attempt_in_sympy, check_clock, logger, stage
from ..support.errors import InitialConditionError, UndecidedError
from .analysis import Analysis
from .necessary_conditions import is_forced_oscillator
from .products import Solvers, solve_product, with_lower_factors
from .request import SYMPY_ONLY, as_alone, requesting
from .solvers import MethodSolver

Answer = sp.Eq | list[sp.Eq]


def linear_answer(solver: MethodSolver, by_sympy: Callable[[], Answer], simplify: bool, ics: Ics | None) -> Answer:
    analysis = solver.analysis
    with stage("solving", analysis.seconds):
        if not solver.preferred:
            # Counting halves SymPy's speed.
            calls = None if is_forced_oscillator(solver.ode_problem) else LINEAR_CALLS
            with requesting(SYMPY_ONLY):
                theirs = attempt_in_sympy("trying SymPy's own hints", calls, by_sympy)
            if theirs is not None and not analysis.refutes(as_list(theirs), ics):
                return theirs
        try:
            return _one_or_all(solver.solve(ics, simplify, True))
        except NotImplementedError as error:
            check_clock()
            declined = error
    theirs = as_alone(by_sympy, declined)
    if analysis.refutes(as_list(theirs), ics):
        raise declined
    return theirs


def deferring_answer(
    solver: MethodSolver, by_sympy: Callable[[], Answer], solvers: Solvers, simplify: bool, ics: Ics | None
) -> Answer:
    """SymPy stalls on most nonlinear equations, and watching it costs more than solving.

    So our method runs first, and SymPy is then given its allowance only where one of its hints can succeed.
    """
    analysis = solver.analysis
    with stage("solving", analysis.seconds):
        if solutions := solve_product(solver.ode_problem, solvers, simplify, ics):
            return _one_or_all(solutions)
        try:
            ours = solver.solve(ics, simplify, True)
        except InitialConditionError as error:
            return _one_or_all(with_lower_factors(analysis, partial(_fail, error), solvers, simplify, ics))
        except NotImplementedError as error:
            check_clock()
            declined = error
        else:
            if not solver.preferred and _is_within_reach(analysis.equation, ours, simplify):
                with requesting(SYMPY_ONLY):
                    theirs = attempt_in_sympy("trying SymPy's own hints", PROMPT_CALLS, by_sympy)
                if theirs is not None and is_sound(
                    as_list(theirs), analysis.equation.expr, analysis.equation.func, ics
                ):
                    return theirs
            return _one_or_all(with_lower_factors(analysis, lambda: ours, solvers, simplify, ics))
    return _left_to_sympy(analysis, by_sympy, declined, ics)


def _one_or_all(solutions: list[sp.Eq]) -> Answer:
    return solutions[0] if len(solutions) == 1 else solutions


def _fail(error: Exception) -> list[sp.Eq]:
    raise error


def _is_within_reach(equation: Equation, ours: list[sp.Eq], simplify: bool) -> bool:
    """Whether SymPy may be prompt.

    It has hints for equations that lack ``y``, and for ``y'' = F(y)``. It stalls on solving their integrals for ``y``,
    and on comparing branches. So it gets no further than explicit solutions without roots, unless told not to simplify.
    """
    func, x = equation.func, equation.func.args[0]
    lower = equation.jets[1 : equation.order]
    factors = [factor for factor in equation.factors if factor.depends_on(equation.jets[-1])]
    lacks_y = any(not factor.depends_on(equation.jets[0]) for factor in factors)
    if not simplify:
        return lacks_y or any(not factor.depends_on(*equation.space.independent, *lower) for factor in factors)
    roots = (power for power in sp.Tuple(equation.expr, *ours).atoms(sp.Pow) if not power.exp.is_Integer)
    is_plain = all(one.lhs == func and not one.has(sp.Integral, *ELLIPTIC) for one in ours)
    return len(factors) > 1 or (lacks_y and is_plain and not any(root.base.has(x) and root.base != x for root in roots))


def _left_to_sympy(analysis: Analysis, by_sympy: Callable[[], Answer], declined: Exception, ics: Ics | None) -> Answer:
    """Only what the gate refutes is held back."""
    theirs = as_alone(by_sympy, declined)
    equation, given = analysis.equation, as_list(theirs)
    with stage("checking SymPy's answer"):
        if not given or is_sound(given, equation.expr, equation.func, ics):
            return theirs
        try:
            # The solutions of a product's other factors are worth having.
            kept = checked(given, equation.expr, equation.func, ics, general=len(analysis.factors()) < 2)
        except UndecidedError as error:
            logger.debug("%s", error)
            raise declined from error
    return theirs if kept == given else _one_or_all(kept)
