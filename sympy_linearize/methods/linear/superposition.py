"""Linear equations whose right-hand side is switched or kicked, solved by superposition.

Each step and each impulse has a response, which starts from rest. It solves a smooth initial value problem, and so
passes the gate. So does the rest of the solution, whose data are the given ones less the responses.
"""

from collections.abc import Sequence
from itertools import accumulate

import sympy as sp

from ...algebra.expressions import at_point, merged_product, numbered_constants
from ...algebra.masks import Masks, tidy_as_written
from ...jets.data import Data, Ics, read_data
from ...jets.ode import Equation
from ...jets.switching import Jump, Switched, in_order
from ...solutions.answer import answer, is_refuted
from ...solutions.tidying.absorption import absorb
from ...solutions.values import is_finite
from ...support.errors import InitialConditionError, UndecidedError
from ..method import Method

_FREE = "free constant"


def forced_answer(method: Method, switched: Switched, ics: Ics | None) -> list[sp.Eq]:
    """Data at the point of an impulse are those just before it."""
    func, x = switched.smooth.func, switched.smooth.func.args[0]
    data, responses = read_data(ics or {}, func), {}
    if any(value.has(func.func) for _, _, value in data.written.args):
        raise UndecidedError("with a switched right-hand side, one value cannot be given in terms of another")
    for jump in switched.jumps:
        try:
            responses[jump.place] = _solved(method, func, *_from_rest(switched, jump))
        except (InitialConditionError, UndecidedError) as error:
            raise UndecidedError(f"found no response to the jump at {x} = {jump.place}: {error}") from error
    try:
        rest = _rest(method, switched, responses, data)
    except InitialConditionError as error:
        raise InitialConditionError(f"no solution meets the data {data.describe(func)}") from error
    free = _constants(rest)
    rest = rest.xreplace(dict(zip(free, numbered_constants(len(free), switched.expr, data.written))))
    if sp.oo in data.points and (places := in_order(responses)):
        # Growing terms cancel between the responses, which they would not do in floating point.
        pieces = map(_collected, accumulate((responses[place] for place in places), initial=rest))
        return [sp.Eq(func, sp.Piecewise(*zip(pieces, [*(x < place for place in places), True])))]
    return [sp.Eq(func, rest + sp.Add(*(response * sp.Heaviside(x - place) for place, response in responses.items())))]


def _solved(method: Method, func: sp.Expr, expr: sp.Expr, ics: Ics) -> sp.Expr:
    """With new symbols for its constants, as the whole equation may hold a ``C1`` that this part lacks."""
    equation = Equation(expr, func)
    found = answer(method, equation, method.branches(equation)[0], ics)[0].rhs
    constants = numbered_constants(equation.order, expr, *map(sp.Tuple, ics, ics.values()))
    return found.xreplace({constant: sp.Dummy(_FREE) for constant in constants})


def _constants(expr: sp.Expr) -> list[sp.Symbol]:
    """Those that ``_solved`` has made, oldest first."""
    return sorted((symbol for symbol in expr.atoms(sp.Dummy) if symbol.name == _FREE), key=sp.default_sort_key)


def _rest(method: Method, switched: Switched, responses: dict[sp.Expr, sp.Expr], data: Data) -> sp.Expr:
    """The solution less the responses."""
    smooth, func, x = switched.smooth, switched.smooth.func, switched.smooth.func.args[0]
    near, far = dict[sp.Expr, sp.Expr](), dict[sp.Expr, sp.Expr]()
    for place, order, value in data.written.args:
        for start, response in responses.items() if not place.is_infinite else ():
            if (is_past := sp.Heaviside(place - start, 0)) != 0:
                value -= is_past * at_point(response.diff(x, order), {x: place})
        (far if place == sp.oo else near)[_key(func, place, order)] = value
    # Whether a symbolic point is past a jump stays open.
    steps = {step: sp.Dummy("step") for step in sp.Tuple(*near.values()).atoms(sp.Heaviside)}
    rest = _solved(method, func, smooth.expr, {key: value.xreplace(steps) for key, value in near.items()})
    if far:
        last = _solved(method, func, smooth.expr + sp.Add(*(jump.step for jump in switched.jumps)), far)
        rest = _matched(rest, last - sp.Add(*responses.values()), switched)
    return rest.xreplace({symbol: step for step, symbol in steps.items()})


def misses_a_jump(given: Sequence[sp.Eq], switched: Switched) -> bool:
    """Whether one of SymPy's solutions is seen to change at a jump by anything but the response."""
    func = switched.smooth.func
    for formula in (one.rhs for one in given if one.lhs == func and not one.has(sp.Order)):
        for jump in switched.jumps:
            if (change := switched.change(formula, jump.place)) is not None:
                expr, ics = _from_rest(switched, jump)
                if is_refuted([sp.Eq(func, sp.expand_mul(change))], Equation(expr, func), ics):
                    return True
    return False


def _key(func: sp.Expr, place: sp.Expr, order: int) -> sp.Expr:
    return func.diff(func.args[0], order).subs(func.args[0], place)


def _from_rest(switched: Switched, jump: Jump) -> tuple[sp.Expr, Ics]:
    """The problem that the response solves."""
    func, x, order = switched.smooth.func, switched.smooth.func.args[0], switched.smooth.order
    kick = jump.impulse and -jump.impulse / switched.operator.diff(func.diff(x, order)).subs(x, jump.place)
    if not is_finite(kick):
        raise UndecidedError(f"the impulse at {jump.place} is at a singular point")
    return switched.operator + jump.step, {_key(func, jump.place, k): kick * int(k == order - 1) for k in range(order)}


def _matched(first: sp.Expr, second: sp.Expr, switched: Switched) -> sp.Expr:
    """The solutions that two families of one equation share."""
    x, place, masks = switched.smooth.func.args[0], switched.jumps[-1].place, Masks()
    gaps = [at_point((first - second).diff(x, k), {x: place}) for k in range(switched.smooth.order)]
    unknowns = _constants(first - second)[::-1]
    for values in sp.linsolve(list(map(masks.hide, gaps)), unknowns) if unknowns and is_finite(*gaps) else ():
        joined = first.xreplace({c: tidy_as_written(masks.restore(value)) for c, value in zip(unknowns, values)})
        return absorb(joined, _constants(joined), [x])
    raise UndecidedError("could not join the solution that meets the data at infinity to the rest")


def _collected(expr: sp.Expr) -> sp.Expr:
    growths = {call: call.rewrite(sp.exp, deep=False) for call in expr.atoms(sp.sinh, sp.cosh)}
    terms = sp.Add.make_args(sp.expand(expr.xreplace(growths), multinomial=False, log=False))
    return tidy_as_written(sp.Add(*(merged_product([term]) for term in terms)))
