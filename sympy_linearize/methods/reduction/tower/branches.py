"""The branches of an algebraic or transcendental relation that a reduction goes on with."""

from ....algebra.base_point import base_value
from ....algebra.element import Element
from ..isolation import solved
from .symbols import Symbols


class BranchPicker:
    """It takes all branches, or if the base point is ``anchored`` on the wanted solution, the one through that."""

    def __init__(self, symbols: Symbols, anchored: bool) -> None:
        self._symbols, self._anchored = symbols, anchored
        self.two_sided: set[Element] = set()
        """The parameters along which a square root takes both of its signs, so that one branch is both."""

    def roots(self, relation: Element, symbol: Element, *others: Element) -> list[Element]:
        """The wanted values of a symbol at which a relation is zero, with the one at the base point first.

        A candidate that has lost the constants, or one of the ``others``, comes from a denominator that was cleared.
        """
        constants = self._symbols.constants_in(relation)
        values = [v for v in solved(relation, symbol) if not constants or v.depends_on(*constants)]
        values = [v for v in values if all(v.depends_on(z) for z in others if relation.depends_on(z))]
        gaps = {value: abs(base_value(value) - base_value(symbol)) for value in values}
        ordered = sorted(gaps, key=gaps.__getitem__)
        if self._anchored:
            return [value for value in ordered[:1] if gaps[value] < abs(base_value(symbol)) / 100]
        return ordered
