"""The conditions of an eigenvalue problem as a square matrix on its closed forms, whose determinant is zero at each one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import chain, combinations, product

import sympy as sp

from ...algebra import taylor
from ...algebra.element import without_common_factor
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import definite, merged_product, substitute
from ...algebra.field import Field
from ...algebra.linear.matrices import determinant, null_space
from ...algebra.masks import Masks, tidy_as_written
from ...algebra.numeric import Number, Numeral, mp, to_sympy
from ...algebra.readable import length
from ...integration.linear.solver import solution_basis
from ...integration.operator import Operator
from ...jets.junctions import Junction
from ...jets.switches import joined
from ...solutions.fitting.basis import Basis, centred
from ...solutions.fitting.matching import Matching
from ...solutions.gate.junctions import value_of
from ...solutions.tidying.waves import shortest_form
from ...solutions.values import exponentials, sign_at
from ...support.errors import NoClosedFormError, UndecidedError
from .posing import Posed
from .tails import Tail

# Heuristic. Over a section across which they grow by more than e to this power, cosh and sinh would cancel in floats.
_MOST_GROWTH = 8
# Heuristic, in terms. A longer weight in an eigenfunction is not read, and is left multiplied out.
_LONG_WEIGHT = 20
# Heuristic. An eigenfunction in decimals that is larger inside its interval is scaled down.
_LARGE_HEIGHT = 1000
# Bears on correctness: what is left of a matrix, beside its entries, if its rank is lower.
_NOISE = 1e-22
ROOT_DIGITS = 50
"""Those to which a root of the determinant is computed, so that the gate can judge its eigenfunction."""

Values = Mapping[sp.Symbol, Number]


class Characteristic:
    """For a ``level``, which may hold symbols. The closed forms are real near the ``values`` of all symbols.

    ``tails`` are those of the singular ends, by their sides, for these values.
    """

    def __init__(
        self, posed: Posed, level: sp.Expr, values: Values, tails: Mapping[int, Tail], is_generic: bool = False
    ) -> None:
        self.posed, self.level, self.values, self.x = posed, level, dict(values), posed.x
        self._here, self._tails, self._is_generic = Evaluation(values), tails, is_generic
        self.places, self.junctions = posed.places, [self._at_the_level(joint) for joint in posed.junctions]
        last = len(posed.coefficients) - 1
        if last == 0 and len(tails) == 2:
            self.bases = self._between_singular_ends()
        else:
            self.bases = [self._basis(k, [side for side in tails if k == (0, last)[side]]) for k in range(last + 1)]

    def _at_the_level(self, joint: Junction) -> Junction:
        moved = {self.posed.level: self.level}
        forms = {key: {k: c.xreplace(moved) for k, c in form.items()} for key, form in joint.transfer.items()}
        return joint._replace(transfer=forms)

    def _between_singular_ends(self) -> list[list[sp.Expr]]:
        """One solution that is small at both; or else the one for each end, to be joined in the middle."""
        if both := next(self._small_solutions(0, [0, 1]), None):
            return [[both]]
        middle = self.posed.inside(0, sp.S.Half) if any(end.is_finite for end in self.places) else sp.S.Zero
        self.places = [self.places[0], middle, self.places[1]]
        self.junctions = [Junction(middle, {(0, k): {(0, k): sp.S.One} for k in (0, 1)}, {})]
        return [self._basis(0, [side]) for side in (0, 1)]

    def _basis(self, section: int, sides: list[int]) -> list[sp.Expr]:
        if not sides:
            return self._centred(self.closed_forms(section), section)
        if found := next(self._small_solutions(section, sides), None):
            return [found]
        end = self.posed.restore(self.posed.ends[sides[0]].place)
        raise NoClosedFormError(f"found no closed form for the solution that is small at {self.x} = {end}")

    def closed_forms(self, section: int, near: Number | None = None, far_side: int = 0) -> list[sp.Expr]:
        """A basis on one section, which suits data ``near`` a point, or at an infinity."""
        return closed_forms(self.posed, self.level, self.values, section, near, far_side)

    def _centred(self, basis: list[sp.Expr], section: int) -> list[sp.Expr]:
        left, right = self.posed.places[section : section + 2]
        functions = Basis(basis, {self.x: left}).functions
        for (i, first), (k, second) in combinations(enumerate(functions), 2):
            growths = [factor for factor in sp.Mul.make_args(first) if isinstance(factor, sp.exp)]
            for growth in (growth for growth in growths if first / growth**2 == second):
                angle = -growth.args[0] if growth.args[0].could_extract_minus_sign() else growth.args[0]
                if self._is_generic or abs(self._here.value(substitute(angle, {self.x: right}))) < _MOST_GROWTH:
                    functions[i], functions[k] = first / growth * sp.cosh(angle), first / growth * sp.sinh(angle)
        # A steep exponential is measured from the end at which it is largest.
        is_moved = [not self._is_generic and self._is_steep(function, right) for function in functions]
        return [centred(one, {self.x: right}) if moved else one for one, moved in zip(functions, is_moved)]

    def _is_steep(self, function: sp.Expr, place: sp.Expr) -> bool:
        angles = (factor.args[0] for factor in sp.Mul.make_args(function) if isinstance(factor, sp.exp))
        return any(self._here.value(substitute(angle, {self.x: place})).real >= _MOST_GROWTH for angle in angles)

    def _small_solutions(self, section: int, sides: list[int]) -> Iterator[sp.Expr]:
        """Those among the closed forms, and their sums and differences, that are smallest at these ends."""
        level = float(self._here.real(self.level))
        cuts = [self._tails[side].cut(level) for side in sides]
        ends = [self.posed.ends[side].place for side in sides]
        near = [self._here.value(end) + (1e-6, -1e-6)[side] for side, end in zip(sides, ends) if not end.is_infinite]
        far_sides = [int(sp.sign(end)) for end in reversed(ends) if end.is_infinite]
        inner = self.posed.places[section + 1 if sides == [0] else section]
        origin = {} if len(sides) > 1 or inner.is_infinite or not far_sides else {self.x: inner}
        for place, far_side in product([None, *near], far_sides or [0]):
            first, second = (
                definite(one, {self.x: self.posed.inside(section)})
                for one in self.closed_forms(section, place, far_side)
            )
            pairs = (
                [_hyperbolic(first + sign * second) for sign in (-1, 1)]
                if first.has(sp.exp) and second.has(sp.exp)
                else []
            )
            mirrored = [substitute(first, {self.x: -self.x})] if self._is_even(section) else []
            for candidate in (first, *mirrored, second, *pairs):
                if all(self._has_the_slope(candidate, *cut) for cut in cuts):
                    yield centred(candidate, origin)

    def _is_even(self, section: int) -> bool:
        """Whether the equation stays as it is when ``x`` changes its sign."""
        c0, c1, _ = self.posed.coefficients[section]
        return all(sign_at(substitute(c, {self.x: -self.x}) - sign * c, {}) == 0 for c, sign in ((c0, 1), (c1, -1)))

    def _has_the_slope(self, function: sp.Expr, place: float, slope: float, margin: float) -> bool:
        if function.has(sp.Integral):
            return False
        try:
            value, own = taylor.padded(self._here.at({self.x: [mp.mpf(place), mp.one]}).series(function, 2), 2)
            return bool(abs(own / value - slope) < margin)
        except ArithmeticError:
            return False  # It has no value there.

    @cached_property
    def _matching(self) -> Matching:
        return Matching(self.x, [(sp.S.Zero,)] * len(self.bases), [[(one,) for one in basis] for basis in self.bases])

    @cached_property
    def rows(self) -> list[list[sp.Expr]]:
        """Those of the left end, of the junctions, and of the right end."""
        posed, matching, left, right = self.posed, self._matching, [], []
        for condition in posed.conditions:
            parts = [
                matching.row(
                    {(0, at.order): c.xreplace({posed.level: self.level})},
                    0 if at.point == self.places[0] else len(self.bases) - 1,
                    at.point,
                )
                for at, c in condition.items()
            ]
            is_left = all(at.point == self.places[0] for at in condition)
            (left if is_left else right).append([sp.Add(*entries) for entries in zip(*parts)])
        return [row[1:] for row in (*left, *matching.junction_rows(dict(enumerate(self.junctions))), *right)]

    @cached_property
    def wronskians(self) -> list[list[list[sp.Expr]]]:
        """The matrix of each section that has a whole basis, at its left end. Where it is singular, the rows are too."""
        whole, orders = [(k, basis) for k, basis in enumerate(self.bases) if basis[1:]], range(self.posed.order)
        return [
            [[value_of({(0, n): sp.S.One}, (f,), self.x, self.places[k]) for f in own] for n in orders]
            for k, own in whole
        ]

    def determinant_at(self, level: Number) -> Number:
        """For a level that is a symbol. It is divided by the Wronskians."""
        here = Evaluation({**self.values, self.level: level})
        found, *below = (
            _numerical_determinant([list(map(here.value, row)) for row in own]) for own in (self.rows, *self.wronskians)
        )
        return found / mp.fprod(below)

    def _jets(self, here: Evaluation, basis: list[sp.Expr], place: sp.Expr) -> list[list[Number]]:
        along, order = here.at({self.x: [here.value(place), mp.one]}), self.posed.order
        return [taylor.jet(along.series(function, order), order) for function in basis]

    def _sizes(self) -> list[Number]:
        """Of each function of the bases, at the places where the rows take it."""
        singular, found = {end.place for end in self.posed.ends if end.is_singular}, []
        for number, basis in enumerate(self.bases):
            jets = [
                self._jets(self._here, basis, place)
                for place in self.places[number : number + 2]
                if place not in singular
            ]
            found += [max((abs(value) for own in jets for value in own[k]), default=mp.one) for k in range(len(basis))]
        return found

    def eigenfunctions(self) -> list[sp.Expr]:
        """A basis of them; none unless the level is an eigenvalue at the values. They may hold the level's symbols."""
        if not self.rows:
            return [tidied(self.bases[0][0], self.x)]
        sizes = self._sizes()
        numbers = [[self._here.value(entry) / size for entry, size in zip(row, sizes)] for row in self.rows]
        pivots, vectors = _numerical_null_space(numbers)
        if not (self.level.is_Symbol and not self.posed.symbols):
            kept = [
                [entry if abs(n) > _NOISE**1.3 else sp.S.Zero for entry, n in zip(self.rows[k], numbers[k])]
                for k in pivots
            ]
            return [self._combination(weights) for weights in _exact_null_space(kept, pivots, vectors)]
        return [self._in_decimals(vector, sizes) for vector in vectors]

    def _in_decimals(self, vector: list[Number], sizes: list[Number]) -> sp.Expr:
        """The largest term gets the factor 1, unless that leaves the whole very large."""
        top = max(range(len(vector)), key=lambda k: abs(vector[k]) * (1 - 1e-9 * k))
        weights = [weight / size * sizes[top] / vector[top] for weight, size in zip(vector, sizes)]
        rest, height = iter(weights), mp.zero
        for number, basis in enumerate(self.bases):
            own, section = [next(rest) for _ in basis], min(number, len(self.posed.coefficients) - 1)
            here = self._here.at({self.x: [self._here.value(self.posed.inside(section))]})
            height = max(height, abs(mp.fdot(own, map(here.value, basis))) if basis[1:] else 0)
        return self._combination(
            [long_decimal(weight / (height if height > _LARGE_HEIGHT else 1)) for weight in weights]
        )

    def proved_eigenfunctions(self) -> list[sp.Expr]:
        """The same for an exact level, if the determinant is zero exactly. An eigenvalue may lie very near to it."""
        field = field_at(self.values)
        field.prepare(*chain.from_iterable(self.rows))
        is_regular = self.rows and determinant([list(map(field.read, row)) for row in self.rows], field)
        return [] if is_regular else self.eigenfunctions()

    def general_eigenfunction(self) -> sp.Expr:
        """The solution that meets all conditions but the last, for any level."""
        if len(self.bases) > len(self.posed.coefficients):
            return self.bases[0][0]
        masks, size = Masks(), sum(map(len, self.bases))
        rows = [list(map(masks.read, row)) for row in self.rows[:-1]] or [[masks.field.zero] * size]
        cleared = without_common_factor(null_space(rows, masks.field)[0])
        roots = {k.element**n for weight in cleared for k in weight.kernels if k.kind == "root" for n in (1, 2)}
        forms = ([weight / root for weight in cleared] for root in (1, *sorted(roots, key=str)))
        weights = min(forms, key=lambda own: sum(sum(weight.complexity) for weight in own))
        return self._combination(
            [masks.write(w) if w.size < _LONG_WEIGHT else masks.restore(w.as_expr()) for w in weights]
        )

    def _combination(self, weights: list[sp.Expr]) -> sp.Expr:
        heights = self._matching.combinations([sp.S.Zero, *weights])
        return joined([tidied(height, self.x) for (height,) in heights], self.places[1:-1], self.x)


def field_at(values: Values, verbatim: bool = False) -> Field:
    """A new field, whose roots take the branches that they have at these values."""
    field = Field(verbatim)
    for symbol, value in values.items():
        field.read(symbol).kernel.value = value
    return field


def closed_forms(
    posed: Posed, level: sp.Expr, values: Values, section: int, near: Number | None = None, far_side: int = 0
) -> list[sp.Expr]:
    """A basis on one section that is real near these values of the symbols. It suits data ``near`` a point, or far away."""
    place = Evaluation(values).value(posed.inside(section)) if near is None else near
    field = field_at({**values, posed.x: place})
    field.has_data = True
    coefficients = [coefficient.xreplace({posed.level: level}) for coefficient in posed.coefficients[section]]
    field.prepare(*coefficients)
    operator = Operator(list(map(field.read, coefficients)), field.read(posed.x))
    if basis := solution_basis(operator, far_side):
        return basis
    from ...integration.linear.methods import why_unsolved

    raise NoClosedFormError(why_unsolved(operator), posed.sections.pieces[section].as_equations())


def tidied(function: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The shortest of a few forms, with the factors of each angle in sight."""
    waves = {call: call.func(sp.factor(call.args[0])) for call in function.atoms(sp.sin, sp.cos) if call.has(sp.pi)}
    forms = [merged_product([tidy_as_written(function.xreplace(waves), x)])]
    if function.has(sp.cosh, sp.sinh, sp.tanh) and not function.has(sp.Float, sp.sin, sp.cos):
        forms += [sp.expand_mul(exponentials(function, x)), shortest_form(function, x, {})]
    return min(forms, key=length)


def _hyperbolic(total: sp.Expr) -> sp.Expr:
    waves = total.replace(sp.exp, lambda angle: sp.cosh(angle) + sp.sinh(angle))
    return tidy_as_written(sp.expand_mul(waves)).as_coeff_Mul()[1]


def long_decimal(number: Number) -> sp.Expr:
    """A real number to the digits of a root. Only an exact 1 is written as that, since terms of a mode may cancel."""
    if abs(number.imag) > _NOISE * abs(number):
        raise UndecidedError("found no real form for an eigenfunction")
    if not number or abs(abs(number) - 1) < mp.mpf(10) ** (4 - ROOT_DIGITS):
        return sp.Integer(int(mp.sign(number.real)))
    return int(mp.sign(number.real)) * Numeral(sp.Float(to_sympy(abs(number.real)), ROOT_DIGITS))


def _numerical_determinant(rows: list[list[Number]]) -> Number:
    """That of mpmath is zero where the entries differ in size by more than all the digits."""
    if not rows:
        return mp.one
    place = max(range(len(rows)), key=lambda k: abs(rows[k][0]))
    pivot, *top = rows[place]
    others = (row for k, row in enumerate(rows) if k != place)
    return pivot and (-1) ** place * pivot * _numerical_determinant(
        [[a - row[0] / pivot * b for a, b in zip(row[1:], top)] for row in others]
    )


def _numerical_null_space(rows: list[list[Number]]) -> tuple[dict[int, int], list[list[Number]]]:
    """The pivot column of each row that counts, and a basis, by elimination with the largest entries first."""
    rest, pivots = {k: list(row) for k, row in enumerate(rows)}, dict[int, int]()
    done: dict[int, list[Number]] = {}
    while rest:
        number, column = max(
            product(rest, range(len(rows))), key=lambda at: abs(rest[at[0]][at[1]]) * (1 + 1e-9 * at[1])
        )
        if abs(rest[number][column]) <= _NOISE:
            break
        top = rest.pop(number)
        top = [entry / top[column] for entry in top]
        for row in (*rest.values(), *done.values()):
            row[:] = [entry - row[column] * above for entry, above in zip(list(row), top)]
        done[column], pivots[number] = top, column
    free = [column for column in range(len(rows)) if column not in done]
    vectors = [[-done[k][one] if k in done else mp.mpf(k == one) for k in range(len(rows))] for one in free]
    return pivots, [[weight if abs(weight) > _NOISE**1.3 else mp.zero for weight in vector] for vector in vectors]


def _exact_null_space(
    rows: list[list[sp.Expr]], pivots: dict[int, int], numbers: list[list[Number]]
) -> Iterator[list[sp.Expr]]:
    """The vectors that have these values. The rows are independent, and so are their pivot columns."""
    masks, taken = Masks(), set(pivots.values())
    for vector, free in zip(numbers, (k for k in range(len(numbers[0]) if numbers else 0) if k not in taken)):
        columns = sorted([*taken, free])
        matrix = [[masks.read(row[k]) for k in columns] for row in rows] or [[masks.field.zero]]
        found = dict(zip(columns, null_space(matrix, masks.field)[0]))
        first = next(found[k] for k, value in enumerate(vector) if value)
        yield [masks.write(found[k] / first) if value else sp.S.Zero for k, value in enumerate(vector)]
