"""The gate for a system of ordinary equations: Taylor series at sample points, and a walk away from the data."""

from collections.abc import Sequence
from itertools import product

import sympy as sp

from ...algebra import taylor
from ...algebra.base_point import NumericSpan
from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, generic_number, mp
from ...algebra.taylor import Series
from ...support.bounds import CHECK_SAMPLES, NEWTON_STEPS, SYSTEM_STEPS
from ...support.budget import stage
from ...support.errors import UndecidedError
from ..gate.rejection import MISSES_THE_DATA, Rejection
from ..gate.sampling import sample_values
from .solution import Condition, SystemSolution

NO_SOLUTION = Rejection("it does not satisfy the equations")
BREAKS_OFF = Rejection("it jumps, or leaves the solution, away from the data", proved=False)
_UNDEFINED = Rejection("it could be evaluated at no point", proved=False, evaluated=False)
_STEP = mp.mpf(10) ** -30


def fault_of_system(
    equations: Sequence[sp.Expr], solution: SystemSolution, count: int, conditions: Sequence[Condition] = ()
) -> Rejection | None:
    """``equations`` are in the symbols of the jets. Without data, ``count`` constants must be independent."""
    with stage("checking an answer"):
        try:
            curve = _Curve(equations, solution)
            return _fault_with_data(curve, conditions) if conditions else _fault_of_family(curve, count)
        except UndecidedError as error:
            return Rejection(str(error), proved=False, evaluated=False)


class _Curve:
    def __init__(self, equations: Sequence[sp.Expr], solution: SystemSolution) -> None:
        space, self.solution, self.equations = solution.space, solution, equations
        self.t, self.unknowns, self.is_explicit = space.independent[0].symbol, solution.unknowns, solution.is_explicit
        self.relations = [left - right for left, right in solution.sides]
        held = sp.Tuple(*equations).free_symbols
        self.jets = {z.symbol: d for d in space.derivatives.values() if (z := space.coordinate(d)).symbol in held}
        self.order = max(orders[0] for _, orders in self.jets.values())
        self.symbols = (held | solution.formulas.free_symbols) - {self.t, *self.jets, *self.unknowns}

    def slopes(self, here: Evaluation, symbols: Sequence[sp.Symbol]) -> list[list[Number]]:
        moved = [here.at({symbol: [here.value(symbol), mp.one]}) for symbol in symbols]
        return [[taylor.padded(one.series(relation, 2), 2)[1] for one in moved] for relation in self.relations]

    def onto(self, here: Evaluation, symbols: Sequence[sp.Symbol]) -> Evaluation:
        """Some values changed so that the relations hold, by Newton's method."""
        for _ in range(NEWTON_STEPS):
            steps = _solved(self.slopes(here, symbols), list(map(here.value, self.relations)))
            here = here.at({symbol: [here.value(symbol) - step] for symbol, step in zip(symbols, steps)})
            if max(map(abs, steps)) < here.tolerance * mp.sqrt(here.tolerance):
                return here
        raise ArithmeticError("found no point on the curve")

    def series(self, base: Evaluation, place: Number, guesses: Sequence[Number], length: int) -> list[Series]:
        """Of each unknown. An implicit solution is followed from a point near it."""
        if self.is_explicit:
            here = base.at({self.t: [place, mp.one]})
            return [taylor.padded(here.series(right, length), length) for _, right in self.solution.sides]
        here = self.onto(base.at({self.t: [place], **{z: [v] for z, v in zip(self.unknowns, guesses)}}), self.unknowns)
        slopes, found = self.slopes(here, self.unknowns), [[here.value(z)] for z in self.unknowns]
        for order in range(1, length):
            along = base.at({self.t: [place, mp.one], **{z: list(one) for z, one in zip(self.unknowns, found)}})
            gaps = [taylor.padded(along.series(relation, order + 1), order + 1)[order] for relation in self.relations]
            for one, step in zip(found, _solved(slopes, gaps)):
                one.append(-step)
        return found

    def solves(self, base: Evaluation, place: Number, series: Sequence[Series]) -> bool:
        """Whether each residual is small beside what a change of the jets by their own size would make of it."""
        jets = [taylor.jet(one, self.order + 1) for one in series]
        values = {symbol: jets[k][order] for symbol, (k, (order,)) in self.jets.items()}
        shift, size = mp.mpf(10) ** -10, max(map(abs, values.values()))
        here, moved = (
            base.at({self.t: [place], **{z: [v + step * generic_number(z.name)] for z, v in values.items()}})
            for step in (0, shift * size)
        )
        pairs = ((here.value(equation), moved.value(equation)) for equation in self.equations)
        return all(abs(gap) <= base.tolerance * (abs(other - gap) / shift + base.tolerance) for gap, other in pairs)


def _solved(matrix: list[list[Number]], column: list[Number]) -> list[Number]:
    return list(mp.lu_solve(mp.matrix(matrix), mp.matrix(column)))


def _fault_of_family(curve: _Curve, count: int) -> Rejection | None:
    """Solutions are local, so two points must do."""
    constants, holds, fault = curve.solution.constants, 0, _UNDEFINED
    if len(constants) != count:
        return Rejection(f"it has {len(constants)} constants for the order {count}")
    is_independent = False
    for sample in range(CHECK_SAMPLES):
        base = Evaluation(sample_values([*curve.symbols, curve.t, *curve.unknowns], sample), quadratures=False)
        try:
            if not curve.is_explicit:
                base = base.at(_constants_through(curve, base, sample))
            place, guesses = base.value(curve.t), list(map(base.value, curve.unknowns))
            series = curve.series(base, place, guesses, curve.order + 1)
            if not curve.solves(base, place, series):
                fault = fault if holds > 1 else NO_SOLUTION
                continue
            span = NumericSpan[tuple[int, int]](_STEP * 10**8)
            moved = (base.at({c: [base.value(c) + _STEP]}) for c in constants)
            others = (curve.series(one, place, guesses, curve.order + 1) for one in moved)
            is_independent = is_independent or all(span.add_numbers(_difference(other, series)) for other in others)
        except ArithmeticError:
            continue  # The formulas are undefined at this sample.
        if (holds := holds + 1) > 1:
            if is_independent:
                return None
            fault = Rejection("its constants are not independent")
    return fault


def _constants_through(curve: _Curve, base: Evaluation, sample: int) -> dict[sp.Symbol, Series]:
    """Values of some constants that put a sample point on an implicit solution."""
    span = NumericSpan[int]()
    constants = sorted(curve.solution.constants, key=lambda constant: generic_number(f"{constant}{sample}"))
    columns = zip(constants, zip(*curve.slopes(base, constants)))
    chosen = [constant for constant, column in columns if span.add_numbers(dict(enumerate(column)))]
    if len(chosen) < len(curve.relations):
        raise ArithmeticError("the constants do not move the curve here")
    found = curve.onto(base, chosen)
    return {constant: [found.value(constant)] for constant in chosen}


def _difference(after: Sequence[Series], before: Sequence[Series]) -> dict[tuple[int, int], Number]:
    pairs = (enumerate(zip(*both)) for both in zip(after, before))
    return {(k, order): (a - b) / _STEP for k, terms in enumerate(pairs) for order, (a, b) in terms}


def _fault_with_data(curve: _Curve, conditions: Sequence[Condition]) -> Rejection | None:
    """Symbols take several signs and sizes, and the answer must hold for all of those that meet its condition."""
    symbols = curve.symbols | sp.Tuple(*(part for one in conditions for part in one[2:])).free_symbols
    fault: Rejection | None = _UNDEFINED
    for sample in (0, 1, 3, 4, 5, 6, 18, 21) if symbols else (0,):
        base = Evaluation(sample_values(symbols, sample))
        try:
            if base.holds(curve.solution.condition):
                if found := _fault_on_the_way(curve, base, conditions, SYSTEM_STEPS // (2 if symbols else 1)):
                    return found._replace(proved=found.proved and not symbols)
                fault = None
        except ArithmeticError:
            continue  # It is undefined at the data for these values, and so claims nothing.
    return fault


def _fault_on_the_way(curve: _Curve, base: Evaluation, conditions: Sequence[Condition], steps: int) -> Rejection | None:
    """It goes from each point of the data towards the next, and on beyond the last until the steps run out."""
    length = max(curve.order, *(one.order for one in conditions)) + 5
    for point in dict.fromkeys(one.point for one in conditions):
        given = {(one.unknown, one.order): base.value(one.value) for one in conditions if one.point == point}
        place, guesses = base.value(point), [given.get((k, 0), mp.one) for k in range(len(curve.unknowns))]
        series = curve.series(base, place, guesses, length)
        gaps = ((taylor.jet(series[k], length)[order] - value, value) for (k, order), value in given.items())
        if any(abs(gap) > base.tolerance * (1 + abs(value)) for gap, value in gaps):
            return MISSES_THE_DATA
        for direction in (1, -1):
            if fault := _walk(curve, base, place, series, direction, steps):
                return fault
    return None


def _walk(
    curve: _Curve, base: Evaluation, place: Number, series: list[Series], sign: int, steps: int
) -> Rejection | None:
    """Each step stays well inside the radius of convergence, so it slows down at a pole, and never passes one."""
    longest = mp.mpf(0.4)
    for count in range(steps):
        sizes = [abs(one[0]) + abs(one[1]) * longest + abs(one[2]) * longest**2 + 1e-20 for one in series]
        tails = product(zip(series, sizes), (len(series[0]) - 2, len(series[0]) - 1))
        radii = [mp.root(size / abs(one[k]), k) for (one, size), k in tails if one[k]]
        step = sign * min([longest, *(radius / 4 for radius in radii)]) * (1 - generic_number("step") / 10)
        expected = [mp.polyval(one[::-1], step) for one in series]
        place, longest = place + step, 2 * abs(step)
        try:
            series = curve.series(base, place, expected, len(series[0]))
            if not curve.solves(base, place, series):
                return BREAKS_OFF if count else NO_SOLUTION
        except ArithmeticError:
            if not count:
                raise
            return None  # The formulas end here, as at a singular point.
        if any(abs(one[0] - value) > size / 50 for one, value, size in zip(series, expected, sizes)):
            return BREAKS_OFF
    return None
