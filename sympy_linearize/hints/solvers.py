"""The solver classes, in the style of ``sympy.solvers.ode.single``."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from sympy.solvers.ode.single import SingleODESolver

from .request import SYMPY_ONLY, requested_hint

if TYPE_CHECKING:
    from .analysis import Analysis


class LinearizableSolver(SingleODESolver):
    """A hint that solves an equation through a linearizing map of one kind."""

    hint: ClassVar[str]
    kind: ClassVar[str]
    lowest_order: ClassVar[int]
    has_integral = True
    by_default: ClassVar[bool] = True

    @property
    def analysis(self) -> Analysis:
        """Kept on the problem, which all hints of one classification share."""
        from .analysis import Analysis  # Loaded on first use, to keep the import of the package short.

        problem = self.ode_problem
        if not hasattr(problem, "linearize_analysis"):
            problem.linearize_analysis = Analysis(problem.eq, problem.func)
        return problem.linearize_analysis

    def _matches(self) -> bool:
        requested = requested_hint()
        named = requested in (self.hint, f"{self.hint}_Integral")
        if requested == SYMPY_ONLY or not (self.by_default or named or requested is None):
            return False
        return self.ode_problem.order >= 2 and self.analysis.matches(self.kind, self.lowest_order, named)

    def _get_general_solution(self, *, simplify_flag: bool = True) -> list[Any]:
        return self.solve(None, simplify_flag, True)

    def solve(self, ics: Mapping[Any, Any] | None, simplify: bool, evaluate: bool) -> list[Any]:
        return self.analysis.solve(self.kind, ics, simplify, evaluate)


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
    lowest_order = 2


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
