"""Numerical Taylor series of elements along the flow of a derivation, from the base point."""

from ..budget import spend
from .base_point import base_value, kernel_value
from .derivation import Derivation
from .element import Element, Kernel
from .numeric import Number, mp

Series = list[Number]


def product(first: Series, second: Series) -> Series:
    return [mp.fdot(first, second[k::-1]) for k in range(min(len(first), len(second)))]


def quotient(above: Series, below: Series) -> Series:
    found: Series = []
    for k in range(min(len(above), len(below))):
        found.append((above[k] - mp.fdot(found, below[k:0:-1])) / below[0])
    return found


def derivative(series: Series) -> Series:
    return [k * coefficient for k, coefficient in enumerate(series)][1:]


class Taylor:
    """Each kernel's series follows from its derivative's, so no exact derivative has a chance to swell."""

    def __init__(self, derivation: Derivation) -> None:
        self._derivation = derivation
        self._powers: dict[tuple[Kernel, int, int], Series] = {}

    def series(self, element: Element, length: int) -> Series:
        above, below = (self._polynomial(part, length) for part in (element.numerator, element.denominator))
        return quotient(above, below)

    def variation(self, element: Element, symbol: Element, length: int) -> Series:
        """The series of a partial derivative, by the quotient rule."""
        above, below = (self.series(part.diff(symbol), length) for part in (element.numerator, element.denominator))
        rest = [a - b for a, b in zip(above, product(self.series(element, length), below))]
        return quotient(rest, self._polynomial(element.denominator, length))

    def _polynomial(self, polynomial: Element, length: int) -> Series:
        moving = [kernel for kernel in polynomial.kernels if self._derivation.of_kernel(kernel)]
        total = [mp.zero] * length
        for powers, coefficient in polynomial.split(moving).items():
            term = [base_value(coefficient)] + [mp.zero] * (length - 1)
            for kernel, power in zip(moving, powers):
                if power:
                    spend(10 * length**2)
                    term = product(term, self._power(kernel, power, length))
            total = [a + b for a, b in zip(total, term)]
        return total

    def _power(self, kernel: Kernel, power: int, length: int) -> Series:
        key = kernel, power, length
        if key not in self._powers:
            if power > 1:
                self._powers[key] = product(*(self._power(kernel, k, length) for k in (power // 2, power - power // 2)))
            else:
                slope = self.series(self._derivation.of_kernel(kernel), length - 1) if length > 1 else []
                self._powers[key] = [kernel_value(kernel), *(c / k for k, c in enumerate(slope, 1))]
        return self._powers[key]
