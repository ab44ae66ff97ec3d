"""A motion on the level set of a first integral, which gives one coordinate through the others."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import sympy as sp

from ...algebra.base_point import base_value, is_negative
from ...algebra.element import Element
from ...algebra.expressions import Point, at_point, exponential, merged_product, substitute
from ...algebra.evaluation import Evaluation
from ...algebra.linear.ansatz import combine, constant_relations
from ...algebra.numeric import to_sympy
from ...algebra.readable import readable
from ...algebra.roots import isolate, low_degree_roots, square_root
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

        def with_a_constant_slope(integrals: list[Element]) -> Iterator[tuple[Element, Element]]:
            for integral, w in product(integrals, reversed(coordinates)):
                if is_affine(integral, [w]) and (slope := integral.diff(w)) and not slope.depends_on(*coordinates):
                    yield integral, w

        yield from with_a_constant_slope(self._flow.polynomials(1))
        yield from self._flow.linear_in_a_power(1)
        yield from with_a_constant_slope(self.integrals)

    def others(self) -> Iterator[Level]:
        """Those of a motion that has enough first integrals to be left with one coordinate."""
        flow = self._flow
        if len(self.integrals) < len(flow.rates) - 1:
            return
        choices = [(integral, w) for integral in self.integrals for w in flow.coordinates if integral.depends_on(w)]
        choices.sort(key=lambda choice: self._difficulty(*choice))
        yield from filter(None, (self._level(integral, w) for integral, w in choices))

    def _difficulty(self, integral: Element, w: Element) -> tuple[bool, bool, int, int]:
        """A coordinate that stands apart from the others goes first, and a velocity before a position.

        Only a square root can start at a turning point.
        """
        degree, slope = integral.degree(w) if integral.is_rational_in(w) else 3, integral.diff(w)
        is_apart = not slope.depends_on(*(z for z in self._flow.coordinates if z != w))
        is_turning = degree > 2 and bool(self._motion.start) and sign_at(readable(slope), self._motion.start) == 0
        return is_turning, not is_apart, degree, -self._flow.coordinates.index(w)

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
    symbol, element = field.read(w), field.read(gap)
    roots = [*map(readable, isolate(element, symbol) or _of_an_even_one(element, symbol))] or _by_lambert(element, symbol)
    values = Evaluation()
    here = values.at({z: [values.value(value)] for z, value in inside.items()})
    misses = {root: abs(here.value(root - w)) for root in roots}
    if not roots or min(misses.values()) > 1e-10 * (1 + abs(here.value(w))):
        return []
    return [min(roots, key=misses.__getitem__)] if is_chosen else roots


def _of_an_even_one(gap: Element, w: Element) -> list[Element]:
    """The zeros of a biquadratic polynomial."""
    coefficients = gap.numerator.coefficients(w)
    if not gap.is_rational_in(w) or len(coefficients) != 5 or any(coefficients[1::2]):
        return []
    squares = (square for square in low_degree_roots(coefficients[::2]) or [] if not is_negative(square))
    return [sign * square_root(square) for square in squares for sign in (1, -1)]


def _by_lambert(gap: Element, w: Element) -> list[sp.Expr]:
    """The two real zeros of ``a*w + b*log(w) + c``, which are ``b/a*W(a/b*exp(-c/b))``."""
    slope = gap.diff(w)
    a = (slope * w).diff(w)
    b = (slope - a) * w
    if not a or not b or a.depends_on(w) or b.depends_on(w):
        return []
    sign = -1 if is_negative(w) else 1
    c = gap - a * w - b * w.field.log(sign * w)
    if c.depends_on(w):
        return []
    argument = merged_product([readable(sign * a / b), exponential(sp.expand((-c / b).as_expr(), log=False))])
    return [readable(b / a) * sp.LambertW(argument, branch) for branch in (0, -1)]


def linear_laws(motion: Motion, block: list[sp.Symbol], names: Names) -> Branch:
    """The coordinates outside a block that are linear functions of those in it and of the time, as a total is."""
    flow, values = motion.flow, dict[sp.Symbol, sp.Expr]()
    known = [flow.t, *map(flow.field.read, block)]
    for z in 2 * [z for z in motion.rates if z not in block] if not flow.is_linear else ():
        rate = flow.field.read(substitute(motion.rates[z], values))
        if z in values or not rate.depends_on(*known[1:]):
            continue
        for relation in constant_relations([[one] for one in (*map(flow.derive, known), -rate)], flow.variables):
            if len(known) in relation:
                law = readable(combine(relation, known))
                values[z] = law + (at_point(z - law, motion.start) if motion.start else names.constant())
    step = names.step("Linear conservation laws give some unknowns through others.", values, motion.t)
    return Branch(values, steps=(step,) if values else ())
