"""Linear conditions on the weights of a combination, which are homogeneous coordinates."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import TypeVar

import sympy as sp

from ...algebra.element import Element
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import is_numerical
from ...algebra.linear.matrices import determinant, dot
from ...algebra.masks import Masks, tidy_as_written
from ...algebra.numeric import Number, mp, numeral
from ...algebra.readable import length
from ..tidying.logarithms import with_logarithms_apart, with_logarithms_together

# Heuristic, in nodes. A longer transcendental number in the rows for data gives weights that take pages.
LONGEST_ENTRY = 40
# Heuristic. Different roots and values of functions in the rows for data: with more, the weights take pages.
MOST_CONSTANTS = 8

Rows = Sequence[Sequence[sp.Expr]]
Entry = TypeVar("Entry", Element, Number, float)


def null_space(
    rows: list[list[Entry]], one: Entry, size: int, cancels: Callable[[list[Entry]], bool]
) -> list[list[Entry]]:
    """A basis in which, as far as may be, the first weights are the free ones."""
    basis = [[one * int(i == k) for i in range(size)] for k in range(size)]
    for row in rows:
        products = [[a * b for a, b in zip(row, vector)] for vector in basis]
        pivot = next((k for k in reversed(range(len(basis))) if not cancels(products[k])), None)
        if pivot is not None:
            gone, scale = basis.pop(pivot), one / sum(products[pivot], 0 * one)
            ratios = [sum(terms, 0 * one) * scale for terms in products[:pivot]]
            basis[:pivot] = [[a - ratio * b for a, b in zip(vector, gone)] for vector, ratio in zip(basis, ratios)]
    return basis


def _exact_null_space(rows: Rows, size: int, masks: Masks) -> list[list[Element]]:
    entries, zero = [list(map(masks.read, row)) for row in rows], masks.field.zero
    return null_space(entries, masks.field.one, size, lambda terms: masks.is_zero(sum(terms, zero)))


def _numerical_null_space(rows: Rows, size: int) -> list[list[sp.Expr]]:
    evaluation = Evaluation()
    entries = [list(map(evaluation.value, row)) for row in rows]
    noise = evaluation.tolerance**1.5
    basis = null_space(entries, mp.one, size, lambda terms: abs(mp.fsum(terms)) <= noise * max(map(abs, terms)))
    sizes = [max(map(abs, column)) or 1 for column in zip(*entries)]

    def written(vector: list[Number]) -> list[sp.Expr]:
        floor = noise * max(abs(weight) * size for weight, size in zip(vector, sizes))
        return [_as_decimal(w, evaluation) if abs(w) * size > floor else sp.S.Zero for w, size in zip(vector, sizes)]

    return list(map(written, basis))


def _as_decimal(number: Number, evaluation: Evaluation) -> sp.Expr:
    noise = abs(number) * evaluation.tolerance
    real, imaginary = (
        numeral(p, evaluation.digits) if abs(p) > noise else sp.S.Zero for p in (number.real, number.imag)
    )
    return real + sp.I * imaginary


def general_weights(rows: Rows, size: int) -> tuple[list[sp.Expr], list[sp.Symbol]] | None:
    """The weights that make the rows vanish, with symbols for what is left free; ``None`` if only zero does.

    The first weight is 1 if it can be. If it is 0, the solution is one that infinite constants would give.
    Weights that would be very long formulas are decimals.
    """
    masks = Masks()
    if _is_too_rich([entry for row in rows for entry in row], masks):
        basis = _numerical_null_space(rows, size)
    else:
        exact = _exact_null_space([list(map(with_logarithms_apart, row)) for row in rows], size, masks)
        basis = [[sp.S.Zero if masks.is_zero(w) else _reduced(masks.write(w)) for w in vector] for vector in exact]
    if not basis:
        return None
    free: list[sp.Symbol] = [sp.Dummy(f"weight{k}") for k in range(len(basis) - 1)]
    return [sp.Add(first, *(c * w for c, w in zip(free, rest))) for first, *rest in zip(*basis)], free


def _is_too_rich(entries: list[sp.Expr], masks: Masks) -> bool:
    """Whether they are numbers that exact elimination would swell on. A root counts double, as it is cleared."""
    if not all(is_numerical(entry) and not entry.has(sp.Integral) for entry in entries):
        return False
    roots = {power.base for entry in entries for power in masks.hide(entry).atoms(sp.Pow) if not power.exp.is_Integer}
    is_long = bool(masks.hidden) and max(map(length, entries)) > LONGEST_ENTRY
    return is_long or len(masks.hidden) + 2 * len(roots) > MOST_CONSTANTS


def _reduced(weight: sp.Expr) -> sp.Expr:
    """Shorter by the relations that the masks hid: of logarithms, powers of roots, and ``sin**2 + cos**2``."""
    weight = with_logarithms_together(weight)
    powers = [p for p in weight.atoms(sp.Pow) if p.exp.is_Integer and abs(p.exp) > 1 and not p.base.is_Symbol]
    if not powers or weight.has(sp.CRootOf):
        return weight
    squares = {
        p: (1 - sp.sin(*p.base.args) ** 2) ** (p.exp // 2) for p in powers if p.base.func == sp.cos and p.exp.is_even
    }
    return min(weight, tidy_as_written(weight.xreplace(squares)), key=length)


def compatibility(rows: Rows, size: int, unknowns: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """What must be zero for some weights to make rows vanish that hold unknowns."""
    moving = [row for row in rows if sp.Tuple(*row).has(*unknowns)]
    if not moving or len(rows) < size:
        return []
    masks = Masks(*unknowns)
    basis = _exact_null_space([row for row in rows if row not in moving], size, masks)
    reduced = [[dot(map(masks.read, row), vector, masks.field) for vector in basis] for row in moving]
    minors = (determinant(list(chosen), masks.field) for chosen in combinations(reduced, len(basis)))
    return [masks.restore(minor.numerator.as_expr()) for minor in minors if not masks.is_zero(minor)]
