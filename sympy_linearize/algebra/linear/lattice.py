"""Rational linear relations between the arguments of kernels."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Generic

from ..element import Element, Key, common_denominator


class RationalSpan(Generic[Key]):
    """The span over Q of a list of independent sparse vectors."""

    def __init__(self, vectors: Iterable[Mapping[Key, Fraction]] = ()) -> None:
        self._rows: list[tuple[Key, dict[Key, Fraction], dict[int, Fraction]]] = []
        self._count = 0
        for vector in vectors:
            self.append(vector)

    def _reduce(self, vector: Mapping[Key, Fraction]) -> tuple[dict[Key, Fraction], dict[int, Fraction]]:
        """What is left of the vector, and the weights of what was taken from it."""
        rest, weights = {key: value for key, value in vector.items() if value}, dict[int, Fraction]()
        for pivot, row, row_weights in self._rows:
            if pivot in rest:
                ratio = Fraction(rest[pivot]) / row[pivot]
                rest = {k: v for k in {**rest, **row} if (v := rest.get(k, 0) - ratio * row.get(k, 0))}
                for place, weight in row_weights.items():
                    weights[place] = weights.get(place, 0) + ratio * weight
        return rest, weights

    def append(self, vector: Mapping[Key, Fraction]) -> None:
        rest, weights = self._reduce(vector)
        if rest:
            own = {self._count: Fraction(1), **{place: -weight for place, weight in weights.items()}}
            self._rows.append((next(iter(rest)), rest, own))
        self._count += 1

    def weights(self, target: Mapping[Key, Fraction]) -> list[Fraction] | None:
        """The weights with which the vectors add up to ``target``, if there are any."""
        rest, weights = self._reduce(target)
        return None if rest else [weights.get(place, Fraction(0)) for place in range(self._count)]


def rational_combination(target: Element, elements: Sequence[Element]) -> list[Fraction] | None:
    """The rational weights with which the elements add up to ``target``, if there are any."""
    field = target.field
    scale = common_denominator([target, *elements], field)
    scaled = [element * scale for element in (target, *elements)]
    vectors = [{powers: Fraction(n) for powers, n in field.ring.terms(e.parts()[0])} for e in scaled]
    return RationalSpan(vectors[1:]).weights(vectors[0])


def summands(element: Element) -> list[Element]:
    """The terms of an argument, if its denominator is simple enough for them to be canonical."""
    return element.terms() if element.denominator.size == 2 else [element]
