"""Janet bases of linear homogeneous systems of partial differential equations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from ..algebra.base_point import NumericSpan
from ..algebra.element import Element, common_denominator
from ..algebra.expressions import Point, substitute
from ..algebra.linear.matrices import Matrix, Span, add_entry, add_multiple, scaled
from ..algebra.readable import readable
from ..bounds import LONG_EQUATION
from .hilbert import InitialData
from .janet_division import cones, divisor, integrability_conditions
from .ranking import Derivative, Ranking, divides, lowered, raised

Form = dict[Derivative, Element]
"""A linear combination of derivatives. As an equation, it is equal to zero."""


def _cleared(form: Form) -> Form:
    return scaled(form, common_denominator(form.values(), next(iter(form.values())).field))


class LinearSystem:
    """A system in ``functions`` unknown functions of the variables, kept passive and reduced.

    ``rules`` gives each leader through parametric derivatives. Its prolongations to the Janet
    completion are made when they are first needed.
    """

    def __init__(
        self,
        variables: Sequence[Element],
        functions: int,
        equations: Iterable[Mapping[Derivative, Element]] = (),
        ranking: Ranking | None = None,
    ) -> None:
        self.variables = list(variables)
        self.field = variables[0].field
        self.functions = functions
        self.ranking = ranking or Ranking()
        self.rules: dict[Derivative, Form] = {}
        self._normal_forms: dict[Derivative, Form] = {}
        self._checked: set[tuple[Derivative, Derivative]] = set()
        self.extend(equations)

    def extended(self, equations: Iterable[Mapping[Derivative, Element]]) -> LinearSystem:
        """A copy with more equations."""
        copy = LinearSystem(self.variables, self.functions, ranking=self.ranking)
        copy.rules, copy._checked = dict(self.rules), set(self._checked)
        copy._normal_forms = dict(self._normal_forms)
        copy.extend(equations)
        return copy

    def unknown(self, function: int, *variables: int) -> Derivative:
        """The derivative of a function by the variables with these numbers."""
        return function, tuple(map(variables.count, range(len(self.variables))))

    def normal_form(self, derivative: Derivative) -> Form:
        """A derivative through the parametric ones."""
        if derivative not in self._normal_forms:
            leader = divisor(self.rules, derivative)
            if leader is None:
                form = {derivative: self.field.one}
            elif leader == derivative:
                form = self.rules[leader] = self.reduce(self.rules[leader])
            else:
                form = self._prolong(leader, derivative)
            self._normal_forms[derivative] = form
        return self._normal_forms[derivative]

    def _prolong(self, leader: Derivative, derivative: Derivative) -> Form:
        """Differentiate once, from the derivative below that lies over the leader."""
        lower, variable = lowered(derivative, leader)
        return self.differentiate(self.normal_form(lower), variable)

    def reduce(self, form: Mapping[Derivative, Element]) -> Form:
        result: Form = {}
        for derivative, coefficient in form.items():
            add_multiple(result, coefficient, self.normal_form(derivative))
        return result

    def differentiate(self, form: Form, variable: int) -> Form:
        """The reduced partial derivative of a reduced form."""
        partial = self.field.partial(self.variables[variable])
        result = self.reduce({raised(derivative, variable): value for derivative, value in form.items()})
        for derivative, value in form.items():
            add_entry(result, derivative, partial(value))
        return result

    def extend(self, equations: Iterable[Mapping[Derivative, Element]]) -> None:
        """Add equations, and complete the system again."""
        waiting = [dict(equation) for equation in equations if any(equation.values())]
        costs: list[tuple[int, int]] = []
        while True:
            costs += map(self._cost, waiting[len(costs) :])
            conditions = [c for c in integrability_conditions(self.rules) if c[1:] not in self._checked]
            condition = min(conditions, key=lambda c: self.ranking(c[0]), default=None)
            if waiting:
                place = min(range(len(waiting)), key=costs.__getitem__)
                # A condition of lower order tends to simplify all that waits.
                if condition is None or sum(condition[0][1]) >= costs[place][0]:
                    del costs[place]
                    self._absorb(self.reduce(waiting.pop(place)), waiting)
                    continue
            if condition is None:
                return
            derivative, first, second = condition
            self._checked.add((first, second))
            self._absorb(self._difference(derivative, first, second), waiting)

    def _difference(self, derivative: Derivative, first: Derivative, second: Derivative) -> Form:
        difference = dict(self._prolong(first, derivative))
        add_multiple(difference, -1, self._prolong(second, derivative))
        return difference

    def _absorb(self, form: Form, waiting: list[Form]) -> None:
        """Add a reduced equation; if it is long, together with its derivatives.

        Solving a long equation and then differentiating the quotients makes the coefficients swell,
        though the final basis is mostly short. So the derivatives are taken first.
        """
        data = self.initial_data if form and self._cost(form)[1] > LONG_EQUATION else None
        if data is None or data.differential_dimension:
            self._insert(form, waiting)
            return
        conditions = (c for c in integrability_conditions(self.rules) if c[1:] not in self._checked)
        level = [form, *(self._difference(*condition) for condition in conditions), *map(self.reduce, waiting)]
        independent, rows = NumericSpan[Derivative](), list[Form]()
        while level and len(rows) < data.dimension:
            new = [_cleared(row) for row in sorted(filter(None, level), key=self._cost) if independent.add(row)]
            rows += new
            if len(rows) < data.dimension:
                level = [self.differentiate(row, v) for row in new for v in range(len(self.variables))]
        if len(rows) == data.dimension:
            solved = [{derivative: self.field.one} for derivative in data.derivatives()]
        else:
            solved = list(Span(Span(rows).rows.values(), self.ranking).rows.values())
        for row in [*sorted(solved, key=lambda row: max(map(self.ranking, row))), form]:
            self._insert(self.reduce(row), waiting)

    @staticmethod
    def _cost(form: Form) -> tuple[int, int]:
        return max(sum(orders) for _, orders in form), sum(value.size for value in form.values())

    def _insert(self, form: Form, waiting: list[Form]) -> None:
        if not form:
            return
        leader = max(form, key=self.ranking)
        rule = scaled(form, -form.pop(leader).inverse())
        for old in [old for old in self.rules if divides(leader, old)]:
            waiting.append({**self.rules.pop(old), old: -self.field.one})
            self._checked = {pair for pair in self._checked if old not in pair}
        self.rules[leader] = rule
        bound = self.ranking(leader)
        self._normal_forms = {d: f for d, f in self._normal_forms.items() if self.ranking(d) < bound}

    @property
    def initial_data(self) -> InitialData:
        size = len(self.variables)
        parts = (cones(self.rules, function, size, principal=False) for function in range(self.functions))
        return InitialData(cone for part in parts for cone in part)

    @property
    def order(self) -> int:
        return max((sum(orders) for _, orders in self.rules), default=0)

    def equations(self) -> list[Form]:
        leaders = sorted(self.rules, key=self.ranking)
        return [{leader: self.field.one, **scaled(self.normal_form(leader), -1)} for leader in leaders]

    def connection(self) -> list[Matrix]:
        """For each variable, the matrix ``A`` of ``dP = A*P``; ``P`` is the parametric derivatives."""
        basis = self.initial_data.derivatives()
        return [
            [[self.normal_form(raised(row, v)).get(column, self.field.zero) for column in basis] for row in basis]
            for v in range(len(self.variables))
        ]

    def as_equations(self, functions: Sequence[sp.Expr], renaming: Point) -> list[sp.Eq]:
        """The rules as SymPy equations, given the applied unknown functions and other names for the variables."""
        symbols = [variable.symbol for variable in self.variables]

        def written(form: Form) -> sp.Expr:
            terms = (readable(c) * functions[k].diff(*zip(symbols, orders)) for (k, orders), c in form.items())
            return substitute(sp.Add(*terms), renaming)

        leaders = sorted(self.rules, key=self.ranking)
        return [sp.Eq(written({d: self.field.one}), written(self.normal_form(d)), evaluate=False) for d in leaders]
