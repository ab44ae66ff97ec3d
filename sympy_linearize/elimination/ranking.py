"""Derivatives of unknown functions, and the orders in which they are eliminated."""

from collections.abc import Iterator, Sequence

Orders = tuple[int, ...]
Derivative = tuple[int, Orders]
"""The number of an unknown function, and its order in each variable."""
Rank = tuple[int, int, int, list[int], int]


def raised(derivative: Derivative, variable: int, by: int = 1) -> Derivative:
    function, orders = derivative
    return function, (*orders[:variable], orders[variable] + by, *orders[variable + 1 :])


def lowered(derivative: Derivative, leader: Derivative | None = None) -> tuple[Derivative, int]:
    """A derivative one order below, though not below the leader, and the variable that leads back up."""
    variable = next(v for v, order in enumerate(derivative[1]) if order > (leader[1][v] if leader else 0))
    return raised(derivative, variable, -1), variable


def divides(lower: Derivative, higher: Derivative) -> bool:
    """Whether ``higher`` is a derivative of ``lower``."""
    return lower[0] == higher[0] and all(a <= b for a, b in zip(lower[1], higher[1]))


def orders_of_total(total: int, variables: int) -> Iterator[Orders]:
    if variables == 1:
        yield (total,)
    elif variables:
        for first in range(total + 1):
            for rest in orders_of_total(total - first, variables - 1):
                yield (first, *rest)
    elif total == 0:
        yield ()


class Ranking:
    """A Riquier ranking: by block, then by total order, then reverse lexicographic, then by function.

    ``blocks[i]`` is the block of function ``i``. The lower block, function and variable rank higher,
    unless ``variables`` lists them in another order. The order in a ``time`` counts before the total order.
    """

    def __init__(self, blocks: Sequence[int] = (), variables: Sequence[int] = (), time: int | None = None) -> None:
        self.blocks, self.variables, self.time = blocks, variables, time
        self._ranks: dict[Derivative, Rank] = {}

    def __call__(self, derivative: Derivative) -> Rank:
        if derivative not in self._ranks:
            self._ranks[derivative] = self._rank(derivative)
        return self._ranks[derivative]

    def _rank(self, derivative: Derivative) -> Rank:
        function, orders = derivative
        block = self.blocks[function] if self.blocks else 0
        steps = 0 if self.time is None else orders[self.time]
        if self.variables:
            orders = tuple(orders[variable] for variable in self.variables)
        return -block, steps, sum(orders), [-order for order in reversed(orders)], -function
