"""Reduction by a triangular set of differential polynomials."""

from __future__ import annotations

from ..algebra.element import Element
from ..algebra.roots import polynomial_remainder
from .differential_ring import DifferentialRing
from .janet_division import divisor
from .ranking import Derivative, lowered


class TriangularSet:
    """Equations by leader, no leader being a derivative of another. It does not change.

    Their initials and separants are taken to be nonzero. If one of them reduces to zero all the same,
    the reduction raises ``ZeroDivisionError``, and there is no solution.
    """

    def __init__(self, ring: DifferentialRing, equations: dict[Derivative, Element]) -> None:
        self.ring, self.equations = ring, equations
        self.algebraic = [d for d, equation in equations.items() if equation.degree(ring.element(d)) > 1]
        self.algebraic.sort(key=ring.ranking, reverse=True)
        self._values: dict[Derivative, Element] = {}

    def with_equation(self, leader: Derivative, equation: Element, dropped: list[Derivative]) -> TriangularSet:
        kept = {d: old for d, old in self.equations.items() if d not in dropped}
        result = TriangularSet(self.ring, {**kept, leader: equation})
        bound = self.ring.ranking(leader)
        result._values = {d: value for d, value in self._values.items() if self.ring.ranking(d) < bound}
        return result

    def value(self, derivative: Derivative) -> Element:
        """A derivative through the parametric ones and the leaders of higher degree."""
        if derivative not in self._values:
            leader, symbol = divisor(self.equations, derivative), self.ring.element(derivative)
            if leader is None or derivative in self.algebraic:
                self._values[derivative] = symbol
            elif leader == derivative:
                tail, initial = self.equations[leader].coefficients(symbol)
                self._values[derivative] = -self.substitute(tail) / self.substitute(initial)
            else:
                self._values[derivative] = self.prolong(leader, derivative)
        return self._values[derivative]

    def prolong(self, leader: Derivative, derivative: Derivative) -> Element:
        """The value of a proper derivative of a leader, by that leader's equation."""
        lower, variable = lowered(derivative, leader)
        symbol = self.ring.variables[variable]
        if lower not in self.algebraic:
            return self.substitute(self.value(lower).diff(symbol))
        rest, separant = self.equations[lower].diff(symbol).coefficients(self.ring.element(derivative))
        return -self.substitute(rest) / self.substitute(separant)

    def substitute(self, element: Element) -> Element:
        """The element with every derivative replaced that the equations give as a rational function."""
        present = self.ring.derivatives_in(element)
        principal = [d for d in present if d not in self.algebraic and divisor(self.equations, d) is not None]
        return element.subs({self.ring.element(d): self.value(d) for d in principal}) if principal else element

    def reduce(self, element: Element, keep: Derivative | None = None) -> Element:
        """The pseudo-remainder of the numerator. The equation with the leader ``keep`` is not used."""
        return self.remainder(self.substitute(element.numerator).numerator, keep).numerator.primitive()

    def remainder(self, polynomial: Element, keep: Derivative | None = None) -> Element:
        """The exact remainder by the equations of higher degree."""
        scale = polynomial.field.one
        for leader in self.algebraic:
            symbol = self.ring.element(leader)
            if leader != keep and polynomial.degree(symbol) >= self.equations[leader].degree(symbol):
                modulus = self.substitute(self.equations[leader]).numerator
                if modulus.degree(symbol) < self.equations[leader].degree(symbol):
                    raise ZeroDivisionError("an initial vanishes")
                rest = polynomial_remainder(polynomial, modulus, symbol)
                polynomial, scale = rest.numerator, scale * rest.denominator
        return polynomial / scale
