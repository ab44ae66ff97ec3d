"""The state that SymPy keeps between calls: where it may be stopped, and what must be put back after.

State is of three kinds. Most caches get a finished value in one assignment, and stay valid wherever SymPy stops. A few
are filled in several steps, and SymPy is not stopped in those. The rest describes work in progress, and is restored.
The counter of ``Dummy`` only grows, as a number that was used twice would make two symbols equal.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from types import CodeType, FrameType
from typing import Any

from mpmath import mp
from sympy.core.parameters import global_parameters
from sympy.core.random import rng
from sympy.polys.polyclasses import ANP

_FUNCTIONS_TO_FINISH = {
    "<module>",
    "__enter__",  # These two switch evaluate, the filters of warnings and the global assumptions.
    "__exit__",
    "__del__",  # Python would print the exception and go on.
    "_create_lookup_table",  # Half of Meijer's table would count as all of it.
    "b",  # RealInterval.b mirrors the cached interval of a root, and then mirrors it back.
    "deduce_all_facts",  # Cached expressions would know a fact and not what follows from it.
}
_MODULES_TO_FINISH = {"weakref", "sympy.utilities.memoization", "sympy.core.singleton"}
_GENERATOR = 0x20


def can_stop(frame: FrameType, outermost: CodeType) -> bool:
    """Whether an exception may be raised on entering this frame, to be caught in the function ``outermost``."""
    # In a generator that is being closed, the exception would be lost.
    if not _module(frame).startswith("sympy.") or frame.f_code.co_flags & _GENERATOR:
        return False
    # The wildcards and the patterns of special functions are filled in two steps, on first use.
    if _integration_table("_wilds") and not _integration_table("_special_function_patterns"):
        return False
    for caller in _stack(frame):
        if caller.f_code is outermost:
            break
        if caller.f_code.co_name in _FUNCTIONS_TO_FINISH or _module(caller) in _MODULES_TO_FINISH:
            return False
    return True


def hidden_calls(frame: FrameType) -> int:
    """A charge for arithmetic in a number field, which FLINT does without calls. It grows fast with the degree."""
    if _module(frame) != ANP.__module__:
        return 0
    products = (caller for caller in islice(_stack(frame), 4) if caller.f_code is ANP.mul.__code__)
    return next((3 * caller.f_locals["f"]._mod.degree() ** 3 for caller in products), 0)


@contextmanager
def restoring() -> Iterator[None]:
    """Put back SymPy's record of work in progress, however the block ends.

    What all threads share is left to any other thread that is computing with it.
    """
    flags, precision, random_state = dict(vars(global_parameters)), mp.prec, rng.getstate()
    marks, uses_by_parts = _integration_table("_integral_cache").copy(), _integration_table("_parts_u_cache").copy()
    alone = not _frames_of_other_threads()
    try:
        yield
    finally:
        for name, value in flags.items():
            setattr(global_parameters, name, value)
        marked, used = _integration_table("_integral_cache"), _integration_table("_parts_u_cache")
        stale, others = marked.copy().keys() - marks.keys(), _frames_of_other_threads()
        theirs = {frame.f_locals.get("cachekey") for frame in others if frame.f_code.co_name == "integral_steps"}
        for integrand in stale - theirs:
            marked.pop(integrand, None)
        used.clear()
        if alone and not others:
            used.update(uses_by_parts)
            mp.prec = precision
            rng.setstate(random_state)


def _integration_table(name: str) -> Any:
    """``manualintegrate`` marks the integrands that it is working on, and counts its integrations by parts."""
    return getattr(sys.modules.get("sympy.integrals.manualintegrate"), name, {})


def _frames_of_other_threads() -> list[FrameType]:
    """Those that are in SymPy, in mpmath or in this package."""
    tops = (frame for thread, frame in sys._current_frames().items() if thread != threading.get_ident())
    return [frame for top in tops for frame in _stack(top) if _module(frame).startswith(("sympy", "mpmath"))]


def _stack(frame: FrameType | None) -> Iterator[FrameType]:
    while frame is not None:
        yield frame
        frame = frame.f_back


def _module(frame: FrameType) -> str:
    return frame.f_globals.get("__name__") or ""
