"""What three values, taken ever closer to a singular point, show of a limit."""

from collections.abc import Sequence

from ...algebra.numeric import Number, mp

DISTANCES = [mp.mpf(10) ** -digits for digits in (6, 12, 18)]


def diverges(values: Sequence[Number]) -> bool:
    """Whether they grow at least as a logarithm does, and are more than rounding errors."""
    first, second, third = map(abs, values)
    is_steady = first < second and third - second > (second - first) / 2
    return bool(is_steady and third > max(1.2 * second, DISTANCES[1]))


def vanishes(gaps: Sequence[Number], noise: Number) -> bool:
    """Whether the last is zero, or they fall as a power of the distance does, with no sign of levelling off."""
    sizes = list(map(abs, gaps))
    if sizes[-1] <= noise:
        return True
    return len(sizes) == 3 and bool(sizes[2] < sizes[1] / 2 and sizes[2] * sizes[0] < 4 * sizes[1] ** 2)
