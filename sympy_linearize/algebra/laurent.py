"""Laurent series with exact coefficients, each of which is computed when it is first asked for.

A coefficient of a product, a quotient or an integral needs only earlier ones of the operands. So a series may be
defined through itself, as ``exp(g)`` is the integral of ``exp(g)*g'``.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from .element import AbstractField, Element


class Laurent:
    """``sum(rule(k)*h**k)``, whose coefficients are zero below the power ``start`` and from ``end`` on."""

    def __init__(self, field: AbstractField, start: int, rule: Callable[[int], Element], end: float = math.inf) -> None:
        self.field, self.start, self.end, self._rule = field, start, end, rule
        self.known: list[Element] = []
        """The coefficients that have been computed, from ``start`` on."""

    def __getitem__(self, power: int) -> Element:
        if not self.start <= power < self.end:
            return self.field.zero
        while len(self.known) <= power - self.start:
            self.known.append(self._rule(self.start + len(self.known)))
        return self.known[power - self.start]

    def powers_below(self, bound: int) -> range:
        """Those whose coefficients may differ from zero."""
        return range(self.start, int(min(bound, self.end)))


def monomial(coefficient: Element, power: int = 0) -> Laurent:
    return Laurent(coefficient.field, power, lambda _: coefficient, power + 1)


def shifted(series: Laurent, by: int) -> Laurent:
    """The series times ``h**by``."""
    return Laurent(series.field, series.start + by, lambda k: series[k - by], series.end + by)


def from_power(series: Laurent, start: int) -> Laurent:
    """The series without its terms below a power."""
    return Laurent(series.field, start, series.__getitem__, series.end)


def total(terms: Sequence[Laurent]) -> Laurent:
    field = terms[0].field

    def rule(k: int) -> Element:
        return sum((term[k] for term in terms if term.start <= k < term.end), field.zero)

    return Laurent(field, min(term.start for term in terms), rule, max(term.end for term in terms))


def product(first: Laurent, second: Laurent) -> Laurent:
    def rule(k: int) -> Element:
        powers = range(int(max(first.start, k - second.end + 1)), int(min(first.end, k - second.start + 1)))
        return sum((first[j] * second[k - j] for j in powers if first[j]), first.field.zero)

    return Laurent(first.field, first.start + second.start, rule, first.end + second.end - 1)


def quotient(above: Laurent, below: Laurent) -> Laurent:
    """The first coefficient of ``below`` must not be zero."""
    lowest = below.start

    def rule(k: int) -> Element:
        later = below.powers_below(lowest + k - found.start + 1)[1:]
        rest = sum((below[j] * found[k + lowest - j] for j in later if below[j]), above.field.zero)
        return (above[k + lowest] - rest) / below[lowest]

    end = above.end - lowest if below.end == lowest + 1 else math.inf
    found = Laurent(above.field, above.start - lowest, rule, end)
    return found


def derivative(series: Laurent) -> Laurent:
    """With the coefficients held constant."""
    return Laurent(series.field, series.start - bool(series.start), lambda k: series[k + 1] * (k + 1), series.end - 1)


def antiderivative(slope: Callable[[], Laurent], value: Element) -> Laurent:
    """The power series with this value. Its ``slope`` is not asked for before its second coefficient is."""
    return Laurent(value.field, 0, lambda k: slope()[k - 1] / k if k else value)
