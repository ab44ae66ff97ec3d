"""Derivations of a field: vector fields, partial and total derivatives."""

from collections.abc import Mapping, Sequence

from ..support.budget import spend
from .element import AbstractField, Element, Kernel, Scalar, common_denominator


class Derivation:
    """The derivation with the given values on some symbols, and zero on the others."""

    def __init__(self, field: AbstractField, values: Mapping[Element, Scalar]) -> None:
        self.field = field
        self._images = {symbol.index: field(value) for symbol, value in values.items() if value}
        self.moved = set(self._images)

    def of_kernel(self, kernel: Kernel) -> Element:
        if kernel.index not in self._images:
            moves = kernel.derive is not None and not self.moved.isdisjoint(kernel.symbols)
            self._images[kernel.index] = kernel.derive(self) if kernel.derive and moves else self.field.zero
        return self._images[kernel.index]

    def __call__(self, element: Element) -> Element:
        field = self.field
        images = {k.index: image for k in element.kernels if (image := self.of_kernel(k))}
        if not images:
            return field.zero
        ring, (num, den) = field.ring, element.parts()
        scale = None
        if not all(image.parts()[1].is_one() for image in images.values()):
            scale = common_denominator(images.values(), field)
            images = {index: image * scale for index, image in images.items()}
        num_slope = den_slope = ring.zero
        for index, image in images.items():
            spend(5 + element.size * image.size / 30)
            factor = image.parts()[0]
            num_slope = num_slope + ring.derivative(num, index) * factor
            den_slope = den_slope + ring.derivative(den, index) * factor
        if den_slope.is_zero():
            result = field.fraction(num_slope, den)
        else:
            spend(40 + 2 * element.size + len(num_slope) * len(den) / 15)
            common = den.gcd(den_slope)
            simple = den / common
            top = num_slope * simple - num * (den_slope / common)
            if field.algebraic or top.is_zero():
                result = field.fraction(top, den * simple)
            else:
                # Only a factor that divides its own derivative can cancel.
                common = top.gcd(common)
                result = Element(field, top / common, den / common * simple)
        return result if scale is None else result / scale


def bracket(first: Sequence[Element], second: Sequence[Element], variables: Sequence[Element]) -> list[Element]:
    """The commutator of two vector fields, each given by its components along the variables."""
    along_first, along_second = (Derivation(variables[0].field, dict(zip(variables, one))) for one in (first, second))
    return [along_first(b) - along_second(a) for a, b in zip(first, second)]
