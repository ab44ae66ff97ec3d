"""Linear conditions on the weights of a combination, which are homogeneous coordinates."""

from collections.abc import Sequence
from itertools import combinations

import sympy as sp

from ...algebra.element import Element
from ...algebra.linear.matrices import determinant, dot
from ...algebra.masks import Masks, tidy_as_written
from ...algebra.readable import length

Rows = Sequence[Sequence[sp.Expr]]


def _null_space(rows: list[list[Element]], size: int, masks: Masks) -> list[list[Element]]:
    """A basis in which, as far as may be, the first weights are the free ones."""
    field = masks.field
    basis = [[field(int(i == k)) for i in range(size)] for k in range(size)]
    for row in rows:
        values = [dot(row, vector, field) for vector in basis]
        pivot = next((k for k in reversed(range(len(basis))) if not masks.is_zero(values[k])), None)
        if pivot is not None:
            gone, scale = basis.pop(pivot), values.pop(pivot).inverse()
            ratios = [value * scale if k < pivot else field.zero for k, value in enumerate(values)]
            basis = [[a - ratio * b for a, b in zip(vector, gone)] for vector, ratio in zip(basis, ratios)]
    return basis


def general_weights(rows: Rows, size: int) -> tuple[list[sp.Expr], list[sp.Symbol]] | None:
    """The weights that make the rows vanish, with symbols for what is left free; ``None`` if only zero does.

    The first weight is 1 if it can be. If it is 0, the solution is one that infinite constants would give.
    """
    masks = Masks()
    basis = _null_space([list(map(masks.read, row)) for row in rows], size, masks)
    if not basis:
        return None
    free = [masks.field.dummy(f"free{k}") for k in range(len(basis) - 1)]
    weights = (dot(column, [1, *free], masks.field) for column in zip(*basis))
    return [sp.S.Zero if masks.is_zero(w) else _reduced(masks.write(w)) for w in weights], [
        symbol.symbol for symbol in free
    ]


def _reduced(weight: sp.Expr) -> sp.Expr:
    """Shorter by the relations that the masks hid: powers of roots, and ``sin**2 + cos**2``."""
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
    basis = _null_space([list(map(masks.read, row)) for row in rows if row not in moving], size, masks)
    reduced = [[dot(map(masks.read, row), vector, masks.field) for vector in basis] for row in moving]
    minors = (determinant(list(chosen), masks.field) for chosen in combinations(reduced, len(basis)))
    return [masks.restore(minor.numerator.as_expr()) for minor in minors if not masks.is_zero(minor)]
