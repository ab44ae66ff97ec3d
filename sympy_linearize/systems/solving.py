"""The one way from a system of ordinary equations, through the gate, to the equations that a user gets."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import sympy as sp

from ..algebra.expressions import Point, at_point, names_in, numbered_constants, substitute
from ..algebra.inverses import invert_map
from ..algebra.masks import tidy_as_written
from ..algebra.readable import readable
from ..algebra.size import EquationLike, as_expression
from ..bounds import FITTING_WORK, SYSTEM_WORK
from ..budget import attempt, logger, stage
from ..errors import NoClosedFormError, UndecidedError
from ..floats import exact
from ..jets.change import Change
from ..jets.completion import completed_as_it_is, read_equations
from ..solutions.constants import in_order
from ..solutions.data import Ics
from ..solutions.decimals import digits_of, has_long_fractions, rounded
from ..solutions.fitting.roots.real_roots import RealRoots
from ..solutions.gate.rejection import MISSES_THE_DATA, Rejection
from ..solutions.gate.systems import NO_SOLUTION, fault_of_system
from ..solutions.system import Condition, SystemSolution, read_conditions
from ..solutions.values import is_finite, limit_at
from .elimination import Eliminator
from .forms import with_plain_constants
from .motion import Motion

Answer = list[sp.Eq] | list[list[sp.Eq]]
"""One equation for each unknown, or a list of such lists if there are several branches."""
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
            explicit = (((z.symbol, substitute(readable(one[z]), values)) for z in space.dependent) for one in inverses)
            yield [SystemSolution(space, tuple(sides), solution.constants) for sides in explicit]
            yield [implicit]
            return


def solve_system(
    eqs: Sequence[EquationLike],
    funcs: Sequence[sp.Expr] | None,
    ics: Ics | None,
    image: Callable[[], LinearImage | None],
    is_map_first: bool = False,
) -> Answer:
    """The general solution, or those that meet the data. An explicit one is preferred, by whichever way it comes."""
    with stage("solving the system"):
        problem = Problem(eqs, funcs)
        conditions = read_conditions(ics, problem.space.funcs)
        given = sp.Tuple(
            *problem.exprs, *(value for value in (ics or {}).values() if not isinstance(value, str)), *(ics or ())
        )
        names = numbered_constants(len(problem.jets), given, *(one.value for one in conditions))
        routes = [problem.by_elimination, partial(problem.by_a_map, image)][:: -1 if is_map_first else 1]
        start, found = _start(problem, conditions, names), list[SystemSolution]()
        for at, route in ((at, route) for at in ([start, {}] if start else [start]) for route in routes):
            search = partial(_first_admitted, problem, partial(route, at), conditions, names, bool(at))
            outcome = attempt("solving the system", SYSTEM_WORK, search) or []
            found = outcome if not found or (outcome and all(one.is_explicit for one in outcome)) else found
            if found and all(one.is_explicit for one in found):
                break
        if not found:
            raise _failure(problem, conditions)
        written = [_written(one, digits_of(given), bool(conditions)) for one in found]
    return written[0] if len(written) == 1 else written


def is_refuted(eqs: Sequence[EquationLike], funcs: Sequence[sp.Expr] | None, ics: Ics | None, answer: object) -> bool:
    """Whether an answer of SymPy's is seen to miss the equations or the data, or has no branch with all constants."""
    problem, given = Problem(eqs, funcs), list(answer) if isinstance(answer, list | set) else []
    space, conditions = problem.space, read_conditions(ics, problem.space.funcs)
    known = sp.Tuple(*problem.exprs, *(part for one in conditions for part in one[2:])).free_symbols
    faults = []
    for branch in given if given and isinstance(given[0], list) else [given]:
        formulas = sp.Tuple(*branch)
        if formulas.has(sp.nan, sp.zoo) or not branch:
            return True
        if len(branch) != len(space.funcs) or any(call.has(*space.funcs) for call in formulas.atoms(sp.Derivative)):
            return False
        ordered = sorted(branch, key=lambda one: space.funcs.index(one.lhs) if one.lhs in space.funcs else 0)
        sides = tuple((space.in_coordinates(one.lhs), space.in_coordinates(one.rhs)) for one in ordered)
        constants = tuple(sorted(formulas.free_symbols - known, key=str))
        faults.append(problem.fault(SystemSolution(space, sides, constants), conditions))
    is_wrong = any(fault in (NO_SOLUTION, MISSES_THE_DATA) for fault in faults)
    return is_wrong or all(fault and fault.proved for fault in faults)


def _start(problem: Problem, conditions: Sequence[Condition], names: Sequence[sp.Symbol]) -> Point:
    """The initial values, with constants for the missing ones; none if the data are of another kind."""
    points = {one.point for one in conditions}
    values, free = {(one.unknown, (one.order,)): one.value for one in conditions}, iter(names)
    if len(points) != 1 or any(point.is_infinite for point in points):
        return {}
    if not set(problem.jets.values()) <= set(values) and not set(values) <= set(problem.jets.values()):
        return {}
    start = {z: values[derivative] if derivative in values else next(free) for z, derivative in problem.jets.items()}
    return {problem.t: points.pop(), **start}


def _first_admitted(
    problem: Problem,
    ways: Callable[[], Ways],
    conditions: Sequence[Condition],
    names: Sequence[sp.Symbol],
    is_fitted: bool,
) -> list[SystemSolution]:
    try:
        for branches in ways():
            candidates = [one if is_fitted else _with_names(one, names) for one in branches]
            if conditions and not is_fitted:
                candidates = [member for one in candidates for member in _members(one, conditions)]
            faults = {one: problem.fault(one, conditions) for one in candidates}
            problem.rejections += filter(None, faults.values())
            if admitted := [one for one, fault in faults.items() if fault is None]:
                return admitted[:1] if is_fitted else admitted if conditions else _without_mirror_images(admitted)
    except (UndecidedError, NoClosedFormError, ZeroDivisionError) as error:
        logger.debug("a way to solve the system is blocked: %s", error)
        problem.failures.append(error)
    return []


def _without_mirror_images(branches: list[SystemSolution]) -> list[SystemSolution]:
    """Of those that differ only in the signs of some unknowns, as for a radius, the one with the fewest minus signs."""
    kept: dict[tuple[sp.Expr, ...], SystemSolution] = {}
    for one in sorted(branches, key=lambda one: sum(side.could_extract_minus_sign() for side in one.formulas)):
        kept.setdefault(tuple(-side if side.could_extract_minus_sign() else side for side in one.formulas), one)
    return list(kept.values())


def _with_names(solution: SystemSolution, names: Sequence[sp.Symbol]) -> SystemSolution:
    """With the constants ``C1``, ``C2``, ..., which take up whatever they can."""
    variables = [solution.space.independent[0].symbol, *solution.unknowns]
    if solution.condition != sp.true:
        return solution.substituted(dict(zip(solution.constants, names)))
    formulas = with_plain_constants(solution.formulas, solution.constants, variables)
    (ordered,) = in_order([sp.Eq(formulas, sp.Tuple(), evaluate=False)], solution.constants)
    return solution.with_formulas(ordered.lhs.args, solution.constants).substituted(
        dict(zip(solution.constants, names))
    )


def _members(general: SystemSolution, conditions: Sequence[Condition]) -> Iterator[SystemSolution]:
    """Those of an explicit family whose constants meet the data."""
    t = general.space.independent[0].symbol
    if not general.is_explicit or general.formulas.has(sp.Integral) or any(c.point.is_infinite for c in conditions):
        raise UndecidedError("could not fit the constants of an implicit solution, or to data at infinity")
    gaps = [limit_at(general.sides[k][1].diff(t, order), {t: point}, t, 1) - v for k, order, point, v in conditions]
    for values in RealRoots().within(FITTING_WORK, gaps, general.constants) if is_finite(*gaps) else ():
        member = general.substituted(values)
        yield member.with_formulas([tidy_as_written(side, t) for side in member.formulas], member.constants)


def _failure(problem: Problem, conditions: Sequence[Condition]) -> Exception:
    unsolved = [error for error in problem.failures if isinstance(error, NoClosedFormError) and error.equations]
    if problem.rejections:
        aim = "could not fit the constants to the data" if conditions else "no general solution passed the check"
        return UndecidedError(f"{aim}: a candidate fails, as {problem.rejections[0].reason}")
    if unsolved:
        return NoClosedFormError(f"the system was not solved: {unsolved[0]}", unsolved[0].equations)
    why = f": {problem.failures[0]}" if problem.failures else ""
    return UndecidedError(
        ("could not fit the constants to the data" if conditions else "could not solve the system") + why
    )


def _written(solution: SystemSolution, digits: int | None, has_data: bool) -> list[sp.Eq]:
    """Decimals in a problem with data give decimals, as for one equation."""
    formulas = solution.formulas
    if formulas.has(sp.Float) or (digits and (has_data or has_long_fractions(formulas))):
        solution = solution.with_formulas([rounded(side, digits or 15) for side in formulas], solution.constants)
    return solution.as_equations()
