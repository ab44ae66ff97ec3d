"""What is to be solved: ordinary differential equations for one unknown or several, with their data, read once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.expressions import numbered_constants
from ..algebra.size import EquationLike, as_expression
from ..support.errors import InitialConditionError, InputError, UndecidedError
from .coupled import CoupledEquations
from .data import Data, Ics, read_data
from .equations import Equations, Unread
from .ode import ODE, Equation
from .space import JetSpace
from .switching import Switched
from .validation import Unknowns, as_list, check_unknowns, differentiated, find_unknown


@dataclass(frozen=True)
class Problem:
    equations: Equations
    data: Data = field(default_factory=Data)
    simplify: bool = True
    """False if a general solution need not be solved for the unknown."""
    evaluate: bool = True
    """False for the ``_Integral`` form of a hint, which leaves the last quadratures undone."""
    branch: int | None = None
    """For one equation, the number of the solved form that is meant, once one is chosen."""
    origin: sp.Tuple = field(default_factory=sp.Tuple)
    """For a subproblem, all that was written in the problems that led to it."""

    @property
    def space(self) -> JetSpace:
        return self.equations.space

    @property
    def equation(self) -> Equation:
        """The one equation, for a method that applies only where there is one."""
        assert isinstance(self.equations, Equation)
        return self.equations

    @property
    def ode(self) -> ODE:
        """The solved form that was chosen."""
        assert self.branch is not None
        return self.equation.solved_forms[self.branch]

    @cached_property
    def written(self) -> sp.Tuple:
        """The equations and the data as they were given. Their names are taken, and their decimals show."""
        return sp.Tuple(*self.equations.exprs, self.data.written, *self.origin)

    @cached_property
    def constants(self) -> tuple[sp.Symbol, ...]:
        """The names for the constants of a general solution."""
        return tuple(numbered_constants(self.equations.order, self.written))

    def part(self, equations: Equations, data: Data | None = None) -> Problem:
        """A subproblem, which has the same data unless others are given."""
        data = self.data if data is None else data
        return replace(self, equations=equations, data=data, branch=None, origin=self.written)

    def branches(self) -> list[Problem]:
        """The problem for each way to solve its one equation for the highest derivative."""
        return [replace(self, branch=branch) for branch in range(len(self.equation.solved_forms))]

    def describe_data(self) -> str:
        return self.data.describe(self.equations.funcs)

    def no_solution(self, remark: str = "") -> InitialConditionError:
        """The error for data that provably have none."""
        return InitialConditionError(f"no solution meets the data {self.describe_data()}{remark}")


def read_problem(eq: EquationLike | Sequence[EquationLike], func: Unknowns = None, ics: Ics | None = None) -> Problem:
    """The problem that these arguments of ``dsolve`` pose. What is no such problem raises an ``InputError``."""
    equations = read_ordinary_equations(eq, func)
    return Problem(equations, read_data(ics, equations.funcs))


def read_ordinary_equations(eq: EquationLike | Sequence[EquationLike], func: Unknowns = None) -> Equations:
    """One equation or a system, which may be linear and driven by steps and impulses. A list of one is one equation."""
    eqs: list[EquationLike] = as_list(eq)
    exprs = list(map(as_expression, eqs))
    funcs = unknowns_of(exprs, func)
    try:
        if switched := Switched.of(exprs, funcs):
            return switched
        return Equation(exprs[0], funcs[0]) if len(exprs) == len(funcs) == 1 else CoupledEquations(exprs, funcs)
    except UndecidedError as obstacle:
        return Unread(exprs, funcs, obstacle)


def unknowns_of(exprs: Sequence[sp.Expr], func: Unknowns) -> list[sp.Expr]:
    """Those that are given, once they are checked, or else those that the ordinary equations show."""
    if not exprs:
        raise InputError("there are no equations")
    funcs: list[sp.Expr] = [] if func is None else as_list(func)
    if len(exprs) == 1 and len(funcs) < 2:
        return [find_unknown(exprs[0], funcs[0] if funcs else None)]
    if not funcs:
        funcs, calls = differentiated(exprs), sp.Tuple(*exprs).atoms(AppliedUndef)
        # Where the equations are too many for the others, a function that has no derivative is an unknown too.
        funcs = sorted(calls, key=sp.default_sort_key) if len(funcs) < len(exprs) == len(calls) else funcs
    if not funcs:
        raise InputError("there is no unknown function: the equations have no derivative")
    check_unknowns(exprs, funcs)
    if len(funcs[0].args) > 1:
        raise InputError(f"{funcs[0]} has {len(funcs[0].args)} arguments, and an ordinary equation needs one")
    return funcs
