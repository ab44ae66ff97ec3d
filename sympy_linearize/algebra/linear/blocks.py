"""The part of a coupled system that can be solved first."""

from collections.abc import Callable, Collection
from typing import TypeVar

Node = TypeVar("Node")


def smallest_block(nodes: Collection[Node], depends_on: Callable[[Node, Node], bool]) -> list[Node]:
    """The fewest nodes that depend on no others: one node, and then all that it reaches."""

    def reached(start: Node) -> list[Node]:
        found = [start]
        for known in found:
            found += [other for other in nodes if other not in found and depends_on(known, other)]
        return found

    return min(map(reached, nodes), key=len)
