"""The closed forms on each section of an eigenvalue problem, at one level."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product

import sympy as sp

from ...algebra import taylor
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import definite, substitute
from ...algebra.field import Field
from ...algebra.masks import tidy_as_written
from ...algebra.numeric import Number, mp
from ...integration.linear.methods import why_unsolved
from ...integration.linear.solver import solution_basis
from ...integration.operator import Operator
from ...solutions.fitting.basis import Basis, centred
from ...solutions.values import sign_at
from ...support.errors import NoClosedFormError
from .posing import Posed
from .tails import Cut, Tail

# Heuristic. Over a section across which they grow by more than e to this power, cosh and sinh would cancel in floats.
_MOST_GROWTH = 8

Values = Mapping[sp.Symbol, Number]


def field_at(values: Values, verbatim: bool = False) -> Field:
    """A new field, whose roots take the branches that they have at these values."""
    field = Field(verbatim)
    for symbol, value in values.items():
        field.read(symbol).kernel.value = value
    return field


class ClosedForms:
    """For a ``level``, which may hold symbols. They are real near the ``values`` of all symbols.

    ``tails`` are those of the singular ends at these values, by their sides: 0 for the left one, and 1 for the right.
    """

    def __init__(self, posed: Posed, level: sp.Expr, values: Values, tails: Mapping[int, Tail]) -> None:
        self.posed, self.level, self.values, self.tails = posed, level, values, tails
        self._x, self._here = posed.x, Evaluation(values)

    def basis(self, section: int, near: Number | None = None, far_side: int = 0) -> list[sp.Expr]:
        """One that suits data ``near`` a point, or at the infinity on one side."""
        posed = self.posed
        field = field_at({**self.values, self._x: self._here.value(posed.inside(section)) if near is None else near})
        field.has_data = True
        coefficients = [coefficient.xreplace({posed.level: self.level}) for coefficient in posed.coefficients[section]]
        field.prepare(*coefficients)
        operator = Operator(list(map(field.read, coefficients)), field.read(self._x))
        if found := solution_basis(operator, far_side):
            return found
        raise NoClosedFormError(why_unsolved(operator), posed.sections.pieces[posed.kept][section].as_equations())

    def between_regular_ends(self, section: int, is_for_any_level: bool) -> list[sp.Expr]:
        """A basis that is measured from the left end, in ``cosh`` and ``sinh`` unless those would cancel."""
        x, (left, right) = self._x, self.posed.places[section : section + 2]
        functions = Basis(self.basis(section), {x: left}).functions

        def growth_of(angle: sp.Expr) -> Number:
            return 0 if is_for_any_level else self._here.value(substitute(angle, {x: right})).real

        for (i, first), (k, second) in combinations(enumerate(functions), 2):
            for angle in (angle for angle in _exponents(first) if first * sp.exp(-angle) ** 2 == second):
                if abs(growth_of(angle)) < _MOST_GROWTH:
                    rest, rising = first * sp.exp(-angle), -angle if angle.could_extract_minus_sign() else angle
                    functions[i], functions[k] = rest * sp.cosh(rising), rest * sp.sinh(rising)
        # A steep exponential is measured from the end at which it is largest.
        is_steep = [any(growth_of(angle) >= _MOST_GROWTH for angle in _exponents(one)) for one in functions]
        return [centred(one, {x: right}) if steep else one for one, steep in zip(functions, is_steep)]

    def smallest(self, section: int, sides: Sequence[int]) -> sp.Expr | None:
        """The solution that is smallest at these singular ends, if one of the closed forms is."""
        cuts = [self.tails[side].cut(float(self._here.real(self.level))) for side in sides]
        fitting = (one for one in self._candidates(section, sides) if all(self._fits(one, cut) for cut in cuts))
        if (found := next(fitting, None)) is None:
            return None
        ends = self.posed.places[section : section + 2]
        finite = [end for end in ends if not end.is_infinite]
        return centred(found, {self._x: finite[0]}) if len(sides) == len(finite) == 1 else found

    def _candidates(self, section: int, sides: Sequence[int]) -> Iterator[sp.Expr]:
        x, ends = self._x, [self.posed.ends[side].place for side in sides]
        near = [self._here.value(end) + (1e-6, -1e-6)[side] for side, end in zip(sides, ends) if not end.is_infinite]
        far_sides = [int(sp.sign(end)) for end in reversed(ends) if end.is_infinite]
        for place, far_side in product([None, *near], far_sides or [0]):
            inside = {x: self.posed.inside(section)}
            first, second = (definite(one, inside) for one in self.basis(section, place, far_side))
            yield first
            if self._is_even(section):
                yield substitute(first, {x: -x})
            yield second
            if first.has(sp.exp) and second.has(sp.exp):
                yield from (_hyperbolic(first - second), _hyperbolic(first + second))

    def _is_even(self, section: int) -> bool:
        """Whether the equation stays as it is when ``x`` changes its sign."""
        (c0, c1, _), mirror = self.posed.coefficients[section], {self._x: -self._x}
        return sign_at(substitute(c0, mirror) - c0, {}) == sign_at(substitute(c1, mirror) + c1, {}) == 0

    def _fits(self, function: sp.Expr, cut: Cut) -> bool:
        if function.has(sp.Integral):
            return False
        try:
            value, slope = taylor.padded(self._here.at({self._x: [mp.mpf(cut.place), mp.one]}).series(function, 2), 2)
            return bool(abs(slope / value - cut.slope) < cut.margin)
        except ArithmeticError:
            return False  # It has no value there.


def _exponents(product: sp.Expr) -> list[sp.Expr]:
    return [factor.args[0] for factor in sp.Mul.make_args(product) if isinstance(factor, sp.exp)]


def _hyperbolic(total: sp.Expr) -> sp.Expr:
    waves = total.replace(sp.exp, lambda angle: sp.cosh(angle) + sp.sinh(angle))
    return tidy_as_written(sp.expand_mul(waves)).as_coeff_Mul()[1]
