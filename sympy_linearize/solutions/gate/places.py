"""Closed forms for a place on a curve that a walk has found as a number."""

from collections.abc import Sequence

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, mp
from ...algebra.readable import length
from ...support.bounds import FITTING_WORK
from ..fitting.roots.real_roots import RealRoots


def closed_forms(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The values that the first unknown may have where these expressions are zero, shortest first."""
    if sp.Tuple(*equations).has(sp.re, sp.im):
        return []  # Where a complex part crosses a branch cut, no formula is sought.
    roots, (first, *others) = RealRoots(turns=range(-2, 3), decimals="never"), equations
    factors = (factor.base if factor.is_Pow else factor for factor in sp.Mul.make_args(first) if factor.has(*unknowns))
    zeros = (zero for factor in factors for zero in roots.within(FITTING_WORK / 4, [factor, *others], unknowns))
    found = (values[unknowns[0]] for values in zeros if unknowns[0] in values)
    return sorted((zero for zero in found if not zero.has(*unknowns)), key=length)


def is_at(zero: sp.Expr, place: Number, values: Evaluation, tolerance: float = 0) -> bool:
    """Whether a closed form gives this place, as nearly as a walk finds one or else to within a tolerance."""
    try:
        return bool(abs(values.value(zero) - place) < max(mp.sqrt(values.tolerance), tolerance) * (1 + abs(place)))
    except ArithmeticError:
        return False  # It has no value for this sample.
