"""Solutions that a general solution may miss, or have in a limit only."""

from collections.abc import Iterable
from itertools import pairwise

import sympy as sp

from ...algebra.roots import isolate
from ...integration.operator import derivatives
from ...jets.ode import ODE
from ..data import Data
from ..solution import Solution
from ..values import at_point, sign_at
from .candidates import Candidates


def line(candidates: Candidates) -> sp.Expr:
    """The straight line that the data suggest, which may be an equilibrium."""
    data, x = candidates.data, candidates.x
    values = [(place, given[0]) for place, given in data.points.items() if 0 in given and data.is_known(given[0])]
    finite = [(place, value) for place, value in values if not place.is_infinite]
    slopes = [given[1] for given in data.points.values() if 1 in given and data.is_known(given[1])]
    slope = next(iter([*slopes, *((b - a) / (t - s) for (s, a), (t, b) in pairwise(finite))]), sp.S.Zero)
    if finite:
        return finite[0][1] + slope * (x - finite[0][0])
    return values[0][1] if values else candidates.new_symbol() + slope * x


def singular_curves(ode: ODE) -> list[sp.Expr]:
    """The curves on which the equation does not give the highest derivative."""
    roots = (root for factor in ode.rhs.denominator.factors() for root in isolate(factor, ode.y))
    return [root.as_expr() for root in roots if not root.depends_on(*ode.jets) and not root.has_imaginary_unit]


def offer_guesses(functions: Iterable[sp.Expr], ode: ODE, candidates: Candidates) -> None:
    """Only those go to the gate that solve this branch exactly, and do not plainly miss the data."""
    for function in dict.fromkeys(functions):
        if not _misses(function, candidates.data, candidates.x) and _solves(function, ode):
            candidates.offer(Solution(ode.space, (ode.y.symbol, function)))


def _misses(function: sp.Expr, data: Data, x: sp.Symbol) -> bool:
    def value(point: sp.Expr, order: int) -> sp.Expr:
        return at_point(function.diff(x, order), {x: point})

    named = {symbol: value(*place) for symbol, place in data.unknowns.items()}
    gaps = (value(point, k) - v.xreplace(named) for point, given in data.points.items() for k, v in given.items())
    return any(gap.is_infinite or sign_at(gap, {}) for gap in gaps)


def _solves(function: sp.Expr, ode: ODE) -> bool:
    *jet, top = derivatives(ode.field.read(function), ode.x, ode.order + 1)
    values = dict(zip(ode.jets, jet))
    try:
        return (top * ode.rhs.denominator.subs(values) - ode.rhs.numerator.subs(values)).vanishes()
    except ZeroDivisionError:
        return False  # The equation is undefined along it.
