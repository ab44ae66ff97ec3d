"""Letters for the symbols that a reduction brought in, so that its steps can be shown."""

from collections.abc import Callable

import sympy as sp

from ...algebra.element import Element
from ...algebra.expressions import free_dummies, fresh_symbol, fresh_unknown, substitute
from ...algebra.readable import readable
from ...jets.ode import ODE
from ...jets.space import JetSpace
from ...solutions.solution import Step
from .tower.tower import Tower


class Lettering:
    """It writes elements in the user's functions, and in letters that ``taken`` lacks.

    New unknowns are ``u(t)``, ``v(s)``, ..., and constants of integration are ``K1``, ``K2``, ...
    """

    def __init__(self, space: JetSpace, tower: Tower, taken: sp.Basic) -> None:
        self._tower, self._taken = tower, [taken]
        self._funcs, self._given = {space: space.funcs[0]}, (space.plane[0], space.funcs[0])
        self._letters: dict[sp.Symbol, sp.Expr] = dict(tower.data.masked)
        self._variable: sp.Expr = space.plane[0]

    def is_given(self, letter: sp.Expr) -> bool:
        """Whether it is the user's variable or unknown."""
        return letter in self._given

    def new_symbol(self, *preferred: str) -> sp.Symbol:
        self._taken.append(symbol := fresh_symbol(preferred, *self._taken))
        return symbol

    def name_as_unknown(self, symbol: Element, variable: sp.Expr | None = None) -> sp.Expr:
        """A new function that stands for the symbol from now on, of a variable or else of the last one."""
        self._variable = variable or self._variable
        self._taken.append(func := fresh_unknown(*self._taken).func(self._variable))
        self._letters[symbol.symbol] = func
        return func

    def name_as_parameter(self, symbol: Element) -> sp.Expr:
        """A new letter that stands for the symbol from now on, and is the variable of the unknowns that follow."""
        self._variable = self._letters[symbol.symbol] = self.new_symbol("p", "q", "r")
        return self._variable

    def new_unknown(self) -> sp.Expr:
        self._taken.append(func := fresh_unknown(*self._taken))
        return func

    def unknown(self, space: JetSpace) -> sp.Expr:
        """The function that stands for the unknown of a jet space from now on."""
        if space not in self._funcs:
            self._funcs[space] = self.new_unknown()
            self._variable = self._funcs[space].args[0]
        return self._funcs[space]

    def __call__(self, element: Element) -> sp.Expr:
        expr, letters = self._tower.formulas.written_out(readable(element)), self._letters
        for space, func in self._funcs.items():
            variable = letters[space.plane[0]] = func.args[0]
            for derivative in space.derivatives.values():
                order = derivative[1][0]
                written = sp.Derivative(func, (variable, order)) if order else func
                letters.setdefault(space.coordinate(derivative).symbol, written)
        constants = [constant.symbol for constant in self._tower.symbols.constants]
        for symbol in sorted(free_dummies(expr) - letters.keys(), key=sp.default_sort_key):
            preferred = (f"K{k}" for k in range(1, len(constants) + 1)) if symbol in constants else "pqr"
            letters[symbol] = self.new_symbol(*preferred)
        return substitute(expr, letters)

    def equation(self, left: Element, right: Element) -> sp.Eq:
        return sp.Eq(self(left), self(right), evaluate=False)

    def ode(self, ode: ODE) -> sp.Eq:
        self.unknown(ode.space)
        return self.equation(ode.space.coordinate((0, (ode.order,))), ode.rhs)


Note = Callable[[Lettering], Step]
"""A step that is written only if its route wins."""
