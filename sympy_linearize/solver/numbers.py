"""The numbers and the plot of an ``ODESolution``, for the values that a user gives to its symbols."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from ..algebra.evaluation import Evaluation
from ..algebra.expressions import INFINITE, is_numerical
from ..algebra.parsing import as_value
from ..jets.problem import Problem, read_problem
from ..solutions.answer import without_singular
from ..solutions.gate.trial import open_symbols
from ..solutions.solution import Solution
from ..support.errors import InputError, InputTypeError
from ..support.floats import exact
from .table import new_table

Given = Mapping[Any, Any]
"""Numbers for symbols, and formulas for arbitrary functions. A key may be a name."""

# Heuristic: the points of a plot.
PLOT_POINTS = 1001


def required(name: str) -> ModuleType:
    """A module of the extra ``plot``, or an error that says how to get it."""
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs {name.split('.')[0]}: pip install 'sympy-linearize[plot]'") from error


def as_points(points: Any) -> Any:
    """An array of floats, of the same shape."""
    numpy = required("numpy")
    try:
        array = numpy.asarray(points)
        if array.dtype.kind in "fiuO" and not any(
            isinstance(one, str | None) for one in array.flat if array.dtype == object
        ):
            return array.astype(float)
    except (TypeError, ValueError) as error:
        raise InputTypeError(f"the points must be real numbers: {error}") from None
    raise InputTypeError("the points must be real numbers")


def evaluated(problem: Problem, branches: Sequence[Solution], branch: int, points: Any, given: Given | None) -> Any:
    """The values of one branch, with a first axis for the unknowns.

    If its formula fails for the given values, as it does for a double root, the problem is solved again with them.
    """
    numpy, _ = required("numpy"), required("scipy")
    from ..solutions.numbers.sampled import sampled

    if not isinstance(branch, int) or not -len(branches) <= branch < len(branches):
        raise InputError(f"there is no branch {branch!r}: they are numbered from 0 to {len(branches) - 1}")
    points, solution = as_points(points), branches[branch]
    numbers, functions = _read(given, problem, branches)
    is_finite = numpy.isfinite(points)
    places, origins = numpy.unique(points[is_finite], return_inverse=True)

    def rows_of(solution: Solution, problem: Problem) -> Any:
        symbols = open_symbols(solution, problem.equations, problem.data)
        if missing := [str(symbol) for symbol in symbols if symbol not in numbers]:
            raise InputError(f"give values for {', '.join(missing)}")
        return sampled(
            solution, problem, {symbol: Evaluation().value(exact(numbers[symbol])) for symbol in symbols}, places
        )

    rows, is_whole = (None, False) if functions else rows_of(solution, problem)
    if not is_whole and (functions or problem.written.has(*numbers)):
        special = _with_values(problem, numbers, functions)
        found = without_singular(special, new_table().solve(special))
        if len(branches) > 1 and len(found) != len(branches):
            raise InputError(f"these values give {len(found)} branches, not {len(branches)}; put them into the problem")
        rows, _ = rows_of(found[branch], special)
    result = numpy.full((len(rows), *points.shape), numpy.nan, rows.dtype)
    result[:, is_finite] = rows[:, origins]
    return result


def _read(
    given: Given | None, problem: Problem, branches: Sequence[Solution]
) -> tuple[dict[sp.Symbol, sp.Expr], dict[Any, sp.Expr]]:
    """The numbers by their symbols, and a ``Lambda`` for each arbitrary function."""
    if not isinstance(given, Mapping | None):
        raise InputTypeError(f"values must be a dict such as {{a: 2}}, not {type(given).__name__}")
    x, heads = problem.space.plane[0], {func.func for func in problem.equations.funcs}
    symbols = {symbol.name: symbol for one in branches for symbol in open_symbols(one, problem.equations, problem.data)}
    symbols |= {symbol.name: symbol for symbol in problem.written.free_symbols - {x}}
    symbols |= {str(value): symbol for symbol, value in problem.data.kept.items()}
    arbitrary = {call.name: call.func for call in problem.written.atoms(AppliedUndef) if call.func not in heads}
    numbers, functions = {}, {}
    for key, text in (given or {}).items():
        value = text if isinstance(text, sp.Lambda) else as_value(text)
        name = key.name if isinstance(key, sp.Symbol | UndefinedFunction) else str(key)
        if isinstance(key, AppliedUndef) and key.name in arbitrary:
            functions[key.func] = sp.Lambda(key.args, value)
        elif name in arbitrary:
            functions[arbitrary[name]] = value if isinstance(value, sp.Lambda) else sp.Lambda(x, value)
        elif name not in symbols:
            raise InputError(f"the solution has no symbol {name}; it has {', '.join([*symbols, *arbitrary]) or 'none'}")
        elif isinstance(value, sp.Lambda) or not is_numerical(value) or value.has(*INFINITE):
            raise InputError(f"the value of {name} must be a finite number, not {value}")
        else:
            numbers[symbols[name]] = value
    if missing := [name for name, head in arbitrary.items() if head not in functions]:
        raise InputError(f"give a formula for the function {missing[0]}")
    return numbers, functions


def _with_values(problem: Problem, numbers: dict[sp.Symbol, sp.Expr], functions: dict[Any, sp.Expr]) -> Problem:
    def special(expr: sp.Expr) -> sp.Expr:
        for head, formula in functions.items():
            expr = expr.replace(head, formula)
        worked_out = expr.replace(
            lambda node: isinstance(node, sp.Derivative), lambda node: node.expr.diff(*node.variable_count)
        )
        return worked_out.subs(numbers)

    data, funcs = replace(problem.data, kept={}), problem.equations.funcs
    ics = {one.lhs.subs(numbers): special(one.rhs) for one in data.as_equations(funcs)}
    return read_problem(list(map(special, problem.equations.exprs)), funcs, ics)


def plotted(problem: Problem, branches: Sequence[Solution], ends: Any, given: Given | None, axes: Any) -> Any:
    """The axes, with a line for each unknown of each branch."""
    numpy, ends = required("numpy"), as_points(ends)
    if ends.shape != (2,) or not numpy.isfinite(ends).all() or ends[0] == ends[1]:
        raise InputError("a plot needs two different finite ends")
    pyplot = required("matplotlib.pyplot") if axes is None else None
    points, funcs = numpy.linspace(*ends, PLOT_POINTS), problem.equations.funcs
    curves = [evaluated(problem, branches, branch, points, given) for branch in range(len(branches))]
    axes = pyplot.subplots()[1] if pyplot else axes
    for branch, rows in enumerate(curves):
        for func, row in zip(funcs, rows):
            parts = {"Re ": row.real, "Im ": row.imag} if numpy.iscomplexobj(row) else {"": row}
            for part, heights in parts.items():
                axes.plot(points, heights, label=_as_text(f"{part}{func}" + f", branch {branch}" * (len(curves) > 1)))
    axes.set_xlabel(_as_text(str(funcs[0].args[0])))
    if len(axes.lines) > 1:
        axes.legend()
    else:
        axes.set_ylabel(_as_text(str(funcs[0])))
    return axes


def _as_text(label: str) -> str:
    """Matplotlib reads what stands between dollar signs as TeX."""
    return label.replace("$", r"\$")
