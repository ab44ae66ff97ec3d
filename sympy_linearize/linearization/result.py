""":func:`~sympy_linearize.linearize`, and the object that it returns."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import sympy as sp

from ..algebra.element import distinct_factors
from ..algebra.expressions import fresh_names, names_in, numbered_constants
from ..algebra.readable import readable
from ..budget import stage
from ..display import Displayed
from ..errors import NoClosedFormError
from ..jets.change import maps_solutions
from ..jets.ode import Equation
from ..jets.validation import check_kind, is_collection
from ..solutions.constants import in_order
from ..solutions.data import Data, read_data
from .contact import contact_solutions
from .fitting import Fit
from .image import LinearMap
from .pullback import point_solutions, solve_image, written_out
from .search import find_map


class Linearization(Displayed):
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

    def __init__(self, equation: Equation, found: LinearMap) -> None:
        self._equation, self._found = equation, found
        space, taken = equation.space, names_in(equation.expr)
        t, u = (next(fresh_names(names, taken)) for names in ("tsz", "uvw"))
        self.func = sp.Function(u)(sp.Symbol(t))
        self.t, self.u = space.to_user(found.t), space.to_user(found.u)
        self.linear_ode = found.operator.as_equation(self.func, found.rhs)
        self.kind = "point" if found.is_point else "contact"

    @cached_property
    def denominators(self) -> tuple[Any, ...]:
        """What was assumed nonzero: the denominators of the equation, the map and its inverse, and the image.

        The factors in parameters alone name the special values for which the result may fail.
        """
        found, ode = self._found, self._found.ode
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
            old, new = self._found.ode.as_equation(), self.linear_ode
            return maps_solutions([old], [self._equation.func], [self.t], [self.u], [new], [self.func])

    def solve(self, ics: Mapping[Any, Any] | None = None, *, simplify: bool = True, evaluate: bool = True) -> Any:
        """The general solution, or with ``ics`` as in ``dsolve``, the one that meets those data.

        The result is an ``Eq``, or a list of them if there are several branches. With
        ``simplify=False`` the general solution is not solved for the unknown, and with
        ``evaluate=False`` the last quadratures are left as integrals.
        """
        with stage("solving"):
            data = {} if ics is None else read_data(ics, self._equation.func)
            solutions = self._fitted(data) if data else self._general(simplify, evaluate)
        return solutions[0] if len(solutions) == 1 else solutions

    def _general(self, simplify: bool, evaluate: bool) -> list[Any]:
        found = self._found
        constants = numbered_constants(found.ode.order, self._equation.expr)
        image = solve_image(found, evaluate) or self._give_up("the linear equation has no closed form that was found")
        if found.is_point:
            return in_order(self._for_user(point_solutions(image, constants, simplify and evaluate)), constants)
        if found.moebius_pair and simplify and evaluate:
            across, up = map(readable, found.moebius_pair)
            form = up, constants[0] + constants[1] / (constants[2] + across)
            return in_order(self._for_user(written_out([form], image.x, image.y, constants)), constants)
        function = sp.Add(image.particular, *(c * v for c, v in zip(constants, image.basis)))
        solutions = contact_solutions(found, image, function, constants, simplify and evaluate)
        return in_order(self._for_user(solutions or self._give_up("the contact map could not be inverted")), constants)

    def _fitted(self, data: Data) -> list[Any]:
        near = self._near(data)
        found = near._found
        image = solve_image(found) or self._give_up("the linear equation has no closed form that was found")
        values = [value for given in data.values() for value in given.values()]
        constants = numbered_constants(found.ode.order, self._equation.expr, *data, *values)
        return near._for_user(Fit(found, image, data, constants).solutions())

    def _near(self, data: Data) -> Linearization:
        """The same linearization, with its roots and logarithms on the branches that are real at the data."""
        func, (point, values) = self._equation.func, next(iter(data.items()))
        places = {func.args[0]: point, **{func.diff(func.args[0], k): value for k, value in values.items()}}
        near = {place: number for place, number in places.items() if number.is_number}
        if not near:
            return self
        equation = Equation(self._equation.expr, func, near)
        branch = equation.branches[self._equation.branches.index(self._found.ode)]
        return Linearization(equation, find_map(branch, self.kind))

    def _for_user(self, solutions: list[Any]) -> list[Any]:
        return [sp.Eq(*map(self._equation.space.to_user, solution.args), evaluate=False) for solution in solutions]

    def _give_up(self, reason: str) -> Any:
        t, u = self.func.args[0], self.func.func
        message = f"the map {t} = {self.t}, {u} = {self.u} gives {sp.sstr(self.linear_ode)}, but {reason}"
        raise NoClosedFormError(message, [self.linear_ode])

    def _rows(self) -> list[tuple[str, Any]]:
        return [(self.func.args[0].name, self.t), (self.func.name, self.u), ("", self.linear_ode)]


def linearize(eq: Any, func: Any = None, kind: str = "point") -> Linearization:
    """A verified map that makes an ordinary differential equation linear, with the linear equation.

    Raises ``NotLinearizableError`` if there is none, and ``NoClosedFormError`` if there is one that
    could not be integrated.

    >>> from sympy import Function
    >>> from sympy.abc import x
    >>> from sympy_linearize import linearize
    >>> y = Function("y")(x)
    >>> found = linearize((y**2).diff(x, 3) + y**2)
    >>> found.t, found.u, found.linear_ode
    (x, y(x)**2, Eq(u(t) + Derivative(u(t), (t, 3)), 0))
    """
    check_kind(kind)
    if is_collection(eq):
        raise TypeError("linearize takes one ordinary equation; use linearize_system for a list")
    with stage("linearizing"):
        equation = Equation(eq, func)
        return Linearization(equation, find_map(equation.single_branch(), kind))
