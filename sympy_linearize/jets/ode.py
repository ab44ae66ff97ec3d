"""One ordinary differential equation in jet coordinates."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from itertools import islice

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import fresh_names, names_in
from ..algebra.field import Field
from ..algebra.numeric import from_sympy, generic_number
from ..algebra.roots import isolate
from ..algebra.size import EquationLike, as_expression
from ..support.budget import current_limits, refuse, stage
from ..support.errors import InputError, UndecidedError
from .complex_parts import as_real, needs_real_parts
from .equations import Equations
from .signs import sides, switches, with_absolute_values
from .space import JetSpace
from .system import System
from .validation import find_unknown

# Heuristic. Parts into which absolute values and signs split an equation: each is solved, some many times.
MOST_SIDES = 8
# Heuristic: how many times as long as the given equation its right side is, if it is better taken as it was given.
SWOLLEN = 3


class ODE(System):
    """``y^(n) = rhs``. ``jets`` is ``y`` and its lower derivatives; ``total`` differentiates along it.

    A ``quotient`` is the numerator and the denominator of ``rhs`` as they were given, with any roots below the line.
    """

    def __init__(
        self, space: JetSpace, order: int, rhs: Element, quotient: tuple[Element, Element] | None = None
    ) -> None:
        super().__init__(space, {(0, (order,)): rhs})
        self.order = order
        self.rhs, self.quotient = rhs, quotient
        self.is_swollen = quotient is not None and rhs.size > SWOLLEN * (quotient[0].size + quotient[1].size)
        """Whether clearing those roots has made ``rhs`` so long that the quotient serves better."""
        self.above, self.below = quotient if quotient and self.is_swollen else (rhs.numerator, rhs.denominator)
        self.func = space.funcs[0]
        self.x, self.y = self.base
        self.jets = [space.coordinate((0, (k,))) for k in range(order)]
        self.total = self.totals[0]

    @cached_property
    def is_linear(self) -> bool:
        return is_affine(self.rhs, self.jets)

    def denominators(self) -> list[Element]:
        return [self.below]

    def as_equation(self) -> sp.Eq:
        return self.as_equations()[0]


def is_affine(element: Element, symbols: list[Element]) -> bool:
    """Whether the element is of degree at most 1 in the symbols."""
    if not element.is_rational_in(*symbols) or element.denominator.depends_on(*symbols):
        return False
    return all(sum(powers) <= 1 for powers in element.split(element.kernels_in(*symbols)))


class Equation(Equations):
    """A user's ordinary differential equation, which need not be solved for its highest derivative.

    ``near`` maps ``x`` and derivatives of the unknown to numbers around which branches are chosen, to within ``blur``.
    """

    def __init__(
        self,
        eq: EquationLike,
        func: sp.Expr | None = None,
        near: Mapping[sp.Expr, sp.Expr] | None = None,
        field: Field | None = None,
        lowest_order: int = 1,
        blur: float = 1e-6,
    ) -> None:
        given = as_expression(eq)
        self.expr = with_absolute_values(given)
        self.func = find_unknown(self.expr, func)
        if given.has(sp.Abs, sp.sign) and needs_real_parts([given], [self.func]):
            raise UndecidedError(
                f"{self.func} is complex, so the equation is not analytic in it; "
                f"write {self.func} = a + I*b with real functions, and pass the real and imaginary parts as a system"
            )
        if given.has(sp.sign):
            self.expr = as_real(self.expr, [self.func])
        self.space = JetSpace([self.func], field)
        for coordinate, number in (near or {}).items():
            symbol = self.space.read(coordinate)
            symbol.kernel.value = from_sympy(number) + generic_number(str(symbol)) * blur
        with stage("reading the equation"):
            try:
                self.element = self.space.read(self.expr)
            except ZeroDivisionError as error:
                raise InputError(f"the equation is undefined: {error}") from None
        super().__init__([self.expr], self.space, self.space.order_of(self.element.numerator))
        self.highest = self.order  # The term with a higher derivative may be zero in disguise.
        if self.order < lowest_order:
            raise InputError(f"{self.expr} is not a differential equation: it has no derivative of {self.func}")
        if self.order > current_limits().order:
            raise refuse(f"the order {self.order}", "order")
        self.jets = [self.space.coordinate((0, (k,))) for k in range(self.order + 1)]

    @property
    def plain(self) -> sp.Expr:
        """The equation as it was written, in the symbols of the jets."""
        return self.residuals.args[0]

    @cached_property
    def is_smooth(self) -> bool:
        """Whether it is free of absolute values and signs of the unknown and its derivatives."""
        return not switches(self.expr, self.func) or not switches(
            self.element.numerator.as_expr(), *(z.symbol for z in self.jets)
        )

    @cached_property
    def is_linear(self) -> bool:
        return is_affine(self.element.numerator, self.jets)

    @cached_property
    def factors(self) -> list[Element]:
        """The irreducible factors that hold the unknown and can vanish."""
        factors = self.element.numerator.factors()
        return [f for f in factors if f.depends_on(*self.jets) and not (f.size == 2 and f.kernel.kind == "exp")]

    @cached_property
    def branches(self) -> list[ODE]:
        """The equation solved for its highest derivative, in each possible way."""
        top, numerator = self.jets[-1], self.element.numerator
        if numerator.is_rational_in(top) and numerator.degree(top) == 1:
            weight = self.element.diff(top)
            quotient = (top * weight - self.element, weight) if self.order == 1 and not weight.depends_on(top) else None
            return [ODE(self.space, self.order, top - numerator / numerator.diff(top), quotient)]
        values = [value for f in self.factors if f.depends_on(top) for value in self._solve(f, top)]
        if not values:
            raise UndecidedError(f"cannot solve the equation for {self.space.to_user(top)}")
        return [ODE(self.space, self.order, value) for value in dict.fromkeys(values)]

    @cached_property
    def solved_forms(self) -> list[ODE]:
        """The branches, or if there is no formula for them, the derivative of the equation, which has just one."""
        try:
            return self.branches
        except UndecidedError:
            derivative = self.space.totals[0](self.element.numerator)
            top = self.space.coordinate((0, (self.order + 1,)))
            return [ODE(self.space, self.order + 1, top - derivative / derivative.diff(top))]

    def _solve(self, factor: Element, top: Element) -> list[Element]:
        values = isolate(factor, top)
        if values and factor.is_rational_in(top):
            return values
        # Undoing a root or a logarithm may add values that do not solve the equation.
        checked = [value for value in values if factor.subs({top: value}).vanishes()]
        if not checked:
            raise UndecidedError(f"cannot solve the equation for {self.space.to_user(top)}")
        return checked

    def sides(self, *variables: sp.Expr) -> list[tuple[tuple[sp.Expr, ...], Equation]]:
        """The smooth equations on the sides of what holds the unknown or these, each after what is positive there."""
        found = list(islice(sides(self.expr, self.func, *variables), MOST_SIDES + 1))
        if len(found) > MOST_SIDES:
            raise UndecidedError(f"the absolute values and signs split the equation into more than {MOST_SIDES} parts")
        try:
            return [(positive, Equation(expr, self.func, lowest_order=self.order)) for positive, expr in found]
        except InputError:
            raise UndecidedError(
                "on one side of its absolute values and signs, the equation has a lower order"
            ) from None

    @cached_property
    def smooth_branches(self) -> list[ODE]:
        """The branches of all sides."""
        return self.branches if self.is_smooth else [ode for _, side in self.sides() for ode in side.branches]

    def single_branch(self) -> ODE:
        if len(self.branches) > 1:
            listed = "; ".join(sp.sstr(branch.as_equation()) for branch in self.branches)
            raise InputError(f"the equation has {len(self.branches)} branches; pass one of them: {listed}")
        return self.branches[0]


def plain_coordinates(ode: ODE, count: int) -> dict[sp.Symbol, sp.Symbol]:
    """Plain symbols for ``x``, ``y`` and ``y'``, to serve as the variables of partial equations."""
    taken = names_in(ode.space.to_user(ode.rhs.as_expr()), ode.func)
    plain = [ode.x.symbol, sp.Symbol(ode.func.name), sp.Symbol(next(fresh_names("p", taken)))]
    return {z.symbol: symbol for z, symbol in zip([ode.x, *ode.jets], plain[:count])}
