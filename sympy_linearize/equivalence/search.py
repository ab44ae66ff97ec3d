"""Finding the named equation that a given one is equivalent to."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import sympy as sp

from ..algebra.ansatz import without_constant_factor
from ..algebra.element import Element
from ..algebra.expressions import fresh_names, names_in
from ..algebra.readable import length
from ..budget import attempt, stage
from ..display import Displayed
from ..elimination.algebraic import PartialSolution
from ..errors import UndecidedError
from ..jets.change import maps_solutions
from ..jets.ode import ODE, Equation
from ..symmetry.determining import split
from .dictionary import Target, make_target, targets
from .invariants import swapped
from .matching import Matcher, Source
from .signature import adapted_groupoids, second_order_branches, signature_of
from .singular_points import connection, ends, fibre_maps

_ROUNDS, _STEPS = 6, 5
_EFFORTS = (1.5e5, 3e6)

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
            return maps_solutions([self._source[0]], [self._source[1]], [self.t], [self.u], [self.target_ode], [self.func])

    def _rows(self) -> list[tuple[str, Any]]:
        title = self.name if self.kamke is None or self.kamke in self.name else f"{self.name}, Kamke {self.kamke}"
        values = [(str(parameter), value) for parameter, value in self.parameters.items()]
        return [("", title), *values, (self.func.args[0].name, self.t), (self.func.name, self.u), ("", self.target_ode)]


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
            candidates = [entry for entry in targets() if entry.signature[2] == dimension]
        else:
            # Special values of the parameters may add symmetries, but take none away.
            candidates = [entry for entry in [_named(target)] if entry.signature[2] <= dimension]
        search = _Search(ode)
        for effort in _EFFORTS:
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


class _Search:
    def __init__(self, ode: ODE) -> None:
        self.ode, self.field = ode, ode.field
        self.source = cache(self._source)

    def _source(self, groupoid: int) -> Source:
        """The even groupoids are the odd ones with the two variables swapped."""
        return Source(self.ode, groupoid) if groupoid % 2 else Source(swapped(self.ode), groupoid - 1)

    def compare(self, target: Target) -> Equivalence | bool | None:
        """The equivalence, ``False`` if there is none, or ``None`` if that is not known."""
        groupoids = adapted_groupoids(target.signature)
        if len(target.parameters) > 1 or groupoids == [7]:
            outcome = self._by_singular_points(target)
            if outcome is not None:
                return outcome
        if self.source(7).invariants.reference:
            if groupoids != [7] and not self._matcher(target, {}, 7)[0].advance(2 * _STEPS):
                return False
        elif self._read(target, {})[0].is_linear and not groupoids:
            return None
        for groupoid in groupoids:
            outcome = self._by_invariants(target, {}, groupoid)
            if outcome or (outcome is False and groupoid == 7):
                return outcome
        if groupoids != [7] and self.source(7).invariants.reference:
            matcher = self._matcher(target, {}, 7)[0]
            if not matcher.advance(_ROUNDS * _STEPS) or not matcher.settle():
                return False
        return None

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
        ode = ode if groupoid % 2 else swapped(ode)
        return Matcher(source, ode, list(parameters), lambda word: ode.field.read(source.sample(word))), parameters

    def _by_invariants(self, target: Target, values: Values, groupoid: int) -> Equivalence | bool | None:
        if not self.source(groupoid).invariants.reference:
            return None
        matcher, parameters = self._matcher(target, values, groupoid)
        tried = []
        for done in range(1, _ROUNDS + 1):
            if not matcher.advance(_STEPS):
                return False
            if any(branch.equations for branch in matcher.branches) and done * _STEPS < 6 + 2 * len(parameters):
                continue
            if not matcher.settle():
                return False
            for chosen in matcher.parameter_values() if parameters else [{}]:
                known = {**values, **{parameters[symbol]: value.as_expr() for symbol, value in chosen.items()}}
                if (known in tried and len(chosen) < len(parameters)) or any(v.has(sp.Dummy, self.ode.x.kernel.expr) for v in known.values()):
                    continue
                tried.append(known)
                if len(chosen) < len(parameters):
                    outcome = self._by_invariants(target, known, groupoid)
                else:
                    outcome = self._find_map(target, known, groupoid, done * _STEPS)
                if outcome:
                    return outcome
        return None

    def _find_map(self, target: Target, values: Values, groupoid: int, steps: int) -> Equivalence | None:
        source, (ode, _) = self.source(groupoid), self._read(target, values, shared=True)
        matcher = Matcher(source, ode if groupoid % 2 else swapped(ode), [], source.invariants.__getitem__)
        matcher.advance(steps)
        x, y = self.ode.base
        for t, u in matcher.maps():
            if groupoid % 2 == 0:
                t, u = (function.subs({x: y, y: x}) for function in (u, t))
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
        equation = Equation(*(part.xreplace({**values, **left}) for part in (target.expr, target.func)), field=self.field)
        for branch in equation.branches if equation.order == 2 else ():
            residual = self._residual(branch, t, u)
            if residual is not None and residual.vanishes():
                return Equivalence(self.ode, target, {p: values[p] for p in target.parameters}, t, u)
        return None

    def _rescaled(self, target: Target, found: Equivalence, t: Element, u: Element) -> Equivalence:
        """Where parameters can absorb the constant factors of the map, let them."""
        plain = [without_constant_factor(function, self.ode.base) for function in (t, u)]
        if not target.parameters or plain == [t, u]:
            return found
        exponents = {p: v for p, v in found.parameters.items() if any(e.exp.has(p) for e in target.expr.atoms(sp.Pow))}
        for other in self._with_parameters(target, exponents, *plain):
            if length(sp.Tuple(other.t, other.u, other.target_ode)) < length(sp.Tuple(found.t, found.u, found.target_ode)):
                return other
        return found

    def _with_parameters(self, target: Target, values: Values, t: Element, u: Element) -> Iterator[Equivalence]:
        """The equivalences that have this very map."""
        ode, parameters = self._read(target, values, shared=True)
        residual = self._residual(ode, t, u)
        if residual is None or not residual.is_rational_in(*parameters):
            return
        forms = split({0: residual.numerator}, [self.ode.x, *self.ode.jets])
        start = PartialSolution(list(parameters)).requiring(value for form in forms for value in form.values())
        for point in start.points(list(parameters)) if start else ():
            known = {**values, **{parameters[symbol]: value.as_expr() for symbol, value in point.items()}}
            if len(known) == len(target.parameters) and (found := self._verified(target, known, t, u)):
                yield found

    def _by_singular_points(self, target: Target) -> Equivalence | bool | None:
        own, mine = self._read(target, {})[0], connection(self.ode)
        theirs = None if mine is None else connection(own)
        if mine is None or theirs is None or ends(theirs, own.y) is None:
            return None
        if ends(mine, self.ode.y) != ends(theirs, own.y) and self.ode.rhs.is_rational_in(self.ode.y) and target.signature[2] == 0:
            return False
        if not theirs:
            return None
        ode, parameters = self._read(target, {}, shared=True)
        found = []
        for t, u, point in fibre_maps(self.ode, ode, list(parameters)):
            values = {parameters[symbol]: value.as_expr() for symbol, value in point.items()}
            if (verified := self._verified(target, values, t, u)) is not None:
                found.append(self._rescaled(target, verified, t, u))
                if length(sp.Tuple(found[-1].t, found[-1].u)) < 8 or len(found) > 3:
                    break
        return min(found, key=lambda e: length(sp.Tuple(e.t, e.u, e.target_ode)), default=None)
