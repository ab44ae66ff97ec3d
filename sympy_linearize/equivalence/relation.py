"""The tie between two named equations that no point map gives."""

from collections.abc import Mapping

import sympy as sp

from ..algebra.expressions import fresh_names, names_in
from ..jets.change import maps_solutions
from ..support.budget import stage
from ..support.display import Displayed, Rows
from .dictionary import Target, built_in_named


class Relation(Displayed):
    """Formulas in ``u'`` and ``v'`` that pair the solutions ``u(t)`` of a target with those of another equation.

    Attributes
    ----------
    name, parameters
        The other equation's name, and the value of each of its parameters.
    func, ode
        Its unknown ``v(t)``, and the equation itself.
    v, u
        ``v(t)`` as an expression in ``u(t)``, and ``u(t)`` as one in ``v(t)``.
    """

    def __init__(self, target: Target, relation: Mapping[str, str], values: Mapping[sp.Expr, sp.Expr], func: sp.Expr):
        other, self._target = built_in_named(relation["name"]), (target.written_for(func, target.expr, values), func)
        self.name = other.name
        self.parameters = {p: target.read(relation[p.name]).xreplace(values) for p in other.parameters}
        self.func = sp.Function(next(fresh_names("vw", names_in(*self._target))))(*func.args)
        self.ode = sp.Eq(other.written_for(self.func, other.expr, self.parameters), 0)
        self.v = target.written_for(func, target.read(relation["v"]), values)
        self.u = sp.cancel(target.written_for(self.func, target.read(relation["u"]), values))

    @stage("verifying the relation")
    def verify(self) -> bool:
        """Check, from the public attributes, that each formula takes solutions to solutions."""
        (eq, func), t = self._target, list(self.func.args)
        forth = maps_solutions([eq], [func], t, [self.v], [self.ode], [self.func])
        return forth and maps_solutions([self.ode], [self.func], t, [self.u], [eq], [func])

    def _rows(self) -> Rows:
        return [("", self.name), (self.func.name, self.v), (self._target[1].name, self.u), ("", self.ode)]


def relation_of(target: Target, values: Mapping[sp.Expr, sp.Expr], func: sp.Expr) -> Relation | None:
    """That of the dictionary, unless it breaks down at these values."""
    found = Relation(target, target.relation, values, func) if target.relation else None
    return None if found is None or found.u.has(sp.zoo, sp.nan) else found
