"""The real solutions of a few equations in a few unknowns: by formulas where there are any, else as decimals.

Values may come that solve nothing, as roots are cleared by their norms. The caller tests them.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import sympy as sp

from ...algebra.base_point import base_value
from ...algebra.element import Element, Kernel
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import INFINITE, Point, exponential, substitute
from ...algebra.masks import Masks, tidy_as_written
from ...algebra.numeric import Number, approximate_roots, mp, to_sympy
from ...algebra.roots import low_degree_roots
from ...bounds import FITTING_CALLS, MOST_NUMERICAL_ROOTS, NEWTON_STEPS
from ...budget import attempt_in_sympy
from ..explicit import solve_for
from ..values import exponentials

_GRID = sorted(sign * mp.exp(mp.mpf(k + 0.37) / 8) for k in range(-70, 70) for sign in (1, -1))


class RealRoots:
    """``turns`` are the multiples of a period that are added to an angle. ``complete`` stays true if none was missed."""

    def __init__(self, turns: Sequence[int] = (0,), decimals: bool = True) -> None:
        self.turns, self.decimals, self.complete = turns, decimals, True

    def solve(self, equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> Iterator[Point]:
        """An unknown that has no value in a solution is free."""
        if sp.Tuple(*equations).has(*INFINITE):
            return
        # The field would clear the roots from a denominator, and bring their conjugates into the numerator.
        masks, equations = Masks(*unknowns), [exponentials(e, *unknowns).as_numer_denom()[0] for e in equations]
        masks.field.prepare(*map(masks.hide, equations))
        symbols = list(map(masks.read, unknowns))
        left = [element.numerator for element in map(masks.read, equations) if not masks.is_zero(element)]
        if not left:
            yield {}
            return
        left.sort(key=lambda e: min((_difficulty(e, z, symbols) for z in symbols if e.depends_on(z)), default=()))
        rest = [masks.restore(equation.as_expr()) for equation in left[1:]]
        for factor in left[0].factors():
            present = sorted(filter(factor.depends_on, symbols), key=lambda z: _difficulty(factor, z, symbols))
            if present and not (factor.size == 2 and factor.kernel.kind == "exp"):
                yield from self._eliminating(factor, present, rest, unknowns, masks)

    def _eliminating(
        self, factor: Element, present: list[Element], rest: list[sp.Expr], unknowns: Sequence[sp.Symbol], masks: Masks
    ) -> Iterator[Point]:
        unknown, kernels = present[0].symbol, factor.kernels_in(present[0])
        if kernels[-1].degree and len(kernels) > 1:
            root = masks.field.dummy("root")
            plain = sum((c * root**k for k, c in enumerate(factor.coefficients(kernels[-1].element))), 0 * root)
            norm = plain.resultant(root ** kernels[-1].degree - kernels[-1].argument, root)
            yield from self.solve([masks.restore(norm.as_expr()), *rest], unknowns)
            return
        others = [other for other in unknowns if other != unknown]
        for value in self._isolate(factor, present[0], masks):
            for values in self.solve([substitute(equation, {unknown: value}) for equation in rest], others):
                found = substitute(value, values)
                if not found.has(*INFINITE) and _may_be_real(found):
                    yield {**values, unknown: tidy_as_written(found)}
        coefficients = list(factor.split(kernels).values())
        if all(coefficient.depends_on(*present) for coefficient in coefficients):
            # The factor may vanish whatever this unknown is.
            yield from self.solve([*(masks.restore(c.as_expr()) for c in coefficients), *rest], unknowns)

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
        if equation.free_symbols == {symbol.symbol}:
            return _scan(equation, symbol.symbol) if self.decimals else []
        try:
            return attempt_in_sympy("solving", FITTING_CALLS, lambda: sp.solve(equation, symbol.symbol)) or []
        except NotImplementedError:
            return []  # The roots are marked as incomplete.

    def _polynomial_roots(self, coefficients: list[Element], masks: Masks) -> list[sp.Expr] | None:
        while coefficients and masks.is_zero(coefficients[-1]):
            coefficients = coefficients[:-1]
        degree = len(coefficients) - 1
        if degree > 1 and not any(coefficients[1:-1]):
            power = masks.write(-coefficients[0] / coefficients[-1])
            if degree % 2 == 0:
                return [sp.root(power, degree), -sp.root(power, degree)]
            return [-sp.root(-power, degree) if base_value(masks.read(power)).real < 0 else sp.root(power, degree)]
        if degree < 3:
            return list(map(masks.write, low_degree_roots(coefficients) or []))
        if not self.decimals or not all(masks.restore(c.as_expr()).is_number for c in coefficients):
            return None
        numbers = [base_value(coefficient) for coefficient in reversed(coefficients)]
        return [to_sympy(root.real) for root in approximate_roots(numbers) if abs(root.imag) < 1e-50]

    def _inverse(self, kernel: Kernel, height: sp.Expr, symbol: sp.Symbol, masks: Masks) -> list[sp.Expr] | None:
        """The values of the symbol at which the kernel has this height."""
        if not _may_be_real(height):
            return []
        if kernel.kind == "symbol":
            return [height]
        inner = masks.restore(kernel.arguments[-1].as_expr())
        if kernel.kind == "root":
            values = [height**kernel.degree]
        elif kernel.kind == "exp":
            values = [sp.log(height**2) / 2 if height.is_positive and (height**2).is_Rational else sp.log(height)]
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


def _difficulty(equation: Element, symbol: Element, symbols: list[Element]) -> tuple[int, ...]:
    """Nothing is easier than one unknown, unless it is a linear one."""
    kernels = equation.kernels_in(symbol)
    degree = max(equation.degree(kernel.element) for kernel in kernels)
    return len(kernels) > 1, degree, kernels[-1].kind != "symbol", sum(map(equation.depends_on, symbols)), equation.size


def _may_be_real(value: sp.Expr) -> bool:
    if value.free_symbols:
        return True
    evaluation = Evaluation()
    try:
        return evaluation.is_real(evaluation.value(value))
    except ArithmeticError:
        return False  # It is not even finite.


def _scan(equation: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr]:
    """The zeros nearest to 0 at which the sign changes. Logarithms and powers are those of absolute values."""
    real = equation.replace(sp.log, lambda inner: sp.log(sp.Abs(inner, evaluate=False))).replace(
        lambda node: node.is_Pow and not node.exp.is_Integer and node.base.has(symbol),
        lambda node: sp.Pow(sp.Abs(node.base, evaluate=False), node.exp, evaluate=False),
    )
    evaluation = Evaluation()

    def height(point: Number) -> Number:
        try:
            return evaluation.at({symbol: [point]}).real(real)
        except ArithmeticError:
            return mp.nan

    zeros = []
    brackets = [(a, b) for a, b in pairwise((point, height(point)) for point in _GRID) if a[1] * b[1] < 0]
    for (low, below), (high, above) in sorted(brackets, key=lambda pair: abs(pair[0][0]))[:MOST_NUMERICAL_ROOTS]:
        size = abs(above - below)
        for _ in range(3 * NEWTON_STEPS):
            # The Illinois rule: the secant, with the end that stays given half its weight.
            point = high - above * (high - low) / (above - below)
            value = height(point)
            if not abs(value) > size * evaluation.tolerance**1.8:
                zeros += [sp.S.Zero if abs(point) < 1e-60 else to_sympy(point)] if mp.isfinite(value) else []
                break
            low, below = (high, above) if value * above < 0 else (low, below / 2)
            high, above = point, value
    return zeros
