"""The real solutions of a few equations in a few unknowns: by formulas where there are any, else as decimals.

Values may come that solve nothing, as a root is taken with either sign. The caller tests them.
"""

from collections.abc import Iterator, Sequence
from typing import Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from ....algebra.base_point import base_value, is_negative
from ....algebra.element import Element, Kernel
from ....algebra.evaluation import Evaluation
from ....algebra.expressions import INFINITE, Point, exponential, is_numerical
from ....algebra.masks import Masks, tidy_as_written
from ....algebra.numeric import mp, numeral
from ....algebra.readable import length
from ....algebra.roots import low_degree_roots
from ....support.bounds import FITTING_CALLS, FITTING_WORK, LONGEST_RADICAND
from ....support.budget import attempt, spend
from ....support.sympy_calls import attempt_in_sympy
from ...explicit import solve_for
from ...values import exponentials, is_finite
from .numerals import as_numeral, is_decimal, with_values
from .numerical_roots import polynomial_zeros, scanned_zeros

Decimals = Literal["never", "if need be", "always"]


class RealRoots:
    """``complete`` stays true if no solution was missed.

    ``turns`` are the multiples of a period that are added to an angle. ``decimals`` says when a value may be one.
    """

    def __init__(self, turns: Sequence[int] = (0,), decimals: Decimals = "if need be") -> None:
        self.turns, self.decimals, self.complete, self.gave_up = turns, decimals, True, False

    def within(self, work: float, equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> list[Point]:
        """The solutions that are found before this allowance runs out."""
        found: list[Point] = []

        def search() -> bool:
            try:
                found.extend(self.solve(equations, unknowns))
            except ArithmeticError:
                self.complete = False  # One order of elimination went through what is undefined on a solution.
            return True

        self.gave_up = not attempt("solving equations", work, search)
        self.complete &= not self.gave_up
        return found

    def solve(self, equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> Iterator[Point]:
        """An unknown that has no value in a solution is free."""
        whole = sp.Tuple(*(exponentials(_without_roots(equation), *unknowns) for equation in equations))
        spend(20 * length(whole))
        if not is_finite(*whole):
            self.complete &= whole.has(*INFINITE)  # Else it holds an angle of infinite slope.
            return
        # One equation that gives an unknown outright is a family, and the roots in it can stay.
        slopes = (whole.args[0].diff(z) for z in unknowns if len(equations) == 1 and len(unknowns) > 1)
        is_solved = any(slope.is_Rational and slope != 0 for slope in slopes)
        if not is_solved and (systems := _with_a_root_named(whole, unknowns, root := sp.Dummy("root"))):
            for values in (values for system in systems for values in self.solve(system, [*unknowns, root])):
                if root in values:
                    yield {symbol: value for symbol, value in values.items() if symbol != root}
                else:
                    self.complete = False  # A family, with the root as its parameter.
            return
        # The field would clear the roots from a denominator, and bring their conjugates into the numerator.
        masks = Masks(*unknowns)
        hidden = [masks.hide(equation).as_numer_denom()[0] for equation in whole]
        masks.field.prepare(*hidden)
        symbols = list(map(masks.read, unknowns))
        left = [e.numerator.primitive() for e in map(masks.field.read, hidden) if not _is_zero(e, symbols, masks)]
        if not left:
            yield {}
            return
        left = list(dict.fromkeys(left))
        left.sort(key=lambda e: min((_difficulty(e, z, symbols) for z in symbols if e.depends_on(z)), default=()))
        for factor in left[0].factors():
            present = sorted(filter(factor.depends_on, symbols), key=lambda z: _difficulty(factor, z, symbols))
            if present and not (factor.size == 2 and factor.kernel.kind == "exp"):
                yield from self._eliminating(factor, present, left[1:], unknowns, masks)

    def _eliminating(
        self, factor: Element, present: list[Element], rest: list[Element], unknowns: Sequence[sp.Symbol], masks: Masks
    ) -> Iterator[Point]:
        def written(*elements: Element) -> list[sp.Expr]:
            return [masks.restore(element.as_expr()) for element in elements]

        symbol, kernels = present[0], factor.kernels_in(present[0])
        others = [other for other in unknowns if other != symbol.symbol]
        coupled = [equation for equation in rest if equation.depends_on(symbol)]
        is_polynomial = all(equation.is_rational_in(symbol) for equation in (factor, *coupled))
        if len(present) > 1 and coupled and is_polynomial and factor.degree(symbol) > 1:
            # Resultants keep radicals out of the equations that remain.
            reduced = [e.resultant(factor, symbol) if e in coupled else e for e in rest]
            for values in self.solve(written(*reduced), others):
                equations = [
                    with_values(equation, values) for equation in written(factor, *(coupled if values else ()))
                ]
                for last in self.solve(equations, [symbol.symbol, *(other for other in others if other not in values)]):
                    yield {**{z: with_values(value, last) for z, value in values.items()}, **last}
            return
        self.complete &= len(present) == 1 or factor.is_rational_in(symbol)
        for value in self._isolate(factor, symbol, masks):
            for values in self.solve([with_values(e, {symbol.symbol: value}) for e in written(*rest)], others):
                found = with_values(value, values)
                if is_finite(found) and _may_be_real(found):
                    yield {**values, symbol.symbol: self._shortened(found)}
        coefficients = list(factor.split(kernels).values())
        if all(coefficient.depends_on(*present) for coefficient in coefficients):
            # The factor may vanish whatever this unknown is.
            yield from self.solve(written(*coefficients, *rest), unknowns)

    def _shortened(self, value: sp.Expr) -> sp.Expr:
        if is_decimal(value) or (self.decimals == "always" and is_numerical(value) and not value.is_Rational):
            return as_numeral(value)
        return tidy_as_written(value)

    def _isolate(self, factor: Element, symbol: Element, masks: Masks) -> list[sp.Expr]:
        kernels, values = factor.kernels_in(symbol), None
        if len(kernels) == 1:
            heights = self._polynomial_roots(factor.coefficients(kernels[0].element), masks)
            found = [self._inverse(kernels[0], height, symbol.symbol, masks) for height in heights or []]
            values = None if heights is None or None in found else [v for some in found for v in some or []]
        elif [kernel.kind for kernel in kernels] == ["sin", "cos"] and kernels[1].index == kernels[0].index + 1:
            values = self._angle(factor, kernels, symbol.symbol, masks)
        if values is not None:
            return values
        self.complete, equation = False, masks.restore(factor.as_expr())
        if equation.free_symbols == {symbol.symbol} and not equation.has(AppliedUndef):
            return [] if self.decimals == "never" else list(map(numeral, scanned_zeros(equation, symbol.symbol)))
        values = attempt_in_sympy("solving", FITTING_CALLS, lambda: sp.solve(equation, symbol.symbol))
        if values is None:
            spend(FITTING_WORK / 3)  # SymPy's work is not metered, and the next equation would be no easier.
        return values or []

    def _polynomial_roots(self, coefficients: list[Element], masks: Masks) -> list[sp.Expr] | None:
        while coefficients and masks.is_zero(coefficients[-1]):
            coefficients = coefficients[:-1]
        degree, size = len(coefficients) - 1, sum(coefficient.size for coefficient in coefficients)
        is_binomial = degree > 1 and not any(coefficients[1:-1])
        is_short = (degree < 3 or is_binomial) and size <= LONGEST_RADICAND and self.decimals != "always"
        constants = (masks.restore(kernel.expr) for coefficient in coefficients for kernel in coefficient.kernels)
        if degree > 1 and not is_short and self.decimals != "never" and all(map(is_numerical, constants)):
            numbers = [mp.zero if masks.is_zero(c) else base_value(c) for c in coefficients]
            if all(abs(number.imag) <= abs(number) * 1e-100 for number in numbers):
                return list(map(numeral, polynomial_zeros([number.real for number in numbers])))
        if is_binomial:
            power = -coefficients[0] / coefficients[-1]
            if degree % 2 == 0:
                return [sign * sp.root(masks.write(power), degree) for sign in (1, -1)]
            sign = -1 if is_negative(power) else 1
            return [sign * sp.root(masks.write(sign * power), degree)]
        return list(map(masks.write, low_degree_roots(coefficients) or [])) if degree < 3 else None

    def _inverse(self, kernel: Kernel, height: sp.Expr, symbol: sp.Symbol, masks: Masks) -> list[sp.Expr] | None:
        """The values of the symbol at which the kernel has this height."""
        if not _may_be_real(height):
            return []
        if kernel.kind == "symbol":
            return [height]
        inner = masks.restore(kernel.arguments[-1].as_expr())
        if kernel.kind == "exp":
            values = [_logarithm(height)]
        elif kernel.kind == "log":
            values = [exponential(height), -exponential(height)]
        elif kernel.kind == "sin":
            values = self._periodic([sp.asin(height), sp.pi - sp.asin(height)], 2 * sp.pi)
        elif kernel.kind == "cos":
            values = self._periodic([sp.acos(height), -sp.acos(height)], 2 * sp.pi)
        elif kernel.expr.func in (sp.tan, sp.cot):
            values = self._periodic([(sp.atan if kernel.expr.func == sp.tan else sp.acot)(height)], sp.pi)
        else:
            self.complete &= kernel.expr.func in (sp.asinh, sp.atan)
            return solve_for(masks.restore(kernel.expr), height, symbol)
        return self._inner_values(inner, values, symbol)

    def _inner_values(self, inner: sp.Expr, values: list[sp.Expr], symbol: sp.Symbol) -> list[sp.Expr]:
        solutions = (self.solve([inner - value], [symbol]) for value in values if _may_be_real(value))
        return [solution[symbol] for some in solutions for solution in some if symbol in solution]

    def _periodic(self, angles: list[sp.Expr], period: sp.Expr) -> list[sp.Expr]:
        self.complete = False
        return [angle + turn * period for turn in self.turns for angle in angles]

    def _angle(self, factor: Element, pair: list[Kernel], symbol: sp.Symbol, masks: Masks) -> list[sp.Expr] | None:
        """For ``a*sin + b*cos + c``."""
        parts = factor.split(pair)
        if not {(1, 0), (0, 1)} <= parts.keys() <= {(1, 0), (0, 1), (0, 0)}:
            return None
        slope, level = (masks.write(parts.get(key, masks.field.zero) / parts[1, 0]) for key in ((0, 1), (0, 0)))
        shift = sp.asin(-level / sp.sqrt(1 + slope**2))
        angles = self._periodic([shift - sp.atan(slope), sp.pi - shift - sp.atan(slope)], 2 * sp.pi)
        return self._inner_values(masks.restore(pair[0].argument.as_expr()), angles, symbol)


def _without_roots(product: sp.Expr) -> sp.Expr:
    """A root is zero where its radicand is."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(product))
    return sp.Mul(*(base if power.is_Rational and power > 0 and power.q > 1 else base**power for base, power in powers))


def _with_a_root_named(equations: sp.Tuple, unknowns: Sequence[sp.Symbol], root: sp.Symbol) -> list[list[sp.Expr]]:
    """Systems with a root as one more unknown. An even root is that of the absolute value, with either sign."""
    powers = [p for p in equations.atoms(sp.Pow) if not p.exp.is_Integer and p.has(*unknowns)]
    calls = [*equations.atoms(sp.Function, sp.Integral), *(p for p in powers if not p.exp.is_Rational)]
    bound = sp.Tuple(*calls).free_symbols & set(unknowns)
    bases = [power.base for power in powers if not power.has(*bound)]
    if not bases:
        return []
    base = max(bases, key=sp.default_sort_key)
    own = [power for power in powers if power.base == base]
    index = sp.ilcm(1, *(power.exp.q for power in own))
    rational = equations.xreplace({p: base ** sp.floor(p.exp) * root ** (p.exp % 1 * index) for p in own})
    return [[*rational, root**index - sign * base] for sign in (1, -1)[: 2 - index % 2]]


def _is_zero(equation: Element, symbols: list[Element], masks: Masks) -> bool:
    spend(100 * equation.size)
    return all(map(masks.is_zero, equation.split(equation.kernels_in(*symbols)).values()))


def _logarithm(value: sp.Expr) -> sp.Expr:
    if isinstance(value, sp.exp):
        return value.args[0]
    is_square_root = value.is_positive and (value**2).is_Rational and not value.is_Rational
    return sp.log(value**2) / 2 if is_square_root else sp.log(value)


def _difficulty(equation: Element, symbol: Element, symbols: list[Element]) -> tuple[int, ...]:
    """Of solving for the symbol: a single kernel counts most, and then a low degree in it."""
    kernels = equation.kernels_in(symbol)
    degree = max(equation.degree(kernel.element) for kernel in kernels)
    return len(kernels) > 1, degree, kernels[-1].kind != "symbol", sum(map(equation.depends_on, symbols)), equation.size


def _may_be_real(value: sp.Expr) -> bool:
    if not is_numerical(value):
        return True
    evaluation = Evaluation()
    try:
        return evaluation.is_real(evaluation.value(value))
    except ArithmeticError:
        return False  # It is not even finite.
