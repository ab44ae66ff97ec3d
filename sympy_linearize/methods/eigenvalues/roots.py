"""The eigenvalues one by one: the count brackets each, and the secant method on the determinant refines it.

An eigenvalue is exact if the level, or one of its phases, is a simple fraction at which the determinant is zero. With
symbols, it is a number times a formula if the symbols only scale the problem.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, mp
from ...support.errors import UndecidedError
from .phases import levels_with_phase
from .singular_matrices import ROOT_DIGITS, long_decimal
from .study import Mode, Study

# Heuristic: steps of the secant method, which gains digits only slowly at a double root.
_MOST_STEPS = 250
_NO_FORMULA = "the eigenvalues have no formula in"

Found = tuple[Number, Mode]
"""A mode after its level at the first sample."""


def next_modes(study: Study, earlier: list[Found]) -> list[Found]:
    """The eigenvalue after these, with those that the count cannot tell from it; none if there is no more."""
    counter, below = study.counters[0], _multiplicity(earlier)
    if (estimate := counter.estimate(below)) is None:
        return []
    margin, known = counter.margin(estimate), {mode.level for _, mode in earlier}
    special = ((Evaluation(study.values()).value(mode.level), mode) for mode in study.special if mode.functions)
    found = [(root, mode) for root, mode in special if abs(root - estimate) < 2 * margin and mode.level not in known]
    while below + _multiplicity(found) < counter.count(estimate + margin):
        near = [root for root, mode in (*earlier, *found) for _ in mode.functions if abs(root - estimate) < 10 * margin]
        root = _refined(study, estimate, margin, near)
        found.append((root, _mode_at(study, root, below)))
    found.sort(key=lambda pair: pair[0])
    for number, (_, mode) in enumerate(found):
        has_a_fault = any(study.fault(mode, sample) for sample in study.posed.samples[1:2])
        if has_a_fault or not _is_the_same_elsewhere(study, mode.level, below + _multiplicity(found[:number])):
            raise study.needs_numbers(_NO_FORMULA)
        study.check(mode)
    return found


def _multiplicity(found: list[Found]) -> int:
    return sum(len(mode.functions) for _, mode in found)


def _refined(study: Study, estimate: float, margin: float, known: list[Number]) -> Number:
    """A root near an estimate, other than the known ones."""
    level, step = mp.mpf(estimate) + margin / 31, -margin / 13
    characteristic = study.characteristic(study.posed.level, study.values(level))

    def height(place: Number) -> Number:
        return characteristic.determinant_at(place) / mp.fprod(place - root for root in known)

    last = height(level)
    for _ in range(_MOST_STEPS):
        level += step
        if abs(step) < margin * mp.mpf(10) ** -ROOT_DIGITS or (value := height(level)) == last:
            break
        step, last = mp.re(step * value / (last - value)), value
    if abs(level - estimate) > 5 * margin or abs(step) > margin * 1e-20:
        raise UndecidedError(f"the digits of the eigenvalue near {estimate:.4g} could not be computed")
    return level


def _mode_at(study: Study, root: Number, below: int) -> Mode:
    posed, values = study.posed, study.values(root)
    here = Evaluation(values)
    exact = [] if posed.symbols else list(_simple_fraction(root))
    for phase in study.phases:
        for fraction in _simple_fraction(here.value(phase)):
            exact += levels_with_phase(phase, fraction, posed.level, values)
    for level in exact:
        if functions := study.characteristic(level, study.values()).proved_eigenfunctions():
            return Mode(level, functions)
    if not posed.symbols:
        return _with_a_number(study, posed.level, posed.level, root)
    calls, unknown = sp.Tuple(*chain(*study.generic.rows)).atoms(sp.Function), sp.Dummy("argument", positive=True)
    for argument in sorted(
        {call.args[-1] for call in calls if call.args[-1].has(posed.level)}, key=sp.default_sort_key
    ):
        size, target = abs(here.value(argument)), unknown if here.value(argument).real > 0 else -unknown
        for level in levels_with_phase(argument, target, posed.level, values | {unknown: size}):
            if _is_the_same_elsewhere(study, level.xreplace({unknown: long_decimal(size)}), below):
                return _with_a_number(study, level, unknown, size)
    raise study.needs_numbers(_NO_FORMULA)


def _with_a_number(study: Study, level: sp.Expr, symbol: sp.Symbol, number: Number) -> Mode:
    """The mode at a level in which a symbol stands for a number."""
    if not (functions := study.characteristic(level, study.values() | {symbol: number}).eigenfunctions()):
        raise UndecidedError(f"found no eigenfunction for the root {mp.nstr(number, 6)} of the determinant")
    value = {symbol: long_decimal(number)}
    return Mode(level.xreplace(value), [function.xreplace(value) for function in functions])


def _is_the_same_elsewhere(study: Study, level: sp.Expr, below: int) -> bool:
    """Whether it is the eigenvalue that has so many below it, for the other values of the symbols too."""
    others = zip(study.posed.samples[1:], study.counters[1:])
    return all(below in counter.around(float(Evaluation().real(level.xreplace(sample)))) for sample, counter in others)


def _simple_fraction(number: Number) -> Iterator[sp.Expr]:
    """The one that it seems to be, if any."""
    near = Fraction(float(number.real)).limit_denominator(1000)
    if abs(number - mp.mpf(near.numerator) / near.denominator) < 1e-25 * abs(number):
        yield sp.Rational(near.numerator, near.denominator)
