"""What is known of one eigenvalue problem, on which both a formula and the search for single eigenvalues draw."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import Point
from ...algebra.numeric import Number, mp
from ...support.errors import InitialConditionError, InputError, UndecidedError
from .bases import ClosedForms
from .characteristic import Characteristic
from .checking import fault_of_pair
from .condition import Determinant
from .counting import Counter
from .phases import phases
from .posing import Posed

# Heuristic: the eigenvalues from which a formula is guessed.
_FEW = 3
# Bears on correctness: sets of values of the symbols for which a finite number of eigenvalues must be the same.
_MANY_SAMPLES = 40


class Mode(NamedTuple):
    """A level with a basis of its eigenfunctions."""

    level: sp.Expr
    functions: list[sp.Expr]


class Study:
    """``counters`` has one for each sample of the symbols, or else there is an ``obstacle`` to counting."""

    def __init__(self, posed: Posed) -> None:
        self.posed, self.sample = posed, posed.samples[0]
        self.counters: list[Counter] = []
        self.obstacle: str | None = None
        try:
            self.counters = self._counters()
        except UndecidedError as obstacle:
            if any(end.is_singular for end in posed.ends):
                raise
            self.obstacle = str(obstacle)

    def _counters(self) -> list[Counter]:
        posed, first = self.posed, Counter(self.posed, self.sample)
        if not first.has_weight and first.count(-1e9) > first.count(1e9):
            posed.turn_the_level()
            first = Counter(posed, self.sample)
        if first.threshold == -math.inf:
            raise InitialConditionError("the problem has no eigenvalues: its spectrum is continuous")
        if first.estimate(0) is None and posed.has_an_implied_end and not posed.symbols:
            left, right = (posed.restore(end.place) for end in posed.ends)
            raise InitialConditionError(
                f"there are no eigenvalues from {left} to {right}; give a condition at each end"
            )
        return [first, *(Counter(posed, sample) for sample in posed.samples[1:])]

    def values(self, level: Number | None = None) -> dict[sp.Symbol, Number]:
        """Those of the first sample, and one for the level."""
        values = self.posed.numbers(self.sample)
        return values if level is None else {**values, self.posed.level: mp.mpmathify(level)}

    def _forms(self, level: sp.Expr, values: dict[sp.Symbol, Number]) -> ClosedForms:
        return ClosedForms(self.posed, level, values, self.counters[0].tails if self.counters else {})

    def characteristic(self, level: sp.Expr, values: dict[sp.Symbol, Number]) -> Characteristic:
        return Characteristic(self._forms(level, values))

    @cached_property
    def lowest(self) -> list[float]:
        """Estimates of the first few eigenvalues, each once."""
        return list(islice(_distinct(self.counters[0]), _FEW)) if self.counters else []

    @cached_property
    def typical(self) -> float:
        """A level that is no eigenvalue, and at which the closed forms look as they do at most of those."""
        if not self.counters:
            return 1000 * math.pi
        level = self.lowest[-1] if self.lowest else self.counters[0].high_level
        return level + math.e / 100 * self.counters[0].size(level)

    @cached_property
    def generic(self) -> Characteristic:
        return Characteristic(self._forms(self.posed.level, self.values(self.typical)), is_for_any_level=True)

    @cached_property
    def determinant(self) -> Determinant:
        found = Determinant(self.generic)
        if found.is_zero:
            raise InitialConditionError(f"these conditions leave a solution for every value of {self.posed.parameter}")
        return found

    @cached_property
    def phases(self) -> list[sp.Expr]:
        posed = self.posed
        if posed.has_two_singular_ends:
            formulas = self._forms(posed.level, self.values(self.typical)).basis(0)
        else:
            formulas = list(chain.from_iterable(self.generic.rows))
        return phases(sp.Tuple(*formulas), posed.level, posed.x, [end.place for end in posed.ends])

    @cached_property
    def special(self) -> list[Mode]:
        """The levels that have a plain formula and may be eigenvalues. Those that are none have no functions."""
        found, values = [], self.values()
        threshold = self.counters[0].threshold if self.counters else math.inf
        for level in self.determinant.special_levels():
            number = Evaluation(values).value(level)
            if not number.imag and number < threshold - 1e-9 * abs(number):
                found.append(Mode(level, self.characteristic(level, values).proved_eigenfunctions()))
                self.check(found[-1])
        return found

    def fault(self, mode: Mode, sample: Point) -> str | None:
        """Why the gate refuses one of its functions."""
        value = self.posed.parameter_value.xreplace({self.posed.level: mode.level})
        faults = (fault_of_pair(self.posed, value, function, sample) for function in mode.functions)
        return next((fault.reason for fault in faults if fault), None)

    def check(self, mode: Mode) -> None:
        if fault := self.fault(mode, self.sample):
            raise UndecidedError(f"an eigenfunction did not pass the check, as {fault}")

    @cached_property
    def total(self) -> float | None:
        """The number of eigenvalues with multiplicity; ``None`` unless it is known for all the symbols' values."""
        totals = {counter.total for counter in self.counters}
        if totals == {math.inf} or (totals and not self.posed.symbols):
            return totals.pop()
        if len(totals) != 1 or self.posed.has_two_singular_ends or not self.determinant.is_algebraic:
            return None
        # A root of an algebraic equation may be an eigenvalue only while an inequality holds.
        totals |= {Counter(self.posed, sample).total for sample in islice(self.posed.draws(), _MANY_SAMPLES)}
        return totals.pop() if len(totals) == 1 else None

    def needs_numbers(self, reason: str) -> InputError:
        return InputError(f"{reason} {', '.join(symbol.name for symbol in self.posed.symbols)}; put in numbers")


def _distinct(counter: Counter) -> Iterator[float]:
    below = 0
    while (level := counter.estimate(below)) is not None:
        yield level
        below = counter.count(level + counter.margin(level))
