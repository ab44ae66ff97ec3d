"""The numbers and the plot of an ``ODESolution``, for the values that a user gives to its symbols."""

from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from ..jets.problem import Problem
from ..solutions.answer import without_singular
from ..solutions.solution import Solution
from ..support.errors import InputError, InputTypeError
from .given import ByName, Given, read_given
from .table import new_table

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
        has_text = array.dtype == object and any(isinstance(one, str | None) for one in array.flat)
        if array.dtype.kind in "fiuO" and not has_text:
            return array.astype(float)
    except (TypeError, ValueError) as error:
        raise InputTypeError(f"the points must be real numbers: {error}") from None
    raise InputTypeError("the points must be real numbers")


def evaluated(problem: Problem, branches: Sequence[Solution], branch: int, points: Any, values: ByName | None) -> Any:
    """The values of one branch, with a first axis for the unknowns."""
    numpy, _ = required("numpy"), required("scipy")
    if not isinstance(branch, int) or not -len(branches) <= branch < len(branches):
        raise InputError(f"there is no branch {branch!r}: they are numbered from 0 to {len(branches) - 1}")
    points, given = as_points(points), read_given(values, problem, branches)
    is_finite = numpy.isfinite(points)
    places, origins = numpy.unique(points[is_finite], return_inverse=True)
    rows = _rows(problem, branches, branch, places, given)
    result = numpy.full((len(rows), *points.shape), numpy.nan, rows.dtype)
    result[:, is_finite] = rows[:, origins]
    return result


def _rows(problem: Problem, branches: Sequence[Solution], branch: int, places: Any, given: Given) -> Any:
    """If the formula fails for the given values, as it does for a double root, the problem is solved with them."""
    from ..solutions.numbers.sampled import sampled

    if not given.functions:
        rows, is_whole = sampled(branches[branch], problem, given.values_for(branches[branch], problem), places)
        if is_whole or not problem.written.has(*given.numbers):
            return rows
    special = given.put_into(problem)
    found = without_singular(special, new_table().solve(special))
    if len(branches) > 1 and len(found) != len(branches):
        raise InputError(f"these values give {len(found)} branches, not {len(branches)}; put them into the problem")
    return sampled(found[branch], special, given.values_for(found[branch], special), places).rows


def plotted(problem: Problem, branches: Sequence[Solution], ends: Any, values: ByName | None, axes: Any) -> Any:
    """The axes, with a line for each unknown of each branch."""
    numpy, ends = required("numpy"), as_points(ends)
    if ends.shape != (2,) or not numpy.isfinite(ends).all() or ends[0] == ends[1]:
        raise InputError("a plot needs two different finite ends")
    pyplot = required("matplotlib.pyplot") if axes is None else None
    points, funcs = numpy.linspace(*ends, PLOT_POINTS), problem.equations.funcs
    curves = [evaluated(problem, branches, branch, points, values) for branch in range(len(branches))]
    axes = pyplot.subplots()[1] if pyplot else axes
    for branch, rows in enumerate(curves):
        for func, row in zip(funcs, rows):
            parts = {"Re ": row.real, "Im ": row.imag} if numpy.iscomplexobj(row) else {"": row}
            for part, heights in parts.items():
                axes.plot(points, heights, label=_as_text(f"{part}{func}" + f", branch {branch}" * (len(curves) > 1)))
    axes.set_xlabel(_as_text(str(funcs[0].args[0])))
    if pyplot:
        _cut_off_poles(axes)
    if len(axes.lines) > 1:
        axes.legend()
    else:
        axes.set_ylabel(_as_text(str(funcs[0])))
    return axes


def _cut_off_poles(axes: Any) -> None:
    """The last few values before a solution ends would flatten all the rest of it."""
    numpy = required("numpy")
    heights = numpy.array([line.get_ydata() for line in axes.lines])
    is_missing = numpy.isnan(heights)
    if is_missing.any() and not is_missing.all():
        low, high = numpy.nanpercentile(heights, [5, 95])
        last = heights[:, 1:][is_missing[:, :-1]], heights[:, :-1][is_missing[:, 1:]]
        if (abs(numpy.concatenate(last) - (low + high) / 2) > 3 * (high - low)).any() and low < high:
            shown = heights.clip(low - (high - low) / 2, high + (high - low) / 2)
            margin = (high - low) / 20
            axes.set_ylim(numpy.nanmin(shown) - margin, numpy.nanmax(shown) + margin)


def _as_text(label: str) -> str:
    """Matplotlib reads what stands between dollar signs as TeX."""
    return label.replace("$", r"\$")
