"""A motion on the level set of a first integral, which gives one coordinate through the others."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import sympy as sp

from ...algebra.base_point import base_value
from ...algebra.element import Element
from ...algebra.expressions import Point, at_point
from ...algebra.numeric import to_sympy
from ...algebra.readable import readable
from ...algebra.roots import isolate
from ...integration.conserved import Independent
from ...jets.ode import is_affine
from ...solutions.solution import Step
from ...solutions.values import field_near, is_finite, sign_at
from ...support.budget import attempt
from ..reduction.routes import first_success
from .motion import Branch, Motion
from .names import Names

# Heuristic, in units of work. Each search for the first integrals that a solution starts from.
INTEGRAL_WORK = 3e5


class Level(NamedTuple):
    """The ``coordinate`` has one of these ``values``. With data there is just one. ``inside`` is as in a ``Motion``."""

    coordinate: sp.Symbol
    values: list[sp.Expr]
    step: Step
    inside: Point

    @property
    def branches(self) -> list[Branch]:
        return [Branch({self.coordinate: value}, steps=(self.step,)) for value in self.values]


class Levels:
    """The first integrals of a motion, with their values from its data if it has any."""

    def __init__(self, motion: Motion, names: Names) -> None:
        self._motion, self._flow, self._names = motion, motion.flow, names

    @cached_property
    def integrals(self) -> list[Element]:
        independent = Independent(self._flow)

        def search() -> None:
            for integral in self._flow.evident_integrals():
                if independent.add(integral) and len(independent.found) == len(self._flow.rates) - 1:
                    return

        attempt("searching for first integrals", INTEGRAL_WORK, lambda: first_success([search]))
        return independent.found

    def plain(self) -> Level | None:
        """One that brings neither a root nor a new singular point into the motion."""
        return next(filter(None, (self._level(integral, w) for integral, w in self._plain_choices())), None)

    def _plain_choices(self) -> Iterator[tuple[Element, Element]]:
        coordinates = self._flow.coordinates
        yield from self._flow.linear_in_a_power(1)
        for integral in self.integrals:
            for w in reversed(coordinates):
                slope = integral.diff(w)
                if slope and is_affine(integral, [w]) and not slope.depends_on(*coordinates):
                    yield integral, w

    def others(self) -> Iterator[Level]:
        """Those of a motion that has enough first integrals to be left with one coordinate."""
        flow = self._flow
        if len(self.integrals) < len(flow.rates) - 1:
            return
        choices = [(integral, w) for integral in self.integrals for w in flow.coordinates if integral.depends_on(w)]
        choices.sort(key=lambda choice: self._difficulty(*choice))
        yield from filter(None, (self._level(integral, w) for integral, w in choices))

    def _difficulty(self, integral: Element, w: Element) -> tuple[bool, int, int]:
        """A coordinate that stands in one term alone goes first, and a velocity before a position."""
        degree = integral.degree(w) if integral.is_rational_in(w) else 3
        is_alone = not integral.diff(w).depends_on(*(z for z in self._flow.coordinates if z != w))
        return not is_alone, degree, -self._flow.coordinates.index(w)

    def _level(self, integral: Element, w: Element) -> Level | None:
        motion, written = self._motion, readable(integral)
        level = at_point(written, motion.start) if motion.start else self._names.constant()
        if not is_finite(level):
            return None
        if is_affine(integral, [w]):
            inside, slope = motion.inside, integral.diff(w)
            if motion.start and sign_at(readable(slope), motion.start) == 0:
                return None
            values = [readable(w - (integral - w.field.read(level)) / slope)]
        else:
            inside = motion.just_past() if motion.start else self._generic_point(level, integral)
            values = _roots(written - level, w.symbol, inside, is_chosen=bool(motion.start))
        stated = sp.Eq(self._names.shown(written, motion.t), level, evaluate=False)
        step = Step(f"A first integral gives {self._names.func(w.symbol, motion.t)} through the others.", (stated,))
        return Level(w.symbol, values, step, inside) if values else None

    def _generic_point(self, level: sp.Expr, integral: Element) -> Point:
        meanings = {**{z.symbol: z for z in self._flow.variables}, **dict.fromkeys(level.free_symbols, integral)}
        return {**self._motion.inside, **{z: to_sympy(base_value(meaning)) for z, meaning in meanings.items()}}


def _roots(gap: sp.Expr, w: sp.Symbol, inside: Point, is_chosen: bool) -> list[sp.Expr]:
    """The values of ``w`` that make the gap zero. If one ``is_chosen``, it is that which goes through the point."""
    field = field_near(inside, 1e-25)
    field.prepare(gap)
    symbol = field.read(w)
    roots = sorted(isolate(field.read(gap), symbol), key=lambda root: abs(base_value(root - symbol)))
    if not roots or abs(base_value(roots[0] - symbol)) > 1e-10 * (1 + abs(base_value(symbol))):
        return []
    return list(map(readable, roots[:1] if is_chosen else roots))
