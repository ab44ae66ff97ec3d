"""The basis that a book would give for a space of functions or vector fields: few terms, small coefficients."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import permutations

from ...support.bounds import LARGEST_TO_INVERT, SPARSE_WORK
from ...support.budget import attempt
from ..base_point import is_negative
from ..element import Element, common_denominator, without_common_factor
from ..polynomials.interface import Monomial
from ..roots import polynomial_remainder
from .ansatz import combine, constant_relations
from .matrices import Span

Components = list[Element]
"""One solution of a linear system, as the value of each unknown function."""
Term = tuple[int, Monomial]
"""The number of a component, and the exponents of a term of its numerator."""
Source = Callable[[Sequence[Components], Sequence[Element]], Iterator[Components]]
"""Gives combinations of some fields that may be shorter."""


def sparse_basis(fields: Sequence[Components], variables: Sequence[Element]) -> list[Components]:
    """Another basis over the constants, shortest first."""
    basis = [normalized(field, variables) for field in fields]
    for source in (_echelon_forms, _with_fewer_poles, _with_terms_cancelled) if len(basis) > 1 else ():
        while shorter := attempt(
            "shortening the generators", SPARSE_WORK, partial(_improved, basis, source, variables)
        ):
            basis = shorter
    return sorted(basis, key=lambda field: (_weight(field)[:2], [not part for part in field], str(field)))


def normalized(field: Components, variables: Sequence[Element]) -> Components:
    """The multiple with no constant factor or denominator, whose first term is positive."""
    parts = [part for part in field if part]
    weights = []
    for part in parts:
        kernels = part.kernels_in(*variables)
        above, below = (reduce(Element.gcd, p.split(kernels).values()) for p in (part.numerator, part.denominator))
        weights.append(above / below)
    scale = without_common_factor(weights)[0] / weights[0]
    first = parts[0] * scale
    has_angles = any(kernel.kind in ("sin", "cos") for kernel in first.kernels)
    scale *= -1 if (is_negative(first) if has_angles else first.content() < 0) else 1
    return [part * scale for part in field]


def _weight(field: Components) -> tuple[int, int, int]:
    """The terms, the degree and the size of the numbers. A pole counts for more than a term."""
    parts = [part for part in field if part]
    terms = sum(map(_terms, parts))
    degree = sum(part.complexity[1] for part in parts)
    return terms, degree, sum(abs(int(c)).bit_length() for part in parts for c in part.parts()[0].coeffs())


def _terms(part: Element) -> int:
    above, below = part.numerator.size - 1, part.denominator.size - 1
    if below > 1 and part.size < LARGEST_TO_INVERT and any(kernel.degree == 2 for kernel in part.kernels):
        # A cosine or a root has been cleared from the denominator.
        inverse = part.inverse()
        above, below = min((above, below), (inverse.denominator.size - 1, inverse.numerator.size - 1), key=sum)
    return above + 2 * (below - 1)


def _improved(basis: list[Components], candidates: Source, variables: Sequence[Element]) -> list[Components] | None:
    """The lightest basis among the fields and the candidates, if it is lighter."""
    pool = [*basis, *(normalized(field, variables) for field in candidates(basis, variables) if any(field))]
    pool.sort(key=_weight)
    span = Span[Term]()
    chosen = [
        field for field, row in zip(pool, _coefficients(pool, variables)) if len(span) < len(basis) and span.add(row)
    ]
    before, after = (sorted(map(_weight, fields)) for fields in (basis, chosen))
    return chosen if len(chosen) == len(basis) and after < before else None


def _coefficients(fields: Sequence[Components], variables: Sequence[Element]) -> list[dict[Term, Element]]:
    """The fields as vectors over the constants, by the terms of each component over one denominator."""
    rows: list[dict[Term, Element]] = [{} for _ in fields]
    for place, column in enumerate(zip(*fields)):
        scale = common_denominator(column, variables[0].field)
        cleared = [part * scale for part in column]
        kernels = sorted({k for part in cleared for k in part.kernels_in(*variables)}, key=lambda k: k.index)
        for row, part in zip(rows, cleared):
            row.update({(place, powers): value for powers, value in part.split(kernels).items()})
    return rows


def _echelon_forms(fields: Sequence[Components], variables: Sequence[Element]) -> Iterator[Components]:
    """With the terms of highest degree cleared first, and with those of lowest."""
    for sign in (1, -1) if fields else ():
        tagged = ({**row, (-1, (k,)): variables[0].field.one} for k, row in enumerate(_coefficients(fields, variables)))
        span = Span(tagged, lambda term, sign=sign: (term[0] >= 0, -term[0], sign * sum(term[1]), term[1]))  # type: ignore[misc]
        for row in span.rows.values():
            weights = {powers[0]: weight for (place, powers), weight in row.items() if place < 0}
            yield [combine(weights, column) for column in zip(*fields)]


def _with_fewer_poles(fields: Sequence[Components], variables: Sequence[Element]) -> Iterator[Components]:
    """For each factor of the denominators and each order, the combinations with no higher pole there."""
    scale = common_denominator((part for field in fields for part in field), variables[0].field)
    for factor, power in scale.factor()[1]:
        generators = [k.element for k in factor.kernels_in(*variables) if not k.degree]
        for order in range(power) if generators and factor.size > 2 else ():
            modulus = factor ** (power - order)
            rests = [
                [polynomial_remainder(part * scale, modulus, generators[-1]) for part in field] for field in fields
            ]
            found = [[combine(row, column) for column in zip(*fields)] for row in constant_relations(rests, variables)]
            yield from _echelon_forms(found, variables)


def _with_terms_cancelled(fields: Sequence[Components], variables: Sequence[Element]) -> Iterator[Components]:
    for (first, row), (second, other) in permutations(zip(fields, _coefficients(fields, variables)), 2):
        for ratio in dict.fromkeys(row[term] / other[term] for term in row if term in other):
            candidate = [a - ratio * b for a, b in zip(first, second)]
            if _weight(candidate)[0] <= _weight(first)[0]:
                yield candidate
