"""The generators of a field."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from .derivation import Derivation
    from .element import Element

Kind = Literal["symbol", "exp", "log", "root", "sin", "cos", "sign", "arbitrary", "integral", "function"]


@dataclass(eq=False)
class Kernel:
    """A symbol, or a function of elements that were in the field before it.

    An algebraic kernel satisfies ``kernel**degree == argument``. The others are taken to be
    independent: for the ``opaque`` ones that is a guess, which the zero test checks numerically.
    """

    kind: Kind
    expr: Any
    arguments: tuple[Element, ...] = ()
    derive: Callable[[Derivation], Element] | None = None
    evaluate: Callable[[], Any] | None = None
    degree: int = 0
    opaque: bool = False
    index: int = field(init=False)
    element: Element = field(init=False)
    symbols: frozenset[int] = field(init=False)

    @property
    def argument(self) -> Element:
        return self.arguments[0]
