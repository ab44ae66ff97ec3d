"""What :func:`~sympy_linearize.linearize` returns for a point or contact map."""

from functools import cached_property, partial

import sympy as sp

from ..algebra.element import distinct_factors
from ..algebra.expressions import fresh_unknown
from ..algebra.size import EquationLike
from ..jets.change import maps_solutions
from ..jets.data import Ics, read_data
from ..jets.ode import Equation
from ..jets.problem import Problem
from ..methods.linearization.image import LinearMap
from ..methods.linearization.method import Linearizing
from ..methods.linearization.search import find_map
from ..methods.linearization.verdict import decide_by_sides
from ..solutions.answer import Answer, as_answer
from ..solver.table import new_table
from ..support.budget import stage
from ..support.display import Displayed, Rows
from ..support.storage import Stored


class Linearization(Displayed, Stored[tuple[Equation, LinearMap]]):
    """A map ``(t, u)`` that takes an ordinary differential equation to a linear one.

    Attributes
    ----------
    t, u
        The new variables, as expressions in ``x``, ``y(x)`` and, for a contact map, ``y'(x)``.
    func
        The new unknown, ``u(t)``. It has other names if the equation uses these.
    linear_ode
        The linear equation for ``func``.
    kind
        ``"point"`` or ``"contact"``: what the map is, which may be less than was allowed.
    """

    def __init__(self, equation: Equation, found: LinearMap, allowed: str) -> None:
        super().__init__((equation, found))
        self._again = partial(linearize, equation.expr, equation.func, allowed)
        self.func = fresh_unknown(equation.expr)
        self.t, self.u = map(equation.space.to_user, (found.t, found.u))
        self.linear_ode = found.operator.as_equation(self.func, found.rhs)
        self.kind = "point" if found.is_point else "contact"

    def __getstate__(self) -> dict[str, object]:
        # They belong to this map, and a later release may find another.
        return {**super().__getstate__(), "denominators": self.denominators}

    @cached_property
    @stage("listing the denominators")
    def denominators(self) -> tuple[sp.Expr, ...]:
        """What was assumed nonzero: the denominators of the equation, the map and its inverse, and the image.

        The factors in parameters alone name the special values for which the result may fail.
        """
        _, found = self._work
        ode = found.ode
        coefficients = [c.subs({found.operator.t: found.t}) for c in (*found.operator.coefficients, found.rhs)]
        parts = [ode.rhs, found.t, found.u, *coefficients]
        parts += [argument for part in parts for kernel in part.kernels for argument in kernel.arguments]
        slope = found.ladder[1] if len(found.ladder) > 1 else ode.field.zero
        speed = ode.total(found.t)
        stretch = found.u.diff(ode.y) - slope * found.t.diff(ode.y)
        factors = distinct_factors([*(part.denominator for part in parts), (stretch * speed).numerator])
        vanishing = [f for f in factors if f.size > 2 or f.kernel.kind != "exp"]
        written = {ode.space.to_user(factor) for factor in vanishing}
        return tuple(sorted((factor for factor in written if not factor.is_number), key=sp.default_sort_key))

    def verify(self) -> bool:
        """Check anew, from the public attributes, that the map takes the equation to the linear one."""
        with stage("verifying the map"):
            ode = self._work[1].ode
            return maps_solutions([ode.as_equation()], [ode.func], [self.t], [self.u], [self.linear_ode], [self.func])

    def solve(self, ics: Ics | None = None, *, simplify: bool = True, evaluate: bool = True) -> Answer:
        """The general solution, or with ``ics`` as in ``dsolve``, the one that meets those data.

        The result is an ``Eq``, or a list of them if there are several branches. With
        ``simplify=False`` the general solution is not solved for the unknown, and with
        ``evaluate=False`` the last quadratures are left as integrals.
        """
        with stage("solving"):
            equation, found = self._work
            branch = equation.branches.index(found.ode)
            problem = Problem(equation, read_data(ics, equation.funcs), simplify, evaluate, branch)
            return as_answer(Linearizing(self.kind, found).solve(problem, new_table()), problem)

    def _rows(self) -> Rows:
        return [(self.func.args[0].name, self.t), (self.func.name, self.u), ("", self.linear_ode)]


def linearize(eq: EquationLike, func: sp.Expr | None = None, kind: str = "point") -> Linearization:
    """For the kinds ``"point"`` and ``"contact"``. Pickles name this function."""
    with stage("linearizing"):
        equation = Equation(eq, func)
        verdict = None if equation.is_smooth else decide_by_sides(equation, kind)
        return Linearization(equation, find_map(equation.single_branch(), kind, verdict), kind)
