"""The one way from a method's solutions, or from SymPy's, through the gate to the equations that a user gets."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import sympy as sp

from ..algebra.expressions import INFINITE, numbered_constants
from ..jets.data import Data, Ics, read_data
from ..jets.ode import ODE, Equation
from ..methods.method import Method, Problem
from ..support.budget import check_clock, logger, stage
from ..support.errors import InitialConditionError, UndecidedError
from .gate.admission import Gate
from .gate.rejection import MISSES_THE_DATA
from .gate.sampling import fault_of_family
from .solution import Solution, read_solution
from .tidying.absorption import in_order
from .tidying.decimals import digits_of, has_long_fractions, in_decimals
from .tidying.real_forms import with_plain_signs


def answer(
    method: Method, equation: Equation, ode: ODE, ics: Ics | None = None, simplify: bool = True, evaluate: bool = True
) -> list[sp.Eq]:
    """The general solution of one branch of an equation, or the solutions that meet the data."""
    with stage("solving"):
        data = read_data({} if ics is None else ics, equation.func)
        if data.points:
            from .fitting.search import fitted

            return written(fitted(method, equation, ode, data), equation, data)
        return written(general(method, equation, ode, simplify, evaluate), equation)


def general(
    method: Method, equation: Equation, ode: ODE, simplify: bool = True, evaluate: bool = True
) -> list[Solution]:
    constants, gate = tuple(numbered_constants(equation.order, equation.expr)), Gate(equation)
    candidates = method.general(Problem(equation, ode, constants, simplify, evaluate))
    if found := list(filter(None, (gate.admit(with_plain_signs(one, equation.expr)) for one in candidates))):
        return found
    raise UndecidedError(f"no general solution passed the check: {gate.explanation()}")


def written(solutions: Sequence[Solution], equation: Equation, data: Data | None = None) -> list[sp.Eq]:
    """Decimals in a problem with data give decimals. A general solution stays exact while its fractions are short."""
    digits, found = digits_of(equation.expr, *([data.written] if data else [])), []
    for solution in solutions:
        whole = sp.Tuple(*solution.sides)
        if whole.has(sp.Float) or (data and _is_unwieldy(whole)) or (digits and (data or has_long_fractions(whole))):
            solution = in_decimals(solution, digits or 15, data.points if data else ())
        found.append(solution.as_equation().xreplace(data.kept if data else {}))
    return found if data or not found else in_order(found, solutions[0].constants)


def _is_unwieldy(formulas: sp.Tuple) -> bool:
    """Whether they hold numbers that make a formula long, and that ``lambdify`` does not know with mpmath."""
    return any(number.is_number for number in formulas.atoms(sp.CRootOf, sp.airyaiprime, sp.airybiprime))


def checked(given: Sequence[sp.Eq], eq: sp.Expr, func: sp.Expr, ics: Ics | None, general: bool) -> list[sp.Eq]:
    """Those of SymPy's solutions that pass the gate, at least one. They stay as they are written.

    Unless they are to be ``general``, they may lack constants, and stay too if they cannot be evaluated.
    """
    equation, data = Equation(eq, func, lowest_order=0), read_data(ics, func) if ics else None
    gate, found, kept = Gate(equation, data), [], data.kept if data else {}
    through = next(((point, values[0]) for point, values in data.points.items() if 0 in values), None) if data else None
    for one in dict.fromkeys(given):
        if solution := _read(one, equation, data):
            admitted = gate.admit(replace(solution, through=through), general)
            if admitted or not (general or gate.rejections[solution].evaluated):
                found.append(admitted.as_equation().xreplace(kept) if admitted and admitted != solution else one)
    if not found:
        raise UndecidedError(f"SymPy's answer did not pass the check: {gate.explanation() or 'it is no solution'}")
    return found


def _read(given: sp.Eq, equation: Equation, data: Data | None) -> Solution | None:
    """``None`` if it lacks the unknown or holds its derivative. Values such as ``y'(0)`` become symbols."""
    func, plain = equation.func, given.xreplace({value: symbol for symbol, value in data.kept.items()} if data else {})
    if not plain.has(func) or plain.has(func.diff(func.args[0])):
        return None
    return read_solution(plain, equation.space, sp.Tuple(equation.expr, *data.written if data else ()))


def is_sound(given: Sequence[sp.Eq], eq: sp.Expr, func: sp.Expr, ics: Ics | None) -> bool:
    """Whether the gate finds no fault with SymPy's solutions, and without data, one of them has all the constants."""
    try:
        if checked(given, eq, func, ics, general=False) != list(dict.fromkeys(given)):
            return False
    except UndecidedError as error:
        logger.debug("%s", error)
        return False
    equation = Equation(eq, func)
    gate, solutions = Gate(equation), (read_solution(one, equation.space, eq) for one in given)
    return bool(ics) or any(gate.admit(one) or not gate.rejections[one].evaluated for one in solutions)


def is_refuted(given: Sequence[sp.Eq], equation: Equation, ics: Ics | None) -> bool:
    """Whether one of SymPy's solutions is seen to miss the equation or the data, or lacks a constant.

    A truncated series says that it is no solution, and is not examined.
    """
    formulas = sp.Tuple(*given)
    if formulas.has(sp.Order):
        return False
    has_no_value = formulas.replace(sp.Integral, lambda integrand, *_: integrand).has(*INFINITE)
    if not given or has_no_value:
        return True
    try:
        data = read_data(ics, equation.func) if ics else None
    except InitialConditionError as error:
        logger.debug("only SymPy can read the data: %s", error)
        return False
    if data and (data.kept or data.written.has(equation.func.func)):
        return False  # SymPy answers in terms of a value such as y(1), which it takes for a symbol.
    for solution in (_read(one, equation, data) for one in given):
        if solution is None:
            return True
        if (fault := fault_of_family(equation, solution, general=data is None)) and fault.proved:
            return True
        gate = Gate(equation, data)
        if data and not gate.admit(solution) and gate.rejections[solution] == MISSES_THE_DATA:
            return True
    return False


def meeting_data(general: Sequence[sp.Eq], eq: sp.Expr, func: sp.Expr, ics: Ics) -> list[sp.Eq]:
    """The members of a general solution from elsewhere that meet the data; none only if there is none."""
    from .fitting.search import fitted_members

    with stage("fitting the constants"):
        equation, data = Equation(eq, func, lowest_order=0), read_data(ics, func)
        members = [read_solution(one, equation.space, eq) for one in general if not one.has(sp.Order)]
        found = fitted_members(members, equation, data)
    return written(found, equation, data)


def gather(parts: Iterable[Callable[[], list[sp.Eq]]], passing_over: tuple[type[Exception], ...]) -> list[sp.Eq]:
    """The solutions of all parts. One of these errors is raised only if no part has a solution."""
    solutions: list[sp.Eq] = []
    failures: list[Exception] = []
    for solve in parts:
        try:
            solutions += solve()
        except passing_over as error:
            check_clock()
            failures.append(error)
    if failures and not solutions:
        # An unsolved part may have solutions, whatever the others rule out. The last part is the main one.
        raise ([error for error in failures if isinstance(error, NotImplementedError)] or failures)[-1]
    return list(dict.fromkeys(solutions))
