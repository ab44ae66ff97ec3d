"""An eigenvalue problem, read from an equation, its data and the parameter.

The work is done in the *level*: that function of the parameter in which the equation is linear, as ``k**2`` is in
``y'' + k**2*y``. Other symbols are taken to be positive unless they are declared otherwise.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import Point, at_point
from ...algebra.field import Field
from ...algebra.numeric import Number, generic_number
from ...algebra.readable import readable
from ...jets.data import Place
from ...jets.equations import Equations
from ...jets.ode import Equation
from ...jets.problem import Problem
from ...jets.switches import zero_of
from ...jets.switching import Sections, is_before, positive_stand_ins
from ...solutions.gate.places import closed_forms
from ...solutions.values import is_finite
from ...support.errors import InitialConditionError, InputError, UndecidedError
from ...support.floats import exact
from .level import level_of

# Heuristic: sets of values for the symbols that are drawn, to find some that put the switches between the ends.
MOST_DRAWS = 400

_GENERIC_PART = sp.Rational(30, 71)

Condition = dict[Place, sp.Expr]
"""A combination of values of the unknown and its derivatives, by its coefficients."""


class End(NamedTuple):
    """At a singular end, or at infinity, an eigenfunction is the solution that is smallest there.

    If that is zero and a power series is not, it is the series, unless the data say that it ``vanishes``.
    """

    place: sp.Expr
    is_singular: bool
    vanishes: bool


class Posed:
    """``coefficients`` has those of the monic equation on each section between the ``ends``, lowest first.

    ``junctions`` join the sections. The ``conditions`` are zero, and ``scale`` is one more with its value, or ``None``.
    ``of_parameter`` is the level, and ``parameter_value`` the way back. ``restore`` gives the user's symbols.
    """

    def __init__(self, problem: Problem, parameter: sp.Symbol) -> None:
        self.problem, self.parameter, self.x = problem, parameter, problem.space.plane[0]
        self.sections = _linear_sections(problem, parameter)
        self.order = self.sections.order
        others = (problem.written.free_symbols | problem.data.symbols) - {self.x, parameter, *problem.data.kept}
        self._stand_ins = positive_stand_ins(sp.Tuple(*others))
        self.symbols = sorted((self._stand_ins.get(symbol, symbol) for symbol in others), key=lambda s: s.name)
        self.level = sp.Dummy("level")
        self._pieces = [_monic(piece).xreplace(self._stand_ins) for piece in self.sections.pieces]
        conditions, self.scale = self._read_data()
        if (entry := next((one for one in self._entries(conditions) if one.has(parameter)), None)) is None:
            raise InputError(f"{parameter} is no parameter of the equation or of its conditions")
        self.of_parameter, self.parameter_value = level_of(entry, self.x, parameter, self.level)
        self._find_the_ends(conditions)
        self._conditions = self._at_regular_ends(conditions)
        self._write_in_level()
        if self._falls_with_the_level():
            self.turn_the_level()

    def restore(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({own: given for given, own in self._stand_ins.items()})

    def user_symbol(self, symbol: sp.Symbol) -> sp.Symbol:
        return next((given for given, own in self._stand_ins.items() if own == symbol), symbol)

    @property
    def assumed(self) -> sp.Basic:
        """What is taken to be true of the user's symbols."""
        return sp.And(*(given > 0 for given in self._stand_ins), self.restore(self._domain))

    def stand_in(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace(self._stand_ins)

    def _entries(self, conditions: list[Condition]) -> Iterator[sp.Expr]:
        yield from (coefficient for piece in self._pieces for coefficient in piece)
        yield from (c for joint in self.sections.junctions for form in joint.transfer.values() for c in form.values())
        yield from (c for condition in conditions for c in condition.values())

    def _in_level(self, expr: sp.Expr) -> sp.Expr:
        moved = self.stand_in(expr).xreplace({self.parameter: self.parameter_value})
        is_plain = self.parameter_value in (self.level, -self.level) or not moved.has(self.level)
        return moved if is_plain else readable(Field().read(moved))

    def _read_data(self) -> tuple[list[Condition], tuple[Condition, sp.Expr] | None]:
        """The first datum that is not zero sets the scale. Any other one gives its ratio to that."""
        data, conditions, scale = self.problem.data, [], None
        for place, value in sorted(data.values.items(), key=lambda datum: datum[1] in data.kept):
            if (value, place) in data.unknowns.items() or (scale and value in data.kept):
                continue  # The value is only named.
            if sp.Tuple(*map(value.diff, data.unknowns)).has(*data.unknowns):
                raise InitialConditionError("the conditions of an eigenvalue problem must be linear")
            condition = {place: sp.S.One} | {at: -value.diff(z) for z, at in data.unknowns.items() if value.has(z)}
            if (free := value.xreplace(dict.fromkeys(data.unknowns, sp.S.Zero))) != 0 and scale is None:
                scale = condition, free
            elif free != 0 and scale is not None:
                both = dict.fromkeys([*condition, *scale[0]])
                conditions.append({at: condition.get(at, 0) - free / scale[1] * scale[0].get(at, 0) for at in both})
            else:
                conditions.append(condition)
        return conditions, scale

    def _find_the_ends(self, conditions: list[Condition]) -> None:
        """With the sections that are ``kept`` between them, and the ``_domain`` of the symbols that orders them so."""
        points = list(dict.fromkeys(place.point for condition in conditions for place in condition))
        if len(points) > 2:
            raise InitialConditionError(f"the conditions must lie at two ends, and these are at {len(points)} points")
        located = [self.sections.piece_with(point, points)[1] for point in points]
        self._domain = self.stand_in(sp.And(self.sections.condition, *located))
        ends = sorted(map(self.stand_in, points), key=self._number)
        self.has_an_implied_end = len(ends) < 2
        left, right = self._with_singular_points(ends) if self.has_an_implied_end else ends
        self._domain = sp.And(self._domain, is_before(left, right))
        for point in self._singular_points:
            if self._number(left) < self._number(point) < self._number(right):
                raise UndecidedError(f"the equation is singular at {self.x} = {self.restore(point)}, between the ends")
        # A condition at an impulse holds just before it.
        kicks = [zero_of(call.args[0], self.x) for call in exact(self.problem.written).atoms(sp.DiracDelta)]
        first, last = self._section_with(left, is_after=self.restore(left) not in kicks), self._section_with(right)
        zeros = {self.stand_in(at.point) for own in conditions for at in own if not at.order}
        self.ends = [End(end, self._is_singular(end, own), end in zeros) for end, own in ((left, first), (right, last))]
        self.kept = slice(first, last + 1)

    def _at_regular_ends(self, conditions: list[Condition]) -> list[Condition]:
        singular = {end.place for end in self.ends if end.is_singular}
        found = [own for own in conditions if not singular & {self.stand_in(at.point) for at in own}]
        if any(len(own) > 1 for own in conditions if own not in found):
            raise UndecidedError("at a singular end, a value cannot be given in terms of another")
        if singular and self.order != 2:
            raise UndecidedError("an end may be singular or infinite only for an equation of the second order")
        if len(found) != (needed := self.order - len(singular)):
            raise InitialConditionError(
                f"the homogeneous conditions at the regular ends must be {needed}, and they are {len(found)}; "
                "one more value, which is not zero, may set the scale"
            )
        return found

    def _write_in_level(self) -> None:
        def moved(place: Place) -> Place:
            return place._replace(point=self.stand_in(place.point))

        self.coefficients = [list(map(self._in_level, piece)) for piece in self._pieces[self.kept]]
        self.conditions = [{moved(at): self._in_level(c) for at, c in own.items()} for own in self._conditions]
        self.junctions = [joint.changed(self._in_level) for joint in self.sections.part(self.kept).junctions]

    def turn_the_level(self) -> None:
        """Give the level the other sign."""
        self.of_parameter = -self.of_parameter
        self.parameter_value = self.parameter_value.xreplace({self.level: -self.level})
        self._write_in_level()

    def _falls_with_the_level(self) -> bool:
        """Whether solutions oscillate more slowly as the level rises."""
        values = Evaluation(self.numbers(self.samples[0]))
        for number, coefficients in enumerate(self.coefficients):
            here = values.at({self.x: [values.value(self.inside(number))]})
            for k, coefficient in enumerate(coefficients[:-1]):
                if coefficient.has(self.level) and (self.order - k) % 2 == 0:
                    return bool((-1) ** ((self.order - k) // 2) * here.value(coefficient.diff(self.level)).real > 0)
        return False

    @property
    def has_two_singular_ends(self) -> bool:
        """Whether there is just one section, between two singular ends."""
        return len(self.coefficients) == 1 and all(end.is_singular for end in self.ends)

    @property
    def places(self) -> list[sp.Expr]:
        """The ends, with the switches between them."""
        return [self.ends[0].place, *(joint.place for joint in self.junctions), self.ends[1].place]

    def inside(self, section: int, part: sp.Expr = _GENERIC_PART) -> sp.Expr:
        """A point of one section, this part of the way across it or this far from its one finite end."""
        left, right = self.places[section : section + 2]
        if left.is_infinite:
            return part if right.is_infinite else right - part
        return left + part if right.is_infinite else left + part * (right - left)

    @cached_property
    def samples(self) -> list[Point]:
        """The first few ``draws``, at which a formula is tried."""
        return list(islice(self.draws(), 3))

    def draws(self) -> Iterator[Point]:
        """Values for the symbols, for which the places are in their order."""
        found = False
        for draw in range(MOST_DRAWS if self.symbols else 1):
            sample = {symbol: _value(symbol, draw, place) for place, symbol in enumerate(self.symbols)}
            if Evaluation(self.numbers(sample)).holds(self._domain):
                found = True
                yield sample
        if not found:
            raise UndecidedError(f"found no values of the symbols for which {self.restore(self._domain)}")

    @staticmethod
    def numbers(sample: Point) -> dict[sp.Symbol, Number]:
        return {symbol: Evaluation().value(value) for symbol, value in sample.items()}

    def _number(self, place: sp.Expr) -> float:
        return float(place) if place.is_infinite else float(Evaluation(self.numbers(next(self.draws()))).real(place))

    def _section_with(self, point: sp.Expr, is_after: bool = False) -> int:
        places, here = [self._number(self.stand_in(place)) for place in self.sections.places], self._number(point)
        return sum(place < here or (is_after and place == here) for place in places)

    def _is_singular(self, point: sp.Expr, section: int) -> bool:
        return bool(point.is_infinite) or not is_finite(*(at_point(c, {self.x: point}) for c in self._pieces[section]))

    @cached_property
    def _singular_points(self) -> list[sp.Expr]:
        """The real ones, from left to right."""
        found = set()
        for number, piece in enumerate(self.sections.pieces):
            assert isinstance(piece, Equation)
            factors = (self.stand_in(readable(factor)) for factor in piece.solved_forms[0].singular_factors)
            for zero in (zero for factor in factors for zero in closed_forms([factor], [self.x])):
                if zero.has(self.parameter) or Evaluation(self.numbers(next(self.draws()))).value(zero).imag:
                    continue
                is_in_it = number in (self._section_with(zero), self._section_with(zero, is_after=True))
                found |= {zero} if is_in_it and self._is_singular(zero, number) else set()
        return sorted(found, key=self._number)

    def _with_singular_points(self, given: list[sp.Expr]) -> list[sp.Expr]:
        """An end without a condition is the next singular point: to the left, unless none is, or the other is 0."""
        scaled = [self.stand_in(place.point) for place in self.scale[0]] if self.scale else []
        ends = given or [point for point in scaled if point in self._singular_points]
        origin = self._number(ends[0]) if ends else 0.5
        below = [point for point in self._singular_points if self._number(point) < origin]
        above = [point for point in self._singular_points if self._number(point) > origin]
        if not ends:
            return [below[-1] if below else -sp.oo, above[0] if above else sp.oo]
        if ends[0] != 0 and (below or ends[0] == sp.oo):
            return [below[-1] if below else -sp.oo, ends[0]]
        return [ends[0], above[0] if above else sp.oo]


def _value(symbol: sp.Symbol, draw: int, place: int) -> sp.Expr:
    """A rational number that the symbol may have. Draws that follow each other differ in size, and never agree."""
    if symbol.is_integer:
        value = (2, 3, 5)[draw % 3] + place
        value = value if symbol.is_even is None else 2 * value + (not symbol.is_even)
    else:
        size = 1.1 + 0.3 * place if draw == 0 else (2.5, 1.2, 5)[draw % 3] * generic_number(f"{draw} {place}")
        value = sp.Rational(int(101 * size) | 1, 101)
    return sp.S(-value if symbol.is_nonpositive else value)


def _linear_sections(problem: Problem, parameter: sp.Symbol) -> Sections:
    equations, x = problem.equations, problem.space.plane[0]
    if len(equations.funcs) > 1:
        raise InputError("eigenpairs takes one equation, and not a system")
    if parameter == x or not problem.written.has(parameter):
        raise InputError(f"{parameter} is no parameter of the equation or of its conditions")
    if sp.Tuple(*problem.data.points).has(parameter):
        raise InputError(f"the ends must not depend on {parameter}")
    heads = {call.func for call in problem.written.atoms(AppliedUndef) if call.has(x)}
    if arbitrary := heads - {equations.funcs[0].func}:
        raise InputError(f"give a formula for the function {min(map(str, arbitrary))}")
    if (sections := Sections.of(equations)) is None:
        raise InputError("the equation of an eigenvalue problem must be linear")
    forms = [form for joint in sections.junctions for form in joint.transfer.values()]
    pieces = (piece for piece in sections.pieces if isinstance(piece, Equation))
    if any(piece.element.subs(dict.fromkeys(piece.jets, 0)) for piece in pieces) or any(None in one for one in forms):
        raise InputError("the equation of an eigenvalue problem must be homogeneous: each term holds the unknown")
    if sp.Tuple(*sections.places).has(parameter):
        raise InputError(f"the switches must not depend on {parameter}")
    return sections


def _monic(piece: Equations) -> sp.Tuple:
    assert isinstance(piece, Equation)
    ode = piece.solved_forms[0]
    return sp.Tuple(*(readable(-ode.rhs.diff(jet)) for jet in ode.jets), 1)
