"""A system of ordinary equations taken apart into scalar ones.

A part that the rest does not act on is solved first. A part that hangs together loses a coordinate to a first
integral, or becomes one equation of higher order for one of its coordinates.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain, permutations

import sympy as sp

from ...algebra.derivation import Derivation
from ...algebra.expressions import Point, at_point, definite, fresh_names, names_in, substitute
from ...algebra.linear.blocks import smallest_block
from ...algebra.readable import length, readable
from ...integration.first_order import linear_family
from ...integration.quadrature import has_integral
from ...integration.uncoupling import uncoupled
from ...jets.data import Data
from ...jets.ode import Equation, is_affine
from ...jets.problem import Problem
from ...solutions.solution import Step
from ...solutions.tidying.decimals import with_due_decimals
from ...solutions.tidying.waves import shortest_form
from ...solutions.values import is_finite
from ...support.budget import logger
from ...support.errors import Declined, InitialConditionError, NoClosedFormError, UndecidedError
from ...support.floats import exact
from ..method import Table
from .motion import Branch, Motion

Ways = Iterator[list[Branch]]
"""The outcomes of one way after another, each with all its branches."""


class Eliminator:
    """It keeps the ``constants`` that it has brought in, and the ``failures`` on scalar equations for an error.

    ``funcs`` has an applied function for each coordinate. The scalar equations go to the ``table``.
    """

    def __init__(
        self, problem: Problem, table: Table, funcs: Mapping[sp.Symbol, sp.Expr], failures: list[Exception]
    ) -> None:
        self._problem, self._table = problem, table
        self.constants: list[sp.Symbol] = []
        self.failures = failures
        self._funcs, self._names = dict(funcs), fresh_names("K", names_in(problem.written) | {"K"})

    def _constant(self) -> sp.Symbol:
        self.constants.append(sp.Symbol(next(self._names)))
        return self.constants[-1]

    def _step(self, text: str, values: Point) -> Step:
        """A step that gives coordinates these values."""
        pairs = ((self._funcs[z], substitute(value, self._funcs)) for z, value in values.items())
        return Step(text, tuple(sp.Eq(*pair, evaluate=False) for pair in pairs))

    def solve(self, motion: Motion) -> Ways:
        """The outcomes of one way after another, each with values or relations for all coordinates."""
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
        except (Declined, InitialConditionError, ZeroDivisionError) as error:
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
            if x0 == y0 == 0:
                return
            start |= {r: sp.sqrt(x0**2 + y0**2), angle: sp.atan2(y0, x0)}
        on_the_axis = (substitute(readable(rate), {z.symbol: r, w.symbol: sp.S.Zero}) for rate in (f, g / z))
        for branches in self.solve(Motion(motion.t, dict(zip((r, angle), on_the_axis)), start)):
            if not any(branch.relations for branch in branches):
                turned = {z.symbol: r * sp.cos(angle), w.symbol: r * sp.sin(angle)}
                step = self._step("Polar coordinates take the system apart.", turned)
                yield [Branch(turned, steps=(step,)).then(branch) for branch in branches]

    def _by_quadrature(self, motion: Motion, z: sp.Symbol) -> Ways:
        """A closed form may jump, and then the gate leaves the ``Integral``. So does one that is needlessly complex."""
        angles = (call for wave in motion.rates[z].atoms(sp.sin, sp.cos) for call in wave.atoms(sp.atan))
        is_hopeless = any(angle.has(sp.sin) and angle.has(sp.cos) for angle in angles)  # It swells when multiplied out.
        for branches in () if is_hopeless else self._tolerantly(partial(self._by_elimination, motion, z)):
            is_complex = any(value.has(sp.I) for one in branches for value in one.values.values())
            if motion.rates[z].has(sp.I) or not is_complex:
                yield branches
        integral = sp.Integral(motion.rates[z], motion.t)
        if motion.start:
            values = {z: definite(integral, motion.start, improper=True) + motion.start[z]}
        else:
            values = {z: integral + self._constant()}
        yield [Branch(values, steps=(self._step("A quadrature gives one unknown.", values),))]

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
            family = linear_family(rate, slope - w**power * rate, z)
            integral = readable(family.first_integral(w**power))
            level = at_point(integral, motion.start) if motion.start else self._constant()
            if is_finite(level) and not has_integral(*family):
                value = readable(family.member(t.field.read(level))) ** sp.Rational(1, power)
                signs = [
                    sign
                    for sign in (1, -1)[:power]
                    if power == 1 or not (sign * motion.start.get(w.symbol, w.symbol)).is_negative
                ]
                for sign in signs:
                    step = self._step("A first integral gives one unknown through another.", {w.symbol: sign * value})
                    yield from self._continued([Branch({w.symbol: sign * value}, steps=(step,))], motion)
                return

    def _by_elimination(self, motion: Motion, chosen: sp.Symbol) -> Ways:
        t, rates = motion.read()
        if (equation := uncoupled(rates, t.field.read(chosen), t)) is None:
            raise UndecidedError("the other unknowns could not be eliminated")
        w, rhs, symbols = equation.jets[0], equation.rhs, [z.symbol for z in equation.symbols]
        start = [at_point(readable(jet), motion.start) for jet in equation.jets] if motion.start else []
        for_others = {z.symbol: readable(value) for z, value in equation.others.items()}
        is_root = start and len(rates) == 1 and not rhs.is_rational_in(w)
        if is_root and (acceleration := rhs.diff(t) + rhs * rhs.diff(w)).is_rational_in(w):
            # A root changes its sign at a turning point, and the next derivative has none.
            speed = at_point(readable(rhs), motion.start)
            first = self._scalar(readable(acceleration), [chosen, sp.Dummy()], motion, [*start, speed])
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
        if not is_finite(*start):
            raise UndecidedError("the data are singular for the scalar equation")
        derivatives = [func.diff(t, order) for order in range(len(jets) + 1)]
        equation = sp.Eq(derivatives[-1], substitute(rhs, dict(zip(jets, derivatives))), evaluate=False)
        data = Data.initial(motion.start[t], start) if start else Data()
        # It is solved exactly, whatever decimals the system has.
        problem = Problem(Equation(equation, func), data, origin=exact(self._problem.written))
        first = Step(f"The system gives an equation for {func} alone.", (equation,))
        branches, renaming = [], dict[sp.Symbol, sp.Symbol]()
        for solution in self._table.solve(problem):
            (formula,), steps = with_due_decimals(solution, problem).as_equations(), (first, *solution.steps)
            if solution.parameter is not None or (solution.constants and data):
                raise NoClosedFormError("an unknown has only a parametric formula", [formula])
            renaming.update({constant: self._constant() for constant in solution.constants if constant not in renaming})
            left, right = (side.xreplace({func: w}).xreplace(renaming) for side in formula.args)
            is_conditional = isinstance(right, sp.Piecewise) and len(right.args) == 1
            right, condition = right.args[0] if is_conditional else (right, sp.true)
            if left == w and not right.has(w):
                right = shortest_form(right, t, motion.start)
                branches.append(Branch({z: right.diff(t, k) for k, z in enumerate(jets)}, {}, condition, steps))
            else:
                slopes = [w, -(left - right).diff(t) / (left - right).diff(w)]
                while len(slopes) < len(jets):
                    slopes.append(slopes[-1].diff(t) + slopes[-1].diff(w) * slopes[1])
                branches.append(Branch(dict(zip(jets[1:], slopes[1:])), {w: (left, right)}, condition, steps))
        return branches

    @staticmethod
    def _with_others(branch: Branch, formulas: Point, jets: list[sp.Symbol], motion: Motion) -> Branch:
        values = {z: value for z, value in branch.values.items() if z == jets[0]}
        for z, formula in formulas.items():
            values[z] = shortest_form(substitute(formula, branch.values), motion.t, motion.start)
        last = [Step("The other unknowns follow by differentiating it.")] if formulas else []
        return replace(branch, values=values, steps=(*branch.steps, *last))


def _joined(first: Branch, later: Branch, motion: Motion) -> Branch:
    both = first.then(later)
    changed = {
        z: shortest_form(both.values[z], motion.t, motion.start)
        for z, value in first.values.items()
        if value != both.values[z]
    }
    return replace(both, values=both.values | changed)
