"""What the nonlocal maps have in common. Finding the linear relation among derivatives is what verifies each."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy as sp

from ....algebra.element import Element
from ....algebra.linear.ansatz import constant_relations
from ....integration.operator import Operator
from ....jets.ode import ODE


class Writing(NamedTuple):
    """How functions on the jets of a map's equation are shown: as they are, and integrated along a solution."""

    plain: Callable[[Element], sp.Expr]
    integral: Callable[[Element], sp.Expr]


class NonlocalMap:
    """The image of ``ode`` is ``operator(u) = rhs``. Unless a subclass says otherwise, ``(t, u)`` is ``(x, w)``."""

    def __init__(self, ode: ODE, w: Element, operator: Operator, rhs: Element) -> None:
        self.ode, self.w, self.operator, self.rhs = ode, w, operator, rhs

    def variable(self, writing: Writing) -> sp.Expr:
        return writing.plain(self.ode.x)

    def relation(self, func: sp.Expr, writing: Writing) -> tuple[sp.Expr, sp.Expr]:
        return func, writing.plain(self.w)


def linear_image(
    ladder: Sequence[Element], t: Element, variables: Sequence[Element], source: Element | None = None
) -> tuple[Operator, Element] | None:
    """``L`` and ``c``, free of the variables, such that ``L(u) = c*source`` for these derivatives of ``u``."""
    terms = list(ladder) if source is None else [source, *ladder]
    rows = constant_relations([[term] for term in terms], variables)
    if len(rows) != 1 or len(terms) - 1 not in rows[0]:
        return None
    weights = [rows[0].get(k, t.field.zero) for k in range(len(terms))]
    return Operator(weights[-len(ladder) :], t), t.field.zero if source is None else -weights[0]


def ladder_of(w: Element, step: Callable[[Element], Element], count: int) -> list[Element]:
    found = [w]
    while len(found) < count:
        found.append(step(found[-1]))
    return found
