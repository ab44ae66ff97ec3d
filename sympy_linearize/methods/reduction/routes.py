"""Trying one way to a solution after another."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from ...support.budget import logger
from ...support.errors import UndecidedError
from .curves import Curve
from .tower.tower import Tower

Found = TypeVar("Found")
Branch = TypeVar("Branch")
Route = Callable[[], list[Curve] | None]
"""A way to all branches of a solution, which gives ``None`` if it does not get there."""


def first_success(routes: Iterable[Callable[[], Found | None]]) -> Found | None:
    """A route that meets a singular point or an undecided zero says nothing about the others."""
    for route in routes:
        try:
            if found := route():
                return found
        except (UndecidedError, ZeroDivisionError) as error:
            logger.debug("a route is blocked: %s", error)
    return None


def on_each_branch(
    branches: Sequence[Branch], solve: Callable[[Branch], list[Curve] | None], tower: Tower
) -> list[Curve] | None:
    """Of two branches of a square root, one will do if its curves run on into the other."""
    earlier = set(tower.branches.two_sided)
    first = solve(branches[0]) if branches else None
    if first is None or (
        len(branches) == 2 and {curve.parameter for curve in first} <= tower.branches.two_sided - earlier
    ):
        return first
    return all_branches([lambda: first, *(partial(solve, branch) for branch in branches[1:])])


def all_branches(routes: Iterable[Route]) -> list[Curve] | None:
    """The curves of every branch, or ``None`` if one of them is not solved."""
    curves: list[Curve] = []
    for route in routes:
        if (found := route()) is None:
            return None
        curves += found
    return curves or None
