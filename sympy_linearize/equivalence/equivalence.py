"""The object that :func:`~sympy_linearize.find_equivalence` returns."""

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import fresh_unknown
from ..algebra.readable import length
from ..jets.change import maps_solutions
from ..jets.ode import ODE, Equation
from ..support.budget import stage
from ..support.display import Displayed, Rows
from .dictionary import Target
from .relation import Relation, relation_of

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
    relation
        If the target is tied to a better known equation by a map that holds derivatives, that
        :class:`Relation`. Else ``None``.
    """

    relation: Relation | None = None

    def __init__(self, ode: ODE, target: Target, parameters: Values, t: Element, u: Element) -> None:
        self._source = ode.as_equation(), ode.func
        values = parameters | {target.read(name): target.read(value) for name, value in target.fixed.items()}
        self.name, self.kamke = target.name, target.kamke
        self.parameters = {parameter: values[parameter] for parameter in sorted(values, key=str)}
        self.t, self.u = (_with_plain_angles(ode.space.to_user(new)) for new in (t, u))
        self.func = fresh_unknown(*self._source)
        self.target_ode = sp.Eq(target.written_for(self.func, target.expr, parameters), 0)
        self.relation = relation_of(target, parameters, self.func)

    def verify(self) -> bool:
        """Check anew, from the public attributes, that the map takes the equation to the target."""
        with stage("verifying the map"):
            (eq, func), branches = self._source, Equation(self.target_ode, self.func).branches
            targets = (branch.as_equation() for branch in branches)
            return any(maps_solutions([eq], [func], [self.t], [self.u], [new], [self.func]) for new in targets)

    def _rows(self) -> Rows:
        title = self.name if self.kamke is None or self.kamke in self.name else f"{self.name}, Kamke {self.kamke}"
        values = [(str(parameter), value) for parameter, value in self.parameters.items()]
        variables = [(self.func.args[0].name, self.t), (self.func.name, self.u)]
        related = [("", f"related to {self.relation.name}"), *self.relation._rows()[1:]] if self.relation else []
        return [("", title), *values, *variables, ("", self.target_ode), *related]


def _with_plain_angles(expr: sp.Expr) -> sp.Expr:
    """``exp(I*y)`` for ``cos(y) + I*sin(y)``, and ``coth(y)**2`` for a quotient that is one."""
    forms, half = [expr], sp.Dummy("half")
    if expr.has(sp.I) and expr.has(sp.sin):
        forms.append(expr.rewrite((sp.sin, sp.cos), sp.exp).expand())
    for call in expr.atoms(sp.cosh):
        rational = sp.factor(expr.xreplace({call: (1 + half**2) / (1 - half**2)}))
        forms.append(rational.xreplace({half**-2: sp.coth(call.args[0] / 2) ** 2, half: sp.tanh(call.args[0] / 2)}))
    return min(forms, key=length)
