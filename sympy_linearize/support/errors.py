"""The errors that the package raises.

A ``ValueError`` is a fact about the input. A ``NotImplementedError`` means that there may be an
answer and it was not found.
"""

from collections.abc import Iterable

from sympy import Eq


class NotLinearizableError(ValueError):
    """No map of the requested kind makes the equation linear."""


class InitialConditionError(ValueError):
    """The initial or boundary data are malformed, or no solution meets them."""


class UndecidedError(NotImplementedError):
    """The question could not be decided, which is not the same as ``False``."""


class LimitError(NotImplementedError):
    """The input or the work passed one of the :class:`~sympy_linearize.Limits`."""


class NoClosedFormError(NotImplementedError):
    """What was asked for exists, and no formula was found.

    ``equations`` holds the equations that are left to solve.
    """

    def __init__(self, message: str, equations: Iterable[Eq] = ()) -> None:
        super().__init__(message)
        self.equations = tuple(equations)


class IncompatibleSymPyError(ImportError):
    """The installed SymPy lacks an internal name that the hints hook into."""
