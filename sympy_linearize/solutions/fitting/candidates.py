"""The candidates of one search: their free symbols, and those that the gate has let through."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import Point, at_point
from ...algebra.numeric import mp
from ...algebra.taylor import jet
from ...jets.data import Data
from ...jets.ode import Equation
from ...support.bounds import FITTING_WORK
from ..gate.admission import Gate
from ..solution import Solution
from ..tidying.real_forms import with_plain_signs, with_real_odd_roots
from ..values import sign_at
from .roots.real_roots import RealRoots


class Candidates:
    """``free`` are the symbols that the data leave open so far. In what is ``found``, they are ``constants``."""

    def __init__(self, equation: Equation, data: Data, constants: Sequence[sp.Symbol]) -> None:
        self.equation, self.data, self.constants = equation, data, constants
        self.gate, self.x = Gate(equation, data), equation.space.plane[0]
        self.found: list[Solution] = []
        self.free = list(data.unknowns)
        self._tried: dict[Solution, bool] = {}

    def new_symbol(self) -> sp.Symbol:
        self.free.append(sp.Dummy(f"free{len(self.free)}"))
        return self.free[-1]

    def free_in(self, *exprs: sp.Expr) -> list[sp.Symbol]:
        present = sp.Tuple(*exprs).free_symbols
        return [symbol for symbol in dict.fromkeys(self.free) if symbol in present]

    def offer(self, candidate: Solution) -> bool:
        """Name its free symbols and put it to the gate."""
        free = self.free_in(*candidate.sides)
        names = (*self.constants, *free[len(self.constants) :])[: len(free)]
        solution = replace(candidate.substituted(dict(zip(free, names))), constants=names)
        # Absorbing changes the constants, and an implicit curve is known by a point that may hold them.
        if names and (solution.is_explicit or not sp.Tuple(*solution.through or ()).has(*names)):
            solution = solution.absorbed()
        solution = with_plain_signs(solution, sp.Tuple(self.equation.expr, self.data.written))
        if solution not in self._tried:
            admitted = self.gate.admit(solution)
            if not admitted and not self.gate.rejections[solution].proved:
                continued = replace(solution, sides=(solution.sides[0], with_real_odd_roots(solution.sides[1], self.x)))
                admitted = self.gate.admit(continued) if continued != solution else None
            self._tried[solution] = admitted is not None
            if admitted:
                self._keep(admitted)
        return self._tried[solution]

    def has_one_through(self, points: Sequence[Point]) -> bool:
        """Whether a solution that was found has these values of ``x`` and the jet, to twenty digits."""

        def agrees(function: sp.Expr, point: Point) -> bool:
            place, *wanted = map(Evaluation().value, point.values())
            series = Evaluation().at({self.x: [place, mp.one]}).series(function, len(wanted))
            return all(mp.almosteq(own, value, 1e-20) for own, value in zip(jet(series, len(wanted)), wanted))

        functions = [one.sides[1] for one in self.found if one.is_explicit and not one.constants]
        try:
            return any(all(agrees(function, point) for point in points) for function in functions)
        except ArithmeticError:
            return False  # At a singular point, the values do not tell solutions apart.

    def _keep(self, solution: Solution) -> None:
        """No solution comes twice, or beside a family that has it."""
        if not any(self._contains(other, solution) for other in self.found):
            self.found = [*(other for other in self.found if not self._contains(solution, other)), solution]

    def _contains(self, family: Solution, member: Solution) -> bool:
        if not (family.is_explicit and member.is_explicit) or member.sides[1].has(sp.Piecewise):
            return family == member
        finite = [point for point in self.data.points if not point.is_infinite] or [sp.S.Zero]
        places = [finite[0] + (finite[-1] - finite[0] or 1) * sp.Rational(k, 113) for k in (1, 2, 3)]
        gap, spare = family.sides[1] - member.sides[1], family.constants[len(member.constants) :]
        choices: Iterable[Point] = [{}]
        if spare:
            plain = gap.replace(lambda node: isinstance(node, sp.Piecewise), lambda node: node.args[0].expr)
            choices = RealRoots().within(
                FITTING_WORK / 10, [at_point(plain, {self.x: p}) for p in places[: len(spare)]], spare
            )
        return any(all(sign_at(gap, {**values, self.x: place}) == 0 for place in places) for values in choices)
