"""First integrals of a system as a book writes them: a sum of terms, with an energy's factor 1/2."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, islice

import sympy as sp

from ...algebra.element import Element
from ...algebra.expressions import monomial
from ...algebra.linear.ansatz import monomials_by_degree
from ...algebra.linear.matrices import rank
from ...algebra.linear.sparse_basis import normalized
from ...algebra.readable import readable
from ...integration.conserved import Flow

# Heuristic. The parameters, and the terms of a polynomial, up to which its plainest multiples are looked for.
MOST_PARAMETERS, MOST_TERMS = 4, 6


def plainest(polynomials: list[Element], flow: Flow) -> list[Element]:
    """Integrals that span the same space, and some more. Those with few terms, all of one sign, come first.

    So Euler's top gets ``a*p**2 + b*q**2 + c*r**2``, which has more of the unknowns than the shortest basis has.
    """
    kernels = list(dict.fromkeys(k for one in polynomials for k in one.kernels_in(*flow.variables)))
    parts = [one.split(kernels) for one in polynomials]
    if len(polynomials) < 2 or len({powers for own in parts for powers in own}) > MOST_TERMS:
        return polynomials
    candidates = list(polynomials)
    for (first, above), (second, below) in combinations(zip(polynomials, parts), 2):
        candidates += [first * below[powers] - second * above[powers] for powers in above if powers in below]
    parameters = list(dict.fromkeys(k for one in polynomials for k in one.kernels if k not in kernels))
    if 0 < len(parameters) <= MOST_PARAMETERS and all(kernel.kind == "symbol" for kernel in parameters):
        # As coordinates that stay constant, the parameters count in the length of an integral.
        wider = Flow(flow.t, {**flow.rates, **{kernel.element: flow.field.zero for kernel in parameters}})
        terms = dict.fromkeys(flow.field.read(monomial(zip(kernels, powers))) for own in parts for powers in own)
        weights = [weight for some in islice(monomials_by_degree(parameters), 3) for weight in some]
        candidates += wider.among([weight * term for weight in weights for term in terms])

    def untidiness(one: Element) -> tuple[int, int, int]:
        negative = sum(term.content() < 0 for term in one.terms())
        return one.size, min(negative, len(one.terms()) - negative), one.complexity[1]

    return sorted((normalized([one], flow.variables)[0] for one in candidates if one), key=untidiness)


def as_in_a_book(integral: Element, flow: Flow, momenta: Sequence[Element]) -> sp.Expr:
    """A constant multiple of the integral, term by term in the momenta if it is a polynomial in them."""
    (integral,) = normalized([integral], flow.variables)
    is_polynomial = integral.is_rational_in(*momenta) and not integral.denominator.depends_on(*momenta)
    if not momenta or not is_polynomial:
        return _mostly_positive(integral, flow)
    kernels = [p.kernel for p in momenta]
    parts = {powers: part / integral.denominator for powers, part in integral.split(kernels).items()}
    # Of the terms of highest degree, a pure power of the last momentum gives the sign.
    leading = max(parts, key=lambda powers: (sum(powers), max(powers), powers[::-1]))
    scale = Fraction(-1 if readable(parts[leading]).could_extract_minus_sign() else 1)
    if sum(leading) == 2 and _is_an_energy(integral, momenta):
        scale /= 2 * min(abs(part.content()) for powers, part in parts.items() if max(powers) == 2)
    terms = (readable(part * scale) * monomial(zip(kernels, powers)) for powers, part in parts.items() if any(powers))
    potential = readable(parts.get((0,) * len(momenta), flow.field.zero) * scale)
    is_a_sum = potential.as_coeff_Mul()[1].is_Add
    return sp.Add(*terms, sp.expand_mul(potential, deep=False) if is_a_sum else potential)


def _is_an_energy(quadratic: Element, momenta: Sequence[Element]) -> bool:
    """Whether it has the square of each momentum and full rank, which the square of an angular momentum has not."""
    hessian = [[quadratic.diff(p, q) for q in momenta] for p in momenta]
    return all(row[k] for k, row in enumerate(hessian)) and rank(hessian) == len(momenta)


def _mostly_positive(integral: Element, flow: Flow) -> sp.Expr:
    """With the sign that most terms without a logarithm have. A tie goes to the term in the first coordinate."""
    written = readable(integral)
    if not integral.denominator.depends_on(*flow.variables):
        written = min(integral.as_expr().expand(deep=False), written, key=lambda form: not form.is_Add)
    terms = [term for term in sp.Add.make_args(written) if not term.has(sp.log)] or list(sp.Add.make_args(written))
    first = next((term for z in flow.variables for term in terms if term.has(z.symbol)), terms[0])
    negative = 2 * sum(term.could_extract_minus_sign() for term in terms) + first.could_extract_minus_sign()
    return -written if negative > len(terms) else written
