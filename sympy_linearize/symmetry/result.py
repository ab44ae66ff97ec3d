"""The object that :func:`~sympy_linearize.symmetry_algebra` returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import sympy as sp
from sympy.printing.latex import LatexPrinter

from ..algebra.expressions import Point, fresh_names, names_in, substitute
from ..budget import stage
from ..display import Displayed, Rows
from ..errors import NoClosedFormError
from ..formulas import as_value
from ..jets.system import System
from ..storage import Stored
from .generators import Shortcut, explicit_basis
from .lie_algebra import LieAlgebra


class VectorField(Displayed, tuple[sp.Expr, ...]):
    """A symmetry, as the tuple of its components along ``coordinates``.

    For an ordinary equation that is ``(xi, eta)`` along ``(x, y(x))``. A contact symmetry has a third
    component, along ``y'(x)``. Calling the field applies it to an expression in the coordinates.
    """

    coordinates: tuple[sp.Expr, ...]

    def __new__(cls, components: Iterable[sp.Expr], coordinates: Iterable[sp.Expr] = ()) -> VectorField:
        field = super().__new__(cls, components)
        field.coordinates = tuple(coordinates)
        return field

    @property
    def xi(self) -> sp.Expr:
        """The component along the first independent variable."""
        return self[0]

    @property
    def eta(self) -> sp.Expr:
        """The component along the first unknown."""
        return next(c for c, coordinate in zip(self, self.coordinates) if not coordinate.is_Symbol)

    def __call__(self, expr: sp.Expr) -> sp.Expr:
        plain: dict[sp.Expr, sp.Symbol] = {
            coordinate: sp.Dummy() for coordinate in self.coordinates if not coordinate.is_Symbol
        }
        frozen, back = as_value(expr).xreplace(plain), {dummy: old for old, dummy in plain.items()}
        return sp.Add(*(c * substitute(frozen.diff(plain.get(z, z)), back) for c, z in zip(self, self.coordinates)))

    def _terms(self) -> list[tuple[sp.Expr, sp.Expr]]:
        return [(component, z) for component, z in zip(self, self.coordinates) if component != 0]

    def __repr__(self) -> str:
        def name(z: sp.Expr) -> str:
            return z.expr.name + "'" if z.is_Derivative else z.name

        terms = (f"d/d{name(z)}" if c == 1 else f"({c})*d/d{name(z)}" for c, z in self._terms())
        return " + ".join(terms) or "0"

    def _latex(self, printer: LatexPrinter) -> str:
        terms = (rf"\left({printer._print(c)}\right) \partial_{{{printer._print(z)}}}" for c, z in self._terms())
        return " + ".join(terms) or "0"


class _Work(NamedTuple):
    system: System
    algebra: LieAlgebra
    shortcut: Shortcut | None


class SymmetryAlgebra(Displayed, Stored[_Work]):
    """A Lie algebra of symmetries, known by its determining system. Only ``generators`` integrates.

    Attributes
    ----------
    kind
        ``"point"`` or ``"contact"``.
    dimension
        An integer, or ``oo``.
    differential_dimension
        The greatest number of arguments of an arbitrary function in the general symmetry.
    """

    def __init__(
        self,
        system: System,
        algebra: LieAlgebra,
        again: Callable[[], SymmetryAlgebra],
        shortcut: Shortcut | None = None,
    ) -> None:
        super().__init__(_Work(system, algebra, shortcut))
        self._again = again
        self.kind = algebra.general.kind
        self.dimension = algebra.initial_data.dimension
        self.differential_dimension = algebra.initial_data.differential_dimension

    @property
    @stage("the brackets")
    def is_abelian(self) -> bool:
        """Whether all brackets vanish."""
        return self._work.algebra.is_abelian

    @stage("the derived algebra")
    def derived_algebra(self) -> SymmetryAlgebra:
        """The subalgebra that the brackets span."""
        system, algebra, shortcut = self._work
        return SymmetryAlgebra(system, algebra.derived, self.derived_algebra, shortcut)

    @stage("the Hilbert series")
    def hilbert_series(self, s: sp.Expr) -> sp.Expr:
        """The series in ``s`` that counts the free derivatives of the general symmetry by order."""
        return self._work.algebra.initial_data.hilbert_series(s)

    @stage("the Hilbert series")
    def solution_hilbert_series(self, s: sp.Expr) -> sp.Expr:
        """The same series for the solutions of the equations themselves."""
        return self._work.system.initial_data.hilbert_series(s)

    @cached_property
    def _unknowns(self) -> tuple[Point, list[sp.Expr]]:
        """Plain symbols for the coordinates, and the unknown functions of the determining system."""
        space, general = self._work.system.space, self._work.algebra.general
        taken = names_in(*self._work.system.as_equations(), *space.funcs)
        names = [z.name for z in (*space.funcs[0].args, *space.funcs)]
        plain = [
            *space.funcs[0].args,
            *map(sp.Symbol, [*names[len(space.independent) :], next(fresh_names("p", taken))]),
        ]
        if self.kind == "contact":
            heads = ["Q"]
        elif len(names) == 2:
            heads = ["xi", "eta"]
        else:
            heads = [f"{'xi' if k < len(space.independent) else 'eta'}_{name}" for k, name in enumerate(names)]
        symbols = [variable.symbol for variable in general.variables]
        functions = [sp.Function(next(fresh_names([head], taken)))(*symbols) for head in heads]
        return dict(zip(symbols, plain)), functions

    @cached_property
    @stage("writing the determining system")
    def determining_system(self) -> list[sp.Eq]:
        """The reduced Janet basis, as equations for ``xi(x, y)`` and ``eta(x, y)``.

        A contact symmetry has one unknown, its characteristic ``Q(x, y, p) = eta - p*xi``.
        """
        plain, functions = self._unknowns
        return self._work.algebra.system.as_equations(functions, plain)

    @cached_property
    @stage("listing the initial data")
    def initial_data(self) -> list[tuple[sp.Expr, tuple[sp.Expr, ...]]]:
        """The data that fix one symmetry, as pairs (derivative, variables).

        The derivative is an arbitrary function of those variables, the others being held fixed. With
        no variables it is an arbitrary constant.
        """
        plain, functions = self._unknowns
        symbols = list(plain.values())
        found = []
        for cone in self._work.algebra.initial_data.cones:
            function, orders = cone.vertex
            derivative = functions[function].xreplace(plain).diff(*zip(symbols, orders))
            found.append((derivative, tuple(symbols[place] for place in sorted(cone.multiplicative))))
        return found

    @cached_property
    @stage("the structure constants")
    def structure_constants(self) -> sp.ImmutableDenseNDimArray:
        """The array ``c`` with ``[X[i], X[j]] = sum(c[i, j, k]*X[k])``, where ``X`` is ``generators()``."""
        algebra = self._finite("structure constants")
        size, places = len(algebra.basis), {derivative: k for k, derivative in enumerate(algebra.basis)}
        entries = [sp.S.Zero] * size**3
        for derivative, k in places.items():
            for (a, b), value in algebra.bracket(derivative).items():
                number = self._work.system.space.to_user(value.subs(algebra.regular_point))
                entries[(places[a] * size + places[b]) * size + k] = number
                entries[(places[b] * size + places[a]) * size + k] = -number
        return sp.ImmutableDenseNDimArray(entries, (size, size, size))

    @stage("integrating the determining system")
    def generators(self) -> list[VectorField]:
        """A basis of explicit vector fields.

        Raises ``NoClosedFormError``, which carries the determining system, if none is found.
        """
        algebra, space = self._finite("a finite basis"), self._work.system.space
        basis = explicit_basis(algebra, self._work.shortcut)
        if basis is None:
            message = f"the {self.dimension} symmetries exist, and no closed form for them was found"
            raise NoClosedFormError(message, self.determining_system)
        coordinates = [space.to_user(variable) for variable in algebra.general.variables]
        return [VectorField(map(space.to_user, components), coordinates) for components in basis]

    def _finite(self, wanted: str) -> LieAlgebra:
        if self.differential_dimension:
            raise ValueError(f"an algebra of infinite dimension has no {wanted}; see its determining_system")
        return self._work.algebra

    def _rows(self) -> Rows:
        return [("kind", self.kind), ("dimension", sp.sympify(self.dimension))]
