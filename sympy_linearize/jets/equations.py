"""Ordinary differential equations in the symbols of a jet space, which is all that the gate needs of them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product

import sympy as sp

from ..algebra.expressions import carried_out, derived
from ..support.errors import Declined
from ..support.floats import exact
from .space import JetSpace
from .switches import in_pieces


class Equations:
    """``exprs`` are zero, for the unknowns of ``space``. ``order`` is the number of constants in a general solution."""

    def __init__(self, exprs: Sequence[sp.Expr], space: JetSpace, order: int) -> None:
        self.exprs, self.space, self.funcs, self.order = list(exprs), space, space.funcs, order

    @cached_property
    def residuals(self) -> sp.Tuple:
        """The expressions as they were written, in the symbols of the jets. ``Max`` and ``Min`` are ``Piecewise``."""
        exprs = [in_pieces(exact(expr)) for expr in self.exprs]
        if any(node.has(sp.Heaviside, sp.DiracDelta, sp.Piecewise) for node in sp.Tuple(*exprs).atoms(sp.Derivative)):
            exprs = list(map(carried_out, exprs))  # Exact arithmetic cannot take those derivatives.
        return sp.Tuple(*map(self.space.in_coordinates, exprs))

    @cached_property
    def highest(self) -> int:
        """The highest order of a derivative in them."""
        held, space = self.residuals.free_symbols, self.space
        return max((d[1][0] for d in space.derivatives.values() if space.coordinate(d).symbol in held), default=0)

    @cached_property
    def symbols(self) -> dict[tuple[int, int], sp.Symbol]:
        """The symbol for each derivative up to the highest, by the number of its unknown and its order."""
        pairs = product(range(len(self.funcs)), range(self.highest + 1))
        return {(unknown, order): self.space.coordinate((unknown, (order,))).symbol for unknown, order in pairs}

    @cached_property
    def numerators(self) -> sp.Tuple:
        """The residuals with their denominators cleared."""
        return sp.Tuple(*(sp.together(residual).as_numer_denom()[0] for residual in self.residuals))

    @cached_property
    def linear_parts(self) -> list[sp.Expr] | None:
        """For one equation that is linear as written: its free term, and the coefficients of ``y``, ``y'``, ..."""
        residual, jets = self.residuals.args[0], list(self.symbols.values())
        slopes = [derived(residual, {z: sp.S.One}) for z in jets]
        if len(self.exprs) > 1 or sp.Tuple(*slopes).has(*jets):
            return None
        return [residual.xreplace(dict.fromkeys(jets, sp.S.Zero)), *slopes]

    @cached_property
    def radicands(self) -> list[sp.Expr]:
        """Those that hold an unknown or a derivative. A solution must have the right sign of their roots."""
        roots = (power for power in self.residuals.atoms(sp.Pow) if power.exp.is_Rational and not power.exp.is_Integer)
        return sorted({root.base for root in roots if root.base.has(*self.symbols.values())}, key=sp.default_sort_key)

    @cached_property
    def leading_coefficients(self) -> list[sp.Expr]:
        """In each equation, that of the highest derivative of each unknown. Where one is zero, a solution may end."""
        tops = {unknown: z for (unknown, order), z in self.symbols.items() if order and self.residuals.has(z)}
        return [numerator.diff(top) for numerator in self.numerators for top in tops.values() if numerator.has(top)]

    @cached_property
    def has_jumps(self) -> bool:
        """Whether they hold a step or an impulse, at which a solution is not smooth."""
        return self.residuals.has(sp.Heaviside, sp.DiracDelta, sp.Piecewise, sp.floor, sp.ceiling)

    def as_equations(self) -> list[sp.Eq]:
        return [sp.Eq(expr, 0, evaluate=False) for expr in self.exprs]


class Unread(Equations):
    """Equations that exact arithmetic cannot take, because of an ``obstacle``. An answer can be checked all the same.

    For several unknowns, ``order`` is only an upper bound.
    """

    def __init__(self, exprs: Sequence[sp.Expr], funcs: Sequence[sp.Expr], obstacle: Declined) -> None:
        order = sum(max(sp.ode_order(expr, func) for expr in exprs) for func in funcs)
        super().__init__(exprs, JetSpace(funcs), order)
        self.obstacle = obstacle
