"""The quadratures of a reduction, each taken once."""

import sympy as sp

from ....algebra.element import Element
from ....algebra.numeric import mp
from ....integration.quadrature import primitive
from ....integration.risch_norman import Primitive
from .formulas import Formulas

# Heuristic, in units of work. One ansatz in a reduction, where most integrals that take longer have no formula.
REDUCED_QUADRATURE_WORK = 1e5


class Antiderivatives:
    """If the base point is ``anchored`` beside the data, the integrals that stay unevaluated start there."""

    def __init__(self, formulas: Formulas, anchored: bool) -> None:
        self._formulas, self._anchored = formulas, anchored
        self._known: dict[tuple[Element, Element], Primitive] = {}

    def primitive(self, integrand: Element, variable: Element) -> Primitive:
        """An antiderivative, with its logarithms apart. The two signs of a root share one computation."""
        if (known := self._formulas.integrated(integrand, variable)) is not None:
            return Primitive(known)
        if (-integrand, variable) in self._known:
            return self._known[-integrand, variable] * -variable.field.one
        found = self._known[integrand, variable] = primitive(integrand, variable, REDUCED_QUADRATURE_WORK)
        self._settle(found.rest)
        return found

    def integral(self, integrand: Element, variable: Element) -> Element:
        """An antiderivative, as one element."""
        return self.primitive(integrand, variable).value()

    def unevaluated(self, integrand: sp.Expr, variable: Element) -> Element:
        """The ``Integral`` of an integrand as it is written."""
        number, rest = integrand.as_coeff_Mul()
        return self._settle(variable.field.read(number * sp.Integral(rest, variable.symbol)))

    def _settle(self, element: Element) -> Element:
        # An integral that starts at the data is small at the base point, and must not decide a sign there.
        for kernel in element.kernels if self._anchored else ():
            if kernel.kind == "integral" and kernel.value is None:
                kernel.value = mp.mpf(10) ** -30
        return element
