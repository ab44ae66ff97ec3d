"""The coordinates in which a pattern is sought: the given ones, and those that the coefficients reveal."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import comb
from typing import NamedTuple

import sympy as sp

from ....algebra.base_point import base_value
from ....algebra.element import Element
from ....algebra.inverses import local_inverse
from ....integration.first_integrals import first_integral
from ....jets.ode import ODE
from ....jets.space import JetSpace
from ....support.bounds import FOLIATION_WORK
from ....support.budget import attempt
from ....symmetry.obstructions import lie_invariants
from ..harrison import Connection
from .map import ladder_of


class Frame(NamedTuple):
    """An equation in other coordinates, with what each of them is in the given ones."""

    ode: ODE
    meanings: dict[Element, Element]

    def given(self, element: Element) -> Element:
        return element.subs(self.meanings) if self.meanings else element

    def inside(self, outer: Frame) -> Frame:
        """The same, where the coordinates that were taken as given are those of another frame."""
        return Frame(self.ode, {z: outer.given(meaning) for z, meaning in self.meanings.items()} or outer.meanings)


def new_coordinates(ode: ODE, t: Element, u: Element) -> tuple[JetSpace, dict[Element, Element]]:
    """Symbols for ``t``, ``u`` and its derivatives, with their meanings. They keep their values at the base point."""
    space, speed = JetSpace([sp.Function("u")(sp.Dummy("t"))], ode.field), ode.total(t)
    jets = ladder_of(u, lambda lower: ode.total(lower) / speed, ode.order)
    meanings = {space.independent[0]: t, **{space.coordinate((0, (k,))): jet for k, jet in enumerate(jets)}}
    for symbol, meaning in meanings.items():
        symbol.kernel.value = base_value(meaning)
    return space, meanings


def solved_for_top(space: JetSpace, order: int, relation: Element) -> ODE:
    top = space.coordinate((0, (order,)))
    return ODE(space, order, top - relation / relation.diff(top))


def revealed_frames(ode: ODE) -> Iterator[Frame]:
    """The patterns are the same for any function of ``t``, and for any other coordinate beside it."""
    yield Frame(ode, {})
    form = _direction(ode)
    if form is None or not form[1] or (slope := -form[0] / form[1]).depends_on(*ode.jets[1:]):
        return
    # No pattern has a term in u'**3, so the curves of constant t solve the equation.
    if ode.order == 2 and not Connection(ode).are_lines(slope):
        return
    search = partial(first_integral, [-slope, ode.field.one], ode.base, ode.singular_factors)
    t = attempt("finding the independent variable", FOLIATION_WORK, search)
    if t is not None and (frame := _with_variable(ode, t, ode.y, ode.x) or _with_variable(ode, t, ode.x, ode.y)):
        yield frame


def _direction(ode: ODE) -> tuple[Element, Element] | None:
    """A multiple of ``dt``. At order 2 it is Liouville's form, and above that it shows as it does for a point map."""
    if ode.order == 2:
        return None if ode.rhs.diff(*[ode.jets[1]] * 4) else lie_invariants(ode)
    bend = ode.rhs.diff(ode.jets[-1], ode.jets[2]) if ode.order > 2 else None
    return (comb(ode.order + 1, 2) / bend - ode.jets[1], ode.field.one) if bend else None


def _with_variable(ode: ODE, t: Element, kept: Element, gone: Element) -> Frame | None:
    if not t.depends_on(gone):
        return None
    space, meanings = new_coordinates(ode, t, kept)
    (level, z, *_), total = meanings, space.totals[0]
    value = local_inverse(t, gone, level)
    if value is None:
        return None
    values = {kept: z, gone: value.subs({kept: z})}
    speed = total(values[ode.x])
    *jets, top = ladder_of(values[ode.y], lambda lower: total(lower) / speed, ode.order + 1)
    return Frame(
        solved_for_top(space, ode.order, top - ode.rhs.subs({**values, **dict(zip(ode.jets, jets))})), meanings
    )
