"""Undetermined coefficients: linear relations, with constant weights, between functions."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import combinations_with_replacement, count, product
from math import gcd, prod

from ...support.budget import spend
from ..element import Element, Kernel, common_denominator
from ..polynomials.interface import Monomial, Polynomial
from .matrices import Row, relations


def constant_relations(images: Sequence[Sequence[Element]], variables: Sequence[Element]) -> list[Row]:
    """A basis of the weights, free of the variables, with which the images add up to zero.

    Each relation has weight 1 on its last image.
    """
    if not images:
        return []
    field = variables[0].field
    columns = []
    for column in zip(*images):
        scale = common_denominator(column, field)
        columns.append([entry.numerator * scale.quotient(entry.denominator) for entry in column])
    rows = [[column[place] for column in columns] for place in range(len(images))]
    used = sorted({index for row in rows for entry in row for index in entry.used})
    moving = {variable.index for variable in variables}
    kernels = [field.kernels[index] for index in used if moving & field.kernels[index].symbols]
    constants = [field.kernels[index] for index in used if not moving & field.kernels[index].symbols]
    support = list(range(len(rows)))
    if not any(kernel.degree for kernel in constants):
        # With numbers for the parameters, find which images take part at all.
        numbers = {kernel.index: 1009 + 97 * place**2 + 31 * place for place, kernel in enumerate(constants)}
        parts = [[entry.parts()[0] for entry in row] for row in rows]
        if numbers:
            parts = [[field.ring.evaluate(part, numbers) for part in row] for row in parts]
        found = _integer_relations(parts)
        if not numbers:
            return [{p: field(w) / relation[max(relation)] for p, w in relation.items()} for relation in found]
        support = sorted({place for relation in found for place in relation})
    vectors = [
        {(column, key): part for column, e in enumerate(rows[place]) for key, part in e.split(kernels).items()}
        for place in support
    ]
    return [{support[k]: weight for k, weight in found.items()} for found in relations(vectors, field)]


def _integer_relations(rows: list[list[Polynomial]]) -> list[dict[int, int]]:
    """Fraction-free elimination by leading monomials, which leaves the arithmetic to the back end."""
    pivots: dict[tuple[int, Monomial], tuple[list[Polynomial], dict[int, int]]] = {}
    found = []
    for place, row in enumerate(rows):
        weights = {place: 1}
        while (column := next((c for c, part in enumerate(row) if not part.is_zero()), None)) is not None:
            lead = (column, row[column].monomial(0))
            if lead not in pivots:
                pivots[lead] = row, weights
                break
            other, other_weights = pivots[lead]
            mine, theirs = int(row[column].leading_coefficient()), int(other[column].leading_coefficient())
            common = gcd(mine, theirs)
            mine, theirs = mine // common, theirs // common
            length = sum(map(len, row)) / 10 + len(other_weights)
            spend(15 + length * (1 + theirs.bit_length() / 100))
            row = [a * theirs - b * mine for a, b in zip(row, other)]
            weights = {key: weight * theirs for key, weight in weights.items()}
            for key, weight in other_weights.items():
                weights[key] = weights.get(key, 0) - weight * mine
            common = gcd(*weights.values())
            if common > 1:
                weights = {key: weight // common for key, weight in weights.items()}
                row = [part / common for part in row]
        else:
            found.append({key: weight for key, weight in weights.items() if weight})
    return found


def combine(weights: Row, elements: Sequence[Element]) -> Element:
    """The combination that a relation gives, leaving out weights beyond the elements."""
    terms = (weight * elements[place] for place, weight in weights.items() if place < len(elements))
    return sum(terms, elements[0].field.zero)


def as_function_of(
    element: Element, inner: Element, symbol: Element, variables: Sequence[Element], degree: int
) -> Element | None:
    """The element as a rational function, up to a degree, of a symbol that stands for ``inner``."""
    powers = [inner**k for k in range(degree + 1)]
    for relation in constant_relations([[p] for p in powers] + [[-element * p] for p in powers], variables):
        written = [symbol**k for k in range(degree + 1)]
        below = {k - degree - 1: weight for k, weight in relation.items() if k > degree}
        return combine(relation, written) / combine(below, written)
    return None


def monomials_by_degree(kernels: Sequence[Kernel]) -> Iterator[list[Element]]:
    """The reduced monomials in the kernels of total degree 0, then 1, and so on."""
    one = kernels[0].element.field.one
    for degree in count():
        yield [
            prod((kernel.element for kernel in choice), start=one)
            for choice in combinations_with_replacement(kernels, degree)
            if all(choice.count(kernel) < kernel.degree for kernel in kernels if kernel.degree)
        ]


def moving_kernels(elements: Iterable[Element], variables: Sequence[Element]) -> list[Kernel]:
    """The variables and the kernels in them that the elements use, with cosines and lower derivatives."""
    field = variables[0].field
    indices = {k.index for element in [*variables, *elements] for k in element.kernels_in(*variables)}
    for index in list(indices):
        kernel = field.kernels[index]
        if kernel.kind in ("sin", "cos"):
            indices.add(index + 1 if kernel.kind == "sin" else index - 1)
        elif kernel.kind == "arbitrary":
            lower = product(*(range(order + 1) for order in kernel.orders))
            indices.update(field.arbitrary(kernel, o).index for o in lower)
        elif kernel.kind == "root":
            indices.update(inner.index for inner in kernel.argument.kernels_in(*variables))
    return [field.kernels[index] for index in sorted(indices)]


def without_constant_factor(element: Element, variables: Sequence[Element]) -> Element:
    """The element divided by its largest factor that is free of the variables."""
    if not element:
        return element
    kernels = element.kernels_in(*variables)
    for part, sign in ((element.numerator, -1), (element.denominator, 1)):
        element *= reduce(Element.gcd, part.split(kernels).values()) ** sign
    return element.primitive()
