"""The superposition symmetries of a system, found from its scalings.

For each solution ``u0``, a linear system has the symmetry ``(u - u0)*d/du``. It vanishes on that
solution and acts as the identity across it, which are linear conditions in any coordinates. Its first
derivatives span the directions ``d/du``, and its second ones are the affine structure along them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

import sympy as sp

from ..algebra.derivation import Derivation
from ..algebra.element import Element
from ..algebra.linear.matrices import Row, Span, add_multiple, sparse
from ..elimination.linear_system import Form, LinearSystem
from ..elimination.ranking import Derivative
from ..jets.system import System
from .lie_algebra import LieAlgebra
from .prolongation import Prolongation

# The key of the constant term of an inhomogeneous equation. It is below every derivative.
_ONE: Derivative = (-1, ())


class Scaling:
    """The jets of the symmetries that could be the scaling about one generic solution."""

    def __init__(self, system: System, algebra: LieAlgebra, sample: int = 0) -> None:
        self.field, self.known = system.field, algebra.system
        space, count = system.space, len(system.totals)
        prolongation = Prolongation(system, algebra.general, algebra.system)
        normal = []
        for row, column in product(range(len(space.funcs)), repeat=2):
            form = self.known.reduce({self.known.unknown(count + row, count + column): self.field.one})
            for variable, total in enumerate(system.totals):
                slope = total(space.dependent[row])
                add_multiple(form, -slope, self.known.normal_form(self.known.unknown(variable, count + column)))
            normal.append((form, int(row == column)))
        vanishing = [*prolongation.components]
        level = list(vanishing)
        for forms in ([], [form for form, _ in normal]):
            level = [prolongation.total(form, v) for form in (*level, *forms) for v in range(count)]
            vanishing += level
        rows = [*({**form, _ONE: self.field(-value)} for form, value in normal), *vanishing]
        jets = [space.coordinate(d) for d in sorted(space.derivatives.values()) if any(d[1])]
        numbers = {jet: int(sp.prime(7 + 5 * sample + k)) for k, jet in enumerate(jets)}
        self._span: Span[Derivative] = Span(priority=lambda d: (d != _ONE, sum(d[1]), d))
        for row_form in sorted(rows, key=lambda form: max((sum(d[1]) for d in form), default=0)):
            self._span.add({derivative: value.subs(numbers) for derivative, value in row_form.items()})

    @property
    def exists(self) -> bool:
        return _ONE not in self._span.rows

    def value(self, form: Form) -> tuple[Element, bool]:
        """The value of a linear form on such a symmetry, and whether it is forced. If not, it is set to 0."""
        rest = self._span.reduce(self.known.reduce(form))
        if rest.keys() - {_ONE}:
            self._span.add(rest)
            return self.field.zero, False
        return rest.get(_ONE, self.field.zero), True

    def directions(self, count: int) -> tuple[list[list[Element]], bool]:
        """Vectors that span the directions ``d/du``, and whether they are the only possible ones."""
        size = len(self.known.variables)
        entries = [
            [self.value({self.known.unknown(a, b): self.field.one}) for a in range(size)] for b in range(count, size)
        ]
        return [[value for value, _ in row] for row in entries], all(unique for row in entries for _, unique in row)


@dataclass(frozen=True)
class Leaves:
    """A distribution, with a basis dual to the coordinates numbered ``along``."""

    variables: list[Element]
    along: list[int]
    vectors: list[Row]

    @classmethod
    def spanned_by(cls, vectors: Sequence[Sequence[Element]], variables: list[Element]) -> Leaves:
        span: Span[int] = Span(map(sparse, vectors), priority=lambda place: place)
        along = sorted(span.rows)
        return cls(variables, along, [span.rows[place] for place in along])

    @property
    def fields(self) -> list[Derivation]:
        field = self.variables[0].field
        return [Derivation(field, {self.variables[k]: v for k, v in vector.items()}) for vector in self.vectors]

    @property
    def forms(self) -> list[Row]:
        """A basis of the forms that vanish on the distribution."""
        span: Span[int] = Span(self.vectors, priority=lambda place: place)
        return span.annihilator(range(len(self.variables)), self.variables[0].field)

    def derive(self, system: LinearSystem, form: Form, direction: int) -> Form:
        result: Form = {}
        for place, component in self.vectors[direction].items():
            add_multiple(result, component, system.differentiate(form, place))
        return result


@dataclass(frozen=True)
class AffineLeaves:
    """Leaves with a flat connection: ``V_k(V_l(u)) = sum(christoffel[j, k, l]*V_j(u))`` for a new unknown ``u``."""

    leaves: Leaves
    christoffel: dict[tuple[int, int, int], Element]


def superpositions(system: System, algebra: LieAlgebra, leaves: Leaves) -> tuple[AffineLeaves | None, bool]:
    """The affine structure in which the system is linear along these leaves, and whether no other was possible.

    It is accepted if its translations are as many as the solutions, order by order: the test by
    Hilbert functions of Mohammadi, Reid and Huang.
    """
    unknown, one, size = algebra.system.unknown, system.field.one, len(leaves.along)
    tangent = algebra.restricted({unknown(place): value for place, value in form.items()} for form in leaves.forms)
    scaling, known = Scaling(system, tangent), tangent.system
    if not scaling.exists:
        return None, True
    christoffel, forced = {}, True
    for j, (k, l) in product(range(size), combinations_with_replacement(range(size), 2)):  # noqa: E741
        component = known.reduce({unknown(leaves.along[j]): one})
        value, unique = scaling.value(leaves.derive(known, leaves.derive(known, component, k), l))
        christoffel[j, k, l] = christoffel[j, l, k] = -value
        forced &= unique
    parallel = []
    for j, k in product(range(size), repeat=2):
        form = leaves.derive(known, known.reduce({unknown(leaves.along[j]): one}), k)
        for other, place in enumerate(leaves.along):
            add_multiple(form, christoffel[j, k, other], {unknown(place): one})
        parallel.append(form)
    ideal, solutions = tangent.restricted(parallel), system.initial_data
    orders = range(max(ideal.initial_data.top_order, solutions.top_order) + len(leaves.variables) + 1)
    if all(ideal.initial_data.count(order) == solutions.count(order) for order in orders) and ideal.is_abelian:
        return AffineLeaves(leaves, christoffel), forced
    return None, forced
