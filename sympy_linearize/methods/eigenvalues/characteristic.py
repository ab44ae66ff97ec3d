"""The conditions of an eigenvalue problem as a square matrix on its closed forms, and the solutions that it allows."""

from __future__ import annotations

from functools import cached_property
from itertools import chain

import sympy as sp

from ...algebra.element import without_common_factor
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import merged_product
from ...algebra.linear.matrices import determinant, null_space
from ...algebra.masks import Masks, tidy_as_written
from ...algebra.numeric import Number, mp
from ...algebra.readable import length
from ...jets.junctions import Junction
from ...jets.switches import joined
from ...solutions.fitting.matching import Matching
from ...solutions.gate.junctions import value_of
from ...solutions.tidying.waves import shortest_form
from ...solutions.values import exponentials
from ...support.errors import NoClosedFormError
from .bases import ClosedForms, field_at
from .posing import Condition
from .singular_matrices import NullSpace, long_decimal, numerical_determinant

# Heuristic, in terms. A longer weight in an eigenfunction is not read, and is left multiplied out.
_LONG_WEIGHT = 20
# Heuristic. An eigenfunction in decimals that is larger inside its interval is scaled down.
_LARGE_HEIGHT = 1000

Rows = list[list[sp.Expr]]


class Characteristic:
    """There is one of the ``bases`` between each two of the ``places``. At a singular end it has just one function."""

    def __init__(self, forms: ClosedForms, is_for_any_level: bool = False) -> None:
        self.posed, self.level, self.values, self.x = forms.posed, forms.level, forms.values, forms.posed.x
        self._forms, self._here, self.places = forms, Evaluation(forms.values), self.posed.places
        self._junctions = [joint.changed(self._at_the_level) for joint in self.posed.junctions]
        if self.posed.has_two_singular_ends:
            self.bases = self._between_singular_ends()
            return
        self.bases, last = [], len(self.posed.coefficients) - 1
        for section in range(last + 1):
            side = next((side for side in forms.tails if section == (0, last)[side]), None)
            if side is None:
                self.bases.append(forms.between_regular_ends(section, is_for_any_level))
            else:
                self.bases.append(self._smallest(section, side))

    def _at_the_level(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({self.posed.level: self.level})

    def _between_singular_ends(self) -> list[list[sp.Expr]]:
        """One solution that is smallest at both; or else the one for each end, to be joined in the middle."""
        if (both := self._forms.smallest(0, [0, 1])) is not None:
            return [[both]]
        left, right = self.places
        middle = sp.S.Zero if left.is_infinite and right.is_infinite else self.posed.inside(0, sp.S.Half)
        self.places = [left, middle, right]
        self._junctions = [Junction(middle, {(0, k): {(0, k): sp.S.One} for k in (0, 1)}, {})]
        return [self._smallest(0, side) for side in (0, 1)]

    def _smallest(self, section: int, side: int) -> list[sp.Expr]:
        if (found := self._forms.smallest(section, [side])) is None:
            end = self.posed.restore(self.posed.ends[side].place)
            raise NoClosedFormError(f"found no closed form for the solution that is smallest at {self.x} = {end}")
        return [found]

    @cached_property
    def _matching(self) -> Matching:
        return Matching(self.x, [(sp.S.Zero,)] * len(self.bases), [[(one,) for one in basis] for basis in self.bases])

    @cached_property
    def rows(self) -> Rows:
        """Those of the left end, of the junctions, and of the right end."""
        left = [own for own in self.posed.conditions if all(at.point == self.places[0] for at in own)]
        others = [own for own in self.posed.conditions if own not in left]
        joints = self._matching.junction_rows(dict(enumerate(self._junctions)))
        return [row[1:] for row in (*map(self._row, left), *joints, *map(self._row, others))]

    def _row(self, condition: Condition) -> list[sp.Expr]:
        parts = []
        for (point, order, _), weight in condition.items():
            section = 0 if point == self.places[0] else len(self.bases) - 1
            parts.append(self._matching.row({(0, order): self._at_the_level(weight)}, section, point))
        return [sp.Add(*entries) for entries in zip(*parts)]

    @cached_property
    def wronskians(self) -> list[Rows]:
        """The matrix of each whole basis at its left end. Where one is singular, the rows are, for no eigenvalue."""
        return [self._jets(basis, place) for basis, place in zip(self.bases, self.places) if basis[1:]]

    def _jets(self, basis: list[sp.Expr], place: sp.Expr) -> Rows:
        orders = range(self.posed.order)
        return [[value_of({(0, k): sp.S.One}, (function,), self.x, place) for k in orders] for function in basis]

    def determinant_at(self, level: Number) -> Number:
        """Divided by the Wronskians, for closed forms in the symbol of the level."""
        here, matrices = Evaluation({**self.values, self.posed.level: level}), (self.rows, *self.wronskians)
        found, *below = (numerical_determinant([list(map(here.value, row)) for row in own]) for own in matrices)
        return found / mp.fprod(below)

    def _sizes(self) -> list[Number]:
        """Of each function of the bases with its derivatives, at the places where the rows take it."""
        singular, found = {end.place for end in self.posed.ends if end.is_singular}, []
        for number, basis in enumerate(self.bases):
            jets = (self._jets(basis, place) for place in self.places[number : number + 2] if place not in singular)
            found += [max(abs(self._here.value(value)) for value in chain(*own)) for own in zip(*jets)]
        return found

    def eigenfunctions(self) -> list[sp.Expr]:
        """A basis of them; none unless the level is an eigenvalue at the values. They may hold the level's symbols."""
        if not self.rows:
            return [tidied(self.bases[0][0], self.x)]
        sizes = self._sizes()
        space = NullSpace.of([[self._here.value(entry) / size for entry, size in zip(row, sizes)] for row in self.rows])
        if self.level == self.posed.level:
            return [self._in_decimals(vector, sizes) for vector in space.vectors.values()]
        return list(map(self._combination, space.exactly(self.rows)))

    def _in_decimals(self, vector: list[Number], sizes: list[Number]) -> sp.Expr:
        """The first of the largest terms gets the factor 1, unless that leaves the whole very large."""
        top = max(range(len(vector)), key=lambda k: abs(vector[k]) * (1 - 1e-9 * k))
        weights = [weight / size * sizes[top] / vector[top] for weight, size in zip(vector, sizes)]
        rest, height = iter(weights), mp.zero
        for section, basis in enumerate(self.bases):
            if len(own := [next(rest) for _ in basis]) > 1:
                inside = self._here.at({self.x: [self._here.value(self.posed.inside(section))]})
                height = max(height, abs(mp.fdot(own, map(inside.value, basis))))
        scale = height if height > _LARGE_HEIGHT else 1
        return self._combination([long_decimal(weight / scale) for weight in weights])

    def proved_eigenfunctions(self) -> list[sp.Expr]:
        """The same for an exact level, if the determinant is zero exactly. An eigenvalue may just lie very near."""
        field = field_at(self.values)
        field.prepare(*chain.from_iterable(self.rows))
        is_regular = self.rows and determinant([list(map(field.read, row)) for row in self.rows], field)
        return [] if is_regular else self.eigenfunctions()

    def general_eigenfunction(self) -> sp.Expr:
        """The solution that meets all conditions but the last, for any level."""
        if self.posed.has_two_singular_ends:
            return self.bases[0][0]
        masks, size = Masks(), sum(map(len, self.bases))
        rows = [list(map(masks.read, row)) for row in self.rows[:-1]] or [[masks.field.zero] * size]
        cleared = without_common_factor(null_space(rows, masks.field)[0])
        # A root that is a common factor does not show as one.
        roots = dict.fromkeys(
            kernel.element for weight in cleared for kernel in weight.kernels if kernel.kind == "root"
        )
        forms = [cleared, *([weight / root**power for weight in cleared] for root in roots for power in (1, 2))]
        shortest = min(forms, key=lambda weights: sum(sum(weight.complexity) for weight in weights))
        written = [masks.write(w) if w.size < _LONG_WEIGHT else masks.restore(w.as_expr()) for w in shortest]
        return self._combination(written)

    def _combination(self, weights: list[sp.Expr]) -> sp.Expr:
        heights = self._matching.combinations([sp.S.Zero, *weights])
        return joined([tidied(height, self.x) for (height,) in heights], self.places[1:-1], self.x)


def tidied(function: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The shortest of a few forms, with the factors of each angle in sight."""
    waves = {call: call.func(sp.factor(call.args[0])) for call in function.atoms(sp.sin, sp.cos) if call.has(sp.pi)}
    forms = [merged_product([tidy_as_written(function.xreplace(waves), x)])]
    if function.has(sp.cosh, sp.sinh, sp.tanh) and not function.has(sp.Float, sp.sin, sp.cos):
        forms += [sp.expand_mul(exponentials(function, x)), shortest_form(function, x, {})]
    return min(forms, key=length)
