"""A check of solutions in all three forms: explicit, implicit and parametric."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..algebra.base_point import NumericSpan, base_value
from ..algebra.derivation import Derivation
from ..algebra.element import AbstractField, Element
from ..algebra.expressions import exact, substitute
from ..algebra.field import Field
from ..algebra.numeric import from_sympy, generic_number, mp, to_sympy
from ..algebra.taylor import Taylor, derivative, product, quotient
from ..bounds import CHECK_SAMPLES
from ..budget import stage
from ..errors import UndecidedError
from ..jets.ode import Equation
from ..jets.validation import is_collection

_TOLERANCE = 1e-40


def check_solution(eq: Any, solution: Any, func: Any = None, general: bool = False) -> bool:
    """Whether a solution, or each one of a list, satisfies an ordinary differential equation.

    It accepts ``Eq(y(x), ...)``, implicit equations and ``Eq(Tuple(x, y(x)), Tuple(X, Y))``, which
    ``checkodesol`` does not. The residual is evaluated to 130 digits at
    generic points, and since solutions are local, it must vanish at two of them. With ``general=True``
    the constants must also be independent, and as many as the order.

    >>> from sympy import Eq, Function, Tuple
    >>> from sympy.abc import t, x
    >>> from sympy_linearize import check_solution
    >>> y = Function("y")(x)
    >>> check_solution(2*y*y.diff(x, 2) - y.diff(x)**2, Eq(Tuple(x, y), Tuple(t**3, t**6)))
    True
    """
    solutions = list(solution) if is_collection(solution) else [solution]
    if not solutions or not all(isinstance(one, sp.Equality) for one in solutions):
        raise TypeError("a solution must be an Eq, or a list of them")
    with stage("checking a solution"):
        equation = Equation(eq, func)
        return all(_Check(equation, exact(one), general).holds() for one in solutions)


def _sample_value(symbol: Any, sample: int) -> Any:
    """Positive values first, then either sign, then sizes far apart: a formula with roots holds in a region only."""
    size = 2 * generic_number(f"{symbol}{sample}") ** (1 if sample < 12 else 4)
    if symbol.is_positive or symbol.is_negative:
        return size if symbol.is_positive else -size
    return -size if sample > 2 and generic_number(f"{sample}{symbol}") < 0.55 else size


class _Check:
    def __init__(self, equation: Equation, solution: Any, general: bool) -> None:
        func, self.general, self.order = equation.func, general, equation.order
        self.x, self.jets = func.args[0], [jet.kernel.expr for jet in equation.jets]
        self.residual = equation.element.numerator.as_expr()
        fresh = sorted(solution.free_symbols - equation.expr.free_symbols, key=str)
        self.constants = [s for s in fresh if s.name[0] == "C" and s.name[1:].isdigit()] or fresh
        self.curve: list[Any] = []
        self.relation, self.parameter = sp.S.Zero, self.x
        if not solution.has(func) or solution.has(func.diff(self.x)):
            raise ValueError(f"a solution must hold {func}, and no derivative of it")
        if isinstance(solution.lhs, sp.Tuple):
            others = [symbol for symbol in fresh if symbol not in self.constants] or fresh
            if solution.lhs != (self.x, func) or len(others) != 1:
                raise ValueError(
                    f"a parametric solution is Eq(Tuple({self.x}, {func}), Tuple(X, Y)), with one parameter"
                )
            self.curve, self.parameter = list(solution.rhs), others[0]
            self.constants = [constant for constant in self.constants if constant != self.parameter]
        elif solution.lhs == func and not solution.rhs.has(func):
            self.curve = [self.x, solution.rhs]
        else:
            self.relation = (solution.lhs - solution.rhs).xreplace({func: self.jets[0]})
        self.symbols = sorted(
            sp.Tuple(self.relation, *self.curve, self.residual).free_symbols - set(self.jets[1:]), key=str
        )

    def holds(self) -> bool:
        outcomes = []
        for sample in range(CHECK_SAMPLES):
            values = {symbol: _sample_value(symbol, sample) for symbol in self.symbols}
            try:
                outcomes.append(self._at(values))
            except ZeroDivisionError:
                continue
            if outcomes.count(True) == 2:
                return True
        if False not in outcomes:
            raise UndecidedError("found no point at which the solution could be evaluated")
        return False

    def _at(self, values: dict[Any, Any]) -> bool | None:
        frozen = None if self.curve else self._move_onto_curve(values)
        if frozen is False:
            return None
        field = self._field(values)
        constants, length = list(map(field.read, self.constants)), self.order + 1
        if self.curve:
            base, flow = list(map(field.read, self.curve)), Derivation(field, {field.read(self.parameter): 1})
        else:
            base, relation = (
                [field.read(self.x), field.read(self.jets[0])],
                field.read(self.relation).numerator,
            )
            if frozen:
                self._fix_an_integral(relation)
            flow = Derivation(field, {base[0]: relation.diff(base[1]), base[1]: -relation.diff(base[0])})
        taylor = Taylor(flow)
        abscissa, *jet = (taylor.series(coordinate, length) for coordinate in base)
        for _ in range(self.order):
            jet.append(quotient(derivative(jet[-1]), derivative(abscissa)))
        numbers = {symbol: series[0] for symbol, series in zip([self.x, *self.jets], [abscissa, *jet])}
        if not self._satisfies_equation({**values, **numbers}, field):
            return False
        if not self.general:
            return True
        # The constants are independent if the ways in which they move the curve are.
        span = NumericSpan[int]()
        for constant in constants:
            if self.curve:
                across, up = (taylor.variation(coordinate, constant, length) for coordinate in base)
                variation = [a - b for a, b in zip(up, product(jet[1], across))]
            else:
                variation = taylor.series(relation.diff(constant), self.order)
            if not span.add_numbers(dict(enumerate(variation))):
                return False
        return len(constants) == self.order

    def _field(self, values: dict[Any, Any]) -> Field:
        field = Field(verbatim=True)
        for symbol, value in values.items():
            field.read(symbol).kernel.value = value
        return field

    def _satisfies_equation(self, numbers: dict[Any, Any], field: AbstractField) -> bool:
        other = self._field(numbers)
        residual = other.read(self.residual)
        # An arbitrary function or an integral has the value that the solution gave it.
        written = dict(zip([self.x, self.jets[0]], self.curve))
        for kernel in residual.kernels:
            if kernel.kind in ("arbitrary", "integral") and not kernel.expr.has(*self.jets[1:]):
                kernel.value = base_value(field.read(substitute(kernel.expr, written)))
        terms = [base_value(term) for term in residual.terms()]
        return bool(abs(mp.fsum(terms)) <= _TOLERANCE * max(map(abs, terms)) + _TOLERANCE**2)

    def _move_onto_curve(self, values: dict[Any, Any]) -> bool | None:
        """Change one value so that the relation holds. True if an integral is to be changed instead."""
        if self.relation.has(sp.Integral) and not self.constants:
            return True

        def gap(symbol: Any, value: Any) -> Any:
            if self.relation.has(sp.Integral, sp.core.function.AppliedUndef):
                field = self._field({**values, symbol: value})
                return base_value(field.read(self.relation))
            return from_sympy(self.relation.xreplace({s: to_sympy(v) for s, v in {**values, symbol: value}.items()}))

        for symbol in [*self.constants, self.jets[0], self.x]:
            points = [values[symbol], values[symbol] + 0.1]
            gaps = [gap(symbol, point) for point in points]
            while len(points) < 30 and None not in gaps and gaps[-1] != gaps[-2] and abs(points[-1]) < 100:
                points.append(points[-1] - gaps[-1] * (points[-1] - points[-2]) / (gaps[-1] - gaps[-2]))
                gaps.append(gap(symbol, points[-1]))
                if gaps[-1] is not None and abs(gaps[-1]) < _TOLERANCE**2 and abs(points[-1]) > 1e-6:
                    values[symbol] = points[-1]
                    return None
        return False

    def _fix_an_integral(self, relation: Element) -> None:
        for kernel in relation.kernels:
            if kernel.kind == "integral" and len(parts := relation.coefficients(kernel.element)) == 2:
                kernel.value = -base_value(parts[0] / parts[1])
                return
