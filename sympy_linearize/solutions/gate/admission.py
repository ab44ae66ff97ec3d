"""The gate itself: what it lets through, and under which conditions on the symbols."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import substitute
from ...algebra.readable import length
from ...jets.data import Data
from ...jets.equations import Equations
from ...support.bounds import CHECK_SAMPLES
from ...support.budget import logger, stage
from ...support.errors import UndecidedError
from ..solution import Solution
from .curve import Curve
from .rejection import MISSES_THE_DATA, Rejection
from .sampling import Values, fault_of_family, sample_values

_PARTLY_RIGHT = Rejection("it holds for some values of its symbols only", proved=False)


class Gate:
    """It judges solutions of some equations, with or without data, and keeps its ``rejections`` for an error."""

    def __init__(self, equations: Equations, data: Data | None = None) -> None:
        self.equations, self.data = equations, data
        self.rejections: dict[Solution, Rejection] = {}

    def admit(self, solution: Solution, general: bool = True) -> Solution | None:
        """The solution, under a condition if it needs one. Without data, ``general`` asks for all the constants."""
        with stage("checking an answer"):
            try:
                verdict = self._verdict(solution, general)
            except UndecidedError as error:
                verdict = Rejection(str(error), proved=False, evaluated=False)
        if isinstance(verdict, Solution):
            return verdict
        logger.debug("dropped a candidate: %s", verdict.reason)
        self.rejections[solution] = verdict
        return None

    def explanation(self) -> str:
        """The shortest of the candidates that were dropped, with the reason; empty if there was none."""
        if not self.rejections:
            return ""
        solution = min(self.rejections, key=lambda one: (self.rejections[one].proved, sum(map(length, one.sides))))
        written = ", ".join(" = ".join(map(sp.sstr, one.args)) for one in solution.as_equations())
        return f"{written if len(written) < 120 else 'the candidate'} fails, as {self.rejections[solution].reason}"

    def _verdict(self, solution: Solution, general: bool) -> Solution | Rejection:
        equations, formulas = self.equations, sp.Tuple(*solution.sides)
        if formulas.has(*equations.funcs, *(z for (_, order), z in equations.symbols.items() if order)):
            return Rejection("it holds a derivative of the unknown", proved=False)
        if solution.parameter is None and not all(map(formulas.has, solution.space.unknowns)):
            return Rejection("it does not give the unknown")
        if not self.data:
            return fault_of_family(equations, solution, general) or self._for_both_signs(solution)
        bound = {solution.space.plane[0], solution.parameter, *equations.symbols.values()}
        symbols = (formulas.free_symbols | equations.residuals.free_symbols | self.data.symbols) - bound
        return self._for_some_values(solution, self.data, sorted(symbols, key=sp.default_sort_key))

    def _for_both_signs(self, solution: Solution) -> Solution | Rejection:
        """Two roots or logarithms in the equations may have been related as they are for positive parameters."""
        plain, variables = self.equations.residuals, {solution.space.plane[0], *self.equations.symbols.values()}
        cuts = [*(power for power in plain.atoms(sp.Pow) if not power.exp.is_Integer), *plain.atoms(sp.log)]
        radicands = {cut.args[0] for cut in cuts if cut.args[0].free_symbols - variables}
        if len(radicands) < 2:
            return solution
        values = sample_values(sorted(sp.Tuple(*radicands).free_symbols - variables, key=str), 0)
        probes = [(probe, fault_of_family(self.equations, solution, False, probe)) for probe in _probes(values)]
        wrong = [probe for probe, fault in probes if fault and fault.proved]
        right = [probe for probe, fault in probes if fault is None]
        candidates = [*values, *(radicand for radicand in sorted(radicands, key=str) if not radicand.has(*variables))]
        condition = _separating(candidates, values, right, wrong)
        return _PARTLY_RIGHT if condition is None else solution.under(condition)

    def _for_some_values(self, solution: Solution, data: Data, symbols: list[sp.Symbol]) -> Solution | Rejection:
        """Whether the curve exists between the points may depend on the symbols, so one sample will do for that."""
        from .passage import Passage

        def fault(values: Values, whole: bool) -> Rejection | None:
            passage = Passage(Curve(solution, self.equations, Evaluation(values)), solution, data)
            # Between the data, a switched equation has the jumps that the walk would find fault with.
            return passage.fault(whole and not self.equations.has_jumps)

        faults = []
        for sample in range(CHECK_SAMPLES // 2 if symbols else 1):
            values = sample_values(symbols, sample)
            if (found := fault(values, whole=True)) is None:
                break
            faults.append(found)
        else:
            generic = not solution.constants and all(one == MISSES_THE_DATA for one in faults)
            is_numeric = not symbols and not sp.Tuple(*solution.sides).has(AppliedUndef)
            return faults[0]._replace(proved=faults[0].proved and (generic or is_numeric))
        # The members of a family that have a pole on the way are ruled out too, where an inequality does that.
        is_family, is_system = solution.constants and len(data.points) > 1, len(self.equations.funcs) > 1
        for whole in (True, False) if is_family else (False,):
            probes = [(probe, fault(probe, whole)) for probe in _probes(values, signs_only=_is_dear(solution))]
            if is_system and not whole:  # With another sign, an angle may jump beyond the data.
                probes += [(probe, fault(probe, True)) for probe in _probes(values, signs_only=True)]
            wrong = [probe for probe, found in probes if found and found.evaluated]
            if not wrong:
                return solution
            right = [probe for probe, found in probes if found is None]
            if (condition := _separating(_sign_candidates(solution, data, symbols), values, right, wrong)) is not None:
                return solution.under(condition)
        return _PARTLY_RIGHT


def _is_dear(solution: Solution) -> bool:
    """Whether each of its values takes a quadrature inside a quadrature."""
    return any(integral.function.has(sp.Integral) for integral in sp.Tuple(*solution.sides).atoms(sp.Integral))


def _probes(values: Values, signs_only: bool = False) -> Iterator[Values]:
    """Other signs and sizes, at which a root or a logarithm may take the other branch."""
    if signs_only:
        yield from ({**values, s: -v} for s, v in values.items() if not (s.is_nonnegative or s.is_nonpositive))
        return
    for symbol, value in values.items():
        signed = symbol.is_nonnegative or symbol.is_nonpositive
        factors = (13, 3, -1, -13) if symbol.is_integer else (12, 0.08, -1, -12)
        yield from ({**values, symbol: value * factor} for factor in factors[: 2 if signed else 4])
    if len(values) > 1:
        yield from (sample_values(values, sample) for sample in (4, 5, 18, 21))
        yield {s: v if s.is_nonnegative or s.is_nonpositive else -v for s, v in values.items()}


def _sign_candidates(solution: Solution, data: Data, symbols: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """Expressions in the symbols whose signs may decide a branch."""
    from .walk import critical_parts

    x, unknowns = solution.space.plane[0], solution.space.unknowns
    parts = [part for side in solution.sides for part in (*critical_parts(side), *side.atoms(sp.Add))]
    found = [*symbols, *(part for part in parts if not part.has(x, *unknowns))]
    for point in (point for point in data.points if not point.is_infinite):
        found += [substitute(part, data.coordinates(point, solution.space)) for part in parts]
    factors = (factor.as_base_exp()[0] for part in found for factor in sp.Mul.make_args(sp.factor_terms(part)))
    simple = sorted(
        {f for f in factors if f.free_symbols and f.free_symbols <= {*symbols}}, key=lambda f: (length(f), str(f))
    )[:12]
    return [*simple, *(first * second for first, second in combinations(simple[:6], 2))]


def _separating(candidates: list[sp.Expr], base: Values, right: list[Values], wrong: list[Values]) -> sp.Basic | None:
    """Inequalities that hold at the base, at none of the wrong values, and at as many of the right ones as may be."""

    def holds(inequality: sp.Basic, values: Values) -> bool:
        try:
            return Evaluation(values).holds(inequality)
        except ArithmeticError:
            return False  # It is complex there, and so not positive.

    both = (kind(expr, 0, evaluate=False) for expr in candidates for kind in (sp.Gt, sp.Lt))
    inequalities = [inequality for inequality in both if holds(inequality, base)]
    chosen = []
    while wrong:
        useful = [one for one in inequalities if not all(holds(one, values) for values in wrong)]
        if not useful:
            return None
        best = min(useful, key=lambda one: [sum(holds(one, v) == (g is wrong) for v in g) for g in (right, wrong)])
        chosen.append(best)
        right, wrong = ([values for values in group if holds(best, values)] for group in (right, wrong))
    return sp.And(*chosen)
