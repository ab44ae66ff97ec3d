"""Differential equations solved for their leading derivatives."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice, permutations

import sympy as sp

from ..algebra.element import Element, distinct_factors
from ..algebra.roots import isolate
from ..algebra.size import EquationLike, as_expression
from ..budget import stage
from ..elimination.hilbert import InitialData
from ..elimination.integrability import integrability_conditions
from ..elimination.janet_division import divisor, parametric_cones
from ..elimination.ranking import Derivative, Ranking, divides, lowered
from ..errors import UndecidedError
from .space import JetSpace, TotalDerivative
from .validation import check_unknowns


class System:
    """A passive system: ``rules`` gives each leader through the parametric derivatives."""

    def __init__(self, space: JetSpace, rules: dict[Derivative, Element]) -> None:
        self.space = space
        self.field = space.field
        self.rules = rules
        self._values: dict[Derivative, Element] = {}
        self.totals = [TotalDerivative(space, v, self.value) for v in range(len(space.independent))]

    @property
    def base(self) -> list[Element]:
        """The coordinates on which point transformations act."""
        return [*self.space.independent, *self.space.dependent]

    def value(self, derivative: Derivative) -> Element:
        """A derivative of an unknown on the solutions of the system."""
        if derivative not in self._values:
            leader = divisor(self.rules, derivative)
            if leader is None:
                self._values[derivative] = self.space.coordinate(derivative)
            elif leader == derivative:
                self._values[derivative] = self.reduce(self.rules[leader])
            else:
                self._values[derivative] = self.prolong(leader, derivative)
        return self._values[derivative]

    def prolong(self, leader: Derivative, derivative: Derivative) -> Element:
        lower, variable = lowered(derivative, leader)
        return self.totals[variable](self.value(lower))

    def reduce(self, element: Element) -> Element:
        principal = [d for d in self.space.derivatives_in(element) if divisor(self.rules, d) is not None]
        return element.subs({self.space.coordinate(d): self.value(d) for d in principal})

    @property
    def initial_data(self) -> InitialData:
        size, functions = len(self.totals), range(len(self.space.funcs))
        return InitialData(cone for f in functions for cone in parametric_cones(self.rules, f, size))

    @cached_property
    def singular_factors(self) -> list[Element]:
        """The irreducible polynomials at whose zeros a right-hand side, or a kernel in it, is singular."""
        inner = [k.argument for rhs in self.rules.values() for k in rhs.kernels if k.kind in ("log", "root")]
        factors = distinct_factors([*(rhs.denominator for rhs in self.rules.values()), *inner])
        return [f for f in factors if f.depends_on(*self.space.independent) or self.space.order_of(f) >= 0]

    def as_equations(self) -> list[sp.Eq]:
        written = self.space.to_user
        return [sp.Eq(written(self.space.coordinate(d)), written(self.value(d))) for d in sorted(self.rules)]


def read_system(eqs: Sequence[EquationLike], funcs: Sequence[sp.Expr] | None) -> System:
    """Read equations and complete them, keeping the generic case wherever a coefficient may vanish."""
    exprs = [as_expression(eq) for eq in eqs]
    if not exprs:
        raise ValueError("there are no equations")
    if funcs is None:
        derivatives = sp.Tuple(*exprs).atoms(sp.Derivative)
        calls = sp.Tuple(*derivatives).atoms(sp.core.function.AppliedUndef)
        funcs = sorted(calls, key=sp.default_sort_key)
    if not funcs:
        raise ValueError("there is no unknown function: the equations have no derivative")
    check_unknowns(exprs, funcs)
    space = JetSpace(funcs)
    try:
        equations = [space.read(expr) for expr in exprs]
    except ZeroDivisionError as error:
        raise ValueError(f"an equation is undefined: {error}") from None
    if all(space.order_of(equation) < 1 for equation in equations):
        raise ValueError("these are not differential equations: they have no derivative of an unknown")
    # An equation that is nonlinear in one leader may be linear in that of another ranking.
    *others, last = islice(permutations(range(len(space.independent))), 6)
    for variables in others:
        with suppress(UndecidedError):
            return _complete(space, equations, Ranking(variables=variables))
    return _complete(space, equations, Ranking(variables=last))


def _complete(space: JetSpace, equations: Sequence[Element], ranking: Ranking) -> System:
    """Solve for the leaders, and add the integrability conditions."""
    system = System(space, {})
    waiting = list(equations)
    with stage("completing the system"):
        while True:
            if not waiting:
                conditions = integrability_conditions(system.rules)
                differences = (system.prolong(a, d) - system.prolong(b, d) for d, a, b in conditions)
                waiting = [difference for difference in differences if not difference.vanishes()]
                if not waiting:
                    return System(space, {leader: system.value(leader) for leader in system.rules})
            waiting.sort(key=lambda equation: (space.order_of(equation), equation.size))
            equation = system.reduce(waiting.pop(0)).numerator
            if equation.vanishes():
                continue
            leader, value = _solve_for_leader(space, equation, ranking)
            stale = [old for old in system.rules if divides(leader, old)]
            waiting += [space.coordinate(old) - system.rules[old] for old in stale]
            rules = {old: rule for old, rule in system.rules.items() if old not in stale}
            system = System(space, {**rules, leader: value})


def _solve_for_leader(space: JetSpace, equation: Element, ranking: Ranking) -> tuple[Derivative, Element]:
    if space.order_of(equation) < 0:
        raise ValueError(f"the system is inconsistent: it implies {space.to_user(equation)} = 0")
    if space.order_of(equation) == 0:
        relation = space.to_user(equation)
        raise ValueError(f"the system implies {relation} = 0; use it to eliminate an unknown first")
    leader = max(space.derivatives_in(equation), key=ranking)
    coordinate = space.coordinate(leader)
    values = [value for value in isolate(equation, coordinate) if not equation.subs({coordinate: value})]
    if len(values) != 1:
        written, derivative = space.to_user(equation), space.to_user(coordinate)
        raise UndecidedError(f"{written} = 0 does not give one value for {derivative}; pass one branch of it")
    return leader, values[0]
