"""The short rational symmetries of an equation, which are found without its Janet basis."""

from collections.abc import Iterator
from itertools import combinations, islice

from ..algebra.linear.sparse_basis import Components
from ..integration.rational_solutions import RationalSearch
from ..jets.system import System
from ..support.bounds import SYMMETRY_WORK
from ..support.budget import attempt
from .determining import determining_equations
from .prolongation import GeneralField

# Heuristic, in unknown coefficients. A rational symmetry: a longer one gives a foliation that is too long to integrate.
SYMMETRY_TERMS = 400


class RationalSymmetries:
    """A search for short rational symmetries, which can be taken up again. ``found`` holds those so far."""

    def __init__(self, system: System, general: GeneralField) -> None:
        order, equations = 0 if general.kind == "point" else 1, determining_equations(system, general)
        poles = [factor for factor in system.singular_factors if system.space.order_of(factor) <= order]
        self._search: RationalSearch | None = RationalSearch(equations, general.functions, general.variables, poles)
        self.found: list[Components] = []

    def up_to(self, most: int = SYMMETRY_TERMS) -> Iterator[list[Components]]:
        """Batches of new symmetries, shortest first, whose numerators have up to ``most`` terms."""
        batches = self._search.up_to(most) if self._search else iter(())
        while outcome := attempt("searching for a symmetry", SYMMETRY_WORK, lambda: list(islice(batches, 1))):
            new = sorted((s for s in outcome[0] if s not in self.found), key=lambda s: sum(part.size for part in s))
            self.found += new
            yield new
        if outcome is None:
            self._search = None  # It was stopped half way, and longer ones would cost more still.


def with_sums(symmetries: list[Components]) -> list[Components]:
    """The symmetries and a few of their sums, which may have other eigenvalues."""
    return [*symmetries, *([a + b for a, b in zip(*pair)] for pair in islice(combinations(symmetries, 2), 6))]
