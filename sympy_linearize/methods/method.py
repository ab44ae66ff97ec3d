"""The protocol of a method: what it is asked, and what it hands over."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Protocol

import sympy as sp

from ..jets.ode import ODE, Equation
from ..solutions.solution import Solution

if TYPE_CHECKING:
    from ..solutions.fitting.fit import Fit


class Problem(NamedTuple):
    """One branch ``ode`` of an equation, with names for its constants and the options of ``dsolve``."""

    equation: Equation
    ode: ODE
    constants: tuple[sp.Symbol, ...]
    simplify: bool
    evaluate: bool
    """False for the ``_Integral`` form of a hint, which leaves the last quadratures undone."""


class Method(Protocol):
    """A way to solve equations. What it cannot decide or integrate raises a ``NotImplementedError``."""

    def branches(self, equation: Equation) -> list[ODE]:
        """The equations, each solved for its highest derivative, that are handed to the method one by one."""
        return equation.branches

    def applies(self, ode: ODE) -> bool:
        """This runs in every ``classify_ode``, so it integrates nothing."""

    def general(self, problem: Problem) -> list[Solution]:
        """The branches of the general solution, at least one."""

    def fit(self, problem: Problem, fit: Fit) -> None:
        """Give the fitter what it needs to meet the data. A method overrides this if it can ease that work."""
        fit.by_solving(self.general(problem))
