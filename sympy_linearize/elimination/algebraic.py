"""Finding one solution of an overdetermined polynomial system, or showing that it has none.

Unlike the Thomas decomposition this keeps no fixed ranking: it eliminates whichever unknown is easiest.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..algebra.element import Element
from ..algebra.roots import polynomial_remainder, polynomial_roots
from ..support.budget import spend
from .eliminant import eliminants
from .monomials import in_fewer_monomials

# Heuristic, in terms. Substituting from a longer linear equation swells more than a resultant does.
LARGEST_TO_SUBSTITUTE = 100

_TRIAL_VALUES = (1, -1, 2, 3, 5)


@dataclass(frozen=True)
class PartialElimination:
    """Some unknowns through the others, with the conditions that are left on those.

    Of two unknowns that are equally easy, the earlier is eliminated.
    """

    unknowns: Sequence[Element]
    values: dict[Element, Element] = field(default_factory=dict)
    equations: tuple[Element, ...] = ()
    nonzero: tuple[Element, ...] = ()
    has_eliminant: bool = False

    def _factors(self, element: Element) -> list[Element]:
        return [f for f in element.numerator.factors() if f.depends_on(*self.unknowns)]

    def requiring(
        self, equations: Iterable[Element] = (), nonzero: Iterable[Element] = ()
    ) -> PartialElimination | None:
        """The same with more conditions; ``None`` if they are plainly inconsistent."""
        known = dict.fromkeys(self.nonzero)
        for element in nonzero:
            value = element.numerator.subs(self.values)
            if value.vanishes():
                return None
            known.update(dict.fromkeys(self._factors(value)))
        found = dict.fromkeys(self.equations)
        for element in equations:
            value = element.numerator.subs(self.values).numerator
            if value.vanishes():
                continue
            for factor in known if value.size > 2 else ():
                while value.depends_on(*self.unknowns) and value.gcd(factor) == factor:
                    value = value.quotient(factor)
            if not value.depends_on(*self.unknowns):
                return None
            found[value.primitive()] = None
        return replace(self, equations=tuple(found), nonzero=tuple(known))

    def assigning(self, unknown: Element, value: Element) -> PartialElimination | None:
        try:
            values = {old: known.subs({unknown: value}) for old, known in self.values.items()}
        except ZeroDivisionError:
            return None  # Each denominator was required to be nonzero.
        blank = PartialElimination(self.unknowns, {**values, unknown: value})
        return blank.requiring(self.equations, [*self.nonzero, value.denominator])

    def _without(self, equation: Element) -> PartialElimination:
        return replace(self, equations=tuple(other for other in self.equations if other is not equation))

    def _degrees(self, equation: Element) -> list[tuple[int, Element]]:
        return [(equation.degree(unknown), unknown) for unknown in self.unknowns if equation.depends_on(unknown)]

    def reduced(self, thorough: bool) -> Iterator[PartialElimination]:
        """Branches that together have the same solutions, after factoring and solving linear equations.

        With ``thorough``, also after eliminating by pseudo-remainders, until the equations are triangular.
        """
        spend(50)
        steps = [self._by_factoring, self._by_monomials, self._by_substitution]
        for step in [*steps, self._by_resultants, self._by_remainder] if thorough else steps:
            if (branches := step()) is not None:
                for branch in filter(None, branches):
                    yield from branch.reduced(thorough)
                return
        yield self

    def _by_factoring(self) -> Iterator[PartialElimination | None] | None:
        for equation in sorted(self.equations, key=lambda equation: equation.size)[:3]:
            factors = [factor for factor in self._factors(equation) if factor not in self.nonzero]
            if factors != [equation]:
                rest = self._without(equation)
                return (rest.requiring([factor], factors[:k]) for k, factor in enumerate(factors))
        return None

    def _by_substitution(self) -> Iterator[PartialElimination | None] | None:
        options = []
        for equation in self.equations:
            for degree, unknown in self._degrees(equation):
                if degree == 1:
                    tail, initial = equation.coefficients(unknown)
                    doubtful = [factor for factor in self._factors(initial) if factor not in self.nonzero]
                    cost = equation.size * (3 if doubtful else 1), self.unknowns.index(unknown)
                    options.append((cost, equation, unknown, tail, initial, bool(doubtful)))
        if not options:
            return None
        cost, equation, unknown, tail, initial, doubtful_initial = min(options, key=lambda option: option[0])
        if cost[0] > LARGEST_TO_SUBSTITUTE and len(self._degrees(equation)) > 1 and len(self.equations) > 1:
            return None
        rest = self._without(equation)

        def branches() -> Iterator[PartialElimination | None]:
            generic = rest.requiring(nonzero=[initial])
            yield generic and generic.assigning(unknown, -tail / initial)
            if doubtful_initial:
                yield rest.requiring([initial, tail])

        return branches()

    @property
    def _involved(self) -> list[Element]:
        return [unknown for unknown in self.unknowns if any(e.depends_on(unknown) for e in self.equations)]

    @property
    def is_overdetermined(self) -> bool:
        return len(self.equations) > len(self._involved)

    def determines(self, *wanted: Element) -> bool:
        """Whether these unknowns can be found from equations in one new unknown each."""
        fixed: set[Element] = set()
        for _ in self.equations:
            for equation in self.equations:
                if len(new := {unknown for _, unknown in self._degrees(equation)} - fixed) == 1:
                    fixed |= new
        loose = [unknown for unknown in self.unknowns if unknown not in fixed]
        return not any(self.values.get(unknown, unknown).depends_on(*loose) for unknown in wanted)

    def _by_monomials(self) -> Iterator[PartialElimination | None] | None:
        """Solve for monomials in the unknowns, if the equations are an overdetermined system in few of them."""
        involved = self._involved
        if len(self.equations) < 2 or len(involved) < 2:
            return None
        found = in_fewer_monomials(self.equations, involved)
        if found is None:
            return None
        equations, symbols, back, forth = found
        doubtful = [unknown for unknown in involved if unknown not in self.nonzero]
        if doubtful:
            return iter([self.requiring(nonzero=doubtful[:1]), self.assigning(doubtful[0], doubtful[0].field.zero)])
        others = [unknown for unknown in self.unknowns if unknown not in involved]
        nonzero = filter(None, (forth(factor) for factor in self.nonzero if not factor.depends_on(*others)))
        inner = PartialElimination(symbols).requiring(equations, [*symbols, *nonzero])
        blank = replace(self, equations=())
        branches = inner.reduced(thorough=True) if inner else ()
        return (blank.requiring(map(back, [*b.equations, *(z - v for z, v in b.values.items())])) for b in branches)

    def _by_resultants(self) -> Iterator[PartialElimination | None] | None:
        """Add a consequence in as few unknowns as possible. Remainders alone would swell on the way to it."""
        if self.has_eliminant or len(self.equations) < 2:
            return None
        found = eliminants(self.equations, self.unknowns, self.nonzero)
        return iter([] if found is None else [replace(self, has_eliminant=True).requiring(found)])

    def _by_remainder(self) -> Iterator[PartialElimination | None] | None:
        """Divide one equation by another in the unknown that leads both."""
        for equation in sorted(self.equations, key=lambda equation: (len(self._degrees(equation)), equation.size)):
            degree, unknown = self._degrees(equation)[0]
            others = [other for other in self.equations if other is not equation and other.degree(unknown) >= degree]
            if others:
                return self._divide(min(others, key=lambda other: other.size), equation, unknown)
        return None

    def _divide(self, dividend: Element, divisor: Element, unknown: Element) -> Iterator[PartialElimination | None]:
        initial = divisor.coefficients(unknown)[-1]
        yield self._without(dividend).requiring([polynomial_remainder(dividend, divisor, unknown)], [initial])
        if any(factor not in self.nonzero for factor in self._factors(initial)):
            yield self._without(divisor).requiring([initial, divisor - initial * unknown ** divisor.degree(unknown)])

    def points(self, free: Mapping[Element, int]) -> Iterator[dict[Element, Element]]:
        """Some solutions by radicals. One of ``free`` that nothing fixes gets its value there, or a small one."""
        for branch in self.reduced(thorough=True):
            single = [e for e in branch.equations if len(branch._degrees(e)) == 1]
            led = {branch._degrees(equation)[0][1] for equation in branch.equations}
            loose = [unknown for unknown in free if unknown not in branch.values and unknown not in led]
            if single:
                unknown = branch._degrees(single[0])[0][1]
                choices = polynomial_roots(single[0], unknown, any_branch=True)
            elif loose:
                unknown = loose[0]
                choices = [unknown.field(number) for number in dict.fromkeys((free[unknown], *_TRIAL_VALUES))]
            elif branch.equations:
                degree, unknown = min(branch._degrees(branch.equations[0]), key=lambda pair: pair[0])
                choices = [-c[0] / c[1] for c in [branch.equations[0].coefficients(unknown)] if degree == 1]
                if not choices:
                    yield branch.values
            else:
                yield branch.values
                continue
            for assigned in filter(None, (branch.assigning(unknown, choice) for choice in choices)):
                found = False
                for point in assigned.points(free):
                    found = True
                    yield point
                if found and not single:
                    break
