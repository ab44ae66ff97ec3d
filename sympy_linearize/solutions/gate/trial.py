"""The gate's verdict on a solution with data: at the data, beyond them, and for other values of its symbols."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import substitute
from ...jets.data import Data
from ...jets.equations import Equations
from ...support.bounds import CHECK_SAMPLES
from ..solution import Solution
from .course import Course, End, Reason
from .curve import Curve
from .parameters import branching_arguments
from .parts import critical_parts, cuts
from .passage import Passage
from .places import closed_forms
from .probes import deciders_among, holds, pattern_probes, plain_probes, separating
from .rejection import MISSES_THE_DATA, PARTLY_RIGHT, Rejection
from .restriction import Limit, Regime, by_cases, is_evident, is_limit_of, limit_of_fault, restricted
from .sampling import Values, sample_values

# Heuristic: patterns of signs that may get a piece of their own.
MOST_REGIMES = 6

_SIDES = (-1, 1)


def open_symbols(solution: Solution, equations: Equations, data: Data) -> list[sp.Symbol]:
    """The parameters and constants of a solution and its problem."""
    bound = {solution.space.plane[0], *solution.variables, *equations.symbols.values()}
    symbols = sp.Tuple(*solution.sides).free_symbols | equations.residuals.free_symbols | data.symbols
    return sorted(symbols - bound, key=sp.default_sort_key)


class Trial:
    """One solution with its problem, tried at many values of their symbols."""

    def __init__(self, solution: Solution, equations: Equations, data: Data) -> None:
        self.solution, self.equations, self.data = solution, equations, data
        self.formulas, self.symbols = sp.Tuple(*solution.sides), open_symbols(solution, equations, data)

    def verdict(self, in_part: bool) -> Solution | Rejection:
        """The solution, under the conditions that it needs. ``in_part`` allows conditions on the variable."""
        faults = []
        # Whether the curve exists between the points may depend on the symbols, so one sample will do for that.
        for sample in range(CHECK_SAMPLES // 2 if self.symbols else 1):
            base = sample_values(self.symbols, sample)
            if (fault := self._fault(base, whole=True)) is None:
                return self._in_each_regime(base, in_part)
            faults.append(fault)
        generic = not self.solution.constants and all(fault == MISSES_THE_DATA for fault in faults)
        is_numeric = not self.symbols and not self.formulas.has(AppliedUndef)
        return faults[0]._replace(proved=faults[0].proved and (generic or is_numeric))

    def good_values(self) -> list[Values]:
        """Values of the symbols, of all signs and sizes, for which the curve gets through the data."""
        samples = (sample_values(self.symbols, sample) for sample in range(CHECK_SAMPLES // 2))
        base = next((values for values in samples if not values or not self._fault(values, whole=True)), None)
        if base is None:
            return []
        probes = [*plain_probes(base), *pattern_probes(base, self._deciders)]
        return [base, *(probe for probe in probes if not self._fault(probe, whole=True))]

    def _curve(self, values: Values) -> Curve:
        return Curve(self.solution, self.equations, Evaluation(values))

    def _fault(self, values: Values, whole: bool) -> Rejection | None:
        # Between the data, a switched equation has the jumps that the walk would find fault with.
        return Passage(self._curve(values), self.solution, self.data).fault(whole and not self.equations.has_jumps)

    @cached_property
    def _may_break(self) -> bool:
        """A family is local, as a general solution is, and the root in a quadrature has no fixed sign."""
        solution, integrals = self.solution, self.formulas.atoms(sp.Integral)
        if solution.constants and len(self.equations.funcs) == 1 or self.equations.has_jumps:
            return False
        hidden = solution.variables[-len(solution.space.unknowns) :]
        if not solution.is_explicit and any(integral.has(*hidden) for integral in integrals):
            return False
        return bool(self.equations.radicands) or any(part.has(*solution.variables) for part in cuts(self.formulas))

    def _ends(self, values: Values) -> list[End]:
        """Those on the left and on the right, if the curve may break."""
        if not self._may_break:
            return []
        given = self.data.values.items()
        kept = {place: value for place, value in given if place.order or place.unknown not in self._mere_integrals}
        curve = Curve(self.solution, self.equations, Evaluation(values, quadratures=not self._mere_integrals))
        course = Course(curve, self.solution, replace(self.data, values=kept), faults_only=True)
        return list(map(course.end, _SIDES)) if course.real else []

    @cached_property
    def _mere_integrals(self) -> list[int]:
        """The unknowns that hold integrals, if no break can depend on the values of those, which are dear.

        That is so for cyclic coordinates: the equations have their derivatives only.
        """
        solution, equations = self.solution, self.equations
        if not solution.is_explicit or len(solution.pairs) == 1:
            return []
        unknowns = [k for k, (_, height) in enumerate(solution.pairs) if height.has(sp.Integral)]
        is_cyclic = not equations.residuals.has(*(equations.symbols[k, 0] for k in unknowns))
        is_plain = not sp.Tuple(*critical_parts(self.formulas)).has(sp.Integral) and not self.formulas.has(sp.Piecewise)
        return unknowns if is_cyclic and is_plain and len(self.data.points) == 1 else []

    def _in_each_regime(self, base: Values, in_part: bool) -> Solution | Rejection:
        """Whether a solution comes to rest may depend on its symbols. It then has a piece for each case."""
        first = self._regime(base, in_part)
        if isinstance(first, Rejection):
            return first
        if first.condition is sp.true:
            return first.solution
        regimes, has_cases = [first], self.equations.radicands and first.solution.is_explicit
        for probe in pattern_probes(base, self._deciders)[:MOST_REGIMES] if has_cases else ():
            if any(holds(one.condition, probe) for one in regimes) or self._fault(probe, whole=True):
                continue
            is_real = Passage(self._curve(probe), self.solution, self.data).is_real_problem()
            if is_real and isinstance(other := self._regime(probe, in_part=True), Regime):
                regimes.append(other)
        return by_cases(regimes) if has_cases else first.solution.under(first.condition)

    def _regime(self, base: Values, in_part: bool) -> Regime | Rejection:
        """The solution with the limits that it has at these values, and a condition under which those stay."""
        limits: dict[int, Limit] = {}
        for side, end in zip(_SIDES, self._ends(base)):
            if not end.is_fault:
                continue
            limit = None
            if in_part or end.reason is Reason.ROOT_VANISHES:
                limit = limit_of_fault(end, side, self.solution, self._curve(base), bool(base))
            if limit is None or not (in_part or limit.is_evident):
                place = self._curve(base).name_of(end.place)
                return Rejection(f"its formula breaks at {place}", proved=False, holds_in_part=True)
            limits[side] = limit
        condition = self._condition(base, limits) if base else sp.true
        if condition is None and self._may_break and self._watch_the_zeros():
            condition = self._condition(base, limits)
        return PARTLY_RIGHT if condition is None else Regime(restricted(self.solution, [*limits.values()]), condition)

    def _condition(self, base: Values, limits: dict[int, Limit]) -> sp.Basic | None:
        """One on the symbols under which the curve behaves as it does at the base; ``None`` if none is found."""
        # Each value of a quadrature inside a quadrature is dear.
        is_dear = any(integral.function.has(sp.Integral) for integral in self.formulas.atoms(sp.Integral))
        has_branches = branching_arguments(sp.Tuple(self.formulas, self.equations.residuals), self.symbols)
        far = pattern_probes(base, self._deciders) if has_branches or self._may_break else []
        far = far[: len(self.symbols)] if is_dear else far
        near = [probe for probe in plain_probes(base, signs_only=is_dear) if probe not in far]
        if self._may_break and not is_dear:
            far, near = far + near, []  # The size of a symbol may decide whether a part has a zero.
        # The members of a family that have a pole on the way are ruled out too, where an inequality does that.
        for whole in (True, False) if self.solution.constants and len(self.data.points) > 1 else (False,):
            right, wrong = list[Values](), list[Values]()
            for probe in (*far, *near):
                if (fault := self._fault(probe, whole)) is None:
                    is_right = probe not in far or self._keeps_to(limits, probe)
                    (right if is_right else wrong).append(probe)
                elif fault.evaluated:
                    wrong.append(probe)
            # A probe that was only tried at the data does not speak for its region.
            right = [probe for probe in right if probe in far] if any(probe in far for probe in wrong) else right
            condition = separating(self._deciders, base, right, wrong) if wrong else sp.true
            if condition is not None:
                return condition
        return None

    def _watch_the_zeros(self) -> bool:
        """Add the deciders that tell where the formula has real breaks, as ``a`` does in ``log(a)``. False if none."""
        if not self.solution.is_explicit:
            return False
        x = self.solution.space.plane[0]
        parts = dict.fromkeys([*cuts(self.formulas), *map(self.solution.along, self.equations.radicands)])
        zeros = sp.Tuple(*(zero for part in parts if part.has(x) for zero in closed_forms([part], [x])))
        known, arguments = self._deciders, map(sp.together, critical_parts(zeros))
        self._deciders = deciders_among([*known, *arguments], self.symbols)
        return self._deciders != known

    def _keeps_to(self, limits: dict[int, Limit], probe: Values) -> bool:
        """Whether the formula breaks at these limits and nowhere else. An evident one need not be there."""
        for side, end in zip(_SIDES, self._ends(probe)):
            limit = limits.get(side)
            if limit is None or limit.is_evident:
                if end.is_fault and not is_evident(end, side, self.solution, self._curve(probe)):
                    return False
            elif not is_limit_of(limit, end, self.solution, Evaluation(probe)):
                return False
        return True

    @cached_property
    def _deciders(self) -> Sequence[sp.Expr]:
        """Expressions in the symbols whose signs may decide a branch."""
        parts = [*critical_parts(self.formulas), *sorted(self.formulas.atoms(sp.Add), key=sp.default_sort_key)]
        finite = (point for point in self.data.points if point.is_finite is not False)
        points = [self.data.coordinates(point, self.solution.space) for point in finite]
        at_the_data = [substitute(part, point) for point in points for part in (*parts, *self.equations.radicands)]
        branching = branching_arguments(self.formulas, self.symbols)
        return deciders_among([*self.symbols, *branching, *parts, *at_the_data], self.symbols)
