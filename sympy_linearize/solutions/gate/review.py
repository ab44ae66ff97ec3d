"""The gate's judgement of an answer that comes from elsewhere, written as ``dsolve`` writes one."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.expressions import INFINITE
from ...jets.equations import Equations, Unread
from ...jets.factors import written_factors
from ...jets.ode import Equation
from ...jets.problem import Problem
from ...jets.switching import Sections, Switched
from ...support.floats import exact
from ..solution import Solution, read_solution
from ..values import sign_at
from .admission import Gate
from .junctions import fault_at_junctions
from .rejection import Rejection


@dataclass(frozen=True)
class Review:
    usable: list[list[sp.Eq]]
    """The branches that are not wrong. They stay as they are written, unless one needs a condition."""
    fault: str | None = None
    """The first thing that is wrong with the answer, missing from it or bad in it."""


def review(branches: Sequence[Sequence[sp.Eq]], problem: Problem) -> Review:
    """The judgement of these branches. What cannot be evaluated is not found at fault."""
    if not branches:
        return Review([], "it is empty")
    gate, reviews, solutions = Gate(problem.equations, problem.data), [], []
    for branch in branches:
        solution = _read(list(branch), problem)
        if isinstance(solution, Solution):
            reviews.append(_review_of_branch(list(branch), solution, gate, problem))
            solutions += [solution] if reviews[-1].usable else []
        else:
            reviews.append(solution)
    usable = [branch for one in reviews for branch in one.usable]
    fault = next((one.fault for one in reviews if one.fault), None)
    if solutions and (lack := _lack_of_constants(solutions, problem)):
        # The solutions of a product's lower factors are worth having.
        is_product = isinstance(problem.equations, Equation) and written_factors(problem.equations)
        return Review(usable if is_product else [], fault or lack)
    return Review(usable, fault)


def _read(branch: list[sp.Eq], problem: Problem) -> Solution | Review:
    """The branch as a solution, with symbols for values such as ``y(0)``, or else why it is none."""
    funcs, x = problem.equations.funcs, problem.space.plane[0]
    if len(branch) != len(funcs) or not all(isinstance(one, sp.Equality) for one in branch):
        return Review([branch] if branch and funcs[1:] else [], "it does not give each unknown")
    formulas = sp.Tuple(*branch).xreplace({value: symbol for symbol, value in problem.data.kept.items()})
    if _has_no_value(formulas):
        return Review([], "it is not finite")
    if formulas.has(sp.AccumBounds) or any(slope.expr.func is sp.floor for slope in formulas.atoms(sp.Derivative)):
        return Review([], "it holds a part that SymPy cannot evaluate")
    heads = {call.func for call in problem.written.atoms(AppliedUndef)}
    for call in formulas.atoms(AppliedUndef).difference(funcs):
        if call.func not in heads and call.has(x):
            return Review([branch], f"it leaves the function {call} to be found")
        if call.func not in heads or call.func in (func.func for func in funcs):
            return Review([], f"it holds {call}, whose value is not known")
    if not all(map(formulas.has, funcs)) or any(slope.expr in funcs for slope in formulas.atoms(sp.Derivative)):
        return Review([], "it is no solution")
    return read_solution(formulas.args, problem.space, problem.written)


def _has_no_value(formulas: sp.Basic) -> bool:
    """Infinities count only as values: not as the bounds of an integral or in a condition."""
    if isinstance(formulas, sp.Integral | sp.Sum | sp.Order | sp.Limit):
        return _has_no_value(formulas.args[0])
    if isinstance(formulas, sp.Piecewise):
        return all(_has_no_value(piece) for piece, _ in formulas.args)
    return formulas in INFINITE or any(map(_has_no_value, formulas.args))


def _review_of_branch(branch: list[sp.Eq], solution: Solution, gate: Gate, problem: Problem) -> Review:
    admitted: Solution | None = solution
    if _is_series(solution):
        from .series import fault_of_series

        rejection = fault_of_series(problem.equations, problem.data, solution)
    elif not (rejection := _fault_at_jumps(solution, problem)) and not _has_data_at_an_impulse(problem):
        admitted = gate.admit(solution, general=False)
        rejection = None if admitted else gate.rejections[solution]
        if rejection and rejection.holds_in_part and (part := gate.admit(solution, general=False, in_part=True)):
            return Review([_as_branch(part, problem)], rejection.reason)
        if rejection and problem.data and not rejection.evaluated:
            # Away from the data it may have values.
            rejection = _fault_of_any_member(solution, problem.equations)
    if rejection and rejection.evaluated:
        return Review([], rejection.reason)
    if admitted and admitted != solution:
        return Review([_as_branch(admitted, problem)], "it holds for some values of its symbols only")
    return Review(
        [branch], "it has no value in real arithmetic" if _is_real_by_complex_parts(solution, problem) else None
    )


def _as_branch(solution: Solution, problem: Problem) -> list[sp.Eq]:
    """Its equations, with values such as ``y(0)`` put back."""
    return [one.xreplace(problem.data.kept) for one in solution.as_equations()]


def _is_series(solution: Solution) -> bool:
    return any(side.has(sp.Order) for side in solution.sides)


def _fault_of_any_member(solution: Solution, equations: Equations) -> Rejection | None:
    gate = Gate(equations)
    return None if gate.admit(solution, general=False) else gate.rejections[solution]


def _lack_of_constants(solutions: Sequence[Solution], problem: Problem) -> str | None:
    """Why none of the branches is a general solution, if one is asked for. Singular ones may stand beside it."""
    equations = problem.equations
    is_order_known = len(equations.funcs) == 1 or not isinstance(equations, Unread)
    if problem.data or not is_order_known or any(map(_is_series, solutions)):
        return None
    gate = Gate(equations)
    for solution in solutions:
        if gate.admit(solution) or not gate.rejections[solution].evaluated:
            return None
    return gate.rejections[solutions[-1]].reason


def _fault_at_jumps(solution: Solution, problem: Problem) -> Rejection | None:
    """Whether the solution of a switched equation changes at a jump by anything but the response to it."""
    switched = problem.equations
    if isinstance(switched, Unread) and switched.order > 1 and (sections := Sections.of(switched)):
        return fault_at_junctions(sections, solution)
    if not isinstance(switched, Switched) or not solution.is_explicit:
        return None
    for jump in switched.jumps:
        changes = [switched.change(height, jump.place) for height in solution.sides[1::2]]
        if None not in changes:
            response = [sp.Eq(f, sp.expand_mul(change), evaluate=False) for f, change in zip(switched.funcs, changes)]
            if not review([response], problem.part(*switched.response(jump)[:2])).usable:
                return Rejection(f"it misses the jump at {jump.place}")
    return None


def _has_data_at_an_impulse(problem: Problem) -> bool:
    """Books differ on whether such data come before the impulse or after it, so no answer is wrong."""
    x, impulses = problem.space.plane[0], sp.Tuple(*problem.equations.exprs).atoms(sp.DiracDelta)
    return any(exact(call.args[0]).xreplace({x: point}) == 0 for call in impulses for point in problem.data.points)


def _is_real_by_complex_parts(solution: Solution, problem: Problem) -> bool:
    """Whether a real problem has an answer like ``log(x - 1) - I*pi``, with a negative argument at the data."""
    formulas, variables = sp.Tuple(*solution.sides), solution.variables
    if not formulas.has(sp.I) or problem.written.has(sp.I):
        return False
    cuts = [*formulas.atoms(sp.log), *(power for power in formulas.atoms(sp.Pow) if not power.exp.is_Integer)]
    arguments = [cut.args[0] for cut in cuts if cut.args[0].has(*variables)]
    points = (problem.data.coordinates(point, problem.space) for point in problem.data.points if not point.is_infinite)
    return any(sign_at(argument, point) == -1 for point in points for argument in arguments)
