"""Power series of nonlinear equations and of systems, by undetermined coefficients.

Each coefficient of an unknown that the data do not give is a symbol. The coefficients of the equations are taken in
rising order, and each is solved for its latest symbol. The symbols that remain are the constants of the solution. At an
ordinary point this gives Taylor's series. At a singular point it gives the solutions that are regular there, if the
equations for small changes of them have a regular singular point, which makes the series converge.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from itertools import count, product

import sympy as sp

from ...algebra import laurent
from ...algebra.element import Element
from ...algebra.expansion import MOST_ZERO_TERMS, Expansion
from ...algebra.laurent import Laurent
from ...algebra.roots import polynomial_roots
from ...jets.problem import Problem
from ...support.budget import check_clock
from ...support.errors import InitialConditionError, UndecidedError
from .frobenius import irregular
from .linear import Truncated


class _Branching(Exception):
    def __init__(self, roots: int) -> None:
        self.roots = roots


def regular_series(problem: Problem, centre: sp.Expr, order: int, choices: tuple[int, ...] = ()) -> Iterator[Truncated]:
    """One for each branch. ``choices`` says which root to take, wherever a coefficient has had several."""
    try:
        yield _Ansatz(problem, centre, choices).truncated(order)
    except _Branching as branching:
        failures, found = [], list[Truncated]()
        for choice in range(branching.roots):
            try:
                found += regular_series(problem, centre, order, (*choices, choice))
            except InitialConditionError as error:
                failures.append(error)
        if not found:
            raise failures[0] from None
        yield from found


class _Ansatz:
    """The series of the unknowns. ``_open`` has their symbols with no value yet, with the power and the unknown."""

    def __init__(self, problem: Problem, centre: sp.Expr, choices: tuple[int, ...]) -> None:
        self.problem, self.equations, self._choices = problem, problem.equations, iter(choices)
        self.expansion = expansion = Expansion(problem.space.plane[0], centre)
        self._given = problem.data.at(centre)
        self._open = {expansion.masks.read(z): (at.order, at.unknown) for z, at in problem.data.unknowns.items()}
        self._spare: list[Element] = []
        held = [key for key, z in self.equations.symbols.items() if self.equations.residuals.has(z)]
        self._orders = [
            max(1, *(order for own, order in held if own == k), 0) for k in range(len(self.equations.funcs))
        ]
        self._reached = [-1] * len(self.equations.funcs)
        self.heights = [
            expansion.kept(Laurent(expansion.field, 0, partial(self._coefficient, unknown)))
            for unknown in range(len(self.equations.funcs))
        ]
        for (unknown, order), symbol in self.equations.symbols.items():
            lower = expansion.given[self.equations.symbols[unknown, order - 1]] if order else None
            expansion.given[symbol] = expansion.kept(laurent.derivative(lower)) if lower else self.heights[unknown]
        for unknown, order in self._given:
            self.heights[unknown][order]  # The symbols that a datum holds may get values.

    def _coefficient(self, unknown: int, power: int) -> Element:
        if (unknown, power) in self._given:
            return self.expansion.masks.read(self._given[unknown, power]) / math.factorial(power)
        symbol = self._spare.pop() if self._spare else self.expansion.field.dummy(f"a{len(self._open)}")
        self._open[symbol] = power, unknown
        return symbol / math.factorial(power)

    def truncated(self, order: int) -> Truncated:
        expansion = self.expansion
        needed = max(order, self.equations.highest, *(power + 1 for _, power in self._given))
        # A constraint may settle a coefficient only after later ones.
        margin = sum(self._orders) - self.equations.order if len(self.heights) > 1 else 0
        try:
            residuals = list(map(expansion.of, self.equations.numerators))
            for step in count():
                if min(self._reached) >= needed + margin:
                    break
                if step > needed + margin + MOST_ZERO_TERMS:
                    raise UndecidedError(f"the equation does not determine a series at {self._place}")
                for residual in residuals:
                    check_clock()
                    self._make_zero(residual[residual.start + step])
            self._check_that_it_converges()
        except ZeroDivisionError:
            raise UndecidedError(f"the equation is singular at {self._place} for these data") from None
        free = sorted((z for z, (power, _) in self._open.items() if power < needed), key=lambda z: self._open[z][::-1])
        if not self.problem.data and len(free) < self.equations.order:
            raise UndecidedError(
                f"{self._place} is a singular point, where not every solution has a power series; "
                "give the values there, or choose another x0"
            )
        if len(free) > self.equations.order:
            raise UndecidedError(f"the equation does not determine a series at {self._place}")
        order = max([order, *(self._open[symbol][0] + 1 for symbol in free)])
        terms = ([expansion.write(y[k]) * expansion.power_of_h(k) for k in range(order)] for y in self.heights)
        heights = sp.Tuple(*(sp.Add(*own) for own in terms))
        names = dict(zip((symbol.symbol for symbol in free if heights.has(symbol.symbol)), self.problem.constants))
        return Truncated(list(heights.xreplace(names)), order)

    @property
    def _place(self) -> str:
        return f"{self.expansion.x} = {self.expansion.centre}"

    def _make_zero(self, condition: Element) -> None:
        expansion = self.expansion
        if expansion.is_zero(condition):
            return
        if not expansion.is_plain(condition):
            raise UndecidedError(f"the equation has a branch point at {self._place}, and so no power series")
        held = expansion.masks.restore(condition.as_expr()).free_symbols if expansion.masks.hidden else set()
        present = [symbol for symbol in self._open if condition.depends_on(symbol) or symbol.symbol in held]
        if not present:
            raise self._contradiction()
        symbol = max(present, key=self._open.__getitem__)
        power, unknown = self._open.pop(symbol)
        if symbol.symbol in expansion.inside_functions or not condition.is_rational_in(symbol):
            name = f"{self.equations.funcs[unknown].func}{chr(39) * power}({expansion.centre})"
            raise UndecidedError(f"cannot solve the equation at {self._place} for {name}; give that value")
        expansion.put(symbol, self._root(condition, symbol))
        self._reached[unknown] = max(self._reached[unknown], power)
        self._spare.append(symbol)

    def _root(self, condition: Element, symbol: Element) -> Element:
        if condition.degree(symbol) == 1:
            constant, slope = condition.coefficients(symbol)
            return -constant / slope
        roots = list(dict.fromkeys(polynomial_roots(condition, symbol)))
        roots = [root for root in roots if not root.has_imaginary_unit] or roots
        if not roots:
            raise UndecidedError(f"found no formula for a coefficient of the series at {self._place}")
        if (choice := 0 if len(roots) == 1 else next(self._choices, None)) is None:
            raise _Branching(len(roots))
        return roots[choice]

    def _contradiction(self) -> Exception:
        if self.problem.data:
            return InitialConditionError(
                f"no power series at {self._place} meets the data {self.problem.describe_data()}"
            )
        return UndecidedError(f"no solution has a power series at {self._place}; choose another x0")

    def _check_that_it_converges(self) -> None:
        """Fuchs's test, on the equations for small changes: the dominant terms must hold the highest derivatives.

        The derivative of order ``k`` of an unknown counts as ``h**-k``. Each equation is matched with one unknown.
        """
        if len(self.equations.numerators) != len(self.heights):
            return
        weights: dict[tuple[int, int], tuple[int, int]] = {}
        for (row, equation), ((unknown, order), z) in product(
            enumerate(self.equations.numerators), self.equations.symbols.items()
        ):
            slope = self.expansion.of(equation.diff(z))
            lowest = self.expansion.lowest_power(
                slope, slope.start + self._reached[unknown] - self.equations.highest + 1
            )
            if lowest is not None:
                weights[row, unknown] = min((lowest - order, -order), weights.get((row, unknown), (MOST_ZERO_TERMS, 0)))
        if -_lightest_matching(weights, len(self.heights))[1] < self.equations.order:
            raise irregular(self.expansion)


def _lightest_matching(weights: dict[tuple[int, int], tuple[int, int]], size: int) -> tuple[int, int]:
    """The least sum of one weight from each row and each column; ``(0, 0)`` if there is no such choice."""
    best: dict[frozenset[int], tuple[int, int]] = {frozenset(): (0, 0)}
    for row in range(size):
        check_clock()
        extended: dict[frozenset[int], tuple[int, int]] = {}
        for taken, (power, order) in best.items():
            for column in (column for column in range(size) if column not in taken and (row, column) in weights):
                total = power + weights[row, column][0], order + weights[row, column][1]
                extended[taken | {column}] = min(total, extended.get(taken | {column}, total))
        best = extended
    return min(best.values(), default=(0, 0))
