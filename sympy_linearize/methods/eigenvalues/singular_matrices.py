"""Determinants and null spaces of matrices that are singular only at a root, which is known to many digits."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import sympy as sp

from ...algebra.linear.matrices import null_space
from ...algebra.masks import Masks
from ...algebra.numeric import Number, Numeral, mp, to_sympy
from ...support.errors import UndecidedError

# These bear on correctness. A root has so many digits, with which the gate judges its eigenfunction.
ROOT_DIGITS = 50
# Beside entries of the size 1, a smaller pivot is zero, and so is an entry or a weight that is smaller still.
_ZERO_PIVOT = 1e-22
_ZERO_ENTRY = 1e-29

Numbers = list[list[Number]]


def long_decimal(number: Number) -> sp.Expr:
    """A real number to the digits of a root. Only an exact 1 is written as that, since terms of a mode may cancel."""
    if abs(number.imag) > _ZERO_PIVOT * abs(number):
        raise UndecidedError("found no real form for an eigenfunction")
    sign = sp.Integer(int(mp.sign(number.real)))
    if not number or abs(abs(number) - 1) < mp.mpf(10) ** (4 - ROOT_DIGITS):
        return sign
    return sign * Numeral(sp.Float(to_sympy(abs(number.real)), ROOT_DIGITS))


def numerical_determinant(rows: Numbers) -> Number:
    """That of mpmath is zero where the entries differ in size by more than all the digits."""
    if not rows:
        return mp.one
    place = max(range(len(rows)), key=lambda k: abs(rows[k][0]))
    pivot, *top = rows[place]
    if not pivot:
        return pivot
    others = [[a - row[0] / pivot * b for a, b in zip(row[1:], top)] for k, row in enumerate(rows) if k != place]
    return (-1) ** place * pivot * numerical_determinant(others)


class NullSpace(NamedTuple):
    """That of some ``numbers``: the pivot column of each independent row, and a vector for each other column."""

    numbers: Numbers
    pivots: dict[int, int]
    vectors: dict[int, list[Number]]

    @classmethod
    def of(cls, numbers: Numbers) -> NullSpace:
        """By elimination, with the largest entries first. Of equal ones, the last column is taken."""
        columns, pivots = range(len(numbers)), dict[int, int]()
        rest, done = {k: list(row) for k, row in enumerate(numbers)}, dict[int, list[Number]]()
        while rest:
            sizes = {(k, column): abs(rest[k][column]) * (1 + 1e-9 * column) for k, column in product(rest, columns)}
            number, column = max(sizes, key=sizes.__getitem__)
            if sizes[number, column] <= _ZERO_PIVOT:
                break
            chosen = rest.pop(number)
            top = [entry / chosen[column] for entry in chosen]
            for row in (*rest.values(), *done.values()):
                row[:] = [entry - row[column] * above for entry, above in zip(row, top)]
            done[column], pivots[number] = top, column
        free = (column for column in columns if column not in done)
        vectors = {one: [_chopped(-done[k][one]) if k in done else mp.mpf(k == one) for k in columns] for one in free}
        return cls(numbers, pivots, vectors)

    def exactly(self, rows: list[list[sp.Expr]]) -> Iterator[list[sp.Expr]]:
        """The same vectors in formulas, for rows whose values are these numbers up to a factor for each column."""
        masks, zero = Masks(), sp.S.Zero
        kept = [[entry if _chopped(n) else zero for entry, n in zip(rows[k], self.numbers[k])] for k in self.pivots]
        for free, vector in self.vectors.items():
            columns = sorted([*self.pivots.values(), free])
            matrix = [[masks.read(row[k]) for k in columns] for row in kept] or [[masks.field.zero]]
            found = dict(zip(columns, null_space(matrix, masks.field)[0]))
            first = next(found[k] for k, value in enumerate(vector) if value)
            yield [masks.write(found[k] / first) if value else zero for k, value in enumerate(vector)]


def _chopped(number: Number) -> Number:
    return number if abs(number) > _ZERO_ENTRY else mp.zero
