"""Results that can be pickled and copied, though the arithmetic behind them cannot.

Users keep pickles, so the names of the classes, functions and attributes in one are fixed: ``tests/test_pickling.py``
opens old ones.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from functools import cached_property
from typing import Generic, TypeVar

from .budget import current_limits, limits

Work = TypeVar("Work")


class Stored(Generic[Work]):
    """A copy has the plain attributes and ``_again``, a call that repeats the work if a method needs it."""

    _again: Callable[[], Stored[Work]]

    def __init__(self, work: Work) -> None:
        self._work = work
        self._limits = {name: value for name, value in asdict(current_limits()).items() if name != "seconds"}

    @cached_property
    def _work(self) -> Work:
        with limits(**self._limits):
            return self._again()._work

    def __getstate__(self) -> dict[str, object]:
        derived = {name for name in vars(self) if isinstance(getattr(type(self), name, None), cached_property)}
        return {**{name: value for name, value in vars(self).items() if name not in derived}, "_again": self._again}
