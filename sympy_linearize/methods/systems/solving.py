"""The one way from a system of ordinary equations, through the gate, to the equations that a user gets."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain

import sympy as sp

from ...algebra.element import Element
from ...algebra.expressions import Point, numbered_constants
from ...algebra.inverses import invert_map, with_polar_angles
from ...algebra.masks import tidy_as_written
from ...algebra.readable import length
from ...algebra.size import EquationLike
from ...jets.data import Ics
from ...jets.system import System
from ...solutions.fitting.roots.real_roots import RealRoots
from ...solutions.gate.rejection import MISSES_THE_DATA
from ...solutions.systems.gate import NO_SOLUTION
from ...solutions.systems.solution import Condition, SystemSolution, read_conditions
from ...solutions.tidying.absorption import in_order
from ...solutions.tidying.decimals import digits_of, has_long_fractions, rounded
from ...solutions.values import is_finite, limit_at
from ...support.bounds import FITTING_WORK, SHORT_FORMULA, SYSTEM_WORK
from ...support.budget import attempt, logger, stage
from ...support.errors import NoClosedFormError, UndecidedError
from .forms import with_plain_constants
from .problem import LinearImage, Problem, Ways

Answer = list[sp.Eq] | list[list[sp.Eq]]
"""One equation for each unknown, or a list of such lists if there are several branches."""


def constants_of_motion(system: System) -> Iterator[list[Element]]:
    """First integrals of a system of the first order, from its general solution by elimination."""
    space, equations = system.space, system.as_equations()
    problem = Problem(equations, space.funcs)
    names = numbered_constants(len(space.funcs), sp.Tuple(*equations))
    search = partial(_first_admitted, problem, partial(problem.by_elimination, {}), (), names, False)
    for solution in attempt("solving the system", SYSTEM_WORK, search) or ():
        if solution.is_explicit and not solution.formulas.has(sp.Integral):
            rights = [space.read(solution.space.to_user(right)) for _, right in solution.sides]
            levels, constants = [space.field.dummy("level", like=right) for right in rights], map(space.read, names)
            for inverse in invert_map(rights, list(constants), levels):
                yield [with_polar_angles(value.subs(dict(zip(levels, space.dependent)))) for value in inverse.values()]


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
        routes: list[Callable[[Point], Ways]] = [problem.by_elimination, partial(problem.by_a_map, image)]
        # The map of a system of the first order is its solution, written the other way round.
        routes = routes[:: -1 if is_map_first and len(problem.jets) > len(problem.space.funcs) else 1]
        start, found = _start(problem, conditions, names), list[SystemSolution]()
        for at in [start, {}] if start else chain([start], problem.starts_by_a_map(image, conditions)):
            for route in routes:
                search = partial(_first_admitted, problem, partial(route, at), conditions, names, bool(at))
                outcome = attempt("solving the system", SYSTEM_WORK, search)
                found = min(filter(None, (found, outcome)), key=_blemishes, default=[])
                if found and not any(_blemishes(found)):
                    break
            if found and all(one.is_explicit for one in found):
                break
        if not found:
            raise _failure(problem, conditions)
        written = [_written(one, digits_of(given), bool(conditions)) for one in found]
    return written[0] if len(written) == 1 else written


def _blemishes(branches: list[SystemSolution]) -> tuple[bool, bool, int]:
    formulas = branches[0].formulas
    excess = max(0, length(formulas) - SHORT_FORMULA * len(branches[0].sides))
    return not all(one.is_explicit for one in branches), formulas.has(sp.Integral), excess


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
    aim = "could not fit the constants to the data" if conditions else "could not solve the system"
    if problem.rejections:
        return UndecidedError(f"{aim}: a candidate fails, as {problem.rejections[0].reason}")
    if unsolved:
        return NoClosedFormError(f"the system was not solved: {unsolved[0]}", unsolved[0].equations)
    why = str(problem.failures[0]) if problem.failures else "no method applies"
    return UndecidedError(why if why.startswith(aim) else f"{aim}: {why}")


def _written(solution: SystemSolution, digits: int | None, has_data: bool) -> list[sp.Eq]:
    """Decimals in a problem with data give decimals, as for one equation."""
    formulas = solution.formulas
    if formulas.has(sp.Float) or (digits and (has_data or has_long_fractions(formulas))):
        solution = solution.with_formulas([rounded(side, digits or 15) for side in formulas], solution.constants)
    return solution.as_equations()
