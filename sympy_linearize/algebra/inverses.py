"""Inverses of functions and of maps, on the branch that passes through the base point."""

from collections.abc import Sequence

import sympy as sp

from .base_point import base_value, is_negative
from .element import Element, Kernel
from .readable import readable
from .roots import isolate, low_degree_roots, polynomial_gcd, square_root

Branch = dict[Element, Element]


class CubicRoot(sp.Function):
    """A root of the cubic with these coefficients, lowest first. It puts off Cardano's formula."""

    def polynomial(self, z: sp.Expr) -> sp.Expr:
        return sp.Add(*(coefficient * z**power for power, coefficient in enumerate(self.args)))

    def in_radicals(self) -> sp.Expr:
        d, c, b = (coefficient / self.args[3] for coefficient in self.args[:3])
        p, q = c / 3 - b**2 / 9, b * c / 6 - b**3 / 27 - d / 2
        radical = sp.cbrt(q + sp.sqrt(q**2 + p**3))
        return radical - p / radical - b / 3


def local_inverse(function: Element, symbol: Element, value: Element) -> Element | None:
    """The symbol through ``value``, a dummy made ``like`` the function, on the branch of the base point."""
    for root in isolate(function - value, symbol):
        if abs(base_value(root) - base_value(symbol)) < 1e-30:
            return root
    return None


def with_polar_angles(function: Element) -> Element:
    """With ``atan(x/y)`` for ``asin(x/sqrt(x**2 + y**2))``."""
    for kernel in function.kernels:
        if isinstance(kernel.expr, sp.asin):
            tangent = square_root(kernel.argument**2 / (1 - kernel.argument**2))
            if not any(inner.degree and inner.symbols for inner in tangent.kernels):
                tangent = -tangent if is_negative(tangent * kernel.argument) else tangent
                function = function.subs({kernel.element: function.field.read(sp.atan(readable(tangent)))})
    return function


def invert_map(
    functions: Sequence[Element], symbols: Sequence[Element], values: Sequence[Element], cubic: bool = False
) -> list[Branch]:
    """Symbols through ``values``, which are dummies made ``like`` the functions: one dict for each branch.

    As many symbols are solved for as there are functions. The list is empty if no formula is found.
    With ``cubic``, one symbol may be a :class:`CubicRoot`.
    """
    equations = [(function - value).numerator for function, value in zip(functions, values)]
    # A symbol under a root becomes a power of a new one, which makes the equations rational.
    unknowns, powers = list(symbols), {}
    for place, symbol in enumerate(symbols):
        kernels = {k for equation in equations for k in equation.kernels_in(symbol) if k.kind != "symbol"}
        if len(kernels) == 1 and (root := kernels.pop()).kind == "root" and root.argument == symbol:
            unknowns[place] = new = symbol.field.dummy("root", like=root.element)
            powers[symbol] = new**root.degree
            equations = [equation.subs({symbol: powers[symbol], root.element: new}) for equation in equations]
    found = [
        {symbol: powers.get(symbol, symbol).subs(branch) for symbol, new in zip(symbols, unknowns) if new in branch}
        for branch in _solve_through_base_point(equations, unknowns, cubic)
    ]
    found = [branch for branch in found if not any(value.depends_on(*branch) for value in branch.values())]
    return sorted(found, key=lambda branch: not all(_is_at_base_point(s - v) for s, v in branch.items()))


def _is_at_base_point(equation: Element) -> bool:
    return bool(abs(base_value(equation)) < 1e-60)


def _solve_through_base_point(equations: list[Element], symbols: list[Element], cubic: bool) -> list[Branch]:
    if not equations:
        return [{}]
    equations = [next(filter(_is_at_base_point, e.numerator.factors()), e) for e in equations]

    def difficulty(pair: tuple[Element, Element]) -> tuple[bool, int, int, int]:
        equation, symbol = pair
        degree = equation.degree(symbol) * 2 if equation.is_rational_in(symbol) else 3
        involved = sum(map(equation.depends_on, symbols))
        return involved > 1 or degree > 4, degree, involved, equation.size

    # Of equally easy symbols the last goes first, which leaves the earlier ones the shorter formulas.
    pairs = sorted(((e, s) for e in equations for s in reversed(symbols) if e.depends_on(s)), key=difficulty)
    for equation, symbol in pairs[:4]:
        others, left = [e for e in equations if e is not equation], [s for s in symbols if s != symbol]
        try:
            if found := _solve_first_for(symbol, equation, left, others, cubic):
                return found
        except ZeroDivisionError:
            continue  # This order of elimination divides by something that vanishes on the solution.
    return []


def _solve_first_for(
    symbol: Element, equation: Element, left: list[Element], others: list[Element], cubic: bool
) -> list[Branch]:
    roots = isolate(equation, symbol)
    if cubic and not roots and not others and equation.is_rational_in(symbol) and equation.degree(symbol) == 3:
        roots = [_cubic_root(equation, symbol)]
    coupled = [other for other in others if other.depends_on(symbol)] if equation.depends_on(*left) else []
    if len(roots) != 1 and coupled and all(e.is_rational_in(symbol) for e in (equation, *others)):
        # Eliminating a symbol keeps radicals out of the equations that remain.
        reduced = [e.resultant(equation, symbol) if e in coupled else e for e in others]
        return [
            {**branch, symbol: root}
            for branch in (_solve_through_base_point(reduced, left, cubic) if all(reduced) else [])
            for root in _common_roots([e.subs(branch) for e in (equation, *coupled)], symbol)
        ]
    roots.sort(key=lambda root: not _is_at_base_point(root - symbol))
    return [
        {**branch, symbol: root.subs(branch)}
        for root in (roots[:1] if coupled else roots)
        for branch in _solve_through_base_point([e.subs({symbol: root}) for e in others], left, cubic)
    ]


def _cubic_root(equation: Element, symbol: Element) -> Element:
    field, coefficients = symbol.field, tuple(equation.coefficients(symbol))
    expr = CubicRoot(*map(readable, coefficients))
    return field.adjoin(Kernel("function", expr, coefficients, evaluate=lambda: base_value(symbol)))


def _common_roots(equations: list[Element], symbol: Element) -> list[Element]:
    common = equations[0].numerator
    for equation in equations[1:]:
        common = polynomial_gcd(common, equation.numerator, symbol)
    return low_degree_roots(common.coefficients(symbol)) or []
