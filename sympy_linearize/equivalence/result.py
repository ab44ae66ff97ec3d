"""The object that :func:`~sympy_linearize.find_equivalence` returns."""

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import fresh_unknown
from ..budget import stage
from ..display import Displayed, Rows
from ..jets.change import maps_solutions
from ..jets.ode import ODE, Equation
from .dictionary import Target

Values = dict[sp.Expr, sp.Expr]
"""The values of a target's parameters, as SymPy expressions."""


class Equivalence(Displayed):
    """A point map ``(t, u)`` that takes an equation to a named one.

    Attributes
    ----------
    name, kamke
        The target's name, and its number in Kamke's book or ``None``.
    parameters
        The value of each of the target's parameters.
    t, u
        The new variables, as expressions in ``x`` and ``y(x)``.
    func, target_ode
        The new unknown ``u(t)``, and the target equation for it with those parameter values.
    """

    def __init__(self, ode: ODE, target: Target, parameters: Values, t: Element, u: Element) -> None:
        self._source = ode.as_equation(), ode.func
        self.name, self.kamke, self.parameters = target.name, target.kamke, parameters
        self.t, self.u = ode.space.to_user(t), ode.space.to_user(u)
        self.func = fresh_unknown(*self._source)
        renamed = target.expr.replace(target.func.func, self.func.func)
        self.target_ode = sp.Eq(renamed.xreplace({target.func.args[0]: self.func.args[0], **parameters}), 0)

    def verify(self) -> bool:
        """Check anew, from the public attributes, that the map takes the equation to the target."""
        with stage("verifying the map"):
            (eq, func), branches = self._source, Equation(self.target_ode, self.func).branches
            targets = (branch.as_equation() for branch in branches)
            return any(maps_solutions([eq], [func], [self.t], [self.u], [new], [self.func]) for new in targets)

    def _rows(self) -> Rows:
        title = self.name if self.kamke is None or self.kamke in self.name else f"{self.name}, Kamke {self.kamke}"
        values = [(str(parameter), value) for parameter, value in self.parameters.items()]
        return [("", title), *values, (self.func.args[0].name, self.t), (self.func.name, self.u), ("", self.target_ode)]
