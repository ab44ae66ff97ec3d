"""The singular points of ``w'' + potential*w = 0``, and the changes of variable that move or merge them."""

from collections.abc import Iterator
from math import gcd, prod
from typing import NamedTuple

from ....algebra.element import Element
from ....algebra.roots import low_degree_roots

Point = Element | None
"""``None`` is infinity."""


class Pole(NamedTuple):
    """The zeros of an irreducible ``factor``, or without one infinity. They are regular if the order is at most 2."""

    factor: Element | None
    degree: int
    order: int

    @property
    def weight(self) -> int:
        """How many regular points merge in each of them."""
        return (self.order + 1) // 2

    def points(self, t: Element) -> list[Point]:
        """All of them, or none if they cannot be written."""
        return [None] if self.factor is None else [*(low_degree_roots(self.factor.coefficients(t)) or [])]


def poles_of(potential: Element, t: Element) -> list[Pole]:
    """Infinity comes first."""
    below = potential.denominator
    far = 4 + potential.degree(t) - below.degree(t) if potential else 0
    factors = sorted(below.factor()[1], key=lambda pair: (pair[0].degree(t), pair[0].complexity))
    finite = [Pole(factor, factor.degree(t), power) for factor, power in factors if factor.depends_on(t)]
    return [Pole(None, 1, far)] * (far > 0) + finite


def weights(poles: list[Pole]) -> tuple[int, ...]:
    """They add up to 3 for the hypergeometric equations, and to 4 for Heun's."""
    return tuple(sorted(pole.weight for pole in poles for _ in range(pole.degree)))


def moebius(zero: Point, pole: Point, t: Element) -> tuple[Element, Element]:
    """A Möbius function with this zero and this pole, and its inverse."""
    if zero is None:
        assert pole is not None
        return 1 / (t - pole), pole + 1 / t
    return (t - zero, t + zero) if pole is None else ((t - zero) / (t - pole), (pole * t - zero) / (t - 1))


def moved(potential: Element, inverse: Element, t: Element) -> Element:
    """The potential in the variable of which ``t`` is the Möbius function ``inverse``."""
    return potential if inverse == t else potential.subs({t: inverse}) * inverse.diff(t) ** 2


def centre(polynomial: Element, t: Element) -> Element:
    """The mean of its zeros."""
    *_, second, first = polynomial.coefficients(t)
    return -second / (first * polynomial.degree(t))


def squared_gap(potential: Element, point: Point, t: Element) -> Element:
    """The square of the difference of the exponents at a regular point."""
    if point is None:
        above, below = potential.numerator.coefficients(t), potential.denominator.coefficients(t)
        return 1 - 4 * above[-1] / below[-1] if len(below) == len(above) + 2 else t.field.one
    bend = potential.denominator.diff(t)
    if bend.subs({t: point}):
        return t.field.one
    return 1 - 8 * potential.numerator.subs({t: point}) / bend.diff(t).subs({t: point})


def _step(polynomial: Element, t: Element) -> int:
    """The largest ``k`` for which it is a power of ``t`` times a polynomial in ``t**k``."""
    powers = [power for power, coefficient in enumerate(polynomial.coefficients(t)) if coefficient]
    return gcd(*(power - powers[0] for power in powers))


def quotients(potential: Element, poles: list[Pole], t: Element) -> Iterator[tuple[Element, Element]]:
    """The powers ``s`` of Möbius functions in which the equation is rational too, each after its potential in ``s``.

    Only those are sought whose pole is a singular point. Their zero is then the centre of the other ones.
    """
    finite = prod((pole.factor for pole in poles if pole.factor is not None), start=t.field.one)
    for far in (point for pole in sorted(poles, key=lambda pole: -pole.weight) for point in pole.points(t)):
        m, inverse = (t, t) if far is None else moebius(None, far, t)
        others = finite.subs({t: inverse}).numerator * (t if far is not None and poles[0].factor is None else 1)
        if others.degree(t) < 1 and (others := moved(potential, inverse, t).numerator).degree(t) < 1:
            continue
        shift = centre(others, t)
        if _step(others.subs({t: t + shift}), t) == 1:
            continue
        # With theta = m*d/dm, and in the right gauge, the equation is theta**2*w + shape*w = 0.
        shape = moved(potential, inverse.subs({t: t + shift}), t) * t**2 - t.field.one / 4
        parts = [part.coefficients(t) for part in (shape.numerator, shape.denominator)]
        step = gcd(*(power for part in parts for power, coefficient in enumerate(part) if coefficient))
        if step > 1:
            above, below = (sum((c * t**k for k, c in enumerate(part[::step])), t.field.zero) for part in parts)
            yield (above / (below * step**2) + t.field.one / 4) / t**2, (m - shift) ** step
