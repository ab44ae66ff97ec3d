"""Sines and cosines, written through those of rationally independent angles."""

from fractions import Fraction

import sympy as sp

from ...support.bounds import LARGEST_MULTIPLE
from ...support.budget import current_limits, refuse
from ..base_point import argument_value, base_value
from ..element import AbstractField, Element, Kernel
from ..linear.lattice import rational_combination, summands
from ..numeric import mp
from .powers import Powers

Pair = tuple[Element, Element]


def _add(first: Pair, second: Pair) -> Pair:
    (s, c), (other_s, other_c) = first, second
    return s * other_c + c * other_s, c * other_c - s * other_s


def _multiple(pair: Pair, times: int) -> Pair:
    if abs(times) > current_limits().degree:
        raise refuse(f"the multiple {times} of an angle", "degree")
    field = pair[0].field
    result = field.zero, field.one
    for _ in range(abs(times)):
        result = _add(result, pair)
    return result if times >= 0 else (-result[0], result[1])


class Angles:
    def __init__(self, field: AbstractField, powers: Powers) -> None:
        self.field, self._powers = field, powers
        self._pairs: dict[Element, Pair] = {}

    def sin_cos(self, angle: Element) -> Pair:
        if self.field.verbatim:
            return self._pairs.get(angle) or self._new_pair(angle)
        terms = summands(angle)
        if len(terms) > 1 and self._pairs:
            weights = rational_combination(angle, list(self._pairs))
            terms = [angle] if weights and all(weight.denominator == 1 for weight in weights) else terms
        result = self.field.zero, self.field.one
        for term in terms:
            result = _add(result, self._of_term(term))
        return result

    def keep_whole(self, angle: Element) -> None:
        """Give a sum its own sine and cosine, which is shorter if its terms occur in no other angle."""
        known = list(self._pairs)
        if all(rational_combination(part, known) is None for part in (angle, *summands(angle))):
            self._new_pair(angle)

    def inverse(self, function: sp.FunctionClass, value: Element) -> Element | None:
        """``asin`` or ``atan`` of the sine or tangent of a known angle, on the branch of the base point."""
        field = self.field
        for angle, (sine, cosine) in list(self._pairs.items()):
            if not value.used or not set(value.used) <= {*sine.used, *cosine.used}:
                continue
            known = (sine, cosine) if function == sp.asin else (sine / cosine, cosine / sine)
            if value in known or -value in known:
                principal = (mp.asin if function == sp.asin else mp.atan)(base_value(value))
                for sign in (1, -1):
                    quarters = 2 * (principal - sign * base_value(angle)) / mp.pi
                    if abs(quarters - mp.nint(quarters)) < 1e-50:
                        return sign * angle + Fraction(int(mp.nint(mp.re(quarters))), 2) * field.read(sp.pi)
        return None

    def _of_term(self, term: Element) -> Pair:
        if term in self._pairs:
            return self._pairs[term]
        if [kernel.expr for kernel in term.kernels] == [sp.pi]:
            return self._new_pair(term, opaque=True)
        weights = rational_combination(term, list(self._pairs))
        if weights is None:
            times = term.content().numerator
            times = times if abs(times) <= LARGEST_MULTIPLE and term.used else 1 if times > 0 else -1
            return _multiple(self._new_pair(term / times, term.denominator.size > 2), times)
        if any(weight.denominator > 1 for weight in weights):
            # A fraction of a known angle: only the numerical guard knows how the two are related.
            return self._new_pair(term, opaque=True)
        result = self.field.zero, self.field.one
        for pair, weight in zip(list(self._pairs.values()), weights):
            result = _add(result, _multiple(pair, int(Fraction(weight))))
        return result

    def _new_pair(self, angle: Element, opaque: bool = False) -> Pair:
        field = self.field
        written = angle.as_expr()
        exprs = sp.sin(written), sp.cos(written)
        if not any(expr.has(sp.sin, sp.cos) for expr in exprs):
            pair = field.read(exprs[0]), field.read(exprs[1])
        else:
            sine = Kernel(
                "sin",
                exprs[0],
                (angle,),
                lambda derivation: derivation(angle) * cosine.element,
                lambda: mp.sin(argument_value(angle)),
                opaque=opaque or any(kernel.opaque for kernel in angle.kernels),
            )
            cosine = Kernel(
                "cos",
                exprs[1],
                (1 - field.adjoin(sine) ** 2, angle),
                lambda derivation: -derivation(angle) * sine.element,
                lambda: mp.cos(argument_value(angle)),
                degree=0 if field.verbatim else 2,
                opaque=sine.opaque,
            )
            pair = sine.element, field.adjoin(cosine)
            if cosine.degree:
                self._powers.add_root(cosine)
        self._pairs[angle] = pair
        return pair
