"""One formula for all the eigenvalues of a problem, in their index.

It is guessed from the lowest few: a phase of the closed forms must go in equal steps along them. It is taken only if
its eigenfunctions pass the gate, and the count finds no other eigenvalue among its first dozen values.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import Point, at_point, fresh_names, names_in
from ...algebra.numeric import Number, mp
from ...support.budget import logger
from ...support.errors import NoClosedFormError
from .characteristic import tidied
from .counting import Counter
from .phases import levels_with_phase
from .study import Mode, Study

# Bears on correctness: the values of a formula that are held against the count.
_COUNTED = 12
# Heuristic: by how much a phase may miss a multiple of a quarter, as the eigenvalues are only estimates.
_SLACK = 0.06


@dataclass(frozen=True)
class Formula:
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


def find_formula(study: Study) -> Formula | None:
    guesses = []
    for phase in study.phases if study.lowest else ():
        values = [Evaluation(study.values(level)).value(phase) for level in study.lowest]
        guesses += [(phase, *steps) for steps in _progressions(values, is_degree=study.posed.has_two_singular_ends)]
    # A phase that begins far from 0 may lack a symbol, which the count would show only later.
    for guess in sorted(guesses, key=lambda guess: abs(guess[1])):
        try:
            found, pairs = _formula(study, *guess), zip(study.posed.samples, study.counters)
            if found and all(_is_complete(found, study, sample, counter) for sample, counter in pairs):
                return found
        except (NoClosedFormError, ArithmeticError) as error:
            logger.debug("a formula for the eigenvalues fails: %s", error)
    return None


def _progressions(values: list[Number], is_degree: bool) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The first term and the step, in quarters, with which the values agree. One value alone fits only a degree."""
    if len(values) < 2 and not is_degree:
        return
    quarters = [sp.Rational(int(mp.nint(4 * value.real)), 4) for value in values]
    for step in [quarters[1] - quarters[0]] if values[1:] else [sp.S.One, -sp.S.One]:
        if step and all(abs(value - float(quarters[0] + k * step)) < _SLACK for k, value in enumerate(values)):
            yield quarters[0], step


def _formula(study: Study, phase: sp.Expr, first: sp.Expr, step: sp.Expr) -> Formula | None:
    """The index begins at 0 or at 1, whichever gives the shorter formula."""
    posed, options = study.posed, []
    name = next(fresh_names("nmj", names_in(posed.problem.written)))
    for start, sign in enumerate(("nonnegative", "positive")):
        index = sp.Symbol(name, integer=True, **{sign: True})
        values = study.values() | {index: mp.mpf(start + len(study.lowest) - 1)}
        near = values | study.values(study.lowest[-1])
        for level in levels_with_phase(phase, first + step * (index - start), posed.level, near):
            options.append((level, index, start, values))
    if not options:
        return None
    level, index, start, values = min(options, key=lambda option: sp.count_ops(option[0]))
    if not (functions := study.characteristic(level, values).eigenfunctions()):
        return None
    return Formula(index, start, Mode(level, functions), sp.expand_mul((phase - first) / step))


def _is_complete(formula: Formula, study: Study, sample: Point, counter: Counter) -> bool:
    """Whether its first two modes and a far one pass the gate, and the count finds just its own below each of them."""
    modes = [formula.at(number, study.posed.x) for number in range(int(min(counter.total, _COUNTED)))]
    for number in sorted({0, 1, len(modes) - 1} & set(range(len(modes)))):
        level = float(Evaluation().real(modes[number].level.xreplace(sample)))
        below = sum(len(mode.functions) for mode in modes[:number])
        if counter.around(level) != range(below, below + len(modes[number].functions)):
            return False
        if study.fault(modes[number], sample):
            return False
    return True
