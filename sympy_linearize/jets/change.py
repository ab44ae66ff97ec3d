"""Changes of variables, applied to equations without inverting them."""

from collections.abc import Sequence

import sympy as sp

from ..algebra.element import Element
from ..algebra.linear.matrices import dot, invert, rank
from ..algebra.size import EquationLike
from ..elimination.ranking import Derivative, lowered, orders_of_total
from .completion import read_system
from .space import JetSpace
from .system import System


class Change:
    """New independent and dependent variables, given as functions on the solutions of a system."""

    def __init__(self, system: System, independent: Sequence[Element], dependent: Sequence[Element]) -> None:
        self.system, self.independent, self.dependent = system, list(independent), list(dependent)
        self._inverse = invert([[total(new) for new in independent] for total in system.totals], system.field)
        zero = (0,) * len(independent)
        self._values: dict[Derivative, Element] = {(k, zero): new for k, new in enumerate(dependent)}

    def value(self, derivative: Derivative) -> Element:
        """A derivative of a new unknown by the new variables, in the old coordinates."""
        if derivative not in self._values:
            lower, variable = lowered(derivative)
            slopes = [total(self.value(lower)) for total in self.system.totals]
            self._values[derivative] = dot(self._inverse[variable], slopes, self.system.field)
        return self._values[derivative]

    def pull_back(self, expr: sp.Expr, funcs: Sequence[sp.Expr]) -> Element:
        """An expression in the new unknowns ``funcs``, in the old coordinates."""
        # The new variables may have the names of the old ones.
        renaming = {variable: sp.Dummy(variable.name) for variable in funcs[0].args}
        space = JetSpace([func.xreplace(renaming) for func in funcs], self.system.field)
        return self.substitute(space.read(expr.xreplace(renaming)), space)

    def substitute(self, element: Element, space: JetSpace) -> Element:
        """A function on the jet space of the new variables, in the old coordinates."""
        values = {space.coordinate(d): self.value(d) for d in space.derivatives_in(element)}
        return element.subs({**values, **dict(zip(space.independent, self.independent))})

    def is_invertible(self, order: int) -> bool:
        """Whether the new derivatives up to an order are as many functions as the old coordinates."""
        system = self.system
        old = [*system.space.independent, *map(system.space.coordinate, system.initial_data.derivatives(order))]
        orders = (o for total in range(order + 1) for o in orders_of_total(total, len(self.independent)))
        new = [*self.independent, *(self.value((k, o)) for o in orders for k in range(len(self.dependent)))]
        if any(system.space.order_of(function) > order for function in new):
            return False
        return rank([function.diff(z) for z in old] for function in new) == len(old)


def maps_solutions(
    eqs: Sequence[EquationLike],
    funcs: Sequence[sp.Expr],
    independent: Sequence[sp.Expr],
    dependent: Sequence[sp.Expr],
    new_eqs: Sequence[EquationLike],
    new_funcs: Sequence[sp.Expr],
) -> bool:
    """Whether an invertible point or contact map takes the first equations to the second."""
    system = read_system(eqs, funcs)
    new = [[system.reduce(system.space.read(expr)) for expr in exprs] for exprs in (independent, dependent)]
    try:
        change = Change(system, *new)
    except ZeroDivisionError:
        return False
    if not change.is_invertible(max(0, *(system.space.order_of(function) for part in new for function in part))):
        return False
    # Equal numbers of free derivatives rule out a target with more solutions than the source.
    target, source = read_system(new_eqs, new_funcs).initial_data, system.initial_data
    top = max(target.top_order, source.top_order) + len(independent) + 1
    if any(target.count(order) != source.count(order) for order in range(top)):
        return False
    exprs = (eq.lhs - eq.rhs if isinstance(eq, sp.Equality) else eq for eq in new_eqs)
    return all(change.pull_back(expr, new_funcs).vanishes() for expr in exprs)
