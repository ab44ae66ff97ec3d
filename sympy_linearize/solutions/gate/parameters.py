"""Whether a family of curves solves its equations for all the values that their parameters may take."""

from functools import reduce
from operator import add, mul
from typing import NamedTuple

import sympy as sp
from sympy.functions.elementary.hyperbolic import InverseHyperbolicFunction
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction

from ...algebra.element import Element
from ...algebra.field import Field
from ...algebra.roots import polynomial_remainder
from ...jets.equations import Equations
from ...support.budget import attempt
from ..solution import Solution
from .probes import deciders_among, pattern_probes
from .sampling import Values, fault_of_family, sample_values

# Heuristic, in units of work. An exact residual that takes more is dearer than the probes that it would spare.
RESIDUAL_WORK = 1e4

_MANY_VALUED = (sp.log, sp.Abs, sp.sign, sp.re, sp.im, sp.arg, InverseTrigonometricFunction, InverseHyperbolicFunction)


class Survey(NamedTuple):
    """The values of the parameters at which a family holds and fails, and the expressions that may tell them apart."""

    right: list[Values]
    wrong: list[Values]
    deciders: list[sp.Expr]


def survey(equations: Equations, solution: Solution) -> Survey:
    """For a family that holds at some samples. Nothing is tried where no value can be wrong."""
    variables = {solution.space.plane[0], *equations.symbols.values()}
    parameters = sorted(equations.residuals.free_symbols - variables, key=sp.default_sort_key)
    branching = branching_arguments(sp.Tuple(*solution.sides, *equations.residuals), parameters)
    if not branching or attempt("taking the residual", RESIDUAL_WORK, lambda: _is_exact(equations, solution)):
        return Survey([], [], [])
    held = [symbol for symbol in parameters if sp.Tuple(*branching).has(symbol)]
    base, deciders = sample_values(held, 0), deciders_among([*held, *branching], held)
    faults = [
        (one, fault_of_family(equations, solution, False, one)) for one in [base, *pattern_probes(base, deciders)]
    ]
    wrong = [probe for probe, fault in faults if fault and fault.proved]
    return Survey([probe for probe, fault in faults if fault is None], wrong, deciders)


def branching_arguments(formulas: sp.Basic, parameters: list[sp.Symbol]) -> list[sp.Expr]:
    """What holds a parameter, and stands under a root or in another function that has branches or pieces."""
    roots = [power.base for power in formulas.atoms(sp.Pow) if not power.exp.is_Integer]
    calls = [call.args[0] for call in formulas.atoms(*_MANY_VALUED)]
    conditions = [relation.lhs - relation.rhs for relation in formulas.atoms(sp.Lt, sp.Le, sp.Gt, sp.Ge)]
    return sorted({one for one in (*roots, *calls, *conditions) if one.has(*parameters)}, key=sp.default_sort_key)


def _is_exact(equations: Equations, solution: Solution) -> bool:
    """Whether the residuals are zero on every branch: with a symbol for each function, and for each root."""
    if not solution.is_explicit or sp.Tuple(*solution.sides).has(sp.Piecewise, sp.Integral, sp.Abs, sp.sign):
        return False
    field, symbols, relations = Field(), dict[sp.Expr, Element](), list[tuple[Element, Element]]()

    def read(expr: sp.Expr) -> Element:
        if expr.is_Symbol or expr.is_Rational:
            return field.read(expr)
        if expr.is_Add or expr.is_Mul:
            return reduce(add if expr.is_Add else mul, map(read, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return read(expr.base) ** int(expr.exp)
        is_root = expr.is_Pow and expr.exp.is_Rational
        kernel = sp.Pow(expr.base, sp.Rational(1, expr.exp.q), evaluate=False) if is_root else expr
        if kernel not in symbols:
            radicand = read(expr.base) if is_root else None
            symbols[kernel] = field.dummy("kernel")
            if radicand is not None:
                relations.append((symbols[kernel] ** int(expr.exp.q) - radicand, symbols[kernel]))
        return symbols[kernel] ** (int(expr.exp.p) if is_root else 1)

    def is_zero(residual: Element) -> bool:
        for relation, root in reversed(relations):
            residual = polynomial_remainder(residual.numerator, relation.numerator, root)
        return not residual

    return all(is_zero(read(solution.along(residual))) for residual in equations.residuals)
