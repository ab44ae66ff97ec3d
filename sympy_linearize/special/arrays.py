"""Many values at once, on NumPy's arrays: of a solution of a linear equation, and of an integral.

mpmath takes milliseconds for one value of a special function. So it gives the value and the first derivatives at a few
centres only. The function's equation gives the rest of the Taylor series there, which serves all the points around.
"""

from collections.abc import Callable, Sequence
from math import factorial, perm
from typing import Any

import numpy
from numpy.polynomial import Polynomial, legendre, polynomial

Array = Any
"""One of NumPy's, real or complex."""

TERMS = 40
"""Of each Taylor series. They reach about half of the way to a singular point, or over one wave."""
# Bear on correctness: the part of a sum that its last terms may be, and the factor by which its terms may cancel.
_TAIL, _CANCELLATION = 1e-15, 1e3
# Bear on correctness: the relative gap between two rules of Gauss on a stretch, and how often that may be halved.
_QUADRATURE_ERROR, _HALVINGS = 1e-12, 120
_RULES = [legendre.leggauss(nodes) for nodes in (5, 10)]


def solution_series(equation: Sequence[Polynomial | complex], jet: Sequence[complex]) -> Array:
    """The Taylor coefficients of the solution that has this value and these derivatives at the centre.

    ``equation`` has the coefficients of ``w``, ``w'``, ..., as polynomials in the distance from the centre.
    """
    rows = [list(map(complex, (Polynomial([0]) + coefficient).coef)) for coefficient in equation]
    order, series = len(jet), [complex(value) / factorial(k) for k, value in enumerate(jet)]
    for power in range(TERMS - order if rows[order][0] else 0):
        known = sum(
            weight * perm(power - shift + k, k) * series[power - shift + k]
            for k, row in enumerate(rows)
            for shift, weight in enumerate(row[: power + 1])
            if (k, shift) != (order, 0)
        )
        series.append(-known / (rows[order][0] * perm(power + order, order)))
    return numpy.array(series)


def by_series(series_at: Callable[[complex], Array], value_at: Callable[[complex], complex], points: Array) -> Array:
    """A function at some points on one axis, from its series at some of them. ``value_at`` takes those left over."""
    places, origins = numpy.unique(points, return_inverse=True)
    values, gaps = numpy.empty(len(places), complex), [(0, len(places))]
    while gaps:
        first, end = gaps.pop()
        if end - first < 4:
            values[first:end] = [value_at(place) for place in places[first:end].tolist()]
            continue
        middle = (first + end) // 2
        centre = places[middle].item()
        values[first:end], is_accurate = _sums(series_at(centre), places[first:end] - centre)
        if not is_accurate[middle - first]:
            values[middle] = value_at(centre)
        missed = first + numpy.flatnonzero(~is_accurate)
        gaps.append((first, missed[missed < middle].max(initial=first - 1) + 1))
        gaps.append((missed[missed > middle].min(initial=end), end))
    return values[origins].reshape(points.shape)


def _sums(series: Array, distances: Array) -> tuple[Array, Array]:
    """The values of a series, and for each whether it has all but the last three digits of a float."""
    with numpy.errstate(all="ignore"):
        values, size = polynomial.polyval(distances, series), polynomial.polyval(abs(distances), abs(series))
        # A sum may cancel at a zero, but then that of the derivative does not.
        swing = abs(values) + abs(distances * polynomial.polyval(distances, polynomial.polyder(series)))
        tail = polynomial.polyval(abs(distances), abs(series[-10:])) * abs(distances) ** max(len(series) - 10, 0)
        return values, numpy.isfinite(size) & (tail < _TAIL * size) & (size < _CANCELLATION * swing)


def definite_integral(integrand: Callable[[Array], Array], lower: Array, upper: Array) -> Array:
    """The integrals between these bounds, which may be arrays. One that does not converge is ``nan``."""
    lower, upper = numpy.broadcast_arrays(numpy.asarray(lower, float), numpy.asarray(upper, float))
    places, origins = numpy.unique(numpy.append(lower, upper), return_inverse=True)
    with numpy.errstate(all="ignore"):
        parts = _between(integrand, places[:-1], places[1:])
    # The sums run outwards from a lower bound, so that a pole spoils only what lies beyond it.
    origin = origins[0] if len(origins) else 0
    sums = numpy.concatenate([-numpy.cumsum(parts[:origin][::-1])[::-1], [0], numpy.cumsum(parts[origin:])])
    return (sums[origins[lower.size :]] - sums[origins[: lower.size]]).reshape(upper.shape)[()]


def _between(integrand: Callable[[Array], Array], starts: Array, ends: Array) -> Array:
    """The integral over each stretch, which is halved until two rules agree on its parts."""
    totals, owners = numpy.zeros(len(starts), complex), numpy.arange(len(starts))
    sizes, most = numpy.zeros(len(starts)), 8 * len(starts) + 20_000
    for _ in range(_HALVINGS):
        if not 0 < len(owners) < most:
            break
        middles, radii = (starts + ends) / 2, (ends - starts) / 2
        (rough, _), (fine, size) = (_by_gauss(integrand, middles, radii, *rule) for rule in _RULES)
        is_open = abs(fine - rough) > _QUADRATURE_ERROR * (size + sizes[owners])
        numpy.add.at(totals, owners[~is_open], fine[~is_open])
        numpy.add.at(sizes, owners[~is_open], size[~is_open])
        starts, ends = numpy.append(starts[is_open], middles[is_open]), numpy.append(middles[is_open], ends[is_open])
        owners = numpy.tile(owners[is_open], 2)
    totals[owners] = numpy.nan
    return totals if totals.imag.any() else totals.real


def _by_gauss(integrand: Callable[[Array], Array], middles: Array, radii: Array, nodes: Array, weights: Array) -> Array:
    """The integrals of the function and of its absolute value."""
    places = middles[:, None] + radii[:, None] * nodes
    heights = numpy.broadcast_to(integrand(places), places.shape)
    return heights @ weights * radii, abs(heights) @ weights * radii
