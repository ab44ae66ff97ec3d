"""Running SymPy's algorithms, which may not return, within a number of function calls.

This is the only module that counts them. It does so with a trace function, which belongs to the calling thread and
nearly halves SymPy's speed. So our methods come here only after their own routines have failed.
"""

import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle
from traceback import walk_tb
from types import FrameType
from typing import Generic

from .budget import Result, current_limits, logger, stage
from .sympy_state import can_stop, hidden_calls, restoring

# Heuristic: calls between two readings of the clock. It is a prime, so as not to keep step with a loop.
_CALLS_BETWEEN_CHECKS = 293
# Heuristic: the share of its calls that a turn gets however slow the machine is.
_CERTAIN_SHARE = 0.6
_SYMPYS_PACKAGES = {"sympy", "mpmath", "flint", "gmpy2"}
_WAYS_TO_FAIL = (
    ArithmeticError, AssertionError, AttributeError, LookupError, NameError, RuntimeError, StopIteration, TypeError,
    ValueError,
)  # fmt: skip


class _OutOfCalls(BaseException):
    """Unwinds SymPy, whose calls or time ran out, past any ``except Exception`` in it."""


@dataclass(frozen=True)
class Outcome(Generic[Result]):
    """How a call of SymPy ended: with a ``value``, or with an ``error`` of its own."""

    value: Result | None = None
    error: Exception | None = None


def outcome_in_sympy(
    name: str, calls: float | None, work: Callable[[], Result], seconds: float = math.inf
) -> Outcome[Result] | None:
    """How ``work`` ends, or ``None`` if it needs more than ``calls`` function calls. SymPy's state is put back after.

    Once most of the calls are spent, it is also stopped if it has taken ``seconds``. With ``calls=None`` nothing is
    counted, and so not even the time limit stops it. An exception that is not SymPy's own, such as one from the
    caller's signal handler, passes through.
    """
    effort, start, made = current_limits().effort, time.thread_time(), 0
    allowed = (calls or 0) * effort
    is_due = cycle([True, *[False] * (_CALLS_BETWEEN_CHECKS - 1)])

    def check(frame: FrameType) -> None:
        nonlocal made
        is_slow = made > _CERTAIN_SHARE * allowed and time.thread_time() - start > seconds * effort
        if (made > allowed or is_slow or meter.is_late) and can_stop(frame, _traced.__code__):
            raise _OutOfCalls
        made += _CALLS_BETWEEN_CHECKS + hidden_calls(frame)

    def count(frame: FrameType, event: str, argument: object) -> None:
        frame.f_trace_lines = False  # Python would else look up the line of each instruction.
        if next(is_due):
            check(frame)

    with stage(name) as meter, restoring():
        try:
            return Outcome(work() if calls is None else _traced(work, count))
        except _OutOfCalls:
            logger.debug("gave up on %s", name)
            meter.check_clock()
            return None
        except Exception as error:
            if not _is_sympys(error):
                raise
            logger.debug("SymPy failed at %s", name, exc_info=True)
            return Outcome(error=error)


def attempt_in_sympy(name: str, calls: float, work: Callable[[], Result]) -> Result | None:
    """The value of ``work``, or ``None`` if SymPy fails at it or needs more than ``calls`` function calls."""
    outcome = outcome_in_sympy(name, calls, work)
    return None if outcome is None else outcome.value


def _is_sympys(error: Exception) -> bool:
    """SymPy says that it is stuck by errors of every type, so the code that raised one has to tell whose it is."""
    if not isinstance(error, _WAYS_TO_FAIL) and _package(type(error).__module__) not in _SYMPYS_PACKAGES:
        return False
    # The code that lambdify writes has no module.
    modules = [frame.f_globals.get("__name__") or "sympy" for frame, _ in walk_tb(error.__traceback__)]
    packages, own = list(map(_package, modules)), _package(__name__)
    after_sympy = next((place for place, package in enumerate(packages) if package in _SYMPYS_PACKAGES), None)
    if after_sympy is None or (packages[-1] == own and not modules[-1].startswith(f"{own}.special")):
        return False
    return set(packages[after_sympy:]) <= {own, *_SYMPYS_PACKAGES, *sys.stdlib_module_names}


def _package(module: str) -> str:
    return module.partition(".")[0]


def _traced(work: Callable[[], Result], on_call: Callable[[FrameType, str, object], None]) -> Result:
    previous = sys.gettrace()
    sys.settrace(on_call)
    try:
        return work()
    finally:
        sys.settrace(previous)
