"""Janet division: the derivatives of a set of leaders, cut into disjoint cones."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from ..budget import check_clock
from .ranking import Derivative, Orders, divides, raised


class Cone(NamedTuple):
    """A derivative, with all its derivatives by the multiplicative variables."""

    vertex: Derivative
    multiplicative: frozenset[int]


def cones(leaders: Iterable[Derivative], function: int, variables: int, principal: bool) -> list[Cone]:
    """Janet's decomposition of the principal derivatives of a function, or of the parametric ones."""

    def cut(orders: list[Orders], prefix: Orders, free: frozenset[int]) -> Iterator[Cone]:
        place = len(prefix)
        if not orders or place == variables:
            if bool(orders) == principal:
                vertex = (function, prefix + (0,) * (variables - place))
                yield Cone(vertex, free.union(range(place, variables)))
            return
        check_clock()
        top = max(order[place] for order in orders)
        for level in range(top + 1):
            below = [order for order in orders if order[place] <= level]
            yield from cut(below, (*prefix, level), free | {place} if level == top else free)

    return list(cut([orders for own, orders in leaders if own == function], (), frozenset()))


def divisor(leaders: Iterable[Derivative], derivative: Derivative) -> Derivative | None:
    """The leader by which a derivative is reduced: the nearest one, then the greatest in Janet's order."""
    below = (leader for leader in leaders if divides(leader, derivative))
    return max(below, key=lambda leader: (sum(leader[1]), leader[1]), default=None)


def integrability_conditions(leaders: Collection[Derivative]) -> Iterator[tuple[Derivative, Derivative, Derivative]]:
    """The places where two leaders give the same derivative, as (derivative, leader, other leader).

    A system is passive when both ways agree at each of them. They come from the non-multiplicative
    prolongations of the Janet completion, with those left out that follow from lower ones.
    """
    seen = set()
    for function in sorted({leader[0] for leader in leaders}):
        own = sorted(leader for leader in leaders if leader[0] == function)
        if len(own) < 2:
            continue
        variables = len(own[0][1])
        completion = cones(own, function, variables, principal=True)
        origin = {cone: divisor(own, cone.vertex) or cone.vertex for cone in completion}
        for cone in completion:
            check_clock()
            for variable in set(range(variables)) - cone.multiplicative:
                prolonged = raised(cone.vertex, variable)
                first, second = sorted((origin[cone], origin[_cone_of(completion, prolonged)]))
                if first != second and (first, second) not in seen:
                    seen.add((first, second))
                    yield (function, tuple(map(max, first[1], second[1]))), first, second


def _cone_of(completion: list[Cone], derivative: Derivative) -> Cone:
    def holds(cone: Cone) -> bool:
        pairs = enumerate(zip(cone.vertex[1], derivative[1]))
        return all(low == high or (low < high and place in cone.multiplicative) for place, (low, high) in pairs)

    return next(filter(holds, completion))
