"""A user's system of ordinary differential equations, solved for its highest derivatives."""

from collections.abc import Sequence
from functools import cached_property

import sympy as sp

from ..algebra.element import Element
from ..algebra.size import EquationLike, as_expression
from ..support.errors import InputError, UndecidedError
from .completion import completed_as_it_is, read_equations
from .equations import Equations


class CoupledEquations(Equations):
    """A determined system. ``state`` has the derivatives whose initial values are free, by their symbols."""

    def __init__(self, eqs: Sequence[EquationLike], funcs: Sequence[sp.Expr]) -> None:
        exprs = list(map(as_expression, eqs))
        space, elements = read_equations(exprs, funcs)
        if list(funcs) != space.funcs:
            raise UndecidedError("the system is not analytic in its complex unknowns; pass real and imaginary parts")
        self.system = completed_as_it_is(space, elements)
        if len(self.system.rules) < len(funcs):
            raise InputError("the system has fewer equations than unknowns, so its solutions hold arbitrary functions")
        self.state = {space.coordinate(d).symbol: d for d in sorted(self.system.initial_data.derivatives())}
        super().__init__(exprs, space, len(self.state))

    @cached_property
    def rates(self) -> dict[Element, Element]:
        """The derivative of each coordinate of the state, as a function of the state."""
        derivatives = self.state.values()
        return {self.space.coordinate((k, (n,))): self.system.value((k, (n + 1,))) for k, (n,) in derivatives}
