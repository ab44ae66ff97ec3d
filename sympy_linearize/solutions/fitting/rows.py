"""What the data at one point say of the weights in ``sum(weight*term) = 0``.

Each row is a necessary condition. Where the terms are singular fewer rows are known, and so more candidates remain.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import sympy as sp

from ...algebra.element import without_common_factor
from ...algebra.expressions import Point, at_point, derived, free_dummies
from ...algebra.masks import Masks, tidy_as_written
from ..values import is_finite, limit

Row = list[sp.Expr]


def total_derivatives(terms: Sequence[sp.Expr], coordinates: Sequence[sp.Symbol]) -> Iterator[Row]:
    """The terms and their derivatives along a curve, as far as the coordinates ``x, y, y', ...`` go."""
    x, *jets = coordinates
    rates = {x: sp.S.One, **dict(pairwise(jets))}
    for order in range(len(jets)):
        terms = [derived(term, rates) for term in terms] if order else terms
        yield list(terms)


def rows_at(terms: Sequence[sp.Expr], point: Point, side: int) -> list[Row]:
    """``point`` has ``x`` first and then the jet. It is approached from this side."""
    x, y, *_ = coordinates = list(point)
    if point[x].is_infinite:
        return list(_asymptotic_rows(terms, x, y, point, side))
    rows = [[at_point(term, point) for term in row] for row in total_derivatives(terms, coordinates)]
    if all(is_finite(*row) for row in rows):
        return rows
    masks = Masks(moving=(x, y))
    cleared = list(map(masks.write, without_common_factor(list(map(masks.read, terms)))))
    rows = [[at_point(term, point) for term in row] for row in total_derivatives(cleared, coordinates)]
    if is_finite(*rows[0]):
        return [row for row in rows if is_finite(*row)]
    if not all(is_finite(at_point(term, {x: point[x]})) for term in cleared):
        return list(_asymptotic_rows(cleared, x, y, point, side))
    return _without_the_infinite(rows[0])


def _without_the_infinite(row: Row) -> list[Row]:
    """Nothing can cancel a single term that is infinite."""
    singular = [value for value in row if not is_finite(value)]
    if len(singular) > 1 or singular[0].has(sp.nan, sp.AccumBounds):
        return []
    return [[sp.Integer(value in singular) for value in row], [sp.S.Zero if v in singular else v for v in row]]


def _asymptotic_rows(terms: Sequence[sp.Expr], x: sp.Symbol, y: sp.Symbol, point: Point, side: int) -> Iterator[Row]:
    """The largest terms must cancel, and then the largest of the combinations that are left, and so on."""
    left, size = dict(enumerate(terms)), len(terms)
    while len(left) > 1:
        waves = {w: sp.Dummy(positive=True) for w in sp.Tuple(*left.values()).atoms(sp.sin, sp.cos) if not w.has(y)}
        waves = {w: symbol for w, symbol in waves.items() if not is_finite(at_point(w, {x: point[x]}))}
        ratios = _leading_ratios([term.xreplace(waves) for term in left.values()], x, y, point[x], side)
        values = [at_point(ratio, {y: point[y]}) for ratio in ratios or []]
        # Where a term is singular in y too, its size depends on how fast the curve gets there.
        if not is_finite(*values, *(at_point(term, {y: point[y]}) for term in left.values())):
            return
        # An oscillation is cancelled by nothing else.
        parts = [[value.diff(symbol) for value in values] for symbol in waves.values()]
        row = {
            k: v for k, v in zip(left, next((part for part in parts if any(v != 0 for v in part)), values)) if v != 0
        }
        if not row or sp.Tuple(*row.values()).has(*waves.values()):
            return
        yield [row.get(k, sp.S.Zero) for k in range(size)]
        pivot = max(row)
        if not row[pivot].is_number and row[pivot].has(*point[y].free_symbols):
            return
        gone = left.pop(pivot) / row[pivot]
        left = {k: tidy_as_written(term - row[k] * gone, x, y) if k in row else term for k, term in left.items()}


def _leading_ratios(terms: list[sp.Expr], x: sp.Symbol, y: sp.Symbol, place: sp.Expr, side: int) -> Row | None:
    """The limits of the terms over the largest of them, as functions of ``y``."""
    height = sp.Dummy(positive=True)
    terms = [term.xreplace({y: height}) for term in terms]
    direct = [at_point(term, {x: place}) for term in terms]
    if place.is_finite and is_finite(*direct) and any(value != 0 for value in direct):
        return [value.xreplace({height: y}) for value in direct]
    if place.is_finite and not is_finite(*direct) and (rows := _without_the_infinite(direct)):
        return None if terms[rows[0].index(sp.S.One)].has(height) else rows[0]
    scale = terms[0]
    for _ in terms:
        scale = scale.xreplace(dict.fromkeys(free_dummies(scale), sp.Rational(3, 7)))
        ratios = [limit(term / scale, x, place, side) for term in terms]
        if any(ratio.has(sp.nan) for ratio in ratios):
            return None
        if is_finite(*ratios):
            return [ratio.xreplace({height: y}) for ratio in ratios]
        scale = next(term for term, ratio in zip(terms, ratios) if not is_finite(ratio))
    return None
