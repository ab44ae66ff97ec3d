"""Limits on input and on work, kept per thread and enforced without signals.

Exact arithmetic reports its cost to :func:`spend`. The count depends on the input alone, so a
heuristic gives up at the same point on every machine. The clock is only a backstop.
"""

import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace
from typing import TypeVar

from .errors import InputError, LimitError

# Heuristic, in units of work. One operation cannot be interrupted, so a dearer one is not started.
LARGEST_STEP = 2e7
# Heuristic. Units of work between two readings of the clock, each of which is a system call.
WORK_BETWEEN_CHECKS = 2000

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
_is_time_limited: ContextVar[bool] = ContextVar("whether the user has set the time limit", default=False)


def is_time_limited() -> bool:
    """Whether the limit on seconds is one that the user has set, and not the usual backstop."""
    return _is_time_limited.get()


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
            raise InputError(f"there is no limit {name!r}; the limits are {', '.join(known)}")
        if not isinstance(value, int | float) or not value > 0:
            raise InputError(f"the limit {name} must be a positive number, not {value!r}")
    token = _limits.set(replace(_limits.get(), **changes))  # type: ignore[arg-type]
    timing = _is_time_limited.set(is_time_limited() or "seconds" in changes)
    try:
        yield _limits.get()
    finally:
        _is_time_limited.reset(timing)
        _limits.reset(token)


def refuse(what: str, name: str) -> LimitError:
    """The error for input that is beyond the limit ``name``."""
    bound = getattr(current_limits(), name)
    return LimitError(f"{what} is beyond the limit {name}={bound}; sympy_linearize.limits() can raise it")


class _Exhausted(BaseException):
    """Unwinds to the search whose allowance ran out, past any ``except Exception`` in SymPy."""


class _Meter:
    """The work done so far by one public call."""

    __slots__ = ("allowed", "deadline", "next_check", "spent", "stage", "start")

    def __init__(self, head_start: float) -> None:
        self.spent = 0.0
        self.allowed = math.inf
        self.next_check = 0.0
        self.start = time.thread_time() - head_start
        self.deadline = self.start + current_limits().seconds
        self.stage = ""

    @property
    def seconds(self) -> float:
        return time.thread_time() - self.start

    @property
    def is_late(self) -> bool:
        return time.thread_time() > self.deadline

    def check_clock(self) -> None:
        if self.is_late:
            raise refuse(f"the time spent on {self.stage}", "seconds")

    def check(self) -> None:
        if self.spent > self.allowed:
            raise _Exhausted
        self.check_clock()
        self.next_check = min(self.spent + WORK_BETWEEN_CHECKS, self.allowed)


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


def check_clock() -> None:
    """Enforce the limit on time in a loop that does no arithmetic."""
    if (meter := _meter.get()) is not None:
        meter.check_clock()


@contextmanager
def stage(name: str, head_start: float = 0.0) -> Iterator[_Meter]:
    """Name a step for the log and for errors. The outermost stage starts the clock, at ``head_start`` seconds."""
    meter = _meter.get() or _Meter(head_start)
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
