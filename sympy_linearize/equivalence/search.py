"""Finding the named equation that a given one is equivalent to."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import islice, product
from typing import Any

import sympy as sp

from ..algebra.ansatz import without_constant_factor
from ..algebra.element import Element
from ..algebra.expressions import fresh_names, names_in
from ..budget import attempt, stage
from ..display import Displayed
from ..elimination.algebraic import PartialSolution
from ..errors import UndecidedError
from ..jets.change import maps_solutions
from ..jets.ode import ODE, Equation
from ..symmetry.determining import split
from .dictionary import Target, make_target, targets
from .invariants import Word
from .matching import Matcher, Source, Tower, lifted_map
from .signature import adapted_groupoids, second_order_branches, signature_of
from .singular_points import connection, ends, fibre_maps

_EFFORTS = (4e5, 8e6)

Values = dict[Any, Any]
"""The values of a target's parameters, as SymPy expressions."""


class Equivalence(Displayed):
    """A point map ``(t, u)`` that takes an equation to a named one.

    Attributes
    ----------
    name, kamke
        The target's name, and its number in Kamke's book or ``None``.
    parameters
        The value of each of the target's parameters.
    t, u
        The new variables, as expressions in ``x`` and ``y(x)``.
    func, target_ode
        The new unknown ``u(t)``, and the target equation for it with those parameter values.
    """

    def __init__(self, ode: ODE, target: Target, parameters: Values, t: Element, u: Element) -> None:
        self._source = ode.as_equation(), ode.func
        self.name, self.kamke, self.parameters = target.name, target.kamke, parameters
        self.t, self.u = ode.space.to_user(t), ode.space.to_user(u)
        variable, unknown = (next(fresh_names(names, names_in(*self._source))) for names in ("tsz", "uvw"))
        self.func = sp.Function(unknown)(sp.Symbol(variable))
        renamed = target.expr.replace(target.func.func, self.func.func)
        self.target_ode = sp.Eq(renamed.xreplace({target.func.args[0]: self.func.args[0], **parameters}), 0)

    def verify(self) -> bool:
        """Check anew, from the public attributes, that the map takes the equation to the target."""
        with stage("verifying the map"):
            return maps_solutions(
                [self._source[0]], [self._source[1]], [self.t], [self.u], [self.target_ode], [self.func]
            )

    def _rows(self) -> list[tuple[str, Any]]:
        title = self.name if self.kamke is None or self.kamke in self.name else f"{self.name}, Kamke {self.kamke}"
        values = [(str(parameter), value) for parameter, value in self.parameters.items()]
        return [
            ("", title),
            *values,
            (self.func.args[0].name, self.t),
            (self.func.name, self.u),
            ("", self.target_ode),
        ]


def find_equivalence(eq: Any, func: Any = None, target: Any = None) -> Equivalence | None:
    """A verified point map from a second-order equation to one in the dictionary, or to ``target``.

    ``target`` is an equation, or the name or Kamke number of a dictionary entry. ``None`` means that
    there is no such map. What cannot be decided raises ``UndecidedError``.

    >>> from sympy import Function
    >>> from sympy.abc import x
    >>> from sympy_linearize import find_equivalence
    >>> y = Function("y")(x)
    >>> found = find_equivalence(y.diff(x, 2) + (2*x**4*y.diff(x) - 6*x*y**2 - 1)/x**5)
    >>> found.name, found.t, found.u
    ('Painlevé I', 1/x, y(x))
    """
    with stage("searching for an equivalent equation"):
        ode = second_order_branches(eq, func)[0]
        dimension = signature_of(ode)[2]
        if target is None:
            candidates = [
                entry
                for entry in targets()
                if entry.signature[2] == dimension or (entry.special_values and entry.signature[2] < dimension < 8)
            ]
        else:
            # Special values of the parameters may add symmetries, but take none away.
            candidates = [entry for entry in [_named(target)] if entry.signature[2] <= dimension]
        search = _Search(ode)
        if target is None:
            candidates = [
                entry for entry in candidates if entry.is_cubic == (search.source(7).invariants.reference != "tresse")
            ]
        for effort in _EFFORTS[len(candidates) == 1 :]:
            undecided = []
            for candidate in candidates:
                outcome = attempt(f"comparing with {candidate.name}", effort, partial(search.compare, candidate))
                if isinstance(outcome, Equivalence):
                    return outcome
                if outcome is None:
                    undecided.append(candidate)
            candidates = undecided
    if candidates:
        raise UndecidedError(f"could not decide the equivalence to {', '.join(entry.name for entry in candidates)}")
    return None


def _named(target: Any) -> Target:
    if not isinstance(target, str):
        return make_target(target, None, "the given target")

    def key(name: str) -> str:
        letters = unicodedata.normalize("NFKD", name).casefold()
        return "".join(c for c in letters if c.isalnum() or c == ".").removeprefix("kamke")

    for entry in targets():
        if key(target) in (key(entry.name), entry.kamke):
            return entry
    raise ValueError(f"there is no equation {target!r} in the dictionary")


def _cost(found: Equivalence) -> int:
    return len(sp.sstr((found.t, found.u, found.target_ode)))


def _plainer(function: Element, variables: list[Element]) -> list[Element]:
    """The function without its constant factor, and also without a constant term where that is shorter."""
    kernels = function.kernels_in(*variables)
    above, below = function.split(kernels), function.denominator.split(kernels)
    shifted = min(
        (function - above[powers] / below[powers] for powers in below if powers in above),
        key=lambda f: f.size,
        default=function,
    )
    return [
        without_constant_factor(f, variables) for f in ([shifted] if shifted.size < function.size else []) + [function]
    ]


class _Search:
    def __init__(self, ode: ODE) -> None:
        self.ode, self.field = ode, ode.field
        self.source = cache(partial(Source, ode))

    def compare(self, target: Target) -> Equivalence | bool | None:
        """The equivalence, ``False`` if there is none, or ``None`` if that is not known."""
        groupoids = adapted_groupoids(target.signature)
        if len(target.parameters) > 1 or groupoids == [7]:
            outcome = self._by_singular_points(target)
            if outcome is not None:
                return outcome
        # Only a failure under all point maps shows that there is no equivalence.
        restricted = groupoids != [7] and self.source(7).invariants.reference
        general, parameters = self._matcher(target, {}, 7) if restricted else (None, {})
        consistent = general and attempt("comparing invariants", 2 * _EFFORTS[0], partial(general.is_consistent, True))
        if consistent is False:
            return False
        for groupoid in groupoids:
            # Fibre-preserving maps include the rescalings that change parameters, so any values found will do.
            solved = (
                general.solutions(list(parameters))
                if general and consistent and groupoid in (5, 6) and parameters
                else []
            )
            for chosen, _ in islice(solved, 1):
                known = {parameters[symbol]: value.as_expr() for symbol, value in chosen.items()}
                if found := self._by_invariants(target, known, groupoid):
                    return found
            outcome = self._by_invariants(target, {}, groupoid)
            if outcome or (outcome is False and groupoid == 7):
                return outcome
        return False if general is not None and not self._matcher(target, {}, 7)[0].is_consistent() else None

    def _read(self, target: Target, values: Values, shared: bool = False) -> tuple[ODE, dict[Element, Any]]:
        """The target with some parameter values, and the symbols that stand for the other parameters."""
        left = [parameter for parameter in target.parameters if parameter not in values]
        dummies = {symbol: sp.Dummy(symbol.name) for symbol in (*left, *target.func.args)}
        expr, func = (part.xreplace({**values, **dummies}) for part in (target.expr, target.func))
        ode = Equation(expr, func, field=self.field if shared else None).branches[0]
        return ode, {ode.field.read(dummies[parameter]): parameter for parameter in left}

    def _matcher(self, target: Target, values: Values, groupoid: int) -> tuple[Matcher, dict[Element, Any]]:
        """A comparison at one point of the source, which is cheap and already fixes the parameters."""
        source, (ode, parameters) = self.source(groupoid), self._read(target, values)
        reference = source.invariants.reference
        tower = partial(Tower, ode, list(parameters), groupoid, reference)

        def value(word: Word) -> Element:
            return ode.field.read(source.sample(word))

        gauge = None if values else target.gauges.get(f"{groupoid} {reference}")
        if gauge is None:
            # The first two invariants often settle it, and a gauge takes all of them.
            quick = Matcher(tower(), value)
            gauge = tower().gauge() if quick.advance() and quick.advance() else []
        return Matcher(tower(), value, gauge), parameters

    def _by_invariants(self, target: Target, values: Values, groupoid: int) -> Equivalence | bool | None:
        if not self.source(groupoid).invariants.reference:
            return None
        matcher, parameters = self._matcher(target, values, groupoid)
        if not matcher.is_consistent(quick=True):
            return False
        tried = []
        for chosen, frame in matcher.solutions(list(parameters)):
            known = {**values, **{parameters[symbol]: value.as_expr() for symbol, value in chosen.items()}}
            if any(value.has(sp.Dummy, self.ode.x.kernel.expr) for value in known.values()):
                continue
            if len(chosen) == len(parameters) and (
                outcome := self._first_verified(target, known, self._lifted(target, known, groupoid, frame))
            ):
                return outcome
            if known not in tried:
                tried.append(known)
                if len(chosen) < len(parameters) and (found := self._by_invariants(target, known, groupoid)):
                    return found
        if not matcher.is_consistent():
            return False
        complete = (known for known in tried or [values] if len(known) == len(target.parameters))
        return next(
            filter(
                None,
                (self._first_verified(target, known, self._eliminated(target, known, groupoid)) for known in complete),
            ),
            None,
        )

    def _tower(self, target: Target, values: Values, groupoid: int) -> Tower:
        return Tower(
            self._read(target, values, shared=True)[0],
            [],
            groupoid,
            self.source(groupoid).invariants.reference,
        )

    def _lifted(
        self, target: Target, values: Values, groupoid: int, frame: dict[str, Fraction]
    ) -> list[Sequence[Element]]:
        rational = all(value.is_Rational for value in values.values())
        found = lifted_map(self.source(groupoid), self._tower(target, values, groupoid), frame) if rational else None
        return [found] if found else []

    def _eliminated(self, target: Target, values: Values, groupoid: int) -> Iterator[Sequence[Element]]:
        return Matcher(self._tower(target, values, groupoid), self.source(groupoid).on_slope).maps()

    def _first_verified(self, target: Target, values: Values, maps: Iterable[Sequence[Element]]) -> Equivalence | None:
        for t, u in maps:
            if (found := self._verified(target, values, t, u)) is not None:
                return self._rescaled(target, found, t, u)
        return None

    def _residual(self, target: ODE, t: Element, u: Element) -> Element | None:
        """What must vanish for ``(t, u)`` to be a map to the target; ``None`` if it is no point map at all."""
        (x, y), p, total = self.ode.base, self.ode.jets[1], self.ode.total
        if t.depends_on(p) or u.depends_on(p) or (t.diff(x) * u.diff(y) - t.diff(y) * u.diff(x)).vanishes():
            return None
        slope = total(u) / total(t)
        return total(slope) / total(t) - target.rhs.subs({target.x: t, target.y: u, target.jets[1]: slope})

    def _verified(self, target: Target, values: Values, t: Element, u: Element) -> Equivalence | None:
        left = {symbol: sp.Dummy(symbol.name) for symbol in target.func.args}
        expr, func = (part.xreplace({**values, **left}) for part in (target.expr, target.func))
        equation = Equation(expr, func, field=self.field)
        for branch in equation.branches if equation.order == 2 else ():
            residual = self._residual(branch, t, u)
            if residual is not None and residual.vanishes():
                return Equivalence(self.ode, target, {p: values[p] for p in target.parameters}, t, u)
        return None

    def _rescaled(self, target: Target, found: Equivalence, t: Element, u: Element) -> Equivalence:
        """Where parameters can absorb the constant factors and terms of the map, let them."""
        if not target.parameters:
            return found
        exponents = {p: v for p, v in found.parameters.items() if any(e.exp.has(p) for e in target.expr.atoms(sp.Pow))}
        choices = [dict.fromkeys([*_plainer(function, self.ode.base), function]) for function in (t, u)]
        others = (
            e for pair in product(*choices) if pair != (t, u) for e in self._with_parameters(target, exponents, *pair)
        )
        return min([found, *islice(others, 1)], key=_cost)

    def _with_parameters(self, target: Target, values: Values, t: Element, u: Element) -> Iterator[Equivalence]:
        """The equivalences that have this very map."""
        ode, parameters = self._read(target, values, shared=True)
        residual = self._residual(ode, t, u)
        if residual is None or not residual.is_rational_in(*parameters):
            return
        forms = split({0: residual.numerator}, [self.ode.x, *self.ode.jets])
        start = PartialSolution(list(parameters)).requiring(value for form in forms for value in form.values())
        for point in start.points(dict.fromkeys(parameters, 1)) if start else ():
            known = {**values, **{parameters[symbol]: value.as_expr() for symbol, value in point.items()}}
            if len(known) == len(target.parameters) and (found := self._verified(target, known, t, u)):
                yield found

    def _by_singular_points(self, target: Target) -> Equivalence | bool | None:
        own, mine = self._read(target, {})[0], connection(self.ode)
        theirs = None if mine is None else connection(own)
        if mine is None or theirs is None or ends(theirs, own.y) is None:
            return None
        if (
            ends(mine, self.ode.y) != ends(theirs, own.y)
            and self.ode.rhs.is_rational_in(self.ode.y)
            and target.signature[2] == 0
        ):
            return False
        maps = (
            sorted(
                fibre_maps(self.ode, self._read(target, {}, shared=True)[0]),
                key=lambda pair: pair[0].size + pair[1].size,
            )
            if theirs
            else []
        )
        return next((found for pair in maps for found in self._with_parameters(target, {}, *pair)), None)
