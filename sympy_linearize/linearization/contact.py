"""Solutions under a contact map: curves with the parameter ``t``."""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy as sp

from ..algebra.expressions import Point, substitute
from ..algebra.inverses import invert_map
from ..algebra.readable import readable
from ..bounds import CURVE_WORK
from ..budget import attempt, stage
from ..solutions.curves import shortened
from ..solutions.implicitization import curve_solutions
from ..solutions.solution import Solution
from ..solutions.values import at_point
from .image import LinearMap
from .pullback import SolvedImage


def contact_solutions(
    found: LinearMap,
    function: sp.Expr,
    constants: tuple[sp.Symbol, ...] = (),
    simplify: bool = True,
    anchor: Point | None = None,
) -> list[Solution] | None:
    """The curves for which ``u`` is this function of the image's variable; ``None`` if the map has no inverse."""
    ode, tau, functions = found.ode, found.operator.t.symbol, [found.t, *found.ladder[:2]]
    u, slope = (ode.field.dummy(name, like=rung) for name, rung in zip("uv", found.ladder))
    invert = partial(invert_map, functions, [ode.x, *ode.jets[:2]], [found.operator.t, u, slope])
    name = "inverting the contact map"
    inverses = attempt(name, 3 * CURVE_WORK, invert) or attempt(name, CURVE_WORK, partial(invert, cubic=True))
    if not inverses:
        return None
    jet = {u.symbol: function, slope.symbol: shortened(function.diff(tau), constants)}
    solutions = []
    with stage("eliminating the parameter"):
        for inverse in inverses:
            across, up = (shortened(substitute(readable(inverse[z]), jet), constants) for z in ode.base)
            solutions += curve_solutions(Solution(ode.space, (across, up), constants, tau), simplify, anchor)
    return list(dict.fromkeys(solutions))


def contact_rows(found: LinearMap, image: SolvedImage, points: Sequence[Point]) -> Iterator[list[sp.Expr]]:
    """The data pushed through the map, as linear conditions on ``1`` and the constants of the image."""
    for point in points:
        start = {image.tau: at_point(image.t, point)}
        for order, rung in enumerate(found.ladder[: len(point) - 1]):
            slopes = [at_point(f.diff(image.tau, order), start) for f in (image.particular, *image.basis)]
            yield [slopes[0] - at_point(readable(rung) if order else image.u, point), *slopes[1:]]
