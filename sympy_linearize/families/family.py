"""A family of equations: one with parameters or functions that are taken as unknowns."""

from collections.abc import Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.derivation import Derivation
from ..algebra.element import Element, Kernel, power_product
from ..algebra.roots import polynomial_roots
from ..elimination.differential_ring import DifferentialRing
from ..elimination.regions import Region, everything, refine, subtract
from ..elimination.thomas import Simple
from ..jets.ode import Equation
from ..jets.validation import Unknowns, is_collection
from ..support.errors import InputError, UndecidedError
from ..symmetry.determining import coefficients_in


def read_unknowns(equation: Equation, unknowns: Unknowns) -> list[Element]:
    """The unknowns as generators. ``None`` means all parameters and arbitrary functions."""
    expr, func = equation.expr, equation.func
    if unknowns is None:
        calls = {call for call in expr.atoms(AppliedUndef) if call != func and not call.has(sp.Dummy)}
        unknowns = [*sorted(calls, key=str), *sorted(expr.free_symbols - {func.args[0]}, key=str)]
    coordinates = [equation.space.independent[0], *equation.jets[:-1]]
    found = []
    for unknown in dict.fromkeys(unknowns if is_collection(unknowns) or isinstance(unknowns, set) else [unknowns]):
        if not isinstance(unknown, sp.Symbol | AppliedUndef) or unknown in (func, *func.args):
            raise InputError(
                f"an unknown must be a parameter or an applied function such as h(x, y(x)), not {unknown!r}"
            )
        if not expr.has(unknown if unknown.is_Symbol else unknown.func):
            raise InputError(f"{unknown} does not occur in the equation")
        found.append(equation.space.read(unknown))
        arguments = found[-1].kernel.arguments
        if not set(arguments) <= set(coordinates) or len(set(arguments)) < len(arguments):
            raise InputError(
                f"the arguments of {unknown} must be distinct ones among x, y(x) and its lower derivatives"
            )
    return found


class Family:
    """Finds the values of the unknowns for which an expression vanishes at all points of the jet space."""

    def __init__(self, equation: Equation, unknowns: Sequence[Element]) -> None:
        self.equation, self.ode = equation, equation.single_branch()
        coordinates = [self.ode.x, *self.ode.jets]
        used = [z for z in coordinates if any(unknown.depends_on(z) for unknown in unknowns)]
        self.ring = DifferentialRing([unknowns], used)
        self.free = [z for z in coordinates if z not in used]
        self.coordinates = coordinates

    def domain(self) -> Region:
        """Where the equation is defined and keeps its order."""
        element, top = self.equation.element, self.equation.jets[-1]
        leading = element.numerator.coefficients(top)[-1] if element.is_rational_in(top) else self.ode.rhs.denominator
        region = everything(self.ring)
        for part in (leading, element.denominator):
            region = self.nonvanishing(region, part)
        return region

    def nonvanishing(self, region: Region, element: Element) -> Region:
        return subtract(region, self.vanishing(everything(self.ring), element))

    def vanishing(self, region: Region, element: Element) -> Region:
        if not region or element.vanishes():
            return region
        terms = self._terms(element.numerator)
        if len(terms) == 1:
            return refine(region, coefficients_in(terms[0][1], self.free))
        # Terms such as y**k and y**2 can cancel for special k. That needs their Wronskian to vanish.
        found: Region = []
        for case in refine(region, coefficients_in(self._wronskian(terms), self.free)):
            found += self._on_special_values(case, element, terms)
        return found

    def _terms(self, polynomial: Element) -> list[tuple[Element, Element]]:
        """The polynomial as a sum of (monomial in the kernels that hold an unknown, coefficient)."""
        special: list[Kernel] = [kernel for kernel in polynomial.kernels if self.ring.is_inside(kernel)]
        for kernel in special:
            if kernel.kind not in ("exp", "root"):
                raise UndecidedError(
                    f"cannot find the special values of an unknown inside {self.ode.space.to_user(kernel.expr)}"
                )
        terms = sorted(polynomial.split(special).items())
        return [(power_product(special, powers, polynomial.field.one), coefficient) for powers, coefficient in terms]

    def _wronskian(self, terms: list[tuple[Element, Element]]) -> Element:
        """A multiple of the Wronskian, over the monomials: divide by one term, differentiate, and repeat."""
        derive = Derivation(self.ode.field, {z: 2 + k * k * k for k, z in enumerate(self.coordinates)})
        rows = sorted(((derive(monomial) / monomial, c) for monomial, c in terms), key=lambda row: row[1].size)
        while len(rows) > 1:
            (rate, first), *rows = rows
            rows = [(r, first * (derive(c) + (r - rate) * c) - derive(first) * c) for r, c in rows]
        if not rows[0][1]:
            raise UndecidedError("cannot find the special values of an unknown inside a constant")
        return rows[0][1].numerator

    def _on_special_values(self, case: Simple, element: Element, terms: list[tuple[Element, Element]]) -> Region:
        """Solve an equation of the case for a constant, put that into the element, and ask again."""
        kept = [(m, c) for m, c in terms if any(map(case.triangular.reduce, coefficients_in(c, self.free)))]
        if len(kept) < len(terms):
            return self.vanishing([case], sum((monomial * c for monomial, c in kept), element.field.zero))
        for equation in case.equations:
            symbol = self.ring.element(self.ring.leader(equation))
            constant = symbol.kernel.kind == "symbol" and not equation.depends_on(*self.coordinates)
            if constant and element.depends_on(symbol):
                roots = polynomial_roots(equation, symbol)
                if len(roots) == equation.degree(symbol) and not any(map(self.ring.is_inside, roots[0].kernels)):
                    special = ((refine([case], [symbol - r]), element.numerator.subs({symbol: r})) for r in roots)
                    return [part for region, rest in special for part in self.vanishing(region, rest)]
        raise UndecidedError(f"cannot solve {[self.ode.space.to_user(e) for e in case.equations]} for an exponent")
