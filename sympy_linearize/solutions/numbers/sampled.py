"""The values of a solution of any kind on an array, with ``nan`` where it does not exist."""

from dataclasses import replace
from typing import NamedTuple

import numpy
import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import definite
from ...algebra.numeric import mp
from ...jets.problem import Problem
from ...special.arrays import Array
from ...support.errors import UndecidedError
from ..gate.course import Course, End, Reason
from ..gate.curve import Curve
from ..gate.parts import has_complex_periods, is_complex
from ..gate.passage import Passage
from ..gate.sampling import Values
from ..gate.trial import open_symbols
from ..solution import Solution
from .formula import formula_values
from .start import start_of
from .trace import Trace


class Sampled(NamedTuple):
    rows: Array
    """One for each unknown."""
    is_whole: bool
    """False if the formula fails somewhere for these values of its symbols, though the solution may not."""


def sampled(solution: Solution, problem: Problem, values: Values, points: Array) -> Sampled:
    """At finite points in rising order, for these values of all its symbols. A real problem has real values."""
    solution, data = _with_definite_integrals(solution.in_space(problem.space)), problem.data
    curve = Curve(solution, problem.equations, Evaluation(values))
    rows = numpy.full((len(solution.space.funcs), len(points)), numpy.nan, complex)
    if not len(points):
        return Sampled(rows.real, True)
    misses_the_data = data and values and Passage(curve, solution, data).fault(not problem.equations.has_jumps)
    if misses_the_data or _is_degenerate(curve):
        return Sampled(rows.real, False)
    if curve.hidden:
        is_whole = _fill_by_tracing(rows, curve, solution, problem, values, points)
    else:
        is_whole = _fill_by_the_formula(rows, curve, solution, problem, points)
    is_real = Passage(curve, solution, data).is_real_problem() if data else not problem.written.has(sp.I)
    if is_real and not any(value.imag for value in values.values()):
        rows = numpy.where(abs(rows.imag) <= 1e-8 * abs(rows.real) + 1e-25, rows.real, numpy.nan)
    if not data and (is_missing := numpy.isnan(rows)).any():
        is_whole = is_whole and not is_missing.all() and not _has_a_complex_root(curve)
    return Sampled(rows, is_whole)


def _constant_powers(curve: Curve) -> list[sp.Pow]:
    """Those in the formula whose bases hold parameters or constants, and no variable."""
    constants = curve.formulas.free_symbols - {curve.x, *curve.hidden}
    return [power for power in curve.formulas.atoms(sp.Pow) if set() < power.base.free_symbols <= constants]


def _has_a_complex_root(curve: Curve) -> bool:
    """Whether the formula is that of another regime, as one in ``sqrt(4 - c**2)`` is for ``c = 3``."""
    return any(is_complex(power, curve.evaluation) for power in _constant_powers(curve))


def _is_degenerate(curve: Curve) -> bool:
    """Whether the formula divides by a constant that is zero but for rounding, as ``sin(a)`` is at ``pi``."""
    below = [power.base for power in _constant_powers(curve) if power.exp.is_negative]
    try:
        return any(abs(curve.evaluation.value(base)) < 1e-100 and base.has(sp.Add, sp.sin, sp.cos) for base in below)
    except ArithmeticError:
        return True


def _with_definite_integrals(solution: Solution) -> Solution:
    """Those of a general solution start at 0, or at 1 if that is a singular point."""

    def based_at(base: sp.Expr) -> Solution:
        bases = dict.fromkeys(solution.variables, base)
        return replace(solution, sides=tuple(definite(side, bases, improper=base != 0) for side in solution.sides))

    if all(len(limit) == 3 for integral in sp.Tuple(*solution.sides).atoms(sp.Integral) for limit in integral.limits):
        return solution
    try:
        return based_at(sp.S.Zero)
    except UndecidedError:
        return based_at(sp.S.One)


def _fill_by_the_formula(rows: Array, curve: Curve, solution: Solution, problem: Problem, points: Array) -> bool:
    """Write the values of an explicit solution into the rows. False if it fails for these values of its symbols."""
    is_posed_in_reals = problem.data and not problem.written.has(sp.I)
    if is_posed_in_reals and has_complex_periods(curve.formulas, curve.x, curve.evaluation):
        return False
    inside, ends = numpy.ones(len(points), bool), list[End]()
    for side, farthest in ((-1, points[0]), (1, points[-1])) if problem.data else ():
        course = Course(curve, solution, problem.data)
        # A little further, so that a pole at the last point is seen.
        ends.append(end := course.end(side, mp.mpf(farthest) + side * 1e-3 * (1 + abs(farthest))))
        if end.reason is Reason.UNKNOWN:
            if open_symbols(solution, problem.equations, problem.data) != list(solution.constants):
                return False
            raise UndecidedError(f"the solution could not be followed beyond {curve.x} = {mp.nstr(end.place, 6)}")
        place, margin = float(end.place), 1e-14 if course.is_closed_at(end) else -1e-14
        inside &= side * (points - place) <= margin * (abs(place) + 1e-3)
    for row, height in zip(rows, curve.heights):
        row[inside] = formula_values(height, curve.x, curve.evaluation, points[inside])
    if not problem.data and problem.equations.radicands:
        _drop_wrong_signs(rows, curve, points)
    return not any(end.is_fault for end in ends) and not (problem.data and numpy.isnan(rows[:, inside]).any())


def _drop_wrong_signs(rows: Array, curve: Curve, points: Array) -> None:
    """A general solution holds only where the roots in its equations have the sign that it gives them."""
    for column in numpy.flatnonzero(~numpy.isnan(rows).any(axis=0)):
        try:
            holds = curve.solves_equations(curve.around(mp.mpf(points[column]), (), curve.equations.highest + 1))
        except ArithmeticError:
            continue  # A radicand is zero.
        if not holds:
            rows[:, column] = numpy.nan


def _fill_by_tracing(
    rows: Array, curve: Curve, solution: Solution, problem: Problem, values: Values, points: Array
) -> bool:
    """The same for an implicit or parametric solution. Without data it is picked up near the middle of the points."""
    places = [points[int(part * len(points))] + 1e-3 for part in (0.5, 0.25, 0.75, 0.1, 0.9)]
    try:
        start = start_of(curve, solution, problem.data, places)
        traces = [Trace(solution, problem.equations, values, start, side) for side in (1, -1)]
    except ArithmeticError as error:
        if values:
            return False
        raise UndecidedError(f"the solution could not be followed: {error}") from None
    for side, trace in zip((1, -1), traces):
        ahead = side * (points - float(start[0])) >= 0
        trace.go_to(points[-1] if side > 0 else points[0])
        if (period := trace.recurrence.period) is not None:
            turns = numpy.floor((points - float(start[0])) / period)
            gains = numpy.outer(trace.recurrence.gains, turns)
            rows[:] = _on_the_stretches(trace, side, points - turns * period) + gains
            break
        if trace.stretches:
            rows[:, ahead] = _on_the_stretches(trace, side, points[ahead])
    return True


def _on_the_stretches(trace: Trace, side: int, points: Array) -> Array:
    starts, widths, polynomials = map(numpy.array, zip(*trace.stretches))
    own = (numpy.searchsorted(side * starts, side * points, side="right") - 1).clip(0)
    parts = (points - starts[own]) / widths[own]
    found = 0
    with numpy.errstate(all="ignore"):
        for coefficients in polynomials.T[::-1]:
            found = found * parts + coefficients[:, own]
    return numpy.where(parts <= 1 + 1e-9, found, numpy.nan)
