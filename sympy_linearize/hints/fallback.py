"""SymPy's own hints, for an equation that one of ours matched and then declined."""

from collections.abc import Callable

import sympy as sp

from ..jets.data import Ics
from ..jets.ode import Equation
from ..jets.validation import as_list
from ..solutions.answer import checked
from ..support.bounds import FALLBACK_CALLS
from ..support.budget import attempt_in_sympy, check_clock, logger
from ..support.errors import UndecidedError
from .request import SYMPY_ONLY, requesting


def ours_or_sympys(
    ours: Callable[[], list[sp.Eq]], sympys: Callable[[], sp.Eq | list[sp.Eq]], equation: Equation, ics: Ics | None
) -> list[sp.Eq]:
    """If SymPy fails too, or its answer fails the gate, our error says more."""
    try:
        return ours()
    except NotImplementedError as declined:
        check_clock()
        # If only the data were too hard, SymPy seldom does better.
        calls = FALLBACK_CALLS // (10 if ics and isinstance(declined, UndecidedError) else 1)
        with requesting(SYMPY_ONLY):
            solution = attempt_in_sympy("trying SymPy's own hints", calls, sympys)
        if solution is not None:
            try:
                return checked(as_list(solution), equation.expr, equation.func, ics, general=True)
            except (NotImplementedError, TypeError, ValueError) as error:
                check_clock()
                logger.debug("SymPy's answer is refused: %s", error)
        raise
