"""The solver classes, in the style of ``sympy.solvers.ode.single``."""

from __future__ import annotations

from typing import ClassVar, cast

import sympy as sp
from sympy.solvers.ode.single import SingleODESolver

from ..support.errors import UndecidedError
from .necessary_conditions import may_be_linearizable, may_be_nonlinear
from .request import SYMPY_ONLY, requested_hint, settings


class MethodSolver(SingleODESolver):
    """The hint for the method of the same name in the table. ``classify_ode`` lists it only if we are preferred."""

    hint: ClassVar[str]
    has_integral = False

    def may_be_listed(self) -> bool:
        """A quick look, which loads nothing."""
        return settings.prefer and self.ode_problem.order >= 2

    def _matches(self) -> bool:
        requested = requested_hint()
        if requested == SYMPY_ONLY or not (settings.default or requested is None) or not self.may_be_listed():
            return False
        from .matching import is_listed

        return is_listed(self.hint, self.ode_problem.eq, self.ode_problem.func)

    def _get_general_solution(self, *, simplify_flag: bool = True) -> list[sp.Eq]:
        from .matching import named_answer

        answer = named_answer(self.hint, self.ode_problem.eq, self.ode_problem.func, None, simplify_flag)
        if answer is None:  # A copy of a solver that matched may be under narrower limits.
            raise UndecidedError(f"the hint {self.hint} cannot read the equation within the limits")
        return cast(list[sp.Eq], answer) if isinstance(answer, list) else [answer]


class LinearizableSolver(MethodSolver):
    """A hint that solves an equation through a linearizing map. It is always listed."""

    has_integral = True

    def may_be_listed(self) -> bool:
        return may_be_nonlinear(self.ode_problem) and may_be_linearizable(self.ode_problem)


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


class FirstOrderClosedForm(MethodSolver):
    r"""Solves an equation of the first order, whether or not it is solved for its derivative.

    The textbook's kinds are tried first: linear, separable, Bernoulli's, exact and homogeneous equations, and
    integrating factors. Then come substitutions, Riccati's and Abel's equations, symmetries and Darboux polynomials,
    and for an equation that is not linear in `y'`, the methods of Clairaut and d'Alembert. There is no complete test,
    so the hint matches every equation of the first order, and raises ``NoClosedFormError`` where it finds nothing.

    Examples
    ========

    >>> from sympy import Function, dsolve
    >>> from sympy.abc import x
    >>> y = Function("y")(x)
    >>> dsolve(y.diff(x) - x**2/(1 - y**2), hint="first_order_closed_form")
    Eq(y(x)**3 - 3*y(x), C1 - x**3)
    >>> dsolve(y.diff(x) - y**2 + 4, hint="first_order_closed_form", ics={y.subs(x, 0): 0})
    Eq(y(x), -2*tanh(2*x))

    References
    ==========

    - E. Kamke, "Differentialgleichungen: Lösungsmethoden und Lösungen I", part C, chapter 1.
    """

    hint = "first_order_closed_form"

    def may_be_listed(self) -> bool:
        return settings.prefer and self.ode_problem.order == 1
