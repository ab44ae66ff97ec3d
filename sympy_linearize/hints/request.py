"""What the running call of ``dsolve`` asked for, which SymPy does not tell its solvers."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

SYMPY_ONLY = "SymPy's hints only"

_requested: ContextVar[str | None] = ContextVar("requested hint", default=None)


def requested_hint() -> str | None:
    """The ``hint`` argument of the ``dsolve`` that is classifying; ``None`` in a plain ``classify_ode``."""
    return _requested.get()


@contextmanager
def requesting(hint: str | None) -> Iterator[None]:
    token = _requested.set(hint)
    try:
        yield
    finally:
        _requested.reset(token)
