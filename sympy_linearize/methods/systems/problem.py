"""A system of ordinary equations that is to be solved, and its two routes: elimination, and a linearizing map."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ...algebra.expressions import Point, at_point, names_in, substitute
from ...algebra.inverses import invert_map, with_polar_angles
from ...algebra.readable import readable
from ...algebra.size import EquationLike, as_expression
from ...jets.change import Change
from ...jets.completion import completed_as_it_is, read_equations
from ...solutions.fitting.roots.real_roots import RealRoots
from ...solutions.gate.rejection import Rejection
from ...solutions.systems.gate import fault_of_system
from ...solutions.systems.solution import Condition, SystemSolution
from ...solutions.values import is_finite
from ...support.bounds import FITTING_WORK
from ...support.errors import NoClosedFormError, UndecidedError
from ...support.floats import exact
from .elimination import Eliminator
from .motion import Motion

Ways = Iterator[list[SystemSolution]]


class LinearImage(NamedTuple):
    """A point map, in the old unknowns, and the linear equations that it leads to."""

    independent: sp.Expr
    dependent: list[sp.Expr]
    funcs: list[sp.Expr]
    equations: list[sp.Eq]


class Problem:
    """A determined system of ordinary equations. It keeps what went wrong, for an error."""

    def __init__(self, eqs: Sequence[EquationLike], funcs: Sequence[sp.Expr] | None) -> None:
        self.exprs = list(map(as_expression, eqs))
        self.system = completed_as_it_is(*read_equations(self.exprs, funcs))
        self.space = space = self.system.space
        if len(space.totals) > 1:
            raise ValueError("only systems of ordinary equations are solved; solve the linear_system and map it back")
        if funcs is not None and list(funcs) != space.funcs:
            raise UndecidedError("the system is not analytic in its complex unknowns; pass real and imaginary parts")
        if len(self.system.rules) < len(space.funcs):
            raise ValueError("the system has fewer equations than unknowns, so its solutions hold arbitrary functions")
        self.t = space.independent[0].symbol
        self.jets = {space.coordinate(d).symbol: d for d in sorted(self.system.initial_data.derivatives())}
        self.plain = [space.in_coordinates(exact(expr)) for expr in self.exprs]
        self.failures: list[Exception] = []
        self.rejections: list[Rejection] = []

    def fault(self, solution: SystemSolution, conditions: Sequence[Condition] = ()) -> Rejection | None:
        return fault_of_system(self.plain, solution, len(self.jets), conditions)

    def by_elimination(self, start: Point) -> Ways:
        system, unknowns = self.system, [z.symbol for z in self.space.dependent]
        rates = {z: readable(system.value((k, (order + 1,)))) for z, (k, (order,)) in self.jets.items()}
        funcs = {
            z: sp.Function(self.space.funcs[k].name + "'" * order)(self.t) for z, (k, (order,)) in self.jets.items()
        }
        eliminator = Eliminator(funcs, names_in(*self.exprs, *start.values()), self.failures)
        for branches in eliminator.solve(Motion(self.t, rates, start)):
            found = []
            for branch in branches:
                sides = tuple(branch.relations.get(z) or (z, branch.values[z]) for z in unknowns)
                constants = tuple(constant for constant in eliminator.constants if sp.Tuple(*sides).has(constant))
                found.append(SystemSolution(self.space, sides, constants, branch.condition))
            yield found

    def by_a_map(self, image: Callable[[], LinearImage | None], start: Point) -> Ways:
        if (found := image()) is None:
            return
        space, linear = self.space, Problem(found.equations, found.funcs)
        t, *dependent = map(space.read, (found.independent, *found.dependent))
        change, moved = Change(self.system, [t], dependent), {}
        if start:
            meanings = {linear.t: t, **{z: change.value(derivative) for z, derivative in linear.jets.items()}}
            moved = {z: at_point(readable(meaning), start) for z, meaning in meanings.items()}
            if not is_finite(*moved.values()):
                return
        linear.failures, linear.exprs = self.failures, [*linear.exprs, *self.exprs]
        for solution in (one for branches in linear.by_elimination(moved) for one in branches if one.is_explicit):
            rights = [substitute(right, {linear.t: readable(t)}) for _, right in solution.sides]
            implicit = SystemSolution(space, tuple(zip(map(readable, dependent), rights)), solution.constants)
            levels = [space.field.dummy("level", like=one) for one in dependent]
            values = {level.symbol: right for level, right in zip(levels, rights)}
            inverses = [] if t.depends_on(*space.dependent) else invert_map(dependent, space.dependent, levels)
            explicit = (
                ((z.symbol, substitute(readable(with_polar_angles(one[z])), values)) for z in space.dependent)
                for one in inverses
            )
            yield [SystemSolution(space, tuple(sides), solution.constants) for sides in explicit]
            yield [implicit]
            return

    def starts_by_a_map(self, image: Callable[[], LinearImage | None], data: Sequence[Condition]) -> Iterator[Point]:
        """For a motion between two given places, the initial values. The constants of the image are easy to fit."""
        space, places = self.space, dict[sp.Expr, dict[sp.Symbol, sp.Expr]]()
        for k, order, point, value in data:
            places.setdefault(point, {self.t: point})[space.coordinate((k, (order,))).symbol] = value
        base = {z.symbol for z in self.system.base}
        if len(places) != 2 or any(set(place) != base or point.is_infinite for point, place in places.items()):
            return
        try:
            ways = list(self.by_a_map(image, {}))
        except (UndecidedError, NoClosedFormError) as error:
            self.failures.append(error)
            return
        for implicit in ways[-1] if ways else ():
            first, gaps = next(iter(places.values())), [left - right for left, right in implicit.sides]
            rates = [readable(space.totals[0](space.field.read(gap))) for gap in gaps]
            equations = [
                *(at_point(g, place) for place in places.values() for g in gaps),
                *(at_point(r, first) for r in rates),
            ]
            slopes = [z for z in self.jets if z not in first]
            for values in RealRoots().within(FITTING_WORK, equations, [*implicit.constants, *slopes]):
                if values.keys() >= set(slopes):
                    yield first | {z: values[z] for z in slopes}
