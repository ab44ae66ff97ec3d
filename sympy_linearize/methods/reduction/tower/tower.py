"""Adjoining a symbol: it gets its meaning, its value at the base point and its value at the data together."""

from collections.abc import Sequence

import sympy as sp

from ....algebra.base_point import base_value
from ....algebra.element import Element
from ....algebra.expressions import Point
from ....algebra.field import Field
from ....algebra.numeric import mp
from ....jets.space import JetSpace
from ....solutions.values import sign_at
from .antiderivatives import Antiderivatives
from .branches import BranchPicker
from .data_values import DataValues
from .formulas import Formula, Formulas
from .symbols import Symbols


class Tower:
    """The extensions of one field during a reduction. ``start`` and ``anchored`` are as in :class:`DataValues`.

    If it is ``elliptic``, quadratures may be inverted by elliptic functions, and ``in_decimals`` by numerical roots.
    """

    def __init__(
        self,
        field: Field,
        start: Point | None = None,
        *,
        anchored: bool = False,
        elliptic: bool = False,
        in_decimals: bool = False,
    ) -> None:
        self.field, self.elliptic, self.in_decimals = field, elliptic, in_decimals
        self.symbols, self.formulas = Symbols(field), Formulas()
        self.data = DataValues(self.symbols, self.formulas, start or {}, anchored)
        self.branches = BranchPicker(self.symbols, anchored)
        self.integrals = Antiderivatives(self.formulas, anchored)

    def symbol(self, name: str, meaning: Element) -> Element:
        """A new symbol that stands for a function of the older ones."""
        return self.define(self.field.dummy(name), meaning)

    def define(self, symbol: Element, meaning: Element) -> Element:
        """The symbol, which from now on stands for this function."""
        # If the two agreed to all digits, the zero test would suspect a relation between them.
        symbol.kernel.value = base_value(meaning) * (1 + mp.mpf(10) ** -45)
        self.symbols.meanings[symbol] = meaning
        if (value := self.data.value(meaning)) is not None:
            self.data.start[symbol.symbol] = value
        return symbol

    def space(self, t: Element, jets: Sequence[Element]) -> JetSpace:
        """New coordinates, which stand for these functions of the old ones."""
        space = JetSpace([sp.Function("u")(sp.Dummy("t"))], self.field)
        self.define(space.independent[0], t)
        for order, meaning in enumerate(jets):
            self.define(space.coordinate((0, (order,))), meaning)
        return space

    def level(self, function: Element) -> Element:
        """The value of a first integral: the one that the data give, or else a new constant."""
        value = self.data.value(function)
        if value is None:
            return self.define(self.symbols.new_constant(), function)
        # Polynomials are not factored over a new root, so a symbol does better.
        surds = {power for power in value.atoms(sp.Pow) if power.exp.is_Rational and not power.exp.is_Integer}
        is_new = {power.base for power in surds} - {kernel.expr.as_base_exp()[0] for kernel in function.kernels}
        return self.data.mask(value) if is_new and sign_at(value, {}) else self.data.number(value)

    def formula(self, value: sp.Expr, parameter: Element, is_linear: bool = False) -> Element:
        """An element for a function of a parameter that the field is not to look into."""
        free = (constant for constant in self.symbols.constants if value.has(constant.symbol))
        formula = Formula(value.xreplace(self.data.masked), parameter.symbol, is_linear=is_linear)
        return self.formulas.add(formula, [parameter, *free])
