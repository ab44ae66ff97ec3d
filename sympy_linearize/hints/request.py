"""What was asked of the hints: by ``register``, and by the running call of ``dsolve``, which SymPy does not tell."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

SYMPY_ONLY = "SymPy's hints only"


@dataclass
class Settings:
    """The arguments of the last call of ``register``."""

    default: bool = True
    prefer: bool = False


settings = Settings()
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
