"""Why a formula is no answer."""

from typing import NamedTuple


class Rejection(NamedTuple):
    reason: str
    proved: bool = True
    """Whether the curve is at fault. If not, the formula may be, or it could not be evaluated."""
    evaluated: bool = True
    """Whether it was seen to fail at all."""
    holds_in_part: bool = False
    """Whether it is the solution from the data up to a point at which it breaks."""


NO_SOLUTION = Rejection("it does not satisfy the equation")
MISSES_THE_DATA = Rejection("it misses the data")
PARTLY_RIGHT = Rejection("it holds for some values of its symbols only", proved=False)
