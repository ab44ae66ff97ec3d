"""One equation of higher order for one function on a system of the first order.

The function is differentiated along the system until a derivative depends on those before it. That relation is the
equation, and its order is at most the number of coordinates. On a linear system it is the method of the cyclic vector.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from ..algebra.base_point import NumericSpan
from ..algebra.derivation import Derivation
from ..algebra.element import Element
from ..algebra.inverses import invert_map
from ..algebra.linear.matrices import Matrix, Span, dot, relations, sparse, transpose
from .operator import Operator
from .quadrature import without_variables

Function = TypeVar("Function")


class Uncoupled(NamedTuple):
    """The equation ``w^(n) = rhs`` for one coordinate ``w``."""

    jets: list[Element]
    """``w`` and its lower derivatives, as functions of the coordinates."""
    symbols: list[Element]
    """A symbol for each of those, in which ``rhs`` and the ``others`` are written."""
    rhs: Element
    others: list[dict[Element, Element]]
    """The coordinates that the derivatives of ``w`` determine, on each branch that has this equation."""
    is_complete: bool
    """False if some branch of them has another equation."""


def _derivatives_until_dependent(
    function: Function, derive: Callable[[Function], Function], is_independent: Callable[[Function], object]
) -> list[Function]:
    found = [function]
    while is_independent(found[-1]):
        found.append(derive(found[-1]))
    return found


def uncoupled(rates: Mapping[Element, Element], w: Element, t: Element) -> Uncoupled | None:
    """The equation for the coordinate ``w`` of ``z' = rates[z]``; ``None`` if the others cannot be eliminated."""
    along, span = Derivation(t.field, {t: 1, **rates}), NumericSpan[int]()
    *jets, top = _derivatives_until_dependent(w, along, lambda jet: span.add(sparse(map(jet.diff, rates))))
    others = [z for z in rates if z != w]
    slopes = [t.field.dummy(f"slope{k}", like=jet) for k, jet in enumerate(jets[1:])]
    inverses = invert_map(jets[1:], others, slopes)
    sides = [without_variables(top.subs(inverse), others) for inverse in inverses]
    if not sides or (rhs := sides[0]) is None:
        return None
    branches = [inverse for inverse, side in zip(inverses, sides) if side == rhs]
    return Uncoupled(jets, [w, *slopes], rhs, branches, len(branches) == len(inverses))


def cyclic_operator(matrix: Matrix, start: list[Element], t: Element) -> tuple[Matrix, Operator]:
    """For ``P' = matrix*P``, the derivatives of ``start*P`` as rows acting on ``P``, and its equation."""
    field, columns, span = t.field, transpose(matrix), Span[int]()

    def derive(row: list[Element]) -> list[Element]:
        return [entry.diff(t) + dot(row, column, field) for entry, column in zip(row, columns)]

    rows = _derivatives_until_dependent(start, derive, lambda row: span.add(sparse(row)))
    (relation,) = relations([sparse(row) for row in rows], field)
    return rows[:-1], Operator([relation.get(k, field.zero) for k in range(len(rows))], t)
