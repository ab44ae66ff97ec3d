"""Limits on input and on work, kept per thread and enforced without signals.

Exact arithmetic reports its cost to :func:`spend`. The count depends on the input alone, so a
heuristic gives up at the same point on every machine. The clock is only a backstop.
"""

import logging
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace
from types import FrameType
from typing import TypeVar

from .bounds import LARGEST_STEP
from .errors import LimitError

logger = logging.getLogger("sympy_linearize")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Limits:
    """Bounds on the equations that are accepted and on the work done for one call."""

    order: int = 64
    """The order of the equation."""
    degree: int = 1000
    """The size of an exponent, and the degree of the equation."""
    terms: int = 200_000
    """The number of terms of the equation, multiplied out."""
    depth: int = 100
    """The nesting depth of the equation."""
    digits: int = 4000
    """The number of digits of a number."""
    seconds: float = 60.0
    """The processor time of one call, measured in the calling thread."""
    effort: float = 1.0
    """A factor on the work that each heuristic search may do before it gives up."""


_limits: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 (it is frozen)


def current_limits() -> Limits:
    """The limits in force in this thread."""
    return _limits.get()


@contextmanager
def limits(**changes: float) -> Iterator[Limits]:
    """Change some of the :class:`Limits` inside a ``with`` block, in this thread only.

    >>> from sympy_linearize import limits
    >>> with limits(order=100) as wider:
    ...     wider.order
    100
    """
    known = [field.name for field in fields(Limits)]
    for name, value in changes.items():
        if name not in known:
            raise ValueError(f"there is no limit {name!r}; the limits are {', '.join(known)}")
        if not isinstance(value, int | float) or not value > 0:
            raise ValueError(f"the limit {name} must be a positive number, not {value!r}")
    token = _limits.set(replace(_limits.get(), **changes))  # type: ignore[arg-type]
    try:
        yield _limits.get()
    finally:
        _limits.reset(token)


def refuse(what: str, name: str) -> LimitError:
    """The error for input that is beyond the limit ``name``."""
    bound = getattr(current_limits(), name)
    return LimitError(f"{what} is beyond the limit {name}={bound}; sympy_linearize.limits() can raise it")


class _Exhausted(BaseException):
    """Unwinds to the search whose allowance ran out, past any ``except Exception`` in SymPy."""


class _Meter:
    """The work done so far by one public call."""

    __slots__ = ("allowed", "deadline", "next_check", "spent", "stage")

    def __init__(self) -> None:
        self.spent = 0.0
        self.allowed = math.inf
        self.next_check = 0.0
        self.deadline = time.thread_time() + current_limits().seconds
        self.stage = ""

    def check(self) -> None:
        if self.spent > self.allowed:
            raise _Exhausted
        if time.thread_time() > self.deadline:
            raise refuse(f"the time spent on {self.stage}", "seconds")
        self.next_check = min(self.spent + 2000, self.allowed)


_meter: ContextVar[_Meter | None] = ContextVar("meter", default=None)


def spend(work: float) -> None:
    """Account for work that is about to be done. A unit is roughly a microsecond with FLINT."""
    meter = _meter.get()
    if meter is None:
        return
    meter.spent += work
    if meter.spent > meter.next_check:
        meter.check()
        if work > LARGEST_STEP * current_limits().effort:
            raise refuse(f"the size of the expressions in {meter.stage}", "effort")


@contextmanager
def stage(name: str) -> Iterator[_Meter]:
    """Name a step for the log and for errors. The outermost stage starts the clock."""
    meter = _meter.get() or _Meter()
    token = _meter.set(meter)
    outer, meter.stage = meter.stage, name
    logger.debug("%s", name)
    try:
        yield meter
    finally:
        meter.stage = outer
        _meter.reset(token)


def attempt(name: str, work: float, search: Callable[[], Result]) -> Result | None:
    """Run a heuristic search, and return ``None`` if it needs more than ``work``."""
    with stage(name) as meter:
        outer = meter.allowed
        meter.allowed = min(outer, meter.spent + work * current_limits().effort)
        meter.next_check = 0.0
        try:
            return search()
        except _Exhausted:
            if meter.allowed == outer:
                raise
            meter.spent = meter.allowed  # The step that was refused has cost nothing.
            logger.debug("gave up on %s", name)
            return None
        finally:
            meter.allowed = outer


def attempt_in_sympy(name: str, calls: int, search: Callable[[], Result]) -> Result | None:
    """Run SymPy code that may not return, and return ``None`` after ``calls`` function calls.

    The calls are counted by a trace function, which belongs to this thread and is put back after.
    """
    remaining = calls * current_limits().effort

    def count(frame: FrameType, event: str, argument: object) -> None:
        nonlocal remaining
        remaining -= 1
        # An exception would be lost in a generator that is being closed, and would leave
        # an import or mpmath's precision half done.
        if remaining < 0 and not frame.f_code.co_flags & 0x20 and _can_unwind(frame):
            raise _Exhausted

    with stage(name):
        previous = sys.gettrace()
        sys.settrace(count)
        try:
            return search()
        except _Exhausted:
            logger.debug("gave up on %s", name)
            return None
        finally:
            sys.settrace(previous)


def _can_unwind(frame: FrameType) -> bool:
    if not frame.f_globals.get("__name__", "").startswith("sympy.") or frame.f_code.co_name == "__exit__":
        return False
    caller: FrameType | None = frame
    while caller is not None and caller.f_code is not attempt_in_sympy.__code__:
        if caller.f_code.co_name == "<module>":
            return False
        caller = caller.f_back
    return True
