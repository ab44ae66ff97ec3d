"""Linear equations as combinations of Frobenius's series: in real form, fitted to the data, and written out."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import chain, product
from typing import NamedTuple

import sympy as sp

from ...algebra import laurent
from ...algebra.element import Element
from ...algebra.evaluation import Evaluation
from ...algebra.expansion import Expansion
from ...algebra.laurent import Laurent
from ...algebra.linear.matrices import Span
from ...jets.data import Data
from ...jets.problem import Problem
from ...support.errors import UndecidedError
from .frobenius import Frobenius, Recurrence
from .readout import Readout


class Part(NamedTuple):
    """``h**fraction*wave*series``, where the wave is 1, or a sine or a cosine of a multiple of ``log(h)``."""

    unknown: int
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


def linear_series(problem: Problem, expansion: Expansion, readout: Readout, order: int) -> Truncated:
    """The series of the unknowns. The order is raised if a solution would have no term below it."""
    free, *coefficients = readout.equation
    recurrence = Recurrence(expansion, coefficients, -free)
    particular = [part for one in recurrence.particular() for part in _read_out(one, readout, expansion)]
    offsets = [expansion.of(own[0]) for own in readout.unknowns]
    particular += [Part(unknown, sp.S.Zero, sp.S.One, series) for unknown, series in enumerate(offsets)]
    basis = _basis(recurrence, readout)
    members = [_combined([expansion.field.one], [particular]), *basis]
    if problem.data:
        members = [_combined(weights, members) for weights in _weights(members, problem, expansion)]
    _check_the_gaps(members[1:], basis)
    order = max([order, *(_lowest_power(member, expansion, order) + 1 for member in members[1:])])
    heights = []
    for unknown in range(len(readout.unknowns)):
        own = ([part for part in member if part.unknown == unknown] for member in members)
        heights.append(
            sp.Add(*(c * _written(parts, expansion, order) for c, parts in zip((sp.S.One, *problem.constants), own)))
        )
    whole = [part for member in members for part in member if expansion.lowest_power(part.series) is not None]
    classes = tuple(dict.fromkeys(_symbolic_part(part.fraction) for part in whole)) or (sp.S.Zero,)
    omitted = (part.series[order].degree(expansion.log) for part in whole if part.fraction in classes)
    return Truncated(heights, order, classes, max([0, *omitted]))


def _read_out(solution: Frobenius, readout: Readout, expansion: Expansion) -> Member:
    """What a series for ``w`` adds to each unknown."""
    jet = [solution.series]
    while len(jet) < len(readout.unknowns[0]) - 1:
        jet.append(expansion.derivative(jet[-1], solution.fraction))
    totals = (
        laurent.total([laurent.product(expansion.of(c), own) for c, own in zip(row[1:], jet)])
        for row in readout.unknowns
    )
    return [Part(unknown, solution.fraction, sp.S.One, series) for unknown, series in enumerate(totals)]


def _basis(recurrence: Recurrence, readout: Readout) -> list[Member]:
    """At an ordinary point in the order of the derivatives, and else with the highest exponent first."""
    exponents, expansion = recurrence.exponents(), recurrence.expansion
    if [(a, b) for a, b, _ in exponents] != [(k, 0) for k in range(recurrence.order)]:
        exponents.reverse()
        exponents.sort(key=lambda exponent: not exponent[0].is_number)
    is_real, found = not sp.Tuple(*chain(readout.equation, *readout.unknowns)).has(sp.I), list[Member]()
    for a, b, times in exponents:
        roots = [a + sp.I * b] if is_real else dict.fromkeys([a + sp.I * b, a - sp.I * b])
        for logarithms, root in product(range(times), roots):
            member = _read_out(recurrence.solution(root, logarithms), readout, expansion)
            found += _real_pair(member, b, expansion) if is_real and b != 0 else [member]
    return found


def _real_pair(member: Member, frequency: sp.Expr, expansion: Expansion) -> list[Member]:
    """The real and the imaginary part."""
    unit, field, angle = expansion.field.read(sp.I), expansion.field, frequency * expansion.write(expansion.log)

    def part(whole: Part, wave: sp.Expr, place: int, sign: int = 1) -> Part:
        def rule(k: int) -> Element:
            return sign * [*whole.series[k].coefficients(unit), field.zero, field.zero][place]

        fraction = sp.expand_mul(whole.fraction - sp.I * frequency)
        return Part(whole.unknown, fraction, wave, Laurent(field, whole.series.start, rule))

    cosine, sine = sp.cos(angle), sp.sin(angle)
    return [
        [own for whole in member for own in (part(whole, cosine, 0), part(whole, sine, 1, -1))],
        [own for whole in member for own in (part(whole, sine, 0), part(whole, cosine, 1))],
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
        raise problem.no_solution()
    vectors = span.annihilator(range(len(members) + len(data.unknowns)), field)
    return [[vector.get(k, field.zero) for k in range(len(members))] for vector in vectors]


def _rows(members: list[Member], data: Data, expansion: Expansion) -> Iterator[dict[int, Element]]:
    """Linear conditions on the weights of the members, and on the values in terms of which the data are given."""
    masks, named = expansion.masks, dict(enumerate(data.unknowns, len(members)))
    highest = {unknown: max(at.order for at in data.values if at.unknown == unknown) for *_, unknown in data.values}
    terms: dict[tuple[int, sp.Expr, sp.Expr, int, int], dict[int, Element]] = {}
    for number, member in enumerate(members):
        for unknown, fraction, wave, series in (part for part in member if part.unknown in highest):
            for k in series.powers_below(highest[unknown] - math.floor(_size(fraction)) + 1):
                for logarithms, c in enumerate(series[k].coefficients(expansion.log) if series[k] else []):
                    row = terms.setdefault((unknown, fraction, wave, k, logarithms), {})
                    row[number] = row.get(number, expansion.field.zero) + c
    # A term that has no limit, or whose derivatives up to the highest datum have none, must be absent.
    for (unknown, fraction, wave, k, logarithms), row in terms.items():
        is_smooth = fraction == 0 and wave == 1 and k >= 0 and not logarithms
        if not is_smooth and _size(fraction) + k <= highest[unknown]:
            yield row
    for place, value in data.values.items():
        if any(value.diff(symbol).has(*named.values()) for symbol in named.values()):
            raise UndecidedError("a value may be given in terms of another only linearly")
        own = terms.get((place.unknown, sp.S.Zero, sp.S.One, place.order, 0), {})
        row = {k: c * math.factorial(place.order) for k, c in own.items()}
        given = masks.read(value.xreplace(dict.fromkeys(data.unknowns, sp.S.Zero)))
        yield row | {0: row.get(0, 0) - given} | {k: -masks.read(value.diff(symbol)) for k, symbol in named.items()}


def _size(fraction: sp.Expr) -> float:
    """The real part of an exponent, for small positive parameters."""
    return float(Evaluation().value(fraction).real)


def _combined(weights: Sequence[Element], members: list[Member]) -> Member:
    alike: dict[tuple[int, sp.Expr, sp.Expr], list[Laurent]] = {}
    for weight, member in zip(weights, members):
        for unknown, fraction, wave, series in member if weight else ():
            alike.setdefault((unknown, fraction, wave), []).append(laurent.product(laurent.monomial(weight), series))
    return [Part(*key, laurent.total(terms)) for key, terms in alike.items()]


def _lowest_power(member: Member, expansion: Expansion, default: int) -> int:
    powers = (expansion.lowest_power(part.series) for part in member)
    return min((power for power in powers if power is not None), default=default)


def _symbolic_part(fraction: sp.Expr) -> sp.Expr:
    return sp.S.Zero if fraction.is_number else fraction


def _written(member: Member, expansion: Expansion, order: int) -> sp.Expr:
    """Each power of ``log(h)`` times a series, from which a first power that is not natural is taken out."""
    terms = []
    for _, fraction, wave, series in member:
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
