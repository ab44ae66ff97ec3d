"""The coordinates on the lines ``x = constant`` in which an equation is rational."""

from collections.abc import Iterator
from itertools import combinations
from math import prod
from typing import NamedTuple

from ..algebra.element import Element
from ..algebra.linear.ansatz import as_function_of
from ..integration.substitutions import by_half_angle
from .invariants import Invariants, Word

# Heuristic. Poles of the connection on a fibre: no target has more than Painlevé VI.
MOST_POLES = 4


class Coordinate(NamedTuple):
    """A function of ``y``, a symbol for it, and the coefficient ``F2`` of the squared slope in that symbol."""

    function: Element
    symbol: Element
    f2: Element


def coordinates_on_fibres(source: Invariants, f2: Element) -> Iterator[Coordinate]:
    """The finest one first, and then those that it covers."""
    ode = source.ode
    y, liouville = ode.y, source[Word("liouville")]
    finest: Coordinate | None = Coordinate(y, y, f2)
    if not ode.rhs.is_rational_in(y):
        # The unknown may show only through one exponential or angle.
        top, z = ode.rhs.kernels_in(y)[-1], ode.field.dummy("w")
        w, values = top.element, {top.element: z}
        if top.kind in ("sin", "cos"):
            sine, cosine = ode.field.sin_cos(top.arguments[-1])
            w, values = sine / (1 + cosine), by_half_angle(sine, cosine, z)
        finest, liouville = _moved(f2, y, w, z), (liouville / w.diff(y)).subs(values)
    if finest is None:
        return
    yield finest
    if finest.symbol == y or not liouville.depends_on(y):
        # Constants that the connection does not show are taken to be no part of a coordinate.
        constants = [k.element for k in ode.rhs.kernels if k.kind == "symbol" and k not in f2.kernels]
        numbers = {c: 101 + 14 * n * n for n, c in enumerate(constants) if c not in (ode.x, *ode.jets)}
        for coarser in _covered(finest.symbol, finest.f2, liouville.subs(numbers)):
            yield coarser._replace(function=coarser.function.subs({finest.symbol: finest.function}))


def _moved(f2: Element, y: Element, w: Element, z: Element) -> Coordinate | None:
    found = as_function_of((f2 - w.diff(y, y) / w.diff(y)) / w.diff(y), w, z, [y], MOST_POLES)
    return None if found is None else Coordinate(w, z, found)


def _covered(y: Element, f2: Element, liouville: Element) -> Iterator[Coordinate]:
    """Functions ``w`` of which the invariants are rational functions.

    By Lüroth's theorem the invariants generate the field of one such function, and each field between
    it and that of ``y`` belongs to a factor of ``w(y) - w(z)``.
    """
    chain, z, common = [liouville], y.field.dummy("w"), y.field.zero
    for weight in range(1, 4):
        chain.append(chain[-1].diff(y) - weight * f2 * chain[-1])
    if chain[1]:
        for invariant in (chain[0] * chain[2] / chain[1] ** 2, chain[0] ** 2 * chain[3] / chain[1] ** 3):
            common = common.gcd(invariant - invariant.subs({y: z}))
    others = [f for f in (common.factors() if common else []) if f.depends_on(z) and f.subs({z: y})]
    for size in range(len(others), 0, -1):
        for subset in combinations(others, size):
            coefficients = prod(subset, start=y - z).coefficients(z)
            w = next(ratio for c in coefficients if (ratio := c / coefficients[-1]).depends_on(y))
            if (found := _moved(f2, y, w, z)) is not None:
                yield found
