"""The table of brackets of a basis, as text and as mathematics."""

from collections.abc import Sequence

import sympy as sp
from sympy.printing.latex import LatexPrinter

from ..support.display import Displayed
from .vector_field import VectorField

Entry = sp.Expr | VectorField


class CommutatorTable(Displayed):
    """``table[i, j]`` is the bracket of generators ``i`` and ``j``, counted from 0, in the ``symbols`` for them.

    A bracket that reaches into a family is given as a :class:`VectorField`.

    Attributes
    ----------
    symbols
        ``X1``, ``X2``, ..., which stand for the single generators in the order of ``generators()``.
    shape
        The numbers of rows and of columns.
    """

    def __init__(self, symbols: Sequence[sp.Symbol], entries: Sequence[Sequence[Entry]]) -> None:
        self.symbols, self.shape = tuple(symbols), (len(symbols), len(symbols))
        self._entries = tuple(map(tuple, entries))

    def __getitem__(self, place: tuple[int, int]) -> Entry:
        row, column = place
        return self._entries[row][column]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CommutatorTable) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(self._entries)

    def tolist(self) -> list[list[Entry]]:
        """The rows."""
        return list(map(list, self._entries))

    def __repr__(self) -> str:
        if not self.symbols:
            return "CommutatorTable of no generators"
        rows = [["[ , ]", *map(str, self.symbols)]]
        rows += [[str(symbol), *map(str, row)] for symbol, row in zip(self.symbols, self._entries)]
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ("  ".join(map(str.rjust, row[1:], widths[1:])) for row in rows)
        head, *body = (f"{row[0]:>{widths[0]}} | {line}" for row, line in zip(rows, lines))
        return "\n".join([head, "-" * widths[0] + "-+" + "-" * (len(head) - widths[0] - 2), *body])

    def _latex(self, printer: LatexPrinter) -> str:
        head = " & ".join([r"{[\cdot, \cdot]}", *map(printer._print, self.symbols)])
        body = (" & ".join(map(printer._print, (symbol, *row))) for symbol, row in zip(self.symbols, self._entries))
        columns = "c|" + "c" * len(self.symbols)
        return rf"\begin{{array}}{{{columns}}}{head} \\ \hline " + r" \\ ".join(body) + r"\end{array}"
