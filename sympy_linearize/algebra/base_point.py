"""Values at one generic point, to choose branches and to guard the zero test.

Symbols are small and positive there, unless they are declared negative or were given a value.
"""

from collections.abc import Mapping
from functools import cache
from typing import Generic

from ..support.bounds import DIGITS
from ..support.budget import spend
from .element import AbstractField, Element, Kernel, Key
from .numeric import Number, generic_number, mp
from .polynomials.interface import Polynomial
from .size import check_digits


def kernel_value(kernel: Kernel) -> Number:
    if kernel.value is None and kernel.evaluate:
        kernel.value = kernel.evaluate()
    if kernel.value is None:
        sign = -1 if kernel.kind == "symbol" and kernel.expr.is_negative else 1
        kernel.value = sign * generic_number(str(kernel.expr))
    return kernel.value


def _term_values(polynomial: Polynomial, field: AbstractField) -> list[Number]:
    power_of = cache(lambda kernel, power: kernel_value(kernel) ** power)
    values = []
    for powers, number in field.ring.terms(polynomial):
        spend(15)
        values.append(number * mp.fprod(power_of(k, power) for k, power in zip(field.kernels, powers) if power))
    return values


def base_value(element: Element) -> Number:
    num, den = (mp.fsum(_term_values(part, element.field)) for part in element.parts())
    return num / den


def argument_value(element: Element) -> Number:
    """For ``exp``, ``sin`` and ``cos``, which reduce it with as many digits as it has and cannot be interrupted."""
    value = base_value(element)
    check_digits(mp.mag(value) * 0.301)
    return value


def is_negative(element: Element) -> bool:
    return bool(mp.re(base_value(element)) < 0)


def positive(element: Element) -> Element:
    return -element if is_negative(element) else element


def terms_cancel(element: Element) -> bool:
    terms = _term_values(element.parts()[0], element.field)
    return bool(abs(mp.fsum(terms)) < max(map(abs, terms)) * mp.mpf(10) ** (20 - DIGITS))


class NumericSpan(Generic[Key]):
    """Vectors that are independent at the base point, and so are independent."""

    def __init__(self, noise: Number | None = None) -> None:
        self._noise = noise or mp.mpf(10) ** (-DIGITS // 2)
        self._rows: list[tuple[Key, dict[Key, Number]]] = []

    def add(self, vector: Mapping[Key, Element]) -> bool:
        return self.add_numbers({key: base_value(value) for key, value in vector.items()})

    def add_numbers(self, rest: dict[Key, Number]) -> bool:
        noise = max(map(abs, rest.values()), default=0) * self._noise
        for pivot, row in self._rows:
            ratio = rest.get(pivot, 0) / row[pivot]
            rest = {key: rest.get(key, 0) - ratio * row.get(key, 0) for key in {**rest, **row}}
        if all(abs(value) <= noise for value in rest.values()):
            return False
        self._rows.append((max(rest, key=lambda key: abs(rest[key])), rest))
        return True
