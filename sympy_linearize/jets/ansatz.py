"""Solutions of a special form: some functions of the old coordinates depend on fewer others alone."""

from collections.abc import Sequence

import sympy as sp

from ..algebra.derivation import Derivation
from ..algebra.element import Element
from ..algebra.linear.matrices import dot, invert
from ..algebra.roots import polynomial_remainder
from ..elimination.ranking import Derivative, lowered, raised
from .space import JetSpace


class Ansatz:
    """``dependent[k] = funcs[k](*independent)``. It raises ``ZeroDivisionError`` unless that fixes the old unknowns."""

    def __init__(
        self, space: JetSpace, independent: Sequence[Element], dependent: Sequence[Element], funcs: Sequence[sp.Expr]
    ) -> None:
        self.space, self.independent, self.dependent, field = space, independent, dependent, space.field
        # The new variables may have the names of old ones.
        self._renaming = {variable: sp.Dummy(variable.name) for variable in funcs[0].args}
        self.new_space = new = JetSpace([func.xreplace(self._renaming) for func in funcs], field)
        zero, count = (0,) * len(independent), len(space.independent)

        def gaps(z: Element) -> list[Element]:
            """The derivatives of ``dependent - funcs`` by an old coordinate."""
            slopes = [one.diff(z) for one in independent]
            jets = ([new.coordinate(raised((k, zero), j)) for j in range(len(zero))] for k in range(len(dependent)))
            return [one.diff(z) - dot(jet, slopes, field) for one, jet in zip(dependent, jets)]

        inverse = invert([list(row) for row in zip(*map(gaps, space.dependent))], field)
        self._slopes = [[-dot(row, gaps(z), field) for row in inverse] for z in space.independent]
        self._values = {(k, (0,) * count): z for k, z in enumerate(space.dependent)}

    def _value(self, derivative: Derivative) -> Element:
        if derivative not in self._values:
            lower, variable = lowered(derivative)
            below, old, new = self._value(lower), self.space, self.new_space
            rates = {old.independent[variable]: old.field.one, **dict(zip(old.dependent, self._slopes[variable]))}
            speeds = list(map(Derivation(old.field, rates), self.independent))
            for jet in new.derivatives_in(below):
                higher = [new.coordinate(raised(jet, place)) for place in range(len(speeds))]
                rates[new.coordinate(jet)] = dot(higher, speeds, old.field)
            self._values[derivative] = Derivation(old.field, rates)(below)
        return self._values[derivative]

    def pulled_back(self, element: Element) -> Element:
        """With the derivatives of the old unknowns through those of the new."""
        return element.subs({self.space.coordinate(d): self._value(d) for d in self.space.derivatives_in(element)})

    def read(self, expr: sp.Expr) -> Element:
        """An expression in the new unknowns, with the old coordinates for all but their derivatives."""
        new = self.new_space
        meanings = dict(zip([*new.independent, *new.dependent], [*self.independent, *self.dependent]))
        return new.read(expr.xreplace(self._renaming)).subs(meanings)

    def written(self, expr: sp.Expr) -> sp.Expr:
        return self.new_space.to_user(expr).xreplace({dummy: variable for variable, dummy in self._renaming.items()})

    def implies(self, reduced: Sequence[Element], equation: Element) -> bool:
        """Whether an old equation holds where these do, which have been ``read``."""
        rest, waiting = self.pulled_back(equation).numerator, [one.numerator for one in reduced]
        while waiting and not rest.vanishes():
            divisor = waiting.pop(0)
            jets = list(map(self.new_space.coordinate, self.new_space.derivatives_in(divisor))) or self.space.dependent
            if divisor.depends_on(*jets) and not (rest / divisor).denominator.depends_on(*jets):
                return True
            rational = [z for z in jets if divisor.degree(z) > 0 and all(e.is_rational_in(z) for e in (divisor, rest))]
            for jet in sorted(rational, key=lambda z: (divisor.degree(z), -z.index))[:1]:
                rest, *waiting = (polynomial_remainder(one, divisor, jet).numerator for one in (rest, *waiting))
        return rest.vanishes()
