"""The eigenvalues of one problem: as a formula in their index if there is one, and else one by one.

A formula is guessed from the lowest few: a phase of the closed forms must go in equal steps along them. It is taken only
if its eigenfunctions pass the gate, and the count finds no other eigenvalue between its values. Without one, the count
brackets each eigenvalue, and the secant method on the determinant gives its digits.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import chain, count, islice
from typing import NamedTuple

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import Point, at_point, fresh_names, names_in
from ...algebra.numeric import Number, mp
from ...support.budget import check_clock, logger
from ...support.errors import InitialConditionError, InputError, NoClosedFormError, UndecidedError
from .characteristic import ROOT_DIGITS, Characteristic, closed_forms, long_decimal, tidied
from .checking import fault_of_pair
from .condition import Determinant, levels_with_phase, phases
from .counting import ACCURACY, Counter
from .posing import Posed

# Heuristic: the eigenvalues from which a formula is guessed, and one far beyond them at which the count checks it too.
_FEW = 3
_FAR = 12
# Bears on correctness: sets of values of the symbols for which a finite number of eigenvalues must be the same.
_MANY_SAMPLES = 40
# Heuristic: steps of the secant method, which gains digits only slowly at a double root.
_MOST_STEPS = 200


class Mode(NamedTuple):
    """A level with a basis of its eigenfunctions."""

    level: sp.Expr
    functions: list[sp.Expr]


class Formula(NamedTuple):
    """The ``mode`` for each value of the ``index`` from ``start`` on. ``steps`` is the index, from 0, by the level."""

    index: sp.Symbol
    start: int
    mode: Mode
    steps: sp.Expr

    def at(self, number: int, x: sp.Symbol) -> Mode:
        """The mode that has so many others below it."""
        index = {self.index: sp.Integer(self.start + number)}
        functions = [one for function in self.mode.functions if (one := at_point(function, index)) != 0]
        return Mode(self.mode.level.xreplace(index), [one if one.is_Piecewise else tidied(one, x) for one in functions])


class Search:
    """``counters`` has one for each sample of the symbols, or else there is an ``obstacle`` to counting."""

    def __init__(self, posed: Posed) -> None:
        self.posed, self.sample, self.obstacle = posed, posed.samples[0], None
        self.counters: list[Counter] = []
        try:
            self.counters = self._counters()
        except UndecidedError as obstacle:
            if any(end.is_singular for end in posed.ends):
                raise
            self.obstacle = obstacle
        self._modes: list[Mode] = []
        self._roots: list[Number] = []

    def _counters(self) -> list[Counter]:
        posed, first = self.posed, Counter(self.posed, self.sample)
        if not first.has_weight and first.count(-1e9) > first.count(1e9):
            posed.turn_the_level()
            first = Counter(posed, self.sample)
        if first.estimate(0) is None and posed.is_guessed and not posed.symbols:
            left, right = (posed.restore(end.place) for end in posed.ends)
            raise InitialConditionError(
                f"there are no eigenvalues from {left} to {right}; give a condition at each end"
            )
        return [first, *(Counter(posed, sample) for sample in posed.samples[1:])]

    def _values(self, level: Number | None = None, sample: Point | None = None) -> dict[sp.Symbol, Number]:
        values = self.posed.numbers(self.sample if sample is None else sample)
        return values if level is None else {**values, self.posed.level: mp.mpmathify(level)}

    def _characteristic(
        self, level: sp.Expr, values: dict[sp.Symbol, Number], is_generic: bool = False
    ) -> Characteristic:
        return Characteristic(self.posed, level, values, self.counters[0].tails if self.counters else {}, is_generic)

    @cached_property
    def _lowest(self) -> list[float]:
        """Estimates of the first few eigenvalues, each once."""
        return list(islice(self._distinct(self.counters[0]), _FEW)) if self.counters else []

    @staticmethod
    def _distinct(counter: Counter) -> Iterator[float]:
        below = 0
        while (level := counter.estimate(below)) is not None:
            yield level
            below = counter.count(level + 2 * ACCURACY * counter.size(level))

    @cached_property
    def _typical(self) -> dict[sp.Symbol, Number]:
        """Values with a level that is no eigenvalue, and at which the closed forms look as they do at most of those."""
        if not self.counters:
            return self._values(1000 * mp.pi)
        counter = self.counters[0]
        if counter.threshold == -math.inf:
            raise InitialConditionError("the problem has no eigenvalues: its spectrum is continuous")
        level = self._lowest[-1] if self._lowest else counter.high_level
        return self._values(level + 0.0271828 * counter.size(level))

    @cached_property
    def generic(self) -> Characteristic:
        """That for any level."""
        return self._characteristic(self.posed.level, self._typical, is_generic=True)

    @cached_property
    def _determinant(self) -> Determinant:
        found = Determinant(self.generic)
        if found.is_zero:
            raise InitialConditionError(f"these conditions leave a solution for every value of {self.posed.parameter}")
        return found

    @cached_property
    def _has_two_singular_ends(self) -> bool:
        return len(self.posed.coefficients) == 1 and all(end.is_singular for end in self.posed.ends)

    @cached_property
    def _phases(self) -> list[sp.Expr]:
        posed = self.posed
        if self._has_two_singular_ends:
            formulas = closed_forms(posed, posed.level, self._typical, 0)
        else:
            formulas = list(chain.from_iterable(self.generic.rows))
        return phases(sp.Tuple(*formulas), posed.level, posed.x, [end.place for end in posed.ends])

    @cached_property
    def _special(self) -> dict[sp.Expr, list[sp.Expr]]:
        """The eigenfunctions at each level that has a plain formula and may be an eigenvalue."""
        found, values = {}, self._values()
        threshold = self.counters[0].threshold if self.counters else math.inf
        for level in self._determinant.special_levels():
            number = Evaluation(values).value(level)
            if not number.imag and number < threshold - 1e-9 * abs(number):
                functions = self._characteristic(level, values).proved_eigenfunctions()
                if functions and (fault := self._fault(Mode(level, functions), self.sample)):
                    raise UndecidedError(f"an eigenfunction did not pass the check, as {fault}")
                found[level] = functions
        return found

    def condition(self) -> sp.Expr:
        """A function of the level that is zero just at the eigenvalues."""
        if self.formula and self._has_two_singular_ends:
            return 1 / sp.gamma(-self.formula.steps)
        eigenvalues = [level for level, functions in self._special.items() if functions]
        others = [level for level in self._special if level not in eigenvalues]
        typical = [self.formula.at(number, self.posed.x).level for number in (1, 2)] if self.formula else []
        return self._determinant.written(eigenvalues, others, typical if self.total == math.inf else [])

    @cached_property
    def formula(self) -> Formula | None:
        guesses = []
        for phase in self._phases if self._lowest else ():
            values = [Evaluation(self._values(level)).value(phase) for level in self._lowest]
            guesses += [(phase, *steps) for steps in _progressions(values, is_degree=self._has_two_singular_ends)]
        # A phase that begins far from 0 may lack a symbol, which the count would show only later.
        for guess in sorted(guesses, key=lambda guess: abs(guess[1])):
            try:
                if (found := self._formula(*guess)) and self._is_complete(found):
                    return found
            except (NoClosedFormError, ArithmeticError) as error:
                logger.debug("a formula for the eigenvalues fails: %s", error)
        return None

    def _formula(self, phase: sp.Expr, first: sp.Expr, step: sp.Expr) -> Formula | None:
        """The index begins at 0 or at 1, whichever gives the shorter formula."""
        posed, name, options = self.posed, next(fresh_names("nmj", names_in(self.posed.problem.written))), []
        for start in (0, 1):
            index = sp.Symbol(name, integer=True, **{("nonnegative", "positive")[start]: True})
            values = self._values(self._lowest[-1]) | {index: mp.mpf(start + len(self._lowest) - 1)}
            for level in levels_with_phase(phase, first + step * (index - start), posed.level, values):
                options.append((level, index, start, values))
        if not options:
            return None
        level, index, start, values = min(options, key=lambda option: sp.count_ops(option[0]))
        del values[posed.level]
        functions = self._characteristic(level, values).eigenfunctions()
        return (
            Formula(index, start, Mode(level, functions), sp.expand_mul((phase - first) / step)) if functions else None
        )

    def _is_complete(self, formula: Formula) -> bool:
        """Whether its modes pass the gate, and the count rises at them and nowhere between."""
        for sample, counter in zip(self.posed.samples, self.counters):
            modes = [formula.at(number, self.posed.x) for number in range(int(min(counter.total, _FAR)))]
            levels = [float(Evaluation().real(mode.level.xreplace(sample))) for mode in modes]
            for number in dict.fromkeys(k for k in (0, 1, len(modes) - 1) if 0 <= k < len(modes)):
                if levels[number] >= counter.threshold:
                    return False
                below, margin = (
                    sum(len(mode.functions) for mode in modes[:number]),
                    4 * ACCURACY * counter.size(levels[number]),
                )
                counts = [counter.count(levels[number] + sign * margin) for sign in (-1, 1)]
                if counts != [below, below + len(modes[number].functions)]:
                    return False
                if (number < 2 or not self.posed.symbols) and self._fault(modes[number], sample):
                    return False
        return True

    def _fault(self, mode: Mode, sample: Point) -> str | None:
        value = self.posed.parameter_value.xreplace({self.posed.level: mode.level})
        faults = (fault_of_pair(self.posed, value, function, sample) for function in mode.functions)
        return next((fault.reason for fault in faults if fault), None)

    @cached_property
    def total(self) -> float | None:
        """The number of eigenvalues, with their multiplicities; ``None`` if it is not known for all values of the symbols."""
        totals = {counter.total for counter in self.counters}
        if totals == {math.inf} or (totals and not self.posed.symbols):
            return totals.pop()
        if len(totals) != 1 or self._has_two_singular_ends or not self._determinant.is_algebraic:
            return None
        # A root of an algebraic equation may be an eigenvalue only while an inequality holds.
        totals |= {Counter(self.posed, sample).total for sample in islice(self.posed.draws(), _MANY_SAMPLES)}
        return totals.pop() if len(totals) == 1 else None

    def modes(self) -> Iterator[Mode]:
        """From the lowest up."""
        if self.obstacle:
            raise self.obstacle
        if self.total is None:
            raise self._needs_numbers("how many eigenvalues there are depends on")
        for number in count():
            check_clock()
            if self.formula:
                if number >= self.total:
                    return
                yield self.formula.at(number, self.posed.x)
            elif number < len(self._modes) or self._find_more():
                yield self._modes[number]
            else:
                return

    def _needs_numbers(self, reason: str) -> InputError:
        return InputError(f"{reason} {', '.join(symbol.name for symbol in self.posed.symbols)}; put in numbers")

    def _find_more(self) -> bool:
        """Add the next eigenvalue, and those that the count cannot tell from it. False if there is none."""
        counter, below = self.counters[0], sum(len(mode.functions) for mode in self._modes)
        if (estimate := counter.estimate(below)) is None:
            return False
        margin = 2 * ACCURACY * counter.size(estimate)
        wanted = counter.count(estimate + margin) - below
        cluster: list[tuple[Number, Mode]] = []
        for level, functions in self._special.items():
            number = Evaluation(self._values()).value(level)
            if functions and abs(number - estimate) < 2 * margin and number not in self._roots:
                cluster.append((number, Mode(level, functions)))
                self._roots += [number] * len(functions)
        while sum(len(mode.functions) for _, mode in cluster) < wanted:
            root = self._refined(estimate, margin)
            cluster.append((root, self._mode_at(root, below)))
            self._roots += [root] * len(cluster[-1][1].functions)
        for _, mode in sorted(cluster, key=lambda pair: pair[0]):
            self._check(mode, sum(len(earlier.functions) for earlier in self._modes))
            self._modes.append(mode)
        return True

    def _refined(self, estimate: float, margin: float) -> Number:
        """A root near an estimate, other than those that have been found."""
        start = mp.mpf(estimate) + margin / 31
        characteristic = self._characteristic(self.posed.level, self._values(start))
        known = [root for root in self._roots if abs(root - estimate) < 10 * margin]

        def height(level: Number) -> Number:
            return characteristic.determinant_at(level) / mp.fprod(level - root for root in known)

        level, step = start, -margin / 13
        last = height(level)
        for _ in range(_MOST_STEPS):
            level += step
            if abs(step) < margin * mp.mpf(10) ** -ROOT_DIGITS or (value := height(level)) == last:
                break
            step, last = mp.re(step * value / (last - value)), value
        if abs(level - estimate) > 5 * margin or abs(step) > margin * 1e-20:
            raise UndecidedError(f"the digits of the eigenvalue near {estimate:.4g} could not be computed")
        return level

    def _mode_at(self, root: Number, below: int) -> Mode:
        """It is exact if the level, or one of its phases, is a simple fraction."""
        posed, values = self.posed, self._values(root)
        here, unknown = Evaluation(values), sp.Dummy("phase", positive=True)
        exact = [] if posed.symbols else list(_simple_fraction(root))
        for phase in self._phases:
            for fraction in _simple_fraction(here.value(phase)):
                exact += levels_with_phase(phase, fraction, posed.level, values)
        for level in exact:
            if functions := self._characteristic(level, self._values()).proved_eigenfunctions():
                return Mode(level, functions)
        if not posed.symbols:
            functions = self._characteristic(posed.level, values).eigenfunctions()
            return self._with_number(Mode(posed.level, functions), posed.level, root)
        # The symbols may only scale the problem, and leave the argument of a function as it is.
        for argument in self._arguments:
            size, target = abs(here.value(argument)), unknown if here.value(argument).real > 0 else -unknown
            for level in levels_with_phase(argument, target, posed.level, values | {unknown: size}):
                if self._is_the_same_elsewhere(level.xreplace({unknown: long_decimal(size)}), below):
                    functions = self._characteristic(level, self._values() | {unknown: size}).eigenfunctions()
                    return self._with_number(Mode(level, functions), unknown, size)
        raise self._needs_numbers("the eigenvalues have no formula in")

    @cached_property
    def _arguments(self) -> list[sp.Expr]:
        calls = sp.Tuple(*chain.from_iterable(self.generic.rows)).atoms(sp.Function)
        return sorted({call.args[-1] for call in calls if call.args[-1].has(self.posed.level)}, key=sp.default_sort_key)

    def _with_number(self, mode: Mode, symbol: sp.Symbol, number: Number) -> Mode:
        if not mode.functions:
            raise UndecidedError(f"found no eigenfunction for the root {mp.nstr(number, 6)} of the determinant")
        values = {symbol: long_decimal(number)}
        return Mode(mode.level.xreplace(values), [function.xreplace(values) for function in mode.functions])

    def _is_the_same_elsewhere(self, level: sp.Expr, below: int) -> bool:
        """Whether it is the eigenvalue that has so many below it, for the other values of the symbols too."""
        for sample, counter in zip(self.posed.samples[1:], self.counters[1:]):
            number = float(Evaluation().real(level.xreplace(sample)))
            margin = 4 * ACCURACY * counter.size(number)
            if margin <= 0 or not counter.count(number - margin) <= below < counter.count(number + margin):
                return False
        return True

    def _check(self, mode: Mode, below: int) -> None:
        if not self._is_the_same_elsewhere(mode.level, below) or any(
            self._fault(mode, own) for own in self.posed.samples[1:2]
        ):
            raise self._needs_numbers("the eigenvalues have no formula in")
        if fault := self._fault(mode, self.sample):
            raise UndecidedError(f"an eigenfunction did not pass the check, as {fault}")


def _simple_fraction(number: Number) -> Iterator[sp.Expr]:
    """The one that it is, if any."""
    if not abs(number.imag) > 1e-25:
        near = Fraction(float(number.real)).limit_denominator(1000)
        if abs(number - mp.mpf(near.numerator) / near.denominator) < 1e-25 * abs(number):
            yield sp.Rational(near.numerator, near.denominator)


def _progressions(values: list[Number], is_degree: bool) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The first term and the step, in quarters, with which the values agree. One value alone fits only a degree."""
    if len(values) < 2 and not is_degree:
        return
    quarters = [sp.Rational(int(mp.nint(4 * value.real)), 4) for value in values]
    for step in [quarters[1] - quarters[0]] if values[1:] else [sp.S.One, -sp.S.One]:
        if step and all(abs(value - float(quarters[0] + k * step)) < 0.06 for k, value in enumerate(values)):
            yield quarters[0], step
