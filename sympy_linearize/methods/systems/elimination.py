"""A system of ordinary equations taken apart into scalar ones.

A part that the rest does not act on is solved first. A part that hangs together loses a coordinate to a symmetry or to
a first integral, or becomes one equation of higher order for one of its coordinates. Where a coordinate has no formula
in the time, the rest of the work is done in a parameter.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import sympy as sp

from ...algebra.expressions import Point, at_point, definite, derived, substitute
from ...algebra.linear.blocks import smallest_block
from ...algebra.readable import length, readable
from ...integration.uncoupling import uncoupled
from ...jets.problem import Problem
from ...solutions.solution import Step
from ...solutions.tidying.waves import shortest_form
from ...solutions.values import is_finite
from ...special.elliptic import ELLIPTIC
from ...support.budget import logger
from ...support.errors import Declined, InitialConditionError, UndecidedError
from ..method import Table
from .coordinates import Change, adapted_coordinates
from .levels import Level, Levels
from .motion import Branch, Motion, Parameter
from .names import Names
from .new_time import along_a_coordinate, in_sundmans_time
from .scalar import Scalars, parametrized

Ways = Iterator[list[Branch]]
"""The outcomes of one way after another, each with all its branches."""
Way = Callable[[], Ways]


class Eliminator:
    """It keeps the ``failures`` on scalar equations, for an error. Those equations go to the ``table``."""

    def __init__(self, problem: Problem, table: Table, names: Names, failures: list[Exception]) -> None:
        self._names, self._scalars, self.failures = names, Scalars(problem, table, names), failures

    def solve(self, motion: Motion) -> Ways:
        """The outcomes of one way after another, each with values or relations for all coordinates."""
        if not motion.rates:
            return iter([[Branch()]])
        block = smallest_block(motion.rates, lambda z, other: motion.rates[z].has(other))
        if len(block) == len(motion.rates):
            return self._tolerantly(partial(self._as_a_whole, motion))
        part = replace(motion, rates={z: rate for z, rate in motion.rates.items() if z in block})
        return self._each(partial(self._continued, first, motion) for first in self.solve(part))

    def _tolerantly(self, way: Way) -> Ways:
        """A way that is blocked says nothing about the others."""
        try:
            yield from way()
        except (Declined, InitialConditionError, ZeroDivisionError) as error:
            logger.debug("a way to solve the system is blocked: %s", error)
            self.failures.append(error)

    def _each(self, ways: Iterator[Way]) -> Ways:
        return chain.from_iterable(map(self._tolerantly, ways))

    def _without_relations(self, branches: list[Branch], motion: Motion) -> list[Branch]:
        return [one for branch in branches for one in parametrized(branch, motion, self._names)]

    def _continued(self, first: list[Branch], motion: Motion) -> Ways:
        """The coordinates that these branches leave. A way counts only if it gets to the end on every branch."""
        if any(sp.Tuple(*branch.rest_of(motion).rates.values()).has(*branch.relations) for branch in first):
            first = self._without_relations(first, motion)
        rests = [branch.rest_of(motion) for branch in first]
        for outcomes in zip(*map(self.solve, rests)):
            joined = []
            for branch, rest, outcome in zip(first, rests, outcomes):
                if branch.relations and any(later.parameter for later in outcome):
                    raise UndecidedError("two unknowns have no explicit formula")
                laters = self._without_relations(outcome, rest) if branch.parameter else outcome
                joined += [_joined(branch, later, rest) for later in laters]
            yield joined

    def _as_a_whole(self, motion: Motion) -> Ways:
        (first, rate), *others = motion.rates.items()
        if not others:
            yield from self._by_elimination(motion, first) if rate.has(first) else self._by_quadrature(motion, first)
            return
        # One whose derivatives are the other coordinates needs no elimination.
        given = [z for z in motion.rates if z not in motion.rates.values()]
        order = sorted(given or motion.rates, key=lambda z: length(motion.rates[z]))
        eliminations = self._each(partial(self._by_elimination, motion, z) for z in order)
        if motion.flow.is_linear or len(given) == 1 == len(motion.rates) - len(set(motion.rates.values()) & {*motion.rates}):
            yield from eliminations
            return
        levels, is_reduced = Levels(motion, self._names), False
        for way in self._reductions(motion, levels):
            is_solved = False
            for outcome in self._tolerantly(way):
                is_solved = True
                yield outcome
            # What is left of a large system is easier than the whole.
            if not is_solved and len(others) > 1:
                return
        on_levels = self._each(partial(self._on_a_level, motion, level) for level in islice(levels.others(), 2))
        orbits = self._each(partial(self._changed, motion, one) for one in along_a_coordinate(motion, self._names))
        orbits = orbits if len(others) == 1 else iter([])
        if len(others) == 1 and levels.integrals and motion.start:
            yield from chain(on_levels, orbits, eliminations)
        elif motion.start:
            yield from chain(on_levels, eliminations, orbits)
        else:
            yield from chain(eliminations, on_levels, orbits)

    def _reductions(self, motion: Motion, levels: Levels) -> Iterator[Way]:
        """The ways that take a coordinate out of the motion, and bring no root into it."""
        if change := adapted_coordinates(motion, self._names):
            yield partial(self._changed, motion, change)
        if level := levels.plain():
            yield partial(self._on_a_level, motion, level)

    def _changed(self, motion: Motion, change: Change) -> Ways:
        new = change.motion
        parameter = None if new.t == motion.t else Parameter(new.t, new.start.get(new.t))
        shown = {} if parameter else change.values
        first = Branch(change.values, steps=(self._names.step(change.text, shown, new.t),), parameter=parameter)
        for branches in self.solve(new):
            yield [_joined(first, later, new) for later in self._without_relations(branches, new)]

    def _on_a_level(self, motion: Motion, level: Level) -> Ways:
        for branches in self._continued(level.branches, replace(motion, inside=level.inside)):
            yield [_without_the_root(branch, level.coordinate, motion) for branch in branches]

    def _by_quadrature(self, motion: Motion, z: sp.Symbol) -> Ways:
        """A closed form may jump, and then the gate leaves the ``Integral``. So does one that is needlessly complex."""
        rate = motion.rates[z]
        angles = (call for wave in rate.atoms(sp.sin, sp.cos) for call in wave.atoms(sp.atan))
        is_hopeless = any(angle.has(sp.sin) and angle.has(sp.cos) for angle in angles)  # It swells when multiplied out.
        for branches in () if is_hopeless else self._tolerantly(partial(self._by_elimination, motion, z)):
            is_complex = any(value.has(sp.I) for one in branches for value in one.values.values())
            if rate.has(sp.I) or not is_complex:
                yield branches
        integral = sp.Integral(rate, motion.t)
        if motion.start:
            values = {z: definite(integral, motion.start, improper=True) + motion.start[z]}
        else:
            values = {z: integral + self._names.constant()}
        yield [Branch(values, steps=(self._names.step("A quadrature gives one unknown.", values, motion.t),))]

    def _by_elimination(self, motion: Motion, chosen: sp.Symbol) -> Ways:
        t, rates = motion.flow.t, motion.flow.rates
        if (equation := uncoupled(rates, t.field.read(chosen), t)) is None:
            raise UndecidedError("the other unknowns could not be eliminated")
        w, rhs, symbols = equation.jets[0], equation.rhs, [z.symbol for z in equation.symbols]
        start = [at_point(readable(jet), motion.start) for jet in equation.jets] if motion.start else []
        for_others = {z.symbol: readable(value) for z, value in equation.others.items()}
        is_root = start and len(rates) == 1 and not rhs.is_rational_in(w)
        if is_root and (acceleration := rhs.diff(t) + rhs * rhs.diff(w)).is_rational_in(w):
            # A root changes its sign at a turning point, and the next derivative has none.
            rhs, symbols = acceleration, [chosen, sp.Dummy()]
            start.append(at_point(motion.rates[chosen], motion.start))
        for first in self._of_one_equation(readable(rhs), symbols, motion, start):
            # The formulas for the others may change branch, where their own equations do not.
            for formulas in (for_others, {}) if start and for_others else (for_others,):
                branches = [_with_others(branch, formulas, symbols, motion) for branch in first]
                if all(is_finite(*branch.values.values()) for branch in branches):
                    yield from self._tolerantly(partial(self._continued, branches, motion))

    def _of_one_equation(self, rhs: sp.Expr, jets: list[sp.Symbol], motion: Motion, start: list[sp.Expr]) -> Ways:
        """Those of ``w^(n) = rhs``. A formula that ends at the next turning point is the last resort."""
        found = list(self._tolerantly(lambda: iter([self._scalars.solve(rhs, jets, motion, start)])))
        is_explicit = found and not any(branch.parameter or branch.relations for branch in found[0])
        if not is_explicit and len(start) == 2 and not rhs.has(motion.t):
            own = Motion(motion.t, dict(zip(jets, (jets[1], rhs))), {**motion.start, **dict(zip(jets, start))})
            if change := in_sundmans_time(own, self._names):
                yield from self._changed(own, change)
        yield from found


def _with_others(branch: Branch, formulas: Point, jets: list[sp.Symbol], motion: Motion) -> Branch:
    values = {z: value for z, value in branch.values.items() if z in (jets[0], motion.t)}
    values |= {z: _shortest(substitute(formula, branch.values), branch, motion) for z, formula in formulas.items()}
    last = [Step("The other unknowns follow by differentiating it.")] if formulas else []
    return replace(branch, values=values, steps=(*branch.steps, *last))


def _shortest(value: sp.Expr, branch: Branch, motion: Motion) -> sp.Expr:
    if branch.parameter:
        return shortest_form(value, branch.parameter.symbol, branch.parameter.point)
    return shortest_form(value, motion.t, motion.start)


def _joined(first: Branch, later: Branch, motion: Motion) -> Branch:
    both = first.then(later)
    changed = (z for z, value in first.values.items() if value != both.values[z])
    return replace(both, values=both.values | {z: _shortest(both.values[z], both, motion) for z in changed})


def _without_the_root(branch: Branch, w: sp.Symbol, motion: Motion) -> Branch:
    """A root cannot change its sign. Where the rate of another coordinate is linear in ``w``, that gives it instead."""
    tau = branch.parameter.symbol if branch.parameter else motion.t

    def has_a_root(value: sp.Expr) -> bool:
        return any(not power.exp.is_Integer and power.base.has(tau) for power in value.atoms(sp.Pow))

    if branch.relations or not has_a_root(branch.values[w]):
        return branch
    pace = derived(branch.values.get(motion.t, tau), {tau: sp.S.One})
    for z, rate in motion.rates.items():
        weight = derived(rate, {w: sp.S.One})
        if z != w and weight != 0 and not weight.has(w):
            speed, others = sp.Dummy("speed"), {**branch.values, w: sp.S.Zero}
            value = substitute((speed - rate) / weight, {**others, speed: derived(branch.values[z], {tau: 1 / pace})})
            if is_finite(value) and not has_a_root(value):
                return replace(branch, values=branch.values | {w: _shortest(value, branch, motion)})
    return branch
