"""The values that the data give to the symbols of a reduction, and to functions of them."""

import sympy as sp

from ....algebra.element import Element
from ....algebra.evaluation import Evaluation
from ....algebra.expressions import Point, at_point, definite, free_dummies
from ....algebra.readable import length, readable
from ....solutions.tidying.shortening import tidy
from ....solutions.values import is_finite, sign_at
from ....support.bounds import LONGEST_RADICAND
from .formulas import Formulas
from .symbols import Symbols


class DataValues:
    """``start`` holds the values of the coordinates at the data. It is empty for a general solution.

    If it is ``anchored``, the field's base point lies on the wanted solution, just past the data.
    """

    def __init__(self, symbols: Symbols, formulas: Formulas, start: Point, anchored: bool) -> None:
        self.field, self._symbols, self._formulas = symbols.field, symbols, formulas
        self.start, self.anchored = dict(start), anchored
        self.masked: dict[sp.Symbol, sp.Expr] = {}
        """Symbols for the values that are too long to compute with."""

    def value(self, element: Element) -> sp.Expr | None:
        """The value at the data, if they give a finite and real one. Integrals start there."""
        if not self.start:
            return None
        meanings = self._symbols.meanings
        new = [z for z in meanings if element.depends_on(z) and z not in self._symbols.constants]
        # A new coordinate may be infinite where the function is not, even where it is multiplied by zero.
        unknown = [z for z in new if z.symbol not in self.start]
        # Clearing a root from the denominator may have left 0/0.
        ways = [Element.as_expr, readable, lambda one: 1 / one.inverse().as_expr()]
        has_secant = any(kernel.kind == "sin" for kernel in element.denominator.kernels)  # Only tan(1) reads well.
        for write in () if unknown else ways[has_secant:]:
            value = at_point(self.based(write(element)), self.start)
            if is_finite(value) and not free_dummies(value):
                return value if sign_at(value, {}) is not None else None
        # It may also hide a zero that cancels.
        unknown = unknown or (new[-1:] if self.anchored else [])
        return self.value(element.subs({z: meanings[z] for z in unknown})) if unknown else None

    def vanishes(self, element: Element) -> bool:
        """Whether the element is zero at the data."""
        value = self.value(element)
        return value is not None and sign_at(value, {}) == 0

    def based(self, expr: sp.Expr) -> sp.Expr:
        """The expression with its formulas written out, and its integrals starting at the data if they can."""
        expr = self._formulas.written_out(expr)
        uppers = sp.Tuple(*(integral.limits[-1][-1] for integral in expr.atoms(sp.Integral)))
        is_known = self.start and free_dummies(uppers) <= self.start.keys()
        return definite(expr, self.start, improper=True) if is_known else expr

    def number(self, value: sp.Expr) -> Element:
        """A value as an element: itself if it is short, and else a symbol for it."""
        if sign_at(value, {}) == 0:
            return self.field.zero
        if length(value) > LONGEST_RADICAND and not value.has(sp.Float, sp.Integral):
            value = tidy(value)
        is_plain = all(isinstance(call, sp.exp | sp.log) for call in value.atoms(sp.Function))
        if not value.has(sp.Float) and (not value.has(sp.Function) or (is_plain and length(value) < LONGEST_RADICAND)):
            return self.field.read(value)
        return self.mask(value)

    def mask(self, value: sp.Expr) -> Element:
        """A new symbol that has this value."""
        mask = self.field.dummy(f"value{len(self.masked):03}")
        self.masked[mask.symbol] = self.start[mask.symbol] = value
        mask.kernel.value = Evaluation().real(value)
        return mask
