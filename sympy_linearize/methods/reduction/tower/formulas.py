"""Formulas that the field knows only as arbitrary functions of a parameter, such as those in elliptic functions.

It would multiply them out, and it lacks the relations that would shorten them again.
"""

from collections.abc import Callable, Iterable, Sequence
from types import MappingProxyType
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from ....algebra.element import Element
from ....algebra.expressions import Point, substitute


class Formula(NamedTuple):
    """It holds under a ``condition`` on the data. Beside it, the old constants are to be ``exchanged`` for its own."""

    value: sp.Expr
    parameter: sp.Symbol
    exchanged: Point = MappingProxyType({})
    condition: sp.Basic = sp.true
    primitive: Callable[[], sp.Expr | None] | None = None
    is_linear: bool = False
    """Whether its numerator and denominator are linear in the constants, which the fitter makes use of."""


class Formulas:
    def __init__(self) -> None:
        self._known: dict[UndefinedFunction, Formula] = {}
        self.forms: dict[Element, sp.Expr] = {}
        """How some elements are best written, which multiplying them out has lost."""

    def add(self, formula: Formula, arguments: Sequence[Element]) -> Element:
        """The arguments are its parameter and its constants."""
        head = sp.Function(f"formula {len(self._known)}")
        self._known[head] = formula
        return arguments[0].field.read(head(*(argument.symbol for argument in arguments)))

    def used_in(self, elements: Iterable[Element]) -> list[Formula]:
        exprs = sp.Tuple(*(kernel.expr for element in elements for kernel in element.kernels if self._known))
        return [formula for head, formula in self._known.items() if exprs.has(head)]

    def integrated(self, integrand: Element, variable: Element) -> Element | None:
        """For a constant multiple of a formula whose integral is known."""
        for kernel in integrand.kernels_in(variable):
            formula, weight = self._known.get(kernel.expr.func), integrand / kernel.element
            if formula and formula.primitive and kernel.argument == variable and not weight.depends_on(variable):
                value = formula.primitive()
                if value is not None:
                    return weight * self.add(formula._replace(value=value, primitive=None), kernel.arguments)
        return None

    def written_out(self, expr: sp.Expr) -> sp.Expr:
        if not self._known or not expr.has(*self._known):
            return expr
        if isinstance(expr, AppliedUndef) and (formula := self._known.get(expr.func)):
            return formula.value.xreplace({formula.parameter: self.written_out(expr.args[0])})
        if isinstance(expr, sp.Derivative):
            return self.written_out(expr.expr).diff(*expr.variable_count)
        if isinstance(expr, sp.Subs):
            return substitute(self.written_out(expr.expr), dict(zip(expr.variables, map(self.written_out, expr.point))))
        return expr.func(*map(self.written_out, expr.args))
