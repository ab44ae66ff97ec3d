"""One linear equation as a combination of Frobenius's series: in real form, fitted to the data, and written out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial
from typing import NamedTuple

import sympy as sp

from ...algebra.element import Element
from ...algebra.evaluation import Evaluation
from ...algebra.expansion import Expansion
from ...algebra.laurent import Laurent
from ...algebra.linear.matrices import Span
from ...jets.data import Data
from ...jets.problem import Problem
from ...support.errors import InitialConditionError, UndecidedError
from .frobenius import Frobenius, Recurrence


class Part(NamedTuple):
    """``h**fraction*wave*series``, where the wave is 1, or a sine or a cosine of a multiple of ``log(h)``."""

    fraction: sp.Expr
    wave: sp.Expr
    series: Laurent


Member = list[Part]
"""A solution, as the sum of its parts."""


class Truncated(NamedTuple):
    """The ``heights`` are right below the whole power ``order``, to which each of the ``offsets`` is added."""

    heights: list[sp.Expr]
    order: int
    offsets: tuple[sp.Expr, ...] = (sp.S.Zero,)
    logarithms: int = 0
    """The power of ``log(h)`` in the first terms that are left out."""


def linear_series(problem: Problem, expansion: Expansion, parts: Sequence[sp.Expr], order: int) -> Truncated:
    """For the equation whose ``parts`` are its forcing, and then the coefficients of ``y``, ``y'``, ...

    The order is raised if a solution would have no term below it.
    """
    recurrence = Recurrence(expansion, parts[1:], -parts[0])
    particular = [Part(fraction, sp.S.One, series) for fraction, series in recurrence.particular()]
    basis = _basis(recurrence, is_real=not sp.Tuple(*parts).has(sp.I))
    members = [particular, *basis]
    if problem.data:
        members = [_combined(weights, members) for weights in _weights(members, problem, expansion)]
    _check_the_gaps(members[1:], basis)
    order = max([order, *(_lowest_power(member, expansion, order) + 1 for member in members[1:])])
    terms = (c * _written(member, expansion, order) for c, member in zip((1, *problem.constants), members))
    whole = [part for member in members for part in member]
    offsets = dict.fromkeys(_symbolic_part(part.fraction) for part in whole) or [sp.S.Zero]
    omitted = (part.series[order].degree(expansion.log) for part in whole if part.fraction in offsets)
    return Truncated([sp.Add(*terms)], order, tuple(offsets), max([0, *omitted]))


def _basis(recurrence: Recurrence, is_real: bool) -> list[Member]:
    """At an ordinary point in the order of the derivatives, and else with the highest exponent first."""
    exponents = recurrence.exponents()
    if [(a, b) for a, b, _ in exponents] != [(k, 0) for k in range(recurrence.order)]:
        exponents = sorted(reversed(exponents), key=lambda exponent: not exponent[0].is_number)
    found: list[Member] = []
    for a, b, times in exponents:
        for logarithms in range(times):
            if b != 0 and is_real:
                found += _real_pair(recurrence.solution(a + sp.I * b, logarithms), b, recurrence.expansion)
            else:
                roots = dict.fromkeys([a + sp.I * b, a - sp.I * b])
                solutions = (recurrence.solution(root, logarithms) for root in roots)
                found += [[Part(fraction, sp.S.One, series)] for fraction, series in solutions]
    return found


def _real_pair(solution: Frobenius, frequency: sp.Expr, expansion: Expansion) -> list[Member]:
    """The real and the imaginary part."""
    unit, series, field = expansion.field.read(sp.I), solution.series, expansion.field

    def component(place: int, sign: int = 1) -> Laurent:
        return Laurent(field, series.start, lambda k: sign * [*series[k].coefficients(unit), field.zero, field.zero][place])

    fraction, angle = sp.expand_mul(solution.fraction - sp.I * frequency), frequency * expansion.write(expansion.log)
    cosine, sine = sp.cos(angle), sp.sin(angle)
    return [
        [Part(fraction, cosine, component(0)), Part(fraction, sine, component(1, -1))],
        [Part(fraction, sine, component(0)), Part(fraction, cosine, component(1))],
    ]


def _check_the_gaps(kept: list[Member], basis: list[Member]) -> None:
    """A series holds for generic exponents. It does not if they are declared to lie a whole number below another."""
    for own in {part.fraction for member in kept for part in member}:
        for gap in (sp.expand_mul(member[0].fraction - own) for member in basis):
            if gap.is_integer and not gap.is_number and not gap.is_nonpositive:
                raise UndecidedError(
                    f"two exponents differ by the whole number {gap}, on which the logarithms depend; give its value"
                )


def _weights(members: list[Member], problem: Problem, expansion: Expansion) -> list[list[Element]]:
    """Those of the combination that meets the data, and then those of each one that may be added to it."""
    field, data = expansion.field, problem.data
    rows = [{k: c for k, c in row.items() if not expansion.is_zero(c)} for row in _rows(members, data, expansion)]
    span: Span[int] = Span(rows, priority=lambda place: place)
    if 0 in span.rows:
        raise InitialConditionError(f"no solution meets the data {problem.describe_data()}")
    vectors = span.annihilator(range(len(members) + len(data.unknowns)), field)
    return [[vector.get(k, field.zero) for k in range(len(members))] for vector in vectors]


def _rows(members: list[Member], data: Data, expansion: Expansion) -> Iterator[dict[int, Element]]:
    """Linear conditions on the weights of the members, and on the values in terms of which the data are given."""
    masks, named = expansion.masks, dict(enumerate(data.unknowns, len(members)))
    highest = max(place.order for place in data.values)
    terms: dict[tuple[sp.Expr, sp.Expr, int, int], dict[int, Element]] = {}
    for number, member in enumerate(members):
        for fraction, wave, series in member:
            room = highest - int(sp.floor(_size(fraction)))
            for k in series.powers_below(room + 1):
                for logarithms, c in enumerate(series[k].coefficients(expansion.log) if series[k] else []):
                    row = terms.setdefault((fraction, wave, k, logarithms), {})
                    row[number] = row.get(number, expansion.field.zero) + c
    # A term that has no limit, or whose derivatives up to the highest datum have none, must be absent.
    for (fraction, wave, k, logarithms), row in terms.items():
        is_smooth = fraction == 0 and wave == 1 and k >= 0 and not logarithms
        if not is_smooth and _size(fraction) + k <= highest:
            yield row
    for place, value in data.values.items():
        if any(value.diff(symbol).has(*named.values()) for symbol in named.values()):
            raise UndecidedError("a value may be given in terms of another only linearly")
        row = {k: c * factorial(place.order) for k, c in terms.get((sp.S.Zero, sp.S.One, place.order, 0), {}).items()}
        given = masks.read(value.xreplace(dict.fromkeys(data.unknowns, sp.S.Zero)))
        yield row | {0: row.get(0, 0) - given} | {k: -masks.read(value.diff(symbol)) for k, symbol in named.items()}


def _size(fraction: sp.Expr) -> float:
    """The real part of an exponent, for small positive parameters."""
    return float(Evaluation().value(fraction).real)


def _combined(weights: Sequence[Element], members: list[Member]) -> Member:
    alike: dict[tuple[sp.Expr, sp.Expr], list[tuple[Element, Laurent]]] = {}
    for weight, member in zip(weights, members):
        for fraction, wave, series in member if weight else ():
            alike.setdefault((fraction, wave), []).append((weight, series))

    def total(terms: list[tuple[Element, Laurent]]) -> Laurent:
        field, start = weights[0].field, min(series.start for _, series in terms)
        return Laurent(field, start, lambda k: sum((weight * series[k] for weight, series in terms), field.zero))

    return [Part(*key, total(terms)) for key, terms in alike.items()]


def _lowest_power(member: Member, expansion: Expansion, default: int) -> int:
    powers = (expansion.lowest_power(part.series) for part in member)
    return min((power for power in powers if power is not None), default=default)


def _symbolic_part(fraction: sp.Expr) -> sp.Expr:
    return sp.S.Zero if fraction.is_number else fraction


def _written(member: Member, expansion: Expansion, order: int) -> sp.Expr:
    """Each power of ``log(h)`` times a series, from which a first power that is not natural is taken out."""
    terms = []
    for fraction, wave, series in member:
        by_logarithms: dict[int, dict[int, sp.Expr]] = {}
        for k in series.powers_below(order):
            for logarithms, c in enumerate(series[k].coefficients(expansion.log) if series[k] else []):
                if not expansion.is_zero(c):
                    by_logarithms.setdefault(logarithms, {})[k] = expansion.write(c)
        for logarithms, coefficients in by_logarithms.items():
            first = 0 if fraction == 0 else min(coefficients)
            polynomial = sp.Add(*(c * expansion.power_of_h(k - first) for k, c in coefficients.items()))
            factor = expansion.power_of_h(fraction + first) * expansion.write(expansion.log) ** logarithms
            terms.append(sp.Mul(factor, wave, polynomial))
    return sp.Add(*terms)
