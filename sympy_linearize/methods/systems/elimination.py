"""A system of ordinary equations taken apart into scalar ones.

A part that the rest does not act on is solved first. A part that hangs together loses a coordinate to a first
integral, or becomes one equation of higher order for one of its coordinates.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain, permutations

import sympy as sp

from ...algebra.base_point import NumericSpan
from ...algebra.derivation import Derivation
from ...algebra.expressions import Point, at_point, definite, fresh_names, substitute
from ...algebra.inverses import invert_map
from ...algebra.linear.blocks import smallest_block
from ...algebra.linear.matrices import sparse
from ...algebra.readable import length, readable
from ...integration.quadrature import exp_integral, has_integral, integrate, without_variables
from ...jets.ode import is_affine
from ...solutions.values import is_finite
from ...support.budget import logger
from ...support.errors import InitialConditionError, NoClosedFormError, UndecidedError
from ..reduction.scalar import scalar_solutions
from .forms import swept_angle, tidied
from .motion import Branch, Motion

Ways = Iterator[list[Branch]]
"""The outcomes of one way after another, each with all its branches."""


class Eliminator:
    """It keeps the ``constants`` that it has brought in, and the ``failures`` on scalar equations for an error.

    ``funcs`` has an applied function for each coordinate.
    """

    def __init__(self, funcs: Mapping[sp.Symbol, sp.Expr], taken: set[str], failures: list[Exception]) -> None:
        self.constants: list[sp.Symbol] = []
        self.failures = failures
        self._funcs, self._names = dict(funcs), fresh_names("K", taken | {"K"})

    def _constant(self) -> sp.Symbol:
        self.constants.append(sp.Symbol(next(self._names)))
        return self.constants[-1]

    def solve(self, motion: Motion) -> Ways:
        if not motion.rates:
            return iter([[Branch()]])
        block = smallest_block(motion.rates, lambda z, other: motion.rates[z].has(other))
        if len(block) == len(motion.rates):
            return self._as_a_whole(motion)
        part = replace(motion, rates={z: rate for z, rate in motion.rates.items() if z in block})
        return chain.from_iterable(self._continued(first, motion) for first in self.solve(part))

    def _continued(self, first: list[Branch], motion: Motion) -> Ways:
        """The coordinates that these branches leave."""
        rests = []
        for branch in first:
            rest = motion.with_values({**branch.values, **{z: z for z in branch.relations}})
            if sp.Tuple(*rest.rates.values()).has(*branch.relations):
                self.failures.append(NoClosedFormError("an unknown that the others need has no explicit formula"))
                return
            rests.append(self.solve(rest))
        for outcomes in zip(*rests):
            yield [_joined(branch, later, motion) for branch, outcome in zip(first, outcomes) for later in outcome]

    def _tolerantly(self, ways: Callable[[], Ways]) -> Ways:
        """A way that is blocked says nothing about the others."""
        try:
            yield from ways()
        except (UndecidedError, NoClosedFormError, InitialConditionError, ZeroDivisionError) as error:
            logger.debug("a way to solve the system is blocked: %s", error)
            self.failures.append(error)

    def _as_a_whole(self, motion: Motion) -> Ways:
        (first, rate), *others = motion.rates.items()
        if not others and not rate.has(first):
            return self._by_quadrature(motion, first)
        # One whose derivatives are the other coordinates needs no elimination.
        given = [z for z in motion.rates if z not in motion.rates.values()]
        order = sorted(given or motion.rates, key=lambda z: length(motion.rates[z]))
        ways = [partial(self._by_elimination, motion, z) for z in order]
        if sum(rate not in motion.rates for rate in motion.rates.values()) > 1:
            ways = [partial(self._by_an_integral, motion, 1), *ways, partial(self._by_an_integral, motion, 2)]
        if len(others) == 1:
            ways.insert(0, partial(self._in_polar_coordinates, motion))
        return chain.from_iterable(map(self._tolerantly, ways))

    def _in_polar_coordinates(self, motion: Motion) -> Ways:
        """For a nonlinear motion in a plane that rotations leave as it is."""
        t, rates = motion.read()
        (z, f), (w, g) = rates.items()
        rotation, outward, around = Derivation(t.field, {z: -w, w: z}), z * f + w * g, z * g - w * f
        if rotation(outward) or rotation(around) or (is_affine(f, [z, w]) and is_affine(g, [z, w])):
            return
        r, angle, start = sp.Dummy("r", positive=True), sp.Dummy("angle"), dict(motion.start)
        self._funcs |= {new: sp.Function(new.name)(motion.t) for new in (r, angle)}
        if start:
            x0, y0 = start[z.symbol], start[w.symbol]
            start |= {r: sp.sqrt(x0**2 + y0**2), angle: sp.atan2(y0, x0)}
        on_the_axis = (substitute(readable(rate), {z.symbol: r, w.symbol: sp.S.Zero}) for rate in (f, g / z))
        for branches in self.solve(Motion(motion.t, dict(zip((r, angle), on_the_axis)), start)):
            if not any(branch.relations for branch in branches):
                turned = {z.symbol: r * sp.cos(angle), w.symbol: r * sp.sin(angle)}
                yield [Branch(turned).then(branch) for branch in branches]

    def _by_quadrature(self, motion: Motion, z: sp.Symbol) -> Ways:
        """A closed form may jump, and then the gate leaves the ``Integral``."""

        def through_the_start(primitive: sp.Expr) -> list[Branch]:
            shift = motion.start[z] - at_point(primitive, motion.start) if motion.start else self._constant()
            return [Branch({z: primitive + shift})]

        def as_an_angle() -> Ways:
            t, rates = motion.read()
            if (angle := swept_angle(next(iter(rates.values())), t, is_continuous=bool(motion.start))) is not None:
                yield through_the_start(angle)

        yield from self._tolerantly(as_an_angle)
        yield from self._tolerantly(partial(self._by_elimination, motion, z))
        integral = sp.Integral(motion.rates[z], motion.t)
        yield through_the_start(definite(integral, motion.start, improper=True) if motion.start else integral)

    def _by_an_integral(self, motion: Motion, power: int) -> Ways:
        """One that is linear in a coordinate, as the momentum of a cyclic one is, or in its square."""
        t, rates = motion.read()
        if all(is_affine(rate, list(rates)) for rate in rates.values()):
            return
        for z, w in permutations(rates, 2):
            slope = power * w ** (power - 1) * rates[w] / rates[z]
            rate = slope.diff(w) / (power * w ** (power - 1))
            if slope.depends_on(t, *(other for other in rates if other not in (z, w))) or rate.depends_on(w):
                continue
            growth = exp_integral(rate, z)
            shift = integrate((slope - w**power * rate) / growth, z)
            level = at_point(readable(w**power / growth - shift), motion.start) if motion.start else self._constant()
            if is_finite(level) and not has_integral(growth, shift):
                value = readable(growth * (t.field.read(level) + shift)) ** sp.Rational(1, power)
                signs = [
                    sign
                    for sign in (1, -1)[:power]
                    if power == 1 or not (sign * motion.start.get(w.symbol, w.symbol)).is_negative
                ]
                for sign in signs:
                    yield from self._continued([Branch({w.symbol: sign * value})], motion)
                return

    def _by_elimination(self, motion: Motion, chosen: sp.Symbol) -> Ways:
        t, rates = motion.read()
        along, span, jets = Derivation(t.field, {t: 1, **rates}), NumericSpan[int](), [t.field.read(chosen)]
        while span.add(sparse(map(jets[-1].diff, rates))):
            jets.append(along(jets[-1]))
        others = [z for z in rates if z != jets[0]]
        levels = [t.field.dummy(f"slope{k}", like=jet) for k, jet in enumerate(jets[1:-1])]
        inverses = invert_map(jets[1:-1], others, levels)
        if not inverses or (rhs := without_variables(jets[-1].subs(inverses[0]), others)) is None:
            raise UndecidedError("the other unknowns could not be eliminated")
        symbols = [chosen, *(level.symbol for level in levels)]
        start = [at_point(readable(jet), motion.start) for jet in jets[:-1]] if motion.start else []
        for_others = {z.symbol: readable(value) for z, value in inverses[0].items()}
        if start and not others and not rhs.is_rational_in(jets[0]) and along(rhs).is_rational_in(jets[0]):
            # A root changes its sign at a turning point, and the next derivative has none.
            first = self._scalar(
                readable(along(rhs)), [chosen, sp.Dummy()], motion, [*start, at_point(readable(rhs), motion.start)]
            )
        else:
            first = self._scalar(readable(rhs), symbols, motion, start)
        # The formulas for the others may change branch, where their own equations do not.
        for formulas in (for_others, {}) if start and for_others else (for_others,):
            branches = [self._with_others(branch, formulas, symbols, motion) for branch in first]
            if all(is_finite(*branch.values.values()) for branch in branches):
                yield from self._tolerantly(partial(self._continued, branches, motion))

    def _scalar(self, rhs: sp.Expr, jets: list[sp.Symbol], motion: Motion, start: list[sp.Expr]) -> list[Branch]:
        """The solutions of ``w^(n) = rhs``, as values of the symbols for ``w`` and its lower derivatives."""
        t, func, w = motion.t, self._funcs[jets[0]], jets[0]
        derivatives = [func.diff(t, order) for order in range(len(jets) + 1)]
        equation, ics = derivatives[-1] - substitute(rhs, dict(zip(jets, derivatives))), None
        if start:
            if not is_finite(*start):
                raise UndecidedError("the data are singular for the scalar equation")
            ics = {derivative.subs(t, motion.start[t]): value for derivative, value in zip(derivatives, start)}
        branches, renaming = [], dict[sp.Symbol, sp.Symbol]()
        for solution in scalar_solutions(equation, func, ics):
            new = sorted(
                solution.free_symbols - sp.Tuple(equation, *start, motion.start.get(t, t)).free_symbols, key=str
            )
            if isinstance(solution.lhs, sp.Tuple) or (new and ics):
                raise NoClosedFormError("an unknown has only a parametric formula", [solution])
            renaming.update({constant: self._constant() for constant in new if constant not in renaming})
            left, right = (side.xreplace({func: w}).xreplace(renaming) for side in solution.args)
            right, condition = (
                right.args[0] if isinstance(right, sp.Piecewise) and len(right.args) == 1 else (right, sp.true)
            )
            if left == w and not right.has(w):
                right = tidied(right, motion)
                branches.append(Branch({z: right.diff(t, k) for k, z in enumerate(jets)}, {}, condition))
            else:
                slopes = [w, -(left - right).diff(t) / (left - right).diff(w)]
                while len(slopes) < len(jets):
                    slopes.append(slopes[-1].diff(t) + slopes[-1].diff(w) * slopes[1])
                branches.append(Branch(dict(zip(jets[1:], slopes[1:])), {w: (left, right)}, condition))
        return branches

    @staticmethod
    def _with_others(branch: Branch, formulas: Point, jets: list[sp.Symbol], motion: Motion) -> Branch:
        values = {z: value for z, value in branch.values.items() if z == jets[0]}
        for z, formula in formulas.items():
            values[z] = tidied(substitute(formula, branch.values), motion)
        return replace(branch, values=values)


def _joined(first: Branch, later: Branch, motion: Motion) -> Branch:
    both = first.then(later)
    changed = {z: tidied(both.values[z], motion) for z, value in first.values.items() if value != both.values[z]}
    return replace(both, values=both.values | changed)
