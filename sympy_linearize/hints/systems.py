"""Who answers a system: SymPy if it is prompt and right, else we do."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.utilities.iterables import iterable

from ..support.bounds import LINEAR_CALLS, MATCHING_WORK, PROMPT_CALLS
from ..support.budget import attempt, attempt_in_sympy, check_clock, logger, stage
from ..support.errors import InitialConditionError
from .necessary_conditions import is_linear_system
from .request import SYMPY_ONLY, as_alone, requesting

if TYPE_CHECKING:
    from ..jets.data import Ics


def system_answer(
    eqs: list[sp.Expr], funcs: Any, ics: Ics | None, by_sympy: Callable[[], object], prefer: bool
) -> object:
    unknowns = None if funcs is None else list(funcs) if iterable(funcs) else [funcs]
    is_refuted = partial(_is_refuted, eqs, unknowns, ics)
    if not prefer:
        # SymPy does not stall on constant coefficients, and counting its calls halves its speed.
        is_plain = is_linear_system(eqs, constant=True)
        with requesting(SYMPY_ONLY):
            if is_plain:
                theirs = _plainly(by_sympy)
            else:
                calls = LINEAR_CALLS if is_linear_system(eqs, constant=False) else 2 * PROMPT_CALLS
                theirs = attempt_in_sympy("trying SymPy's own methods", calls, by_sympy)
        if theirs is not None and (is_plain or not is_refuted(theirs)):
            return theirs
    from ..analysis.system_maps import solve_by_any_way

    with stage("solving the system"):
        try:
            return solve_by_any_way(eqs, unknowns, ics)
        except InitialConditionError:
            raise
        except (NotImplementedError, TypeError, ValueError) as error:
            check_clock()
            declined = error
    theirs = as_alone(by_sympy, declined)
    if is_refuted(theirs):
        raise declined
    return theirs


def _plainly(by_sympy: Callable[[], object]) -> object:
    try:
        return by_sympy()
    except (NotImplementedError, ValueError) as error:
        logger.debug("SymPy declines the system: %s", error)
        return None


def _is_refuted(eqs: list[sp.Expr], funcs: list[sp.Expr] | None, ics: Ics | None, theirs: object) -> bool:
    """Whether the gate soon finds a fault. What it cannot read stays as it is."""
    from ..methods.systems.solving import is_refuted

    with stage("checking SymPy's answer"):
        try:
            return bool(attempt("checking SymPy's answer", MATCHING_WORK, partial(is_refuted, eqs, funcs, ics, theirs)))
        except (NotImplementedError, TypeError, ValueError) as error:
            check_clock()
            logger.debug("SymPy's answer is not checked: %s", error)
            return False
