"""Linear equations whose right-hand side is switched or kicked, solved by superposition.

Each step and each impulse has a response, which starts from rest. It solves a smooth initial value problem, and so
passes the gate. So does the rest of the solution, whose data are the given ones less the responses.
"""

from itertools import accumulate

import sympy as sp

from ...algebra.expressions import at_point, merged_product
from ...algebra.masks import Masks, tidy_as_written
from ...jets.data import Data, Place
from ...jets.equations import Equations
from ...jets.junctions import state_of
from ...jets.problem import Problem
from ...jets.switches import in_order
from ...jets.switching import Switched
from ...solutions.solution import Solution, Step
from ...solutions.tidying.absorption import absorb
from ...solutions.values import is_finite
from ...support.errors import InitialConditionError, UndecidedError
from ..method import Method, Table

_FREE = "free constant"


class Superposition(Method):
    """Data at the point of an impulse are those just before it."""

    def applies(self, problem: Problem) -> bool:
        return isinstance(problem.equations, Switched) and not problem.data.unknowns

    def solve(self, problem: Problem, table: Table) -> list[Solution]:
        switched, x = problem.equations, problem.space.plane[0]
        assert isinstance(switched, Switched)
        parts, responses, kicks = _Parts(problem, switched, table), {}, [sp.S.Zero] * len(switched.funcs)
        for jump in switched.jumps:
            try:
                text = f"The response to the jump at {x} = {jump.place} starts from rest there."
                equations, data, impulses = switched.response(jump)
                responses[jump.place] = parts.solve(text, equations, data)
                kicks = [earlier + own for earlier, own in zip(kicks, impulses)]
            except (InitialConditionError, UndecidedError) as error:
                raise UndecidedError(f"found no response to the jump at {x} = {jump.place}: {error}") from error
        try:
            rest = parts.rest(responses)
        except InitialConditionError as error:
            raise problem.no_solution() from error
        constants = dict(zip(_constants(rest), problem.constants))
        sides = []
        for number, (unknown, height) in enumerate(zip(problem.space.unknowns, rest.xreplace(constants))):
            own = {place: response[number] for place, response in responses.items()}
            sides += [unknown, _superposed(height, own, x, must_decay=sp.oo in problem.data.points) + kicks[number]]
        steps = (*parts.steps, Step("Each response is added from its jump on."))
        return [Solution(problem.space, tuple(sides), tuple(constants.values()), steps=steps, method=parts.method)]


def _superposed(rest: sp.Expr, responses: dict[sp.Expr, sp.Expr], x: sp.Symbol, must_decay: bool) -> sp.Expr:
    if must_decay and (places := in_order(responses)):
        # Growing terms cancel between the responses, which they would not do in floating point.
        pieces = map(_collected, accumulate((responses[place] for place in places), initial=rest))
        return sp.Piecewise(*zip(pieces, [*(x < place for place in places), True]))
    return rest + sp.Add(*(response * sp.Heaviside(x - place) for place, response in responses.items()))


class _Parts:
    """The smooth problems into which a switched one falls. It keeps their ``steps``, and the ``method`` of the last."""

    def __init__(self, problem: Problem, switched: Switched, table: Table) -> None:
        self.problem, self.switched, self.table = problem, switched, table
        self.steps, self.method = list[Step](), ""

    def solve(self, text: str, equations: Equations, data: Data) -> sp.Tuple:
        """The unknowns as functions, with new symbols for their constants, as each part has its own."""
        found = self.table.solve(self.problem.part(equations, data))[0]
        if not found.is_explicit:
            raise UndecidedError("a part of the solution has no explicit formula")
        self.steps += [Step(text, tuple(found.as_equations()))]
        self.method = found.method
        return sp.Tuple(*found.sides[1::2]).xreplace({constant: sp.Dummy(_FREE) for constant in found.constants})

    def rest(self, responses: dict[sp.Expr, sp.Tuple]) -> sp.Tuple:
        """The solution less the responses, which are given by the places of their jumps."""
        switched, x = self.switched, self.problem.space.plane[0]
        near, far = dict[Place, sp.Expr](), dict[Place, sp.Expr]()
        for place, value in self.problem.data.values.items():
            for start, response in responses.items() if not place.point.is_infinite else ():
                if (is_past := sp.Heaviside(place.point - start, 0)) != 0:
                    value -= is_past * at_point(response[place.unknown].diff(x, place.order), {x: place.point})
            (far if place.point == sp.oo else near)[place] = value
        # Whether a symbolic point is past a jump stays open.
        open_steps = {step: sp.Dummy("step") for step in sp.Tuple(*near.values()).atoms(sp.Heaviside)}
        data = Data.of({place: value.xreplace(open_steps) for place, value in near.items()})
        rest = self.solve("The equation is solved as it is before all jumps.", switched.smooth, data)
        if far:
            after = switched.after(switched.jumps, switched.smooth.exprs)
            last = self.solve("After all jumps, this meets the data at infinity.", after, Data.of(far))
            rest = _matched(rest, [own - sp.Add(*gains) for own, *gains in zip(last, *responses.values())], switched)
        return rest.xreplace({symbol: step for step, symbol in open_steps.items()})


def _constants(expr: sp.Basic) -> list[sp.Symbol]:
    """Those that ``_Parts`` has made, oldest first."""
    return sorted((symbol for symbol in expr.atoms(sp.Dummy) if symbol.name == _FREE), key=sp.default_sort_key)


def _matched(first: sp.Tuple, second: list[sp.Expr], switched: Switched) -> sp.Tuple:
    """The solutions that two families of the same equations share."""
    x, place, masks = switched.space.plane[0], switched.jumps[-1].place, Masks()
    differences = sp.Tuple(*(a - b for a, b in zip(first, second)))
    gaps = [at_point(differences[unknown].diff(x, order), {x: place}) for unknown, order in state_of(switched.smooth)]
    unknowns = _constants(differences)[::-1]
    for values in sp.linsolve(list(map(masks.hide, gaps)), unknowns) if unknowns and is_finite(*gaps) else ():
        joined = first.xreplace({c: tidy_as_written(masks.restore(value)) for c, value in zip(unknowns, values)})
        return absorb(joined, _constants(joined), [x])
    raise UndecidedError("could not join the solution that meets the data at infinity to the rest")


def _collected(expr: sp.Expr) -> sp.Expr:
    growths = {call: call.rewrite(sp.exp, deep=False) for call in expr.atoms(sp.sinh, sp.cosh)}
    terms = sp.Add.make_args(sp.expand(expr.xreplace(growths), multinomial=False, log=False))
    return tidy_as_written(sp.Add(*(merged_product([term]) for term in terms)))
