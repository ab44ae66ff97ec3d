"""What the running call of ``dsolve`` asked for, which SymPy does not tell its solvers."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

SYMPY_ONLY = "SymPy's hints only"
Answer = TypeVar("Answer")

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


def as_alone(by_sympy: Callable[[], Answer], declined: Exception) -> Answer:
    """SymPy's answer, however long it takes, or its error with what we learned."""
    try:
        with requesting(SYMPY_ONLY):
            return by_sympy()
    except Exception as error:
        vars(error).setdefault("__notes__", []).append(f"sympy_linearize: {declined}")
        vars(error).setdefault("equations", getattr(declined, "equations", ()))
        raise error from declined
