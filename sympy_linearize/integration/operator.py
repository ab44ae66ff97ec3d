"""Linear ordinary differential operators."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import zip_longest
from math import comb

import sympy as sp

from ..algebra.element import Element, Jet, Scalar, common_denominator
from ..algebra.expressions import substitute
from ..algebra.linear.matrices import dot
from ..algebra.readable import readable


class Operator:
    """The monic operator with these coefficients of the derivatives by ``t``, lowest first."""

    def __init__(self, coefficients: Sequence[Element], t: Element) -> None:
        scale = coefficients[-1].inverse()
        self.coefficients = [coefficient * scale for coefficient in coefficients]
        self.t, self.field = t, t.field
        self.order = len(coefficients) - 1

    def __call__(self, function: Element) -> Element:
        return dot(self.coefficients, derivatives(function, self.t, self.order + 1), self.field)

    @property
    def is_constant(self) -> bool:
        return not any(coefficient.depends_on(self.t) for coefficient in self.coefficients)

    @property
    def is_rational(self) -> bool:
        return all(coefficient.is_rational_in(self.t) for coefficient in self.coefficients)

    @cached_property
    def polynomial_coefficients(self) -> list[Element]:
        scale = common_denominator(self.coefficients, self.field)
        return [coefficient * scale for coefficient in self.coefficients]

    def gauged(self, rate: Element) -> Operator:
        """The operator for ``w``, where ``v = exp(integral(rate))*w``."""
        if not rate:
            return self
        ratios = [self.field.one]
        for _ in range(self.order):
            ratios.append(ratios[-1].diff(self.t) + rate * ratios[-1])
        return Operator(
            [
                dot(self.coefficients[low:], (comb(low + k, k) * r for k, r in enumerate(ratios)), self.field)
                for low in range(self.order + 1)
            ],
            self.t,
        )

    @property
    def trace_rate(self) -> Element:
        """The gauge that removes the second highest derivative."""
        return -self.coefficients[-2] / self.order

    def in_variable(self, slope: Element) -> list[Element]:
        """The monic coefficients, still functions of ``t``, in a variable that has this derivative."""
        total = self._expanded(lambda a, b: a.diff(self.t) + slope * b)
        return [value / total[-1] for value in total]

    def composed(self, old: Element, new: Element) -> Operator:
        """The operator in the variable ``new``, where ``t`` is the function ``old`` of it."""
        moved, slope = Operator([c.subs({self.t: old}) for c in self.coefficients], new), old.diff(new).inverse()
        return Operator(moved._expanded(lambda a, b: slope * (a.diff(new) + b)), new)

    def _expanded(self, step: Callable[[Element, Element], Element]) -> list[Element]:
        """``step`` gives a coefficient of the next derivative from that of the last one and its lower neighbour."""
        zero = self.field.zero
        power, total = [self.field.one], [zero] * (self.order + 1)
        for coefficient in self.coefficients:
            for place, value in enumerate(power):
                total[place] += coefficient * value
            power = list(map(step, [*power, zero], [zero, *power]))
        return total

    def _derivatives(self, count: int) -> list[list[Element]]:
        """The coefficients of the operator followed by none, one, ... of ``count`` differentiations."""
        zero, rows = self.field.zero, [self.coefficients]
        for _ in range(count):
            rows.append([a.diff(self.t) + b for a, b in zip([*rows[-1], zero], [zero, *rows[-1]])])
        return rows

    def after(self, right: Operator) -> Operator:
        """The product, in which ``right`` acts first."""
        columns = zip_longest(*right._derivatives(self.order), fillvalue=self.field.zero)
        return Operator([dot(self.coefficients, column, self.field) for column in columns], self.t)

    def quotient(self, right: Operator) -> Operator:
        """The left factor that goes with this right one."""
        rest, found = self.coefficients, []
        for row in reversed(right._derivatives(self.order - right.order)):
            found.append(rest[-1])
            rest = [a - rest[-1] * b for a, b in zip(rest[:-1], row)]
        return Operator(found[::-1], self.t)

    @cached_property
    def reduced(self) -> Operator:
        """The operator in the gauge ``trace_rate``. At order 2 its first coefficient is the potential."""
        return self.gauged(self.trace_rate)

    def adjoint(self) -> Operator:
        total = [self.field.zero] * (self.order + 1)
        for order, coefficient in enumerate(self.coefficients):
            for taken, value in enumerate(derivatives(coefficient, self.t, order + 1)):
                total[order - taken] += (-1) ** order * comb(order, taken) * value
        return Operator(total, self.t)

    def as_equation(self, func: sp.Expr, rhs: Scalar = 0) -> sp.Eq:
        """The equation ``operator(func) = rhs`` without denominators, in the variable of ``func``."""
        scale = self.polynomial_coefficients[-1] if not self.is_constant else self.field.one
        variable = func.args[0]

        def written(element: Element) -> sp.Expr:
            return substitute(readable(element * scale), {self.t.symbol: variable})

        terms = (written(c) * func.diff(variable, k) for k, c in enumerate(self.coefficients) if c)
        return sp.Eq(sp.Add(*terms), written(self.field(rhs)), evaluate=False)


def derivatives(function: Element, t: Element, count: int) -> Jet:
    """The function and its derivatives, ``count`` in all."""
    found = [function]
    while len(found) < count:
        found.append(found[-1].diff(t))
    return found


def symmetric_power(potential: Element, t: Element, power: int) -> Operator:
    """The operator for the products of ``power`` solutions of ``w'' + potential*w = 0``."""
    zero = t.field.zero
    before, current = [t.field.one], [zero, t.field.one]
    for step in range(1, power + 1):
        following = [a.diff(t) + b for a, b in zip([*current, zero], [zero, *current])]
        for place, value in enumerate(before):
            following[place] += step * (power - step + 1) * potential * value
        before, current = current, following
    return Operator(current, t)
