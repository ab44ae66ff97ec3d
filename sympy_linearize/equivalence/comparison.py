"""Comparing an equation with one target."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain, islice

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import free_dummies
from ..algebra.field import Field
from ..jets.ode import ODE
from ..support.budget import attempt
from .candidates import Candidates, read_target, with_values
from .dictionary import Target, built_in_named
from .equivalence import Equivalence, Values
from .invariants import Invariants, Word, root_in_slope
from .matching import InvariantTower, Matcher, Source, lifted_map
from .signature import adapted_groupoids
from .singular_points import ends, fibre_coordinates, fibre_maps

# Heuristic, in units of work. Invariants under one groupoid: where they swell, another groupoid may succeed.
COMPARISON_WORK = 8e5
# Heuristic. Further invariants, which refute most false values of an exponent.
CHECKS_OF_EXPONENTS = 3
# Heuristic. Numerator or denominator of a target's exponent: false values are enormous fractions.
LARGEST_EXPONENT = 100

Outcome = Equivalence | bool | None
"""The equivalence, ``False`` if there is none, or ``None`` if that is not known."""


class Comparison:
    """``sources`` gives the equation's invariants by groupoid, and keeps them for the next target."""

    def __init__(self, sources: Callable[[int, bool], Source], target: Target) -> None:
        self._sources, self.target = sources, target
        self.ode = sources(7, False).ode
        self.groupoids = adapted_groupoids(target.signature)
        self.candidates = Candidates(self.ode, target)

    @cached_property
    def _generic(self) -> tuple[ODE, dict[Element, sp.Expr]]:
        return self._read({})

    def _read(self, values: Values, field: Field | None = None) -> tuple[ODE, dict[Element, sp.Expr]]:
        branches, parameters = read_target(self.target, values, field)
        return branches[0], parameters

    def _source(self, groupoid: int) -> Source:
        return self._sources(groupoid, bool(root_in_slope(self.ode) and root_in_slope(self._generic[0])))

    def outcome(self) -> Outcome:
        if self._differs_by_a_root():
            return False
        if self.target.fixed:
            # The whole family keeps the parameters as they are written, and the invariants of a case are short.
            found = Comparison(self._sources, built_in_named(self.target.name))._by_singular_points(may_refute=False)
            if found or self._sources(7, False).invariants.is_flat:
                return found
        elif len(self.target.parameters) > 1 or self.groupoids == [7]:
            outcome = self._by_singular_points(may_refute=self.target.signature[2] == 0)
            if outcome is not None:
                return outcome
        # Only a failure under all point maps shows that there is no equivalence.
        restricted = self.groupoids != [7] and self._source(7).invariants.reference
        general, parameters = self._matcher({}, 7) if restricted else (None, {})
        consistent = general and attempt("comparing invariants", COMPARISON_WORK, partial(general.is_consistent, True))
        if consistent is False:
            return False
        for groupoid in self.groupoids:
            # Fibre-preserving maps include the rescalings that change parameters, so any values found mostly do.
            if general and consistent and parameters and groupoid in (5, 6):
                for chosen, _ in islice(general.solutions(), 1):
                    if found := self._attempt(with_values({}, parameters, chosen), groupoid):
                        return found
            outcome = self._by_invariants({}, groupoid) if groupoid == 7 else self._attempt({}, groupoid)
            if outcome or (outcome is False and groupoid == 7):
                return outcome
        return False if general is not None and not self._matcher({}, 7)[0].is_consistent() else None

    def _attempt(self, values: Values, groupoid: int) -> Outcome:
        return attempt("comparing invariants", 4 * COMPARISON_WORK, partial(self._by_invariants, values, groupoid))

    def _differs_by_a_root(self) -> bool:
        """A point map acts on the slope by a Möbius function, so it makes no root in it and removes none."""
        other, parameters = self._generic
        if other.rhs.is_rational_in(other.jets[1]):
            return root_in_slope(self.ode) is not None
        root = root_in_slope(other)
        if root is None or not self.ode.rhs.is_rational_in(self.ode.jets[1]):
            return False
        return not (root.element * other.rhs.coefficients(root.element)[1].numerator).depends_on(*parameters)

    def _by_singular_points(self, may_refute: bool) -> Outcome:
        ode, own, source = self.ode, self._generic[0], self._sources(7, False).invariants
        mine, theirs = source.connection_to_match, Invariants(own).fibre_connection
        if mine is None or theirs is None or ends(theirs, own.y) is None:
            return None
        rational = all(equation.rhs.is_rational_in(equation.y) for equation in (ode, own))
        if may_refute and rational and not source.is_flat and ends(mine, ode.y) != ends(theirs, own.y):
            return False
        if not theirs:
            return None
        other = Invariants(self._read({}, ode.field)[0])
        whole = (found for pair in fibre_maps(source, other) for found in self.candidates.with_map({}, *pair))
        completed = (self.candidates.with_fibre_coordinate(*pair) for pair in fibre_coordinates(source, other))
        return attempt(
            "matching singular points", 4 * COMPARISON_WORK, lambda: next(filter(None, chain(whole, completed)), None)
        )

    def _matcher(self, values: Values, groupoid: int) -> tuple[Matcher, dict[Element, sp.Expr]]:
        """A comparison at one point of the source, which is cheap and already fixes the parameters."""
        source, (ode, parameters) = self._source(groupoid), self._read(values)
        reference = source.invariants.reference
        tower = partial(InvariantTower, ode, list(parameters), groupoid, reference)

        def value(word: Word) -> Element:
            return ode.field.read(source.sample(word))

        gauge = None if values else self.target.gauges.get(f"{groupoid} {reference}")
        if not parameters and groupoid in self.groupoids:
            gauge = []
        if gauge is None:
            # The first two invariants often settle it, and a gauge takes all of them.
            quick = Matcher(tower(), value)
            gauge = tower().gauge() if quick.advance() and quick.advance() else []
        return Matcher(tower(), value, gauge), parameters

    def _by_invariants(self, values: Values, groupoid: int) -> Outcome:
        if not self._source(groupoid).invariants.reference:
            return None
        matcher, parameters = self._matcher(values, groupoid)
        exponents = matcher.tower.exponents
        while exponents and not matcher.fixed_values(exponents) and matcher.advance():
            pass
        # A few more invariants refute most false values, which can be enormous fractions.
        for _ in range(CHECKS_OF_EXPONENTS if exponents else 0):
            matcher.advance()
        cases = matcher.fixed_values(exponents)
        if cases and all(_is_modest(value) for case in cases for value in case.values()):
            # With a number for an exponent, the kernels have their relations and the invariants are shorter.
            return _first(self._by_invariants(with_values(values, parameters, case), groupoid) for case in cases)
        if not matcher.is_consistent(quick=True):
            return False
        tried = []
        for chosen, frame in matcher.solutions():
            known = with_values(values, parameters, chosen)
            if any(free_dummies(value) or value.has(self.ode.x.symbol) for value in known.values()):
                continue
            if not all(_is_modest(chosen[exponent]) for exponent in exponents if exponent in chosen):
                continue
            if len(chosen) == len(parameters) and all(value.is_Rational for value in known.values()):
                lifted = lifted_map(self._source(groupoid), self._tower(known, groupoid), frame)
                if found := self.candidates.first_verified(known, [lifted] if lifted else []):
                    return found
            if known not in tried:
                tried.append(known)
                if len(chosen) < len(parameters) and (outcome := self._by_invariants(known, groupoid)):
                    return outcome
        if not matcher.is_consistent():
            return False
        complete = (known for known in tried or [values] if len(known) == len(self.target.parameters))
        verified = (self.candidates.first_verified(known, self._eliminated(known, groupoid)) for known in complete)
        return next(filter(None, verified), None)

    def _tower(self, values: Values, groupoid: int) -> InvariantTower:
        return InvariantTower(
            self._read(values, self.ode.field)[0], [], groupoid, self._source(groupoid).invariants.reference
        )

    def _eliminated(self, values: Values, groupoid: int) -> Iterator[Sequence[Element]]:
        return Matcher(self._tower(values, groupoid), self._source(groupoid).on_slope).maps()


def _is_modest(exponent: Element) -> bool:
    return max(map(abs, exponent.content().as_integer_ratio())) <= LARGEST_EXPONENT if exponent else True


def _first(outcomes: Iterable[Outcome]) -> Outcome:
    """The first equivalence among the outcomes of cases that cover all possibilities."""
    result: Outcome = False
    for outcome in outcomes:
        if outcome:
            return outcome
        result = None if outcome is None else result
    return result
