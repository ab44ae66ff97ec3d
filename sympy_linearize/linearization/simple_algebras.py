"""A new independent variable when the symmetry algebra is simple: sl(3) at order 2, sp(4) at order 3.

No ``t`` is distinguished then, but one explicit symmetry singles some out: among the eigenspaces and
images of its adjoint action are ideals of superpositions. The scaling ``u*d/du`` is rational in the
old variables even when the solutions are not, so such a symmetry is usually there to be found.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations, islice

import sympy as sp

from ..algebra.element import Element
from ..algebra.matrices import Matrix, Span, dot, identity, multiply, relations, sparse, transpose
from ..algebra.roots import polynomial_roots
from ..budget import attempt
from ..elimination.linear_system import Form
from ..integration.connections import Solution, rational_solutions
from ..jets.ode import ODE
from ..jets.system import System
from ..symmetry.determining import determining_equations, determining_system
from ..symmetry.lie_algebra import LieAlgebra
from ..symmetry.prolongation import GeneralField
from ..symmetry.superposition import Superposition
from .construction import map_from_ideal
from .image import LinearMap
from .schwarzian import schwarzian_map

_WORK = 6e6
_FIRST_WORK = 3e5
_MOST_TERMS = 400


def rational_symmetries(system: System, general: GeneralField, most: int = _MOST_TERMS) -> Iterator[list[Solution]]:
    """Batches of new symmetries, shortest first, whose numerators have up to ``most`` terms."""
    order = 0 if general.kind == "point" else 1
    poles = [factor for factor in system.singular_factors if system.space.order_of(factor) <= order]
    equations = determining_equations(system, general)
    searches = rational_solutions(equations, general.functions, general.variables, poles, most)
    seen: list[Solution] = []
    while (found := attempt("searching for a symmetry", _WORK, partial(next, searches, None))) is not None:
        new = sorted((s for s in found if s not in seen), key=lambda s: sum(part.size for part in s))
        seen += new
        yield new


def with_sums(symmetries: list[Solution]) -> list[Solution]:
    """The symmetries and a few of their sums, which may have other eigenvalues."""
    return [*symmetries, *([a + b for a, b in zip(*pair)] for pair in islice(combinations(symmetries, 2), 6))]


def invariant_foliations(system: System, general: GeneralField) -> Iterator[list[list[Element]]]:
    """Batches of candidates for ``dt``, up to a factor, as components along the general field's variables."""
    algebra = cache(lambda: LieAlgebra(general, determining_system(system, general)))

    def foliations(symmetry: Solution, imaginary: bool) -> list[list[Element]]:
        return attempt("decomposing a symmetry", _WORK, partial(_foliations, algebra(), symmetry, imaginary)) or []

    seen: list[Solution] = []
    for new in rational_symmetries(system, general):
        seen += new
        yield from (foliations(symmetry, imaginary=False) for symmetry in with_sums(new))
    yield from (foliations(symmetry, imaginary=True) for symmetry in seen[:3])


def _foliations(algebra: LieAlgebra, symmetry: Solution, imaginary: bool) -> list[list[Element]]:
    field, general = algebra.field, algebra.general
    components: list[Form] = [algebra.system.reduce(component) for component in general.components]
    evaluation = [[component.get(d, field.zero) for d in algebra.basis] for component in components]
    forms = []
    for vectors in _invariant_subspaces(algebra.adjoint(algebra.jet(symmetry)), general.variables, imaginary):
        values = Span(sparse(dot(row, vector, field) for row in evaluation) for vector in vectors)
        if len(values) == len(components) - 1:
            (form,) = values.annihilator(range(len(components)), field)
            forms.append([form.get(place, field.zero) for place in range(len(components))])
    return sorted(forms, key=lambda form: sum(component.size for component in form))


def _invariant_subspaces(matrix: Matrix, variables: list[Element], imaginary: bool) -> Iterator[Matrix]:
    """Spanning vectors of the eigenspaces, of some sums of them, and of the images of the powers."""
    field, size = variables[0].field, len(matrix)
    # The eigenvalues are constants, and a generic vector has the matrix's minimal polynomial.
    numbers = _at_some_point(matrix, variables)
    orbit, span = [[field(k * k + 1) for k in range(size)]], Span[int]()
    while span.add(sparse(orbit[-1])):
        orbit.append([dot(row, orbit[-1], field) for row in numbers])
    (relation,) = relations([sparse(vector) for vector in orbit], field)
    unknown = field.dummy("eigenvalue")
    minimal = sum((weight * unknown**k for k, weight in relation.items()), field.zero)
    spaces: dict[Element, Matrix] = {}
    values = [value for value in polynomial_roots(minimal, unknown) if value and not value.depends_on(*variables)]
    for value in values:
        if _difficulty(value)[0] == imaginary:
            shifted = (sparse(a - value * b for a, b in zip(*rows)) for rows in zip(matrix, identity(size, field)))
            kernel = Span(shifted).annihilator(range(size), field)
            spaces[value] = [[vector.get(k, field.zero) for k in range(size)] for vector in kernel]
            yield spaces[value]
    # The roots a - b, a and a + b of sp(4) make up an abelian ideal.
    for low, high in combinations(spaces, 2):
        if (low + high) / 2 in spaces:
            yield spaces[low] + spaces[(low + high) / 2] + spaces[high]
    if not values and not imaginary:
        power = matrix
        for _ in range(len(orbit) - 3):
            power = multiply(power, matrix, field)
            yield transpose(power)


def _at_some_point(matrix: Matrix, variables: list[Element]) -> Matrix:
    """The matrix with numbers for the variables that occur in no kernel."""
    kernels = {kernel for row in matrix for entry in row for kernel in entry.kernels if kernel.kind != "symbol"}
    plain = [z for z in variables if not any(kernel.element.depends_on(z) for kernel in kernels)]
    try:
        return [[entry.subs({z: 11 + 26 * k * k for k, z in enumerate(plain)}) for entry in row] for row in matrix]
    except ZeroDivisionError:
        return matrix


def maximal_contact_map(ode: ODE) -> LinearMap | None:
    """A map for a third-order equation with 10 contact symmetries that no point map linearizes."""
    p = ode.jets[1]

    def build(curvature: Element | None) -> LinearMap | None:
        ideal = None if curvature is None else Superposition.contact(ode, curvature)
        return map_from_ideal(ideal) if ideal is not None and ideal.holds() else None

    batches = (
        [-(dx + p * dy) / dp for dx, dy, dp in batch if dp]
        for batch in invariant_foliations(ode, GeneralField.contact(ode))
    )
    legendre = ode.field.zero
    found = build(legendre) or attempt("solving a Schwarzian equation", _WORK, partial(schwarzian_map, ode))
    return found or first_to_succeed(batches, build, tried=[legendre])


def first_to_succeed(
    batches: Iterable[Sequence[Element | None]],
    build: Callable[[Element | None], LinearMap | None],
    tried: Sequence[Element | None],
) -> LinearMap | None:
    """Build a map from the first direction that gives one cheaply.

    Directions that are equally valid differ enormously in how hard they are to integrate. So each
    gets little work at first, and more as the search for others goes on.
    """
    seen, waiting = list(tried), list[Element | None]()

    def try_all(work: float, last: bool) -> LinearMap | None:
        waiting.sort(key=_difficulty)
        for direction in [d for d in waiting if last or not _difficulty(d)[0]][: None if last else 4]:
            outcome = attempt("trying a foliation", work, lambda d=direction: [build(d)])  # type: ignore[misc]
            if outcome is not None:
                waiting.remove(direction)
                if outcome[0] is not None:
                    return outcome[0]
        return None

    work = _FIRST_WORK
    for batch in batches:
        new = [direction for direction in dict.fromkeys(batch) if direction not in seen]
        seen += new
        waiting += new
        if new and (found := try_all(work, last=False)) is not None:
            return found
        work = min(work * 1.5, _WORK / 4) if new else work
    return try_all(_WORK / 4, last=True) or try_all(2 * _WORK, last=True)


def _difficulty(direction: Element | None) -> tuple[bool, tuple[int, int]]:
    """Complex directions go last, then the long ones."""
    if direction is None:
        return False, (0, 0)
    return any(kernel.expr is sp.I for kernel in direction.kernels), direction.complexity
