"""The values of an explicit formula on an array, to eight digits.

NumPy computes them twice at once, the second time with each sum disturbed by a little more than its rounding error.
Where the two differ, or there is no number, the formula is evaluated again with the gate's many digits.
"""

import numpy
import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, generic_number, mp, to_sympy
from ...special.arrays import Array
from ...special.counterparts import with_counterparts
from ...support.budget import check_clock
from ..gate.convergence import DISTANCES, vanishes

# Bear on correctness: the disturbance, relative to the terms of a sum, and the relative change that it may cause.
_NOISE, _CHANGE = 2e-13, 2e-9
_LARGEST_WHOLE = 2**53


class _DisturbedSum(sp.Function):
    """Its first argument is the disturbance. An overflow gives ``nan``, or a quotient by it would pass for zero."""

    @staticmethod
    def _imp_(noise: Array, *terms: Array) -> Array:
        total = sum(terms) + noise * sum(map(abs, terms))
        return numpy.where(numpy.isfinite(total), total, numpy.nan)


def formula_values(formula: sp.Expr, x: sp.Symbol, values: Evaluation, points: Array) -> Array:
    """A complex array, for points in a row and these values of the other symbols. It is ``nan`` at a pole."""
    noise = sp.Dummy("noise")
    prepared = with_counterparts(_in_floats(formula, {x}, values, noise))
    function = sp.lambdify((x, noise), prepared, ["scipy", "numpy"], dummify=True, docstring_limit=0)
    with numpy.errstate(all="ignore"):
        both = function(points, numpy.array([[0], [_NOISE]]))
        found, disturbed = numpy.array(numpy.broadcast_to(both, (2, len(points))), complex)
        is_doubtful = ~(abs(disturbed - found) <= _CHANGE * abs(found))
    for place in numpy.flatnonzero(is_doubtful):
        check_clock()
        found[place] = _precise_value(formula, x, values, mp.mpf(points[place]))
    return found


def _in_floats(expr: sp.Expr, variables: set[sp.Symbol], values: Evaluation, noise: sp.Symbol | None) -> sp.Expr:
    """With one number for each constant part, and its sums disturbed unless there is no ``noise``."""
    if expr in variables or (expr.is_Rational and max(abs(expr.p), expr.q) < _LARGEST_WHOLE):
        return expr
    if expr.free_symbols.isdisjoint(variables) and (isinstance(expr, sp.Expr) or expr.is_Relational):
        return _constant(expr, values)
    if isinstance(expr, sp.DiracDelta):
        return sp.S.Zero
    if isinstance(expr, sp.Integral):
        variables, noise = variables | set(expr.variables), None
    is_switch = not isinstance(expr, sp.Expr | sp.Tuple) or isinstance(expr, sp.Heaviside)
    arguments = [_in_floats(argument, variables, values, None if is_switch else noise) for argument in expr.args]
    if expr.is_Relational and sp.Tuple(*arguments).has(sp.I, sp.nan):
        return sp.false  # It belongs to a piece for other values.
    if noise is not None and expr.is_Add:
        # Different sums get different shares, or the disturbances could cancel.
        share = float(generic_number(str(len(sp.Tuple(expr).atoms(sp.Expr)))))
        return _DisturbedSum(share * noise, *arguments)
    if noise is not None and expr.is_Pow and expr.exp.is_negative and not expr.base.is_Add:
        return _DisturbedSum(0, arguments[0]) ** arguments[1]
    return expr.func(*arguments) if arguments else expr


def _constant(expr: sp.Expr, values: Evaluation) -> sp.Expr:
    """Its value, or the truth of a relation. A whole number stays one, as it may be a degree."""
    try:
        if expr.is_Relational:
            return sp.sympify(values.holds(expr))
        number = values.value(expr)
    except ArithmeticError:
        return sp.false if expr.is_Relational else sp.nan
    rounding = values.tolerance * abs(number)  # However small the number is: it may multiply a huge one.
    if abs(number.imag) <= rounding:
        number = number.real
    elif abs(number.real) <= rounding:
        number = mp.j * number.imag
    is_whole = not number.imag and mp.isint(number) and abs(number) < _LARGEST_WHOLE
    return sp.Integer(int(number)) if is_whole else to_sympy(number).evalf(17)


def _precise_value(formula: sp.Expr, x: sp.Symbol, values: Evaluation, place: Number) -> complex:
    """The value, or else the limit from either side."""
    for offsets in ([0], DISTANCES, [-distance for distance in DISTANCES]):
        try:
            found = [values.at({x: [place + offset]}).value(formula) for offset in offsets]
        except ArithmeticError:
            continue
        if len(found) == 1 or abs(found[2] - found[1]) < 1e-9 * abs(found[2]):
            return complex(found[-1])
        if vanishes(found, mp.zero):
            return 0
    return complex(numpy.nan)
