"""Division of sparse integer polynomials. SymPy's own searches all terms for the leading one at every step."""

from heapq import heapify, heappop, heappush
from operator import add, neg, sub

from sympy.polys.rings import PolyElement

from ...support.budget import check_clock


def divide(dividend: PolyElement, divisor: PolyElement, exactly: bool = False) -> tuple[PolyElement, PolyElement]:
    """Quotient and remainder. With ``exactly`` it stops at the first term of a remainder, and returns just that."""
    # With the exponents negated, the least entry of the heap is the leading term.
    rest = {tuple(map(neg, powers)): number for powers, number in dividend.items()}
    (leader, scale), *tail = sorted((tuple(map(neg, powers)), number) for powers, number in divisor.items())
    heap, quotient, remainder = list(rest), dividend.ring.zero, dividend.ring.zero
    heapify(heap)
    while heap:
        top = heappop(heap)
        if not (number := rest.pop(top)):
            continue
        shift = tuple(map(sub, top, leader))
        if max(shift) > 0 or number % scale:
            remainder[tuple(map(neg, top))] = number
            if exactly:
                break
            continue
        ratio = quotient[tuple(map(neg, shift))] = number // scale
        if len(quotient) % 64 == 0:
            check_clock()
        for powers, coefficient in tail:
            key = tuple(map(add, shift, powers))
            if key not in rest:
                heappush(heap, key)
            rest[key] = rest.get(key, 0) - ratio * coefficient
    return quotient, remainder


def exact_quotient(dividend: PolyElement, divisor: PolyElement) -> PolyElement:
    quotient, remainder = divide(dividend, divisor, exactly=True)
    if remainder:
        raise ArithmeticError("the division is not exact")
    return quotient


def divides(divisor: PolyElement, dividend: PolyElement) -> bool:
    return not divide(dividend, divisor, exactly=True)[1]
