"""The linear conditions on the constants of a solution in pieces: its junctions, and the data."""

from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from ...jets.data import Data, Place
from ...jets.junctions import Form, Junction
from ..gate.junctions import value_of
from ..solution import Exprs
from .rows import Row


class Matching:
    """Each piece has a ``particular`` solution and a basis in ``x``. A row has entries for 1 and each function."""

    def __init__(self, x: sp.Symbol, particular: Sequence[Exprs], bases: Sequence[Sequence[Exprs]]) -> None:
        self.x, self.particular, self.bases = x, particular, bases
        self.size = 1 + sum(map(len, bases))

    def row(self, form: Form, piece: int, place: sp.Expr) -> Row:
        """The value of a linear function of the derivatives, in one piece and at one place."""
        linear: Form = {key: weight for key, weight in form.items() if key is not None}
        found = [value_of(form, self.particular[piece], self.x, place)]
        for number, basis in enumerate(self.bases):
            found += [value_of(linear, one, self.x, place) if number == piece else sp.S.Zero for one in basis]
        return found

    def junction_rows(self, junctions: Mapping[int, Junction]) -> Iterator[Row]:
        """For the junctions that follow some pieces, by the numbers of those."""
        for piece, (place, transfer, _) in junctions.items():
            for key, form in transfer.items():
                yield _sum([self.row(form, piece, place), self.row({key: -sp.S.One}, piece + 1, place)])

    def data_rows(self, data: Data, places: Sequence[Place], pieces: Mapping[sp.Expr, int]) -> Iterator[Row]:
        """For the values at some places, which are linear in the values that they name. ``pieces`` is by point."""
        for place in places:
            value = data.values[place]
            free = value.xreplace(dict.fromkeys(data.unknowns, sp.S.Zero))
            rows = [self.row({(place.unknown, place.order): sp.S.One, None: -free}, pieces[place.point], place.point)]
            for symbol, at in data.unknowns.items():
                if value.has(symbol):
                    rows.append(self.row({(at.unknown, at.order): -value.diff(symbol)}, pieces[at.point], at.point))
            yield _sum(rows)

    def combinations(self, weights: Sequence[sp.Expr]) -> list[Exprs]:
        """The heights in each piece."""
        rest, found = iter(weights[1:]), []
        for particular, basis in zip(self.particular, self.bases):
            own = [next(rest) for _ in basis]
            terms = zip(particular, *basis)
            found.append(tuple(weights[0] * first + sp.Add(*map(sp.Mul, own, others)) for first, *others in terms))
        return found


def _sum(rows: list[Row]) -> Row:
    return [sp.Add(*entries) for entries in zip(*rows)]
