"""The solver classes, in the style of ``sympy.solvers.ode.single``."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, ClassVar

import sympy as sp
from sympy.solvers.ode.single import SingleODESolver

from ..support.errors import UndecidedError
from .necessary_conditions import has_plain_numbers, may_be_linearizable, may_be_nonlinear
from .request import SYMPY_ONLY, requested_hint

if TYPE_CHECKING:
    from ..jets.data import Ics
    from ..methods.method import Method
    from .analysis import Analysis


class MethodSolver(SingleODESolver):
    """A hint that solves by a :class:`~sympy_linearize.solutions.method.Method`, which is loaded on first use."""

    hint: ClassVar[str]
    method_path: ClassVar[str]
    lowest_order: ClassVar[int] = 2
    has_integral = True
    defers: ClassVar[bool] = False
    """Whether SymPy's prompt answers stand, and ``classify_ode`` is silent, unless our hints are ``preferred``."""
    has_a_test: ClassVar[bool] = True
    """Whether it can say that an equation does not match. If not, a call that names it fails as undecided."""
    is_for_linear: ClassVar[bool] = False
    """Whether it takes the linear equations. The other hints take none of them."""
    by_default: ClassVar[bool] = True
    preferred: ClassVar[bool] = False

    @classmethod
    def of(cls, hint: str, method_path: str) -> type[MethodSolver]:
        """The solver class for a hint, whose method is the class at this dotted path."""
        name = hint.title().replace("_", "")
        # Pickle finds a class by its name in its module.
        globals()[name] = type(name, (cls,), {"hint": hint, "method_path": method_path, "__module__": __name__})
        return globals()[name]

    def new_method(self) -> Method:
        module, _, name = self.method_path.rpartition(".")
        return getattr(import_module(module), name)()

    def may_apply(self) -> bool:
        """A quick look, which loads nothing. It is false only where the method cannot apply."""
        return self.ode_problem.order >= self.lowest_order and (
            self.is_for_linear or may_be_nonlinear(self.ode_problem)
        )

    @property
    def analysis(self) -> Analysis:
        from .analysis import analysis_of

        analysis = analysis_of(self.ode_problem)
        if analysis is None:  # A copy of a solver that matched may be under narrower limits.
            raise UndecidedError(f"the hint {self.hint} cannot read the equation within the limits")
        return analysis

    @property
    def method(self) -> Method:
        methods = self.analysis.methods
        if self.hint not in methods:
            methods[self.hint] = self.new_method()
        return methods[self.hint]

    def _matches(self) -> bool:
        requested = requested_hint()
        named = requested in (self.hint, f"{self.hint}_Integral")
        if requested == SYMPY_ONLY or not (named or self._volunteers(requested)) or not self.may_apply():
            return False
        if self.is_for_linear and requested == "default" and has_plain_numbers(self.ode_problem):
            return True  # It may be left to SymPy with nothing loaded.
        from .analysis import analysis_of

        analysis = analysis_of(self.ode_problem)
        if analysis is None or analysis.equation.order < self.lowest_order:
            return False
        if analysis.equation.is_linear != self.is_for_linear:
            return False
        if self.defers and requested == "default":
            # Trying costs no more than testing, and data at an equilibrium need no symmetry.
            return analysis.is_beyond_factorable()
        return (named and not self.has_a_test) or analysis.matches(self.method, named)

    def _volunteers(self, requested: str | None) -> bool:
        if self.defers and not self.preferred:
            return self.by_default and requested == "default"
        return self.by_default or requested is None

    def _get_general_solution(self, *, simplify_flag: bool = True) -> list[sp.Eq]:
        return self.solve(None, simplify_flag, True)

    def solve(self, ics: Ics | None, simplify: bool, evaluate: bool) -> list[sp.Eq]:
        return self.analysis.solve(self.method, ics, simplify, evaluate)


class LinearizableSolver(MethodSolver):
    """A hint that solves an equation through a linearizing map of one kind."""

    kind: ClassVar[str]

    def new_method(self) -> Method:
        from ..methods.linearization.method import Linearizing

        return Linearizing(self.kind)

    def may_apply(self) -> bool:
        return super().may_apply() and may_be_linearizable(self.ode_problem)


class LieLinearizable(LinearizableSolver):
    r"""Solves a nonlinear equation that a point transformation makes linear.

    The equation matches if its algebra of point symmetries is that of a linear equation. A map
    `t = t(x, y)`, `u = u(x, y)` is then built, the linear equation for `u(t)` is solved, and the
    solution is taken back to `x` and `y`.

    Examples
    ========

    >>> from sympy import Function, dsolve
    >>> from sympy.abc import x
    >>> y = Function("y")(x)
    >>> dsolve(y*y.diff(x, 2) - y.diff(x)**2, hint="lie_linearizable")
    Eq(y(x), C1*exp(C2*x))

    References
    ==========

    - D. A. Lyakhov, V. P. Gerdt and D. L. Michels, "Algorithmic Verification of Linearizability
      for Ordinary Differential Equations", ISSAC 2017.
    """

    hint = "lie_linearizable"
    kind = "point"


class ContactLinearizable(LinearizableSolver):
    r"""Solves an equation of order 3 or more that a contact transformation makes linear.

    The new variables `t` and `u` may depend on `y'` too. The solution comes as a curve with the
    parameter `t`, which is eliminated where the result is short.

    Examples
    ========

    >>> from sympy import Function, dsolve
    >>> from sympy.abc import x
    >>> y = Function("y")(x)
    >>> dsolve(y.diff(x)*y.diff(x, 3) - y.diff(x, 2)**2, hint="contact_linearizable")
    Eq(y(x), C1 + C2*exp(C3*x))

    References
    ==========

    - Y. Liu, D. A. Lyakhov and D. L. Michels, "Contact Linearizability of Scalar Ordinary
      Differential Equations of Arbitrary Order".
    """

    hint = "contact_linearizable"
    kind = "contact"
    lowest_order = 3


class LieReducible(MethodSolver):
    r"""Solves a nonlinear equation by lowering its order, with symmetries and integrating factors.

    Each point symmetry lowers the order by one in its canonical coordinates, and each integrating
    factor gives a first integral. What is left at the end is solved as a linear or a first-order
    equation. The solution is explicit where that is simple, and else implicit or parametric.

    Examples
    ========

    >>> from sympy import Function, dsolve
    >>> from sympy.abc import x
    >>> y = Function("y")(x)
    >>> dsolve(y.diff(x, 2) - 2*y*y.diff(x), hint="lie_reducible")
    Eq(y(x), C1*tan(C1*x + C2))

    References
    ==========

    - H. Stephani, "Differential Equations: Their Solution Using Symmetries", Cambridge, 1989.
    - E. S. Cheb-Terrab and A. D. Roche, "Integrating factors for second-order ODEs",
      J. Symbolic Comput. 27, 1999.
    """

    hint = "lie_reducible"
    method_path = "sympy_linearize.methods.reduction.method.Reducing"
    has_integral = False
    defers = True


class NonlocalLinearizable(MethodSolver):
    r"""Solves a nonlinear equation that a map with an integral or a derivative in it makes linear.

    The maps are `y = c(x) u'/u` for the Riccati chain, Pinney's formula for Ermakov's equation, the generalized
    Sundman maps `u = F(x, y)`, `dt = G(x, y) dx` at orders 2 and 3, a derivative as the new unknown, and one
    differentiation. There is no complete test, so where no map is found the error is ``UndecidedError``.

    Examples
    ========

    >>> from sympy import Function, dsolve
    >>> from sympy.abc import x
    >>> y = Function("y")(x)
    >>> y1, y2, y3 = (y.diff(x, k) for k in (1, 2, 3))
    >>> dsolve(y3 + 4*y*y2 + 3*y1**2 + 6*y**2*y1 + y**4, hint="nonlocal_linearizable")
    Eq(y(x), (C1 + 2*C2*x + 3*C3*x**2)/(C1*x + C2*x**2 + C3*x**3 + 1))

    References
    ==========

    - W. Nakpim and S. V. Meleshko, "Linearization of second-order ordinary differential equations by
      generalized Sundman transformations", SIGMA 6, 2010.
    """

    hint = "nonlocal_linearizable"
    method_path = "sympy_linearize.methods.reduction.nonlocal_routes.method.NonlocalLinearizing"
    has_integral = False
    has_a_test = False
    defers = True


class LinearClosedForm(MethodSolver):
    r"""Solves a linear equation of order 2 or more in closed form, and never by a truncated series.

    The operator is factored, or taken by a change of variables to constant coefficients or to the equation of a
    special function. A right-hand side is met by undetermined coefficients or by variation of parameters.

    Examples
    ========

    >>> from sympy import Function, dsolve, exp
    >>> from sympy.abc import x
    >>> y = Function("y")(x)
    >>> dsolve(y.diff(x, 2) + exp(2*x)*y, hint="linear_closed_form")
    Eq(y(x), C1*besselj(0, exp(x)) + C2*bessely(0, exp(x)))

    References
    ==========

    - J. Kovacic, "An algorithm for solving second order linear homogeneous differential equations",
      J. Symbolic Comput. 2, 1986.
    - M. van der Put and M. F. Singer, "Galois Theory of Linear Differential Equations", Springer, 2003, chapter 4.
    """

    hint = "linear_closed_form"
    method_path = "sympy_linearize.methods.linear.closed_form.AlreadyLinear"
    has_integral = False
    is_for_linear = True
    defers = True
