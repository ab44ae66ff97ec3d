"""Ruling an equation out without loading the rest of the package, which takes as long as SymPy's classification.

The conditions are necessary ones from ``symmetry/obstructions.py``, evaluated at one point. Where all of them seem to
hold, or the equation is long or unusual, the exact test decides.
"""

from collections.abc import Callable, Collection
from decimal import Context, DecimalException, localcontext
from itertools import islice

import sympy as sp
from sympy.solvers.ode.single import SingleODEProblem

from ..support.bounds import TRUSTED_RANGE
from ..support.floats import exact
from .expansion import Expansion, Point, Unreadable

# Bears on correctness. Decimal digits of the test, which multiplies up to five numbers of its range.
DIGITS_AT_THE_POINT = 80
# Heuristic. Nodes of an equation that is tested here: on a longer one the exact test is quicker.
MOST_NODES = 300

# The numbers of the variables x, y, y' and y''.
X, Y, P, Q = range(4)


def may_be_nonlinear(problem: SingleODEProblem) -> bool:
    """False if the order is below 2, or the equation is plainly linear."""
    return problem.order >= 2 and _degree(problem.eq, _jets(problem)) > 1


def may_be_linearizable(problem: SingleODEProblem) -> bool:
    """False only if no point map makes the equation linear, and from order 3 no contact map."""
    jets, order = _jets(problem), problem.order
    is_long = next(islice(sp.preorder_traversal(problem.eq), MOST_NODES, None), None) is not None
    if is_long or _degree(problem.eq, jets[-1:]) != 1:
        return True
    with localcontext(Context(prec=DIGITS_AT_THE_POINT)):
        point = Point([problem.sym, *jets[:-1]], degree=4 if order < 4 else 3)
        try:
            rest, leading = _split(exact(problem.eq), jets[-1], point)
            rhs = (rest * leading**-1 * -1).in_range()
            rates = [point.expand(sp.S.One), *map(point.expand, jets[1:-1]), rhs]

            def total(function: Expansion) -> Expansion:
                return sum((function.diff(z) * rate for z, rate in enumerate(rates)), start=Expansion({}, point.degree))

            return not (_fails_lies_test(rhs, total) if order == 2 else _has_a_wrong_shape(rhs, order, total, rates[1]))
        except (Unreadable, DecimalException):
            return True


def _jets(problem: SingleODEProblem) -> list[sp.Expr]:
    """The unknown and its derivatives. One that does not occur is a placeholder, as building it would take long."""
    func = problem.func
    present = {d.derivative_count: d for d in problem.eq.atoms(sp.Derivative) if d.expr == func}
    return [func, *(present.get(k, sp.Symbol(f"derivative {k}")) for k in range(1, problem.order + 1))]


def _degree(expr: sp.Expr, variables: Collection[sp.Expr]) -> int:
    """A bound on the degree, where 2 stands for anything that is not linear."""
    if expr in variables:
        return 1
    degrees = [_degree(argument, variables) for argument in expr.args]
    return max(degrees) if expr.is_Add else sum(degrees) if expr.is_Mul else 2 * any(degrees)


def _split(expr: sp.Expr, top: sp.Expr, point: Point) -> tuple[Expansion, Expansion]:
    """``a`` and ``b`` of an expression ``a + b*top``."""
    zero = Expansion({}, point.degree)
    if expr == top:
        return zero, point.expand(sp.S.One)
    if not _degree(expr, [top]):
        return point.expand(expr), zero
    (a, b), *others = (_split(argument, top, point) for argument in expr.args)
    for c, d in others:
        a, b = (a + c, b + d) if expr.is_Add else (a * c, a * d + b * c)
    return a, b


def _is_nonzero(*expansions: Expansion) -> bool:
    return any(abs(expansion.value) * TRUSTED_RANGE > 1 for expansion in expansions)


def _fails_lies_test(f: Expansion, total: Callable[[Expansion], Expansion]) -> bool:
    """Whether one of Tresse's two invariants of ``y'' = f`` is not zero."""
    f_pp, f_py = f.diff(P, P), f.diff(P, Y)
    inner = total(f_pp) - f_py * 4
    return _is_nonzero(f_pp.diff(P, P), total(inner) - f.diff(P) * inner + f.diff(Y, Y) * 6 - f.diff(Y) * f_pp * 3)


def _has_a_wrong_shape(f: Expansion, order: int, total: Callable[[Expansion], Expansion], p: Expansion) -> bool:
    """Whether ``y^(n) = f`` allows no map but one with ``t = x``, and fails the first conditions for that."""
    trace = f.diff(order)
    if order == 3 and _is_nonzero(trace.diff(Q, Q, Q)):
        return True
    if any(z >= Q for monomial in trace.terms for z in monomial):
        return False
    if order == 3:
        curvature = total(trace) * 3 - trace * trace * 2 - f.diff(P) * 9
        wuenschmann = f.diff(Y) * 54 + total(curvature) * 3 - trace * curvature * 2
        if not _is_nonzero(wuenschmann):
            return False
    # The trace is the total derivative of a function of x and y, and has y' in it unless u is linear in y.
    slope = trace.diff(P)
    if not slope.terms:
        return _is_nonzero(*(f.diff(*m) for m in f.terms if len(m) == 2 and X not in m))
    return _is_nonzero(slope.diff(P), trace.diff(Y) - slope.diff(X) - p * slope.diff(Y))
