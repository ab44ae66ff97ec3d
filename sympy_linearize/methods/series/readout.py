"""One linear equation for a combination of the unknowns of a linear system, and the way back to them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ...algebra.element import Element
from ...algebra.linear.matrices import dot, invert, multiply
from ...algebra.readable import readable
from ...integration.uncoupling import cyclic_operator
from ...jets.state_space import StateSpace
from ...support.errors import UndecidedError


class Readout(NamedTuple):
    """An equation for ``w``, as its free term and the coefficients of ``w``, ``w'``, ...

    Each of the ``unknowns`` is given in the same way.
    """

    equation: list[sp.Expr]
    unknowns: list[list[sp.Expr]]

    @classmethod
    def of_equation(cls, parts: list[sp.Expr]) -> Readout:
        return cls(parts, [[sp.S.Zero, sp.S.One]])

    @classmethod
    def of_system(cls, system: StateSpace) -> Readout:
        """By a combination whose derivatives give the whole state."""
        t, field, (matrix, forcing) = system.t, system.t.field, system.rates
        attempts = (cyclic_operator(matrix, start, t) for start in _combinations(system))
        if (found := next((pair for pair in attempts if pair[1].order == len(matrix)), None)) is None:
            raise UndecidedError("found no one equation for the system")
        (rows, operator), offsets = found, [field.zero]
        for row in rows:
            offsets.append(offsets[-1].diff(t) + dot(row, forcing, field))
        weights = multiply(system.unknowns.matrix, invert(rows, field), field)
        unknowns = ([own - dot(row, offsets, field), *row] for own, row in zip(system.unknowns.offsets, weights))
        equation = [-dot(operator.coefficients, offsets, field), *operator.coefficients]
        return cls(list(map(readable, equation)), [list(map(readable, row)) for row in unknowns])


def _combinations(system: StateSpace) -> Iterator[list[Element]]:
    """Each coordinate alone, then their sum, and then sums with powers of the variable."""
    field, size = system.t.field, len(system.state)
    yield from ([field(int(k == chosen)) for k in range(size)] for chosen in range(size))
    yield from (
        [(system.t + shift) ** (k * power) for k in range(size)] for shift, power in ((0, 0), (0, 1), (1, 1), (1, size))
    )
