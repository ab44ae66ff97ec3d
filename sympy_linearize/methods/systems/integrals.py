"""The first integrals of a user's system: which searches are made, and in what order."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import sympy as sp

from ...algebra.element import Element
from ...algebra.linear.ansatz import without_constant_factor
from ...algebra.linear.matrices import relations, sparse
from ...integration.connections import fundamental_solutions
from ...integration.conserved import Flow, Independent
from ...jets.coupled import CoupledEquations
from ...solutions.gate.conservation import is_conserved
from ...solutions.tidying.integrals import as_in_a_book, plainest
from ...support.bounds import REDUCTION_WORK
from ...support.budget import attempt
from ...symmetry.lie_algebra import algebra_of
from ...symmetry.multipliers import integrals_with_terms, momenta_of, monomials_in
from ...symmetry.prolongation import GeneralField
from ...symmetry.vector_field import prolongation
from ..reduction.routes import first_success

Source = Callable[[], Iterable[Element]]

# Heuristic. The degrees of freedom up to which the large determining systems are completed.
FEW_MOMENTA = 2
# Heuristic. The momenta and terms of forces up to which all their products of three are tried.
MOST_FACTORS = 8


def system_integrals(equations: CoupledEquations, thorough: bool) -> list[sp.Expr]:
    """Independent and verified ones, in the symbols of the state. The dear searches are made only if ``thorough``."""
    flow = Flow(equations.space.independent[0], equations.rates)
    momenta, independent, found = momenta_of(flow), Independent(flow), list[sp.Expr]()
    is_mechanical = len(momenta) > 1 or any(p in flow.rates.values() for p in momenta)

    def take(source: Source) -> None:
        for candidate in (one for one in source() if one.depends_on(*flow.coordinates)):
            written = as_in_a_book(candidate, flow, momenta if is_mechanical else [])
            if is_conserved(candidate, written, flow) and independent.add(candidate):
                found.append(written)

    for source in _sources(equations, independent, momenta, thorough):
        if len(found) < len(flow.rates):
            attempt("searching for first integrals", REDUCTION_WORK, partial(first_success, [partial(take, source)]))
    return found


def _sources(
    equations: CoupledEquations, known: Independent, momenta: list[Element], thorough: bool
) -> Iterator[Source]:
    """First the searches for integrals that are free of the time, as long as there can be more of those."""
    flow = known.flow
    for source in _plain_sources(known, momenta, thorough):
        if len(known.found) < len(flow.rates) - flow.is_autonomous:
            yield source
    yield partial(flow.with_logarithms, with_time=True)
    if flow.is_linear:
        yield partial(integrals_with_terms, flow, monomials_in(flow.coordinates, 1), True)
    if thorough and momenta and flow.is_autonomous:
        for degree in (1, 2) if len(momenta) <= FEW_MOMENTA else (1,):
            yield partial(integrals_with_terms, flow, monomials_in(momenta, degree), True)
    if thorough and len(equations.funcs) < equations.order <= 2 * FEW_MOMENTA:
        yield partial(_of_symmetries, equations)


def _plain_sources(known: Independent, momenta: list[Element], thorough: bool) -> Iterator[Source]:
    flow = known.flow

    def with_terms(terms: list[Element]) -> Source:
        return partial(integrals_with_terms, flow, terms, not flow.is_autonomous)

    if len(momenta) > 1:
        yield with_terms(monomials_in(momenta, 1))
        # An energy often has no mixed terms, and is then found before its combinations with other integrals.
        yield with_terms([flow.field.one, *(p**2 for p in momenta)])
        yield with_terms(monomials_in(momenta, 2))
    yield from (lambda degree=degree: plainest(flow.polynomials(degree), flow) for degree in (1, 2))
    yield flow.evident_integrals
    yield flow.of_pairs
    if thorough and len(momenta) < 2:
        yield partial(flow.quotients, 2)
    # A Hamiltonian system seldom has more integrals than degrees of freedom, and then they are of low degree.
    higher: list[Source] = [partial(_in_the_forces, flow, momenta)] if momenta else []
    higher += [partial(flow.polynomials, 6)]
    for source in [*higher, *(with_terms(monomials_in(momenta, k)) for k in (3, 4) if len(momenta) == FEW_MOMENTA)]:
        if thorough and (not momenta or len(known.found) < len(momenta)):
            yield source


def _in_the_forces(flow: Flow, momenta: list[Element]) -> list[Element]:
    """The cubic polynomials in the momenta and the terms of their rates, as Toda's chain has."""
    terms = (without_constant_factor(term, flow.variables) for p in momenta for term in flow.rates[p].terms())
    factors = list(dict.fromkeys([*momenta, *terms]))
    return flow.among(monomials_in(factors, 3)[1:]) if len(factors) <= MOST_FACTORS else []


def _of_symmetries(equations: CoupledEquations) -> list[Element]:
    """Each point symmetry is a vector on the space of solutions. The weights of a relation among those are constant."""
    system, space, rates = equations.system, equations.space, equations.rates
    algebra = algebra_of(system, GeneralField.point(system))
    if algebra.initial_data.differential_dimension:
        return []
    vectors = []
    for components in fundamental_solutions(algebra.system) or []:
        along = prolongation(space, dict(zip(system.base, components)), list(equations.state.values()))
        vectors.append(sparse(system.reduce(eta) - components[0] * rate for eta, rate in zip(along, rates.values())))
    weights = (weight for row in relations(vectors, space.field) for weight in row.values())
    upright = (min(one, 1 / one, key=lambda form: form.denominator.size) for one in weights if one.depends_on(*rates))
    return sorted(upright, key=lambda weight: weight.complexity)
