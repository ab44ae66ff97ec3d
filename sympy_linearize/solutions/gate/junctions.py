"""Whether a solution in pieces solves each piece of its equations, and is joined as they demand."""

from dataclasses import replace
from functools import lru_cache

import sympy as sp

from ...algebra.evaluation import Evaluation
from ...algebra.expressions import at_point, derived
from ...jets.junctions import Form
from ...jets.switches import piece_after, places_of
from ...jets.switching import Sections
from ..solution import Solution
from .rejection import Rejection
from .sampling import fault_of_family


def fault_at_junctions(sections: Sections, solution: Solution) -> Rejection | None:
    """For an explicit solution. One that switches elsewhere too, or is not finite at a switch, is not judged."""
    x, places = solution.space.plane[0], sections.places
    own = places_of(sp.Tuple(*solution.sides), x)
    if not solution.is_explicit or (own is not None and not own <= set(places)):
        return None
    pieces = []
    for count, equations in enumerate(sections.pieces):
        sides = tuple(piece_after(side, x, places[:count]) for side in solution.sides)
        pieces.append(replace(solution, sides=sides).unconditional())
        if (
            fault := fault_of_family(equations, pieces[-1].in_space(equations.space), general=False)
        ) and fault.evaluated:
            return fault
    for (place, transfer, _), left, right in zip(sections.junctions, pieces, pieces[1:]):
        before = [value_of(form, left.sides[1::2], x, place) for form in transfer.values()]
        after = [value_of({key: sp.S.One}, right.sides[1::2], x, place) for key in transfer]
        if _differ(before, after):
            return Rejection(f"its pieces are not joined at {x} = {place}")
    return None


def _differ(first: list[sp.Expr], second: list[sp.Expr]) -> bool:
    """For generic symbols, and beside the largest of their terms."""
    values = Evaluation()
    try:
        size = max((abs(values.value(term)) for one in (*first, *second) for term in sp.Add.make_args(one)), default=0)
        gaps = [abs(values.value(a) - values.value(b)) for a, b in zip(first, second)]
    except ArithmeticError:
        return False  # They are not finite.
    return any(gap > values.tolerance * (size + values.tolerance) for gap in gaps)


def value_of(form: Form, heights: tuple[sp.Expr, ...], x: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """That of a linear function of the derivatives of these heights, at a place."""

    values = (
        sp.S.One if key is None else at_point(_derivative(heights[key[0]], x, key[1]), {x: place}) for key in form
    )
    return sp.Add(*map(sp.Mul, form.values(), values))


@lru_cache(maxsize=256)
def _derivative(function: sp.Expr, x: sp.Symbol, order: int) -> sp.Expr:
    return derived(_derivative(function, x, order - 1), {x: sp.S.One}) if order else function
