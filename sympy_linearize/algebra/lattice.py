"""Rational linear relations between the arguments of kernels."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from .element import Element, common_denominator


def combination(target: Mapping[Any, Fraction], vectors: Sequence[Mapping[Any, Fraction]]) -> list[Fraction] | None:
    """The weights with which independent sparse vectors add up to ``target``, if there are any."""
    rows: list[tuple[Hashable, dict[Any, Fraction], list[Fraction]]] = []
    for place, vector in enumerate([*vectors, target]):
        rest = {key: Fraction(value) for key, value in vector.items() if value}
        weights = [Fraction(other == place) for other in range(len(vectors))]
        for pivot, row, row_weights in rows:
            if pivot in rest:
                ratio = rest[pivot] / row[pivot]
                rest = {k: v for k in {**rest, **row} if (v := rest.get(k, 0) - ratio * row.get(k, 0))}
                weights = [mine - ratio * theirs for mine, theirs in zip(weights, row_weights)]
        if rest:
            rows.append((next(iter(rest)), rest, weights))
    return None if rest else [-weight for weight in weights]


def rational_combination(target: Element, elements: Sequence[Element]) -> list[Fraction] | None:
    """The rational weights with which the elements add up to ``target``, if there are any."""
    field = target.field
    scale = common_denominator([target, *elements], field)
    scaled = [element * scale for element in (target, *elements)]
    vectors = [{powers: Fraction(n) for powers, n in field.ring.terms(e.parts()[0])} for e in scaled]
    return combination(vectors[0], vectors[1:])


def summands(element: Element) -> list[Element]:
    """The terms of an argument, if its denominator is simple enough for them to be canonical."""
    return element.terms() if element.denominator.size == 2 else [element]
