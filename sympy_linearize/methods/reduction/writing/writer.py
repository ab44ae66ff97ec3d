"""A curve at the end of a reduction, written as the solutions that a textbook would print."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from ....algebra.element import Element, Kernel
from ....algebra.expressions import Point, at_point, exponential, fresh_symbol, substitute
from ....algebra.inverses import invert_map
from ....algebra.masks import tidy_as_written
from ....algebra.readable import length, readable
from ....jets.ode import ODE
from ....jets.space import JetSpace
from ....solutions.explicit import solve_for
from ....solutions.implicitization import curve_solutions
from ....solutions.solution import Sides, Solution
from ....solutions.tidying.common_factors import with_common_factors
from ....solutions.tidying.decimals import digits_of, has_long_fractions, in_decimals
from ....solutions.tidying.natural_constants import with_natural_constants
from ....solutions.tidying.parametric import shortened
from ....solutions.values import is_finite, sign_at
from ....solutions.writing import branches_through, written_out
from ....support.bounds import LONGEST_RELATION, LONGEST_TO_TIDY
from ..curves import Curve
from ..quadratures.angles import half_tangent
from ..quadratures.integrands import by_terms
from ..tower.tower import Tower
from .from_rest import on_both_sides


class Writer:
    """It writes one curve in the symbols of ``space``, and gives its free constants these ``names``.

    A relation is solved for the unknown where that is short. Without data, that is only done if ``simplify``.
    """

    def __init__(
        self,
        curve: Curve,
        ode: ODE,
        tower: Tower,
        space: JetSpace,
        names: Sequence[sp.Symbol],
        simplify: bool,
    ) -> None:
        self.ode, self.tower, self.space, self.simplify = ode, tower, space, simplify
        (self.x, self.y), self.tau = space.plane, sp.Dummy("tau")
        # The function that stands for x comes first: it lacks y, or else is the plainer one on the curve.
        pairs = sorted(zip(curve.left, curve.right), key=lambda pair: (pair[0].depends_on(ode.y), pair[1].size))
        self.is_two_sided = curve.parameter in tower.branches.two_sided
        self.functions = [left for left, _ in pairs]
        constants = tower.symbols.constants_in(*curve.parts)
        free = [constant.symbol for constant in constants]
        self.has_natural_constants = bool(constants) and tower.symbols.natural.issuperset(constants)
        self.constants = (*names, *free[len(names) :])[: len(free)]
        self._names = {**tower.data.masked, **dict(zip(free, self.constants))}
        self.formulas = tower.formulas.used_in(curve.parts)
        plane = dict(zip(ode.space.plane, space.plane))
        self.left = [self._written(left, plane) for left, _ in pairs]
        self.right = [self._written(right, {curve.parameter.symbol: self.tau}) for _, right in pairs]
        self.anchor: Point | None = None
        if tower.data.anchored and not free:
            symbols = {**{new: old for old, new in plane.items()}, self.tau: curve.parameter.symbol}
            self.anchor = {new: tower.data.start[old] for new, old in symbols.items() if old in tower.data.start}
            # Where a function turns back at the data, the parameter runs on to the other side.
            moving = (right for _, right in pairs if right.depends_on(curve.parameter))
            self.is_two_sided |= any(tower.data.vanishes(right.diff(curve.parameter)) for right in moving)

    def _written(self, element: Element, variables: Point) -> sp.Expr:
        expr = readable(element)
        form = self.tower.formulas.forms.get(element)
        expr = min(expr, form or expr, key=length)
        constants = (*self.tower.symbols.constants, *map(element.field.read, self.tower.data.masked))
        outer = [c for c in constants if element.depends_on(c) and element.is_rational_in(c)]
        if element.size < LONGEST_RELATION and outer:
            expr = min(expr, by_terms(element, outer), key=length)
        if form is not None and self.has_natural_constants:
            expr = form
        for sine in (kernel for kernel in element.kernels if kernel.kind == "sin" and element.size < 5):
            expr = _in_the_half_angle(element, sine) or expr
        # The field may know a constant such as exp(-1) as a product of functions of a slope.
        values = dict.fromkeys((z.symbol for z in self.ode.jets[1:]), sp.Rational(3, 7))
        if exchanged := {old: new for formula in self.formulas for old, new in formula.exchanged.items()}:
            expr = substitute(expr, exchanged)
        return substitute(self.tower.data.based(expr), {**values, **self._names, **variables})

    def solutions(self) -> list[Solution]:
        """None if the parameter can be neither eliminated nor kept."""
        if relation := next(self._evident_relations(), None):
            found = self._of_relations([relation])
        elif self.left == [self.x, self.y]:
            found = self._of_path(self.right, self.anchor)
        elif self.anchor and self.is_two_sided:  # The inverse of either function would hold on one side only.
            found = self._inverted() or self._of_relations(self._eliminated())
        else:
            found = self._of_relations(self._eliminated()) or self._inverted()
        if self.constants and self.simplify and not self.has_natural_constants:
            # A formula has its natural constants already.
            found = [one.absorbed() if self.formulas else with_natural_constants(one) for one in found]
        if digits := digits_of(*self.left, *self.right):
            # Exact arithmetic has read the decimals as fractions, and the gate would take those for exact.
            found = [in_decimals(one, digits, ()) if has_long_fractions(sp.Tuple(*one.sides)) else one for one in found]
        found = [with_common_factors(self._with_the_slope_named(one)) for one in found]
        condition = sp.And(*(formula.condition for formula in self.formulas))
        return found if condition is sp.true else [one.under(condition) for one in found]

    def _with_the_slope_named(self, solution: Solution) -> Solution:
        """An arbitrary function of ``y'`` is shown at the slope itself, which is then the parameter ``y1``."""
        if (tau := solution.parameter) is None or self.anchor or self.ode.order == 1:
            return solution
        slope = self.ode.jets[1].symbol
        heads = {call.func for call in self.ode.rhs.as_expr().atoms(AppliedUndef) if call.args == (slope,)}
        arguments = {call.args[0] for call in sp.Tuple(*solution.sides).atoms(AppliedUndef) if call.func in heads}
        if len(arguments) != 1:
            return solution
        name = fresh_symbol([f"{self.ode.func.name}1"], *solution.sides)
        values = solve_for(arguments.pop(), name, tau) or []
        return replace(solution.substituted({tau: values[0]}), parameter=name) if len(values) == 1 else solution

    def _evident_relations(self) -> Iterator[Sides]:
        """Where one function is constant on the curve, or is linear in the parameter."""
        pairs = list(zip(self.left, self.right))
        yield from (pair for pair in pairs if not pair[1].has(self.tau))
        for (own, line), (left, right) in (pairs, pairs[::-1]):
            if line.is_polynomial(self.tau) and (rate := line.diff(self.tau)) != 0 and not rate.has(self.tau):
                shift = line.xreplace({self.tau: 0})
                forms = [(own - shift) / rate, *([own / rate - tidy_as_written(shift / rate)] if self.anchor else [])]
                value = substitute(right, {self.tau: min(forms, key=length)})
                yield (
                    left,
                    _in_powers(value) if isinstance(own.as_coeff_Mul()[1], sp.log) and not self.anchor else value,
                )

    def _of_path(self, path: Sequence[sp.Expr], anchor: Point | None) -> list[Solution]:
        if anchor is not None and self.tau not in anchor:
            return []
        if anchor is not None and sign_at(path[0].diff(self.tau), anchor) == -1 and self.is_two_sided:
            path = [substitute(part, {self.tau: 2 * anchor[self.tau] - self.tau}) for part in path]  # So that x grows.
        curve, whole = Solution(self.space, (path[0], path[1]), self.constants, self.tau), sp.Tuple(*path)
        eliminate = self.simplify and length(whole) < LONGEST_TO_TIDY and not whole.has(sp.Integral)
        found = curve_solutions(curve, eliminate, anchor)
        is_algebraic = all(part.is_algebraic_expr(self.tau) for part in path)
        if anchor and eliminate and is_algebraic and not all(part.is_rational_function(self.tau) for part in path):
            # Irrational shifts hinder the elimination.
            plane = {z: anchor[z] for z in self.space.plane}
            branches = [b for one in self._centred(path) for b in branches_through(*one.pairs[0], self.space, plane)]
            if len(branches) == 1 and branches[0].is_explicit:
                return min(found, branches, key=_total_length) if found and found[0].is_explicit else branches
        if found and not any(one.is_explicit or one.parameter for one in found):
            if anchor is None:
                return min(found, self._centred(path) or found, key=_total_length)
            # An inverse function would hold on one arch only.
            is_cut = self.is_two_sided and not all(one.relation.is_rational_function(self.x, self.y) for one in found)
            if is_cut or _total_length(found) > max(2 * length(whole), LONGEST_TO_TIDY):
                return curve_solutions(curve, False, anchor)
        return found

    def _centred(self, path: Sequence[sp.Expr]) -> list[Solution]:
        """An implicit curve that its constants only move about, written from its centre as a circle is."""
        parts = [part.as_independent(self.tau, as_Add=True) for part in path]
        shape = Solution(self.space, (parts[0][1], parts[1][1]), (), self.tau)
        if sp.Tuple(*shape.sides).has(*self.constants):
            return []
        moves = {z: z - shift for z, (shift, _) in zip(self.space.plane, parts)}
        found = [one for one in curve_solutions(shape) if one.parameter is None]
        sides = (one.relation.as_independent(self.x, self.y, as_Add=True) for one in found)
        return [Solution(self.space, (moving.xreplace(moves), -fixed), self.constants) for fixed, moving in sides]

    def _eliminated(self) -> list[Sides]:
        """The relations between the two functions, found while ``x`` and ``y`` stand for them."""
        anchor = self.anchor and {
            **self.anchor,
            **{z: at_point(f, self.anchor) for z, f in zip(self.space.plane, self.left)},
        }
        found = self._of_path(self.right, anchor) if anchor is None or is_finite(*anchor.values()) else []
        values = dict(zip(self.space.plane, self.left))
        return [one.substituted(values).pairs[0] for one in found if one.parameter is None]

    def _inverted(self) -> list[Solution]:
        """A parametric solution, or one with an inverse function in it if that is shorter."""
        stand_ins = [self.tower.field.dummy("side", like=function) for function in self.functions]
        values = {stand_in.symbol: right for stand_in, right in zip(stand_ins, self.right)}
        branches = [branch for branch in invert_map(self.functions, self.ode.base, stand_ins) if len(branch) == 2]
        found = []
        for branch in branches[:1] if self.tower.data.anchored else branches:
            path = (self._written(branch[z], values).replace(sp.exp, exponential) for z in self.ode.base)
            found += self._of_path(list(path), self.anchor)
        if found and (_total_length(found) < LONGEST_TO_TIDY or (self.anchor and self.is_two_sided)):
            return found
        pairs = list(zip(self.left, self.right))
        for (own, function), (left, right) in (pairs, pairs[::-1]):
            if not function.has(sp.Integral) and (roots := solve_for(function, own, self.tau, self.anchor)):
                relations = self._of_relations([(left, substitute(right, {self.tau: root})) for root in roots])
                return min(found or relations, relations, key=_total_length)
        return found

    def _of_relations(self, relations: Sequence[Sides]) -> list[Solution]:
        return [solution for sides in relations for solution in self._of_relation(*self._arranged(*sides))]

    def _of_relation(self, left: sp.Expr, right: sp.Expr) -> list[Solution]:
        if isinstance(left, sp.cot) and not right.has(self.y):
            turns = sp.floor(at_point(left.args[0], self.anchor) / sp.pi) if self.anchor else 0
            left, right = left.args[0], sp.pi * turns + sp.pi / 2 - sp.atan(right)
        is_stuck = any(integral.has(self.y) for integral in (left - right).atoms(sp.Integral))
        if self.anchor is None:
            plain = [Solution(self.space, (left, right), self.constants)]
            if is_stuck or not self.simplify or (self.has_natural_constants and plain[0].is_explicit):
                return plain
            # A factor that lacks a constant is a singular solution, or none.
            found = written_out([(left, right)], self.space, self.constants)
            return [one for one in found if all(map(one.relation.has, self.constants))] or plain
        plane = {z: self.anchor[z] for z in self.space.plane}
        if is_stuck:
            sides = (None if self.formulas else on_both_sides(left - right)) or (left, right)
            return [Solution(self.space, sides, through=(plane[self.x], plane[self.y]))]
        return branches_through(left, right, self.space, plane)

    def _arranged(self, left: sp.Expr, right: sp.Expr) -> Sides:
        """With the unknown, or the integral up to it, as much alone on the left as it can be."""
        integrals = [integral for integral in (left - right).atoms(sp.Integral) if integral.has(self.y)]
        if len(integrals) == 1:
            stand_in = sp.Dummy()
            relation = (left - right).xreplace({integrals[0]: stand_in})
            if not (weight := relation.diff(stand_in)).has(stand_in, self.x, self.y):
                return integrals[0], shortened(-relation.xreplace({stand_in: 0}) / weight, self.constants)
        if not left.has(self.y):
            left, right = right, left
        if right.has(self.y):
            return (-left, -right) if left.could_extract_minus_sign() else (left, right)
        rest, moving = left.as_independent(self.y, as_Add=True)
        return (-moving, rest - right) if moving.could_extract_minus_sign() else (moving, right - rest)


def _in_the_half_angle(element: Element, sine: Kernel) -> sp.Expr | None:
    """The element, if it is linear in the tangent or the cotangent of half the angle, with rational coefficients."""
    symbols = [kernel.element for kernel in sine.argument.kernels if kernel.kind == "symbol"]
    for wave, value in ((sp.tan, half_tangent(sine)), (sp.cot, 1 / half_tangent(sine))) if symbols else ():
        weight = element.diff(symbols[0]) / value.diff(symbols[0])
        if weight.as_fraction() and (rest := element - weight * value).as_fraction() is not None:
            return readable(weight) * wave(readable(sine.argument) / 2) + readable(rest)
    return None


def _in_powers(expr: sp.Expr) -> sp.Expr:
    """With powers of ``x`` for ``cosh(k*log(x))``, which have a value at 0."""
    waves = {call: call.rewrite(sp.exp).replace(sp.exp, exponential) for call in expr.atoms(sp.cosh, sp.sinh)}
    return expr.xreplace(waves)


def _total_length(solutions: Sequence[Solution]) -> int:
    return sum(length(side) for solution in solutions for side in solution.sides)
