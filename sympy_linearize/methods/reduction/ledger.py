"""The symbols that a reduction brings in: what each stands for, and its value at the data."""

from collections.abc import Callable, Sequence

import sympy as sp

from ...algebra.base_point import base_value
from ...algebra.element import Element
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import Point, at_point, definite, free_dummies
from ...algebra.field import Field
from ...algebra.numeric import mp
from ...algebra.readable import length, readable
from ...integration.quadrature import primitive
from ...integration.risch_norman import Primitive
from ...jets.ode import ODE
from ...jets.space import JetSpace
from ...solutions.values import is_finite, sign_at
from ...solutions.writing import tidy
from ...support.bounds import LONGEST_RADICAND, REDUCED_QUADRATURE_WORK
from .formulas import Formula, Formulas
from .isolation import solved


class Ledger:
    """``start`` holds the values that the data give to the coordinates.

    If it is ``anchored``, the field's base point lies on the wanted solution, just past the data, and picks its branch.
    If it is ``elliptic``, quadratures may be inverted by elliptic functions, and ``in_decimals`` by numerical roots.
    """

    def __init__(
        self,
        field: Field,
        start: Point | None = None,
        anchored: bool = False,
        elliptic: bool = False,
        in_decimals: bool = False,
    ) -> None:
        self.field, self.start, self.anchored = field, dict(start or {}), anchored
        self.elliptic, self.in_decimals, self.formulas = elliptic, in_decimals, Formulas()
        self.meanings: dict[Element, Element] = {}
        """Each new symbol, in older ones. That of a constant is a first integral."""
        self.constants: list[Element] = []
        """The constants of integration that the data leave free."""
        self.masked: dict[sp.Symbol, sp.Expr] = {}
        """The values of those that the data fix, where they are too long to compute with."""
        self.two_sided: set[Element] = set()
        """The parameters along which a square root takes both of its signs."""
        self.inverses: dict[Element, Callable[[], Element]] = {}
        """The meanings of angles and of some constants, which are seldom asked for."""
        self.forms: dict[Element, sp.Expr] = {}
        """How some results are best written, which multiplying them out has lost."""
        self._primitives: dict[tuple[Element, Element], Primitive] = {}

    def symbol(self, name: str, meaning: Element) -> Element:
        return self.define(self.field.dummy(name), meaning)

    def define(self, symbol: Element, meaning: Element) -> Element:
        # If the two agreed to all digits, the zero test would suspect a relation between them.
        symbol.kernel.value, self.meanings[symbol] = base_value(meaning) * (1 + mp.mpf(10) ** -45), meaning
        if (value := self.value(meaning)) is not None:
            self.start[symbol.symbol] = value
        return symbol

    def space(self, t: Element, jets: Sequence[Element]) -> JetSpace:
        """New coordinates, which stand for these functions of the old ones."""
        space = JetSpace([sp.Function("u")(sp.Dummy("t"))], self.field)
        self.define(space.independent[0], t)
        for order, meaning in enumerate(jets):
            self.define(space.coordinate((0, (order,))), meaning)
        return space

    def value(self, element: Element) -> sp.Expr | None:
        """The value at the data, if they give a finite and real one. Integrals start there."""
        if not self.start:
            return None
        new = [z for z in self.meanings if element.depends_on(z) and z not in self.constants]
        # A new coordinate may be infinite where the function is not, even where it is multiplied by zero.
        unknown = [z for z in new if z.symbol not in self.start]
        # Clearing a root from the denominator may have left 0/0.
        for write in () if unknown else (Element.as_expr, readable, lambda one: 1 / one.inverse().as_expr()):
            value = at_point(self.based(write(element)), self.start)
            if is_finite(value) and not free_dummies(value):
                return value if sign_at(value, {}) is not None else None
        # It may also hide a zero that cancels.
        unknown = unknown or (new[-1:] if self.anchored else [])
        return self.value(element.subs({z: self.meanings[z] for z in unknown})) if unknown else None

    def based(self, expr: sp.Expr) -> sp.Expr:
        """With its formulas written out, and its integrals starting at the data if those give their lower bounds."""
        expr = self.formulas.written_out(expr)
        uppers = sp.Tuple(*(integral.limits[-1][-1] for integral in expr.atoms(sp.Integral)))
        is_known = self.start and free_dummies(uppers) <= self.start.keys()
        return definite(expr, self.start, improper=True) if is_known else expr

    def vanishes(self, element: Element) -> bool:
        """Whether it is zero at the data."""
        value = self.value(element)
        return value is not None and sign_at(value, {}) == 0

    def level(self, function: Element) -> Element:
        """The value of a first integral: the one that the data give, or else a new constant."""
        value = self.value(function)
        if value is None:
            self.constants.append(self.symbol(f"C{len(self.constants):03}", function))
            return self.constants[-1]
        # Polynomials are not factored over a new root, so a symbol does better.
        surds = {power for power in value.atoms(sp.Pow) if power.exp.is_Rational and not power.exp.is_Integer}
        is_new = {power.base for power in surds} - {kernel.expr.as_base_exp()[0] for kernel in function.kernels}
        return self._mask(value) if is_new and sign_at(value, {}) else self.number(value)

    def free_constant(self, meaning: Callable[[], Element]) -> Element:
        """A new constant whose first integral is dear to compute."""
        self.constants.append(self.field.dummy(f"C{len(self.constants):03}"))
        self.inverses[self.constants[-1]] = meaning
        return self.constants[-1]

    def formula(self, value: sp.Expr, parameter: Element, is_linear: bool = False) -> Element:
        """A function that the field is not to look into."""
        free = (constant for constant in self.constants if value.has(constant.symbol))
        formula = Formula(value.xreplace(self.masked), parameter.symbol, is_linear=is_linear)
        return self.formulas.add(formula, [parameter, *free])

    def number(self, value: sp.Expr) -> Element:
        if sign_at(value, {}) == 0:
            return self.field.zero
        if length(value) > LONGEST_RADICAND and not value.has(sp.Float, sp.Integral):
            value = tidy(value)
        is_plain = all(isinstance(call, sp.exp | sp.log) for call in value.atoms(sp.Function))
        if not value.has(sp.Float) and (not value.has(sp.Function) or (is_plain and length(value) < LONGEST_RADICAND)):
            return self.field.read(value)
        return self._mask(value)

    def _mask(self, value: sp.Expr) -> Element:
        mask = self.field.dummy(f"value{len(self.masked):03}")
        self.masked[mask.symbol] = self.start[mask.symbol] = value
        mask.kernel.value = Evaluation().real(value)
        return mask

    def primitive(self, integrand: Element, variable: Element) -> Primitive:
        """The two signs of a root give two integrands that differ in their sign, so each is remembered."""
        if (known := self.formulas.integrated(integrand, variable)) is not None:
            return Primitive(known)
        if (-integrand, variable) in self._primitives:
            return self._primitives[-integrand, variable] * -self.field.one
        found = self._primitives[integrand, variable] = primitive(integrand, variable, REDUCED_QUADRATURE_WORK)
        self._settle(found.rest)
        return found

    def unevaluated(self, integrand: sp.Expr, variable: Element) -> Element:
        number, rest = integrand.as_coeff_Mul()
        return self._settle(self.field.read(number * sp.Integral(rest, variable.symbol)))

    def _settle(self, element: Element) -> Element:
        """An integral that starts at the data is small at the base point, and must not decide a sign there."""
        for kernel in element.kernels if self.anchored else ():
            if kernel.kind == "integral" and kernel.value is None:
                kernel.value = mp.mpf(10) ** -30
        return element

    def integral(self, integrand: Element, variable: Element) -> Element:
        return self.primitive(integrand, variable).value()

    def roots(self, relation: Element, symbol: Element, *others: Element) -> list[Element]:
        """The branches of a symbol that are wanted, with the one at the base point first.

        A candidate that has lost the constants, or one of the ``others``, comes from a denominator that was cleared.
        """
        constants = [constant for constant in self.constants if relation.depends_on(constant)]
        values = [v for v in solved(relation, symbol) if not constants or v.depends_on(*constants)]
        values = [v for v in values if all(v.depends_on(z) for z in others if relation.depends_on(z))]
        gaps = {value: abs(base_value(value) - base_value(symbol)) for value in values}
        ordered = sorted(gaps, key=gaps.__getitem__)
        if self.anchored:
            return [value for value in ordered[:1] if gaps[value] < abs(base_value(symbol)) / 100]
        return ordered

    def in_coordinates(self, element: Element, ode: ODE) -> Element:
        """The element with each new symbol replaced by what it stands for."""
        while new := [z for z in (*self.meanings, *self.inverses) if element.depends_on(z) and z not in ode.jets]:
            element = element.subs({z: self.meanings[z] if z in self.meanings else self.inverses[z]() for z in new})
        return element
