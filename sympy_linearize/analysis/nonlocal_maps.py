"""What ``linearize`` returns for the kind ``"nonlocal"``."""

from functools import partial

import sympy as sp

from ..algebra.derivation import Derivation
from ..algebra.linear.matrices import rank
from ..algebra.size import EquationLike
from ..jets.data import Ics, read_data
from ..jets.ode import ODE, Equation
from ..jets.problem import Problem
from ..methods.linearization.nonlocal_maps.map import ladder_of
from ..methods.reduction.base_points import real_branches
from ..methods.reduction.failure import written_map
from ..methods.reduction.nonlocal_routes.method import NonlocalLinearizing
from ..solutions.answer import Answer, as_answer, gather
from ..solver.table import new_table
from ..support.budget import stage
from ..support.display import Displayed, Rows
from ..support.errors import InitialConditionError, UndecidedError
from ..support.storage import Stored


class NonlocalLinearization(Displayed, Stored[Equation]):
    """A map with an integral or a derivative in it, which takes an ordinary differential equation to a linear one.

    Attributes
    ----------
    relations
        A list of equations that tie the old variables to the new. The first gives the unknown. A second gives the
        new independent variable, unless that is ``x``. An ``Integral`` over ``x`` is taken along the solution.
    func
        The new unknown, ``u(x)`` or ``u(t)``. It has other names if the equation uses these.
    linear_ode
        The linear equation for ``func``.
    kind
        ``"nonlocal"``.
    """

    kind = "nonlocal"

    def __init__(self, equation: Equation, relations: list[sp.Eq], func: sp.Expr, linear_ode: sp.Eq) -> None:
        super().__init__(equation)
        self._again = partial(linearize_nonlocally, equation.expr, equation.func)
        self.relations, self.func, self.linear_ode = relations, func, linear_ode

    @stage("verifying the map")
    def verify(self) -> bool:
        """Check anew, from the public attributes, that the relations take the equation to the linear one."""
        image = Equation(self.linear_ode, self.func)
        branches = real_branches(self._work)
        return image.is_linear and all(self._holds_on(ode, image.order) for ode in branches)

    def _holds_on(self, ode: ODE, order: int) -> bool:
        field, x, t = ode.field, ode.func.args[0], self.func.args[0]
        jets = [field.dummy("u" + "'" * k) for k in range(order + 1)]
        gap, *others = (relation.lhs - relation.rhs for relation in self.relations)
        variable = t - others[0] if others else x
        # An integral along the solution is one more coordinate, of which only the derivative is known.
        integrals = (one for one in sp.Tuple(gap, variable).atoms(sp.Integral) if one.limits == ((x,),))
        phases = {
            one: field.dummy(f"phase{k}") for k, one in enumerate(sorted(integrals, key=str)) if one.has(ode.func)
        }
        names = {
            **{self.func.diff(t, k): jet.symbol for k, jet in enumerate(jets)},
            **{i: z.symbol for i, z in phases.items()},
        }
        relation, new, image = (
            ode.space.read(expr.xreplace(names).xreplace({t: variable.xreplace(names)}))
            for expr in (gap, variable, self.linear_ode.lhs - self.linear_ode.rhs)
        )
        rates = {z: ode.total(z) for z in (ode.x, *ode.jets)}
        rates |= {z: ode.space.read(integral.function) for integral, z in phases.items()}
        speed, given = Derivation(field, rates)(new), jets[relation.depends_on(jets[1])]
        if not speed or not relation.depends_on(given) or relation.diff(given, given):
            return False
        value = given - relation / relation.diff(given)
        total = Derivation(field, rates if given == jets[0] else {**rates, jets[0]: speed * value})
        ladder = [*jets[: jets.index(given)], *ladder_of(value, lambda lower: total(lower) / speed, order + 1)]
        # The new unknown must tell the solutions apart, up to constants of integration.
        free = [*ode.jets, *phases.values(), jets[0]]
        is_faithful = rank(map(one.diff, free) for one in ladder[:order]) >= min(order, ode.order)
        return is_faithful and image.subs(dict(zip(jets, ladder))).vanishes()

    def solve(self, ics: Ics | None = None) -> Answer:
        """The general solution, or with ``ics`` as in ``dsolve``, the one that meets those data.

        The result is an ``Eq``, or a list of them if there are several branches.
        """
        with stage("solving"):
            method, problem = NonlocalLinearizing(), Problem(self._work, read_data(ics, self._work.funcs))
            parts = (partial(method.solve, branch, new_table()) for branch in problem.branches())
            return as_answer(gather(parts, passing_over=(InitialConditionError,)), problem)

    def _rows(self) -> Rows:
        return [("", equation) for equation in (*self.relations, self.linear_ode)]


def linearize_nonlocally(eq: EquationLike, func: sp.Expr | None = None) -> NonlocalLinearization:
    """The branches of an equation must share one map, as those that are linear after differentiating do."""
    with stage("linearizing"):
        equation, method = Equation(eq, func), NonlocalLinearizing()
        if not equation.is_smooth:
            raise UndecidedError("no nonlocal map is sought where the unknown is inside an absolute value or a sign")
        maps = [written_map(method.map_of(ode), equation, ode) for ode in real_branches(equation)]
        if any(other != maps[0] for other in maps):
            equation.single_branch()  # Its error lists them.
        return NonlocalLinearization(equation, *maps[0])
