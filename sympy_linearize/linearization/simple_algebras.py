"""A new independent variable when the symmetry algebra is simple: sl(3) at order 2, sp(4) at order 3.

No ``t`` is distinguished then, but one explicit symmetry singles some out: among the eigenspaces and
images of its adjoint action are ideals of superpositions. The scaling ``u*d/du`` is rational in the
old variables even when the solutions are not, so such a symmetry is usually there to be found.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from itertools import combinations, islice

from ..algebra.element import Element
from ..algebra.matrices import Matrix, Span, dot, identity, multiply, relations, sparse, transpose
from ..algebra.roots import polynomial_roots
from ..budget import attempt
from ..elimination.linear_system import Form
from ..integration.connections import Solution, rational_solutions
from ..jets.ode import ODE
from ..symmetry.determining import determining_equations, determining_system
from ..symmetry.lie_algebra import LieAlgebra
from ..symmetry.prolongation import GeneralField
from ..symmetry.superposition import Superposition
from .construction import map_from_ideal
from .image import LinearMap

_WORK = 6e6
_MOST_TERMS = 400


def invariant_foliations(ode: ODE, kind: str) -> Iterator[list[Element]]:
    """Candidates for ``dt``, up to a factor, as components along ``x``, ``y`` and perhaps ``y'``."""
    general = GeneralField.of_kind(ode, kind)
    variables = general.variables
    poles = [f for f in ode.singular_factors if not f.depends_on(*ode.jets[len(variables) - 1 :])]
    searches = rational_solutions(determining_equations(ode, general), general.functions, variables, poles, _MOST_TERMS)
    algebra = cache(lambda: LieAlgebra(general, determining_system(ode, general)))
    seen: list[Solution] = []
    while (found := attempt("searching for a symmetry", _WORK, partial(next, searches, None))) is not None:
        new = sorted((s for s in found if s not in seen), key=lambda s: sum(part.size for part in s))
        seen += new
        if kind == "point":
            yield from ([-eta, xi] for xi, eta in new)
        sums = ([a + b for a, b in zip(*pair)] for pair in islice(combinations(new, 2), 6))
        for symmetry in (*new, *sums):
            yield from attempt("decomposing a symmetry", _WORK, partial(_foliations, algebra(), symmetry)) or []


def _foliations(algebra: LieAlgebra, symmetry: Solution) -> list[list[Element]]:
    field, general = algebra.field, algebra.general
    components: list[Form] = [algebra.system.reduce(component) for component in general.components]
    evaluation = [[component.get(d, field.zero) for d in algebra.basis] for component in components]
    forms = []
    for vectors in _invariant_subspaces(algebra.adjoint(algebra.jet(symmetry)), general.variables):
        values = Span(sparse(dot(row, vector, field) for row in evaluation) for vector in vectors)
        if len(values) == len(components) - 1:
            (form,) = values.annihilator(range(len(components)), field)
            forms.append([form.get(place, field.zero) for place in range(len(components))])
    return sorted(forms, key=lambda form: sum(component.size for component in form))


def _invariant_subspaces(matrix: Matrix, variables: list[Element]) -> Iterator[Matrix]:
    """Spanning vectors of the eigenspaces, of some sums of them, and of the images of the powers."""
    field, size = variables[0].field, len(matrix)
    # The eigenvalues are constants, and a generic vector has the matrix's minimal polynomial.
    orbit, span = [[field(k * k + 1) for k in range(size)]], Span[int]()
    while span.add(sparse(orbit[-1])):
        orbit.append([dot(row, orbit[-1], field) for row in matrix])
    (relation,) = relations([sparse(vector) for vector in orbit], field)
    unknown = field.dummy("eigenvalue")
    minimal = sum((weight * unknown**k for k, weight in relation.items()), field.zero)
    spaces: dict[Element, Matrix] = {}
    for value in polynomial_roots(minimal, unknown):
        if value and not value.depends_on(*variables):
            shifted = (sparse(a - value * b for a, b in zip(*rows)) for rows in zip(matrix, identity(size, field)))
            kernel = Span(shifted).annihilator(range(size), field)
            spaces[value] = [[vector.get(k, field.zero) for k in range(size)] for vector in kernel]
            yield spaces[value]
    # The roots a - b, a and a + b of sp(4) make up an abelian ideal.
    for low, high in combinations(spaces, 2):
        if (low + high) / 2 in spaces:
            yield spaces[low] + spaces[(low + high) / 2] + spaces[high]
    if not spaces:
        power = matrix
        for _ in range(len(orbit) - 3):
            power = multiply(power, matrix, field)
            yield transpose(power)


def maximal_contact_map(ode: ODE) -> LinearMap | None:
    """A map for a third-order equation with 10 contact symmetries that no point map linearizes."""
    p, tried = ode.jets[1], []

    def curvatures() -> Iterator[Element]:
        yield ode.field.zero  # Legendre's map, t = y'
        yield from (-(dx + p * dy) / dp for dx, dy, dp in invariant_foliations(ode, "contact") if dp)

    for curvature in curvatures():
        if curvature not in tried:
            tried.append(curvature)
            ideal = Superposition.contact(ode, curvature)
            if ideal.holds() and (found := map_from_ideal(ideal)) is not None:
                return found
    return None
