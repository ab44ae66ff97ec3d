"""Linear equations with steps and impulses, read as smooth ones and what joins them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ..algebra.expressions import INFINITE, carried_out, free_dummies
from ..support.errors import InputError, UndecidedError
from ..support.floats import exact
from .coupled import CoupledEquations
from .data import Data, Place
from .equations import Equations
from .junctions import STEP, ImpulsiveError, Junction, in_divergence_form, junction, near, state_of
from .ode import Equation
from .state_space import is_linear_system
from .switches import in_order, in_pieces, joined, piece_after, places_of, switches_in, zero_of


def linear_equations(exprs: Sequence[sp.Expr], funcs: Sequence[sp.Expr]) -> Equations | None:
    """One smooth equation or a system; ``None`` unless they are finite and linear."""
    if sp.Tuple(*exprs).has(*INFINITE):
        return None
    if len(exprs) == len(funcs) == 1:
        equation = Equation(exprs[0], funcs[0])
        return equation if equation.is_linear else None
    system = CoupledEquations(exprs, funcs)
    return system if is_linear_system(system) else None


class Jump(NamedTuple):
    """What each equation gains at a place, in ``STEP(x)`` and its derivatives."""

    place: sp.Expr
    changes: list[sp.Expr]


class Response(NamedTuple):
    """What a solution gains at a jump: it solves the ``equations`` with the ``data``, and has the ``impulses``."""

    equations: Equations
    data: Data
    impulses: list[sp.Expr]


class Switched(Equations):
    """Only the right-hand sides switch. ``smooth`` are the equations to the left of all ``jumps``."""

    def __init__(
        self, exprs: Sequence[sp.Expr], operators: list[sp.Expr], smooth: Equations, jumps: list[Jump]
    ) -> None:
        super().__init__(exprs, smooth.space, smooth.order)
        self._operators, self.smooth, self.jumps = operators, smooth, jumps
        self.has_jumps = True

    @classmethod
    def of(cls, exprs: Sequence[sp.Expr], funcs: Sequence[sp.Expr]) -> Switched | None:
        """``None`` unless the equations are such, and the switches of each term have a known order."""
        x = funcs[0].args[0]
        exprs = [in_pieces(expr, x) for expr in exprs]
        if not switches_in(sp.Tuple(*exprs), x):
            return None
        parts = [sp.expand_mul(exact(expr)).as_independent(*funcs, as_Add=True) for expr in exprs]
        operators = [operator for _, operator in parts]
        if switches_in(sp.Tuple(*operators), x):
            return None
        smooth, jumps = list(operators), dict[sp.Expr, Jump]()
        for row, (forcing, _) in enumerate(parts):
            for term in sp.Add.make_args(forcing):
                if (places := in_order(places_of(term, x))) is None:
                    return None
                smooth[row] += piece_after(term, x, [])
                for count, place in enumerate(places):
                    local = near(term, x, place, places[:count])
                    changes = jumps.setdefault(place, Jump(place, [sp.S.Zero] * len(exprs))).changes
                    changes[row] += local - _on_a_side(local, x, 0)
        if any(change.has(*INFINITE) for jump in jumps.values() for change in jump.changes):
            return None
        equations = linear_equations(smooth, funcs)
        return None if equations is None else cls(exprs, operators, equations, list(jumps.values()))

    def after(self, jumps: Sequence[Jump], exprs: Sequence[sp.Expr]) -> Equations:
        """Some equations with the steps of these jumps added."""
        x = self.space.plane[0]
        steps = ([_on_a_side(change, x, 1) for change in jump.changes] for jump in jumps)
        found = linear_equations([sp.Add(*terms) for terms in zip(exprs, *steps)], self.funcs)
        assert found is not None
        return found

    def response(self, jump: Jump) -> Response:
        driven, impulses = self.after([jump], self._operators), [sp.S.Zero] * len(self.funcs)
        start = dict.fromkeys(state_of(driven), sp.S.Zero)
        if len(self.funcs) > 1 or jump.changes[0].has(sp.Derivative):
            try:
                joint = self._junction(jump, driven, impulses)
            except ImpulsiveError:
                x, orders = self.space.plane[0], range(self._highest_impulse(jump) + 1)
                trial = [sp.Add(*(sp.Dummy() * sp.DiracDelta(x - jump.place, k) for k in orders)) for _ in self.funcs]
                joint = self._junction(jump, driven, trial)
                impulses = [one.xreplace(joint.weights) for one in trial]
            start = {key: form.get(None, sp.S.Zero) for key, form in joint.transfer.items()}
        data = Data.of({Place(jump.place, order, unknown): value for (unknown, order), value in start.items()})
        return Response(driven, data, impulses)

    def _highest_impulse(self, jump: Jump) -> int:
        """A bound on the order of one in the solution: a constraint may differentiate the forcing."""
        slopes = sp.Tuple(*jump.changes).atoms(sp.Derivative)
        return max([0, *(int(node.derivative_count) for node in slopes)]) + self.smooth.highest * (len(self.funcs) - 1)

    def _junction(self, jump: Jump, driven: Equations, impulses: list[sp.Expr]) -> Junction:
        """That from rest, where the unknowns have these impulses beside their ordinary parts."""
        x, weights = (
            self.space.plane[0],
            sorted(free_dummies(sp.Tuple(*impulses)) - free_dummies(self.residuals), key=str),
        )
        kicked = {func: func + near(one, x, jump.place, []) for func, one in zip(self.funcs, impulses) if one != 0}
        local = [
            carried_out(operator.xreplace(kicked)) + change for operator, change in zip(self._operators, jump.changes)
        ]
        return junction(local, jump.place, self.after([], self._operators), driven, weights)

    def change(self, formula: sp.Expr, place: sp.Expr) -> sp.Expr | None:
        """The formula to the right of a place less that to its left, if its switches are plain to see."""
        x = self.space.plane[0]
        places = in_order(places_of(formula := exact(formula), x))
        if places is None or formula.has(sp.Integral, sp.meijerg, sp.Max, sp.Min):
            return None
        if place not in places:
            return None if places else sp.S.Zero
        count = places.index(place)
        return piece_after(formula, x, places[: count + 1]) - piece_after(formula, x, places[:count])


def _on_a_side(local: sp.Expr, x: sp.Symbol, side: int) -> sp.Expr:
    impulses = {node: sp.S.Zero for node in local.atoms(sp.Derivative) if node.expr == STEP(x)}
    return local.xreplace({**impulses, STEP(x): sp.Integer(side)})


class Sections(Equations):
    """The coefficients may switch too. There is one of the smooth ``pieces`` on each side of each of the ``places``.

    The places are in this order under the ``condition``, which takes symbols as positive where that is needed.
    """

    def __init__(self, given: Equations, passed: dict[sp.Expr, list[sp.Expr]], pieces: list[Equations]) -> None:
        super().__init__(given.exprs, given.space, pieces[0].order)
        self._passed, self.places, self.pieces = passed, list(passed), pieces
        self.condition = sp.And(*map(is_before, self.places, self.places[1:]))
        self.has_jumps = bool(passed)

    @classmethod
    def of(cls, given: Equations) -> Sections | None:
        """``None`` unless the equations are linear, and switch at places that have plain formulas, or nowhere."""
        x = given.space.plane[0]
        exprs = sp.Tuple(*(in_pieces(exact(expr), x) for expr in given.exprs))
        if sp.Tuple(*switches_in(exprs, x).values()).has(*given.funcs) or (unordered := places_of(exprs, x)) is None:
            return None
        sizes = positive_stand_ins(sp.Tuple(*unordered))
        if (ordered := in_order({place.xreplace(sizes) for place in unordered})) is None:
            listed = ", ".join(sorted(map(str, unordered)))
            raise UndecidedError(f"the order of the switches at {listed} is not known; write them as a, a + b, ...")
        candidates = sorted(unordered, key=lambda place: ordered.index(place.xreplace(sizes)))
        kicks = {zero_of(call.args[0], x) for call in exprs.atoms(sp.DiracDelta)}
        passed, smooth = {}, [piece_after(exprs, x, [])]
        for count, place in enumerate(candidates):
            if (following := piece_after(exprs, x, candidates[: count + 1])) != smooth[-1] or place in kicks:
                passed[place] = candidates[:count]
                smooth.append(following)
        if sp.Tuple(*smooth).has(sp.nan):
            raise UndecidedError("a Piecewise is undefined where none of its conditions holds; end it with True")
        try:
            pieces = [piece for own in smooth if (piece := linear_equations(own.args, given.funcs))]
        except InputError as error:
            if not passed:
                raise
            raise UndecidedError(f"between two of its switches, {error}") from None
        return cls(given, passed, pieces) if len(pieces) == len(smooth) else None

    def part(self, kept: slice) -> Sections:
        """Some of the pieces in a row, with the places between them."""
        if kept == slice(0, len(self.pieces)):
            return self
        part = Sections(self, dict(list(self._passed.items())[kept.start : kept.stop - 1]), self.pieces[kept])
        # Its outer pieces go on to both sides.
        exprs = [joined(own, part.places, self.space.plane[0]) for own in zip(*(one.exprs for one in part.pieces))]
        part.residuals = Equations(exprs, self.space, self.order).residuals
        return part

    @cached_property
    def junctions(self) -> list[Junction]:
        x = self.space.plane[0]
        exprs = [in_divergence_form(in_pieces(exact(expr), x), x, self.funcs) for expr in self.exprs]
        return [
            junction([carried_out(near(expr, x, place, passed)) for expr in exprs], place, left, right)
            for (place, passed), left, right in zip(self._passed.items(), self.pieces, self.pieces[1:])
        ]

    def piece_with(self, point: sp.Expr, others: Sequence[sp.Expr]) -> tuple[int, sp.Basic]:
        """The number of the piece that has a point of the data, and the condition for that.

        A point at a switch lies before it. Where signs do not tell, the switches lie between the points.
        """
        sizes = positive_stand_ins(sp.Tuple(point, *others, *self.places))
        point_is_last = [(point - other).xreplace(sizes).is_extended_nonnegative for other in others]
        passed, conditions = 0, []
        for place in self.places:
            is_past = (point - place).xreplace(sizes).is_extended_positive
            if is_past is None and (len(others) < 2 or None in point_is_last):
                raise UndecidedError(f"it is not known whether the data at {point} lie before the switch at {place}")
            is_past = all(point_is_last) if is_past is None else is_past
            passed += is_past
            conditions.append(point == place or (is_before(place, point) if is_past else is_before(point, place)))
        return passed, sp.And(*conditions)


def positive_stand_ins(expr: sp.Basic) -> dict[sp.Symbol, sp.Symbol]:
    """A positive symbol for each one whose sign is not declared."""
    return {
        s: sp.Dummy(s.name, positive=True) for s in expr.free_symbols if s.is_positive is None and not s.is_nonpositive
    }


def is_before(first: sp.Expr, second: sp.Expr) -> sp.Basic:
    """The condition that one place is left of another."""
    if first.is_infinite or second.is_infinite or (second - first).is_positive:
        return sp.true
    return sp.Gt(sp.factor_terms(second - first).as_content_primitive()[1], 0, evaluate=False)
