"""The public face of the Thomas decomposition."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from math import factorial, prod
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.element import Element
from ..algebra.expressions import Point
from ..algebra.field import Field
from ..algebra.parsing import as_value
from ..algebra.roots import polynomial_roots
from ..algebra.size import EquationLike, as_expression
from ..support.budget import check_clock, stage
from ..support.display import Displayed, Rows
from ..support.errors import InputError, InputTypeError
from ..support.storage import Stored
from .differential_ring import DifferentialRing
from .hilbert import InitialData
from .janet_division import parametric_cones
from .ranking import Derivative, orders_of_total
from .thomas import Simple, decompose
from .triangular import TriangularSet


class Notation(NamedTuple):
    """How the user writes the elements of a field."""

    read: Callable[[sp.Expr], Element]
    write: Callable[[sp.Expr], sp.Expr] = lambda expr: expr


def plain_notation() -> Notation:
    return Notation(Field().read)


class SimpleSystem(Displayed, Stored[tuple[Simple, Notation]]):
    """One case of a Thomas decomposition. It has solutions, and shares none with the other cases.

    Attributes
    ----------
    equations
        Expressions that are zero, lowest leader first.
    inequations
        Expressions that are not zero.
    functions
        The unknowns, highest first.
    """

    def __init__(self, simple: Simple, notation: Notation, anew: Callable[[], Notation] = plain_notation) -> None:
        """``anew`` gives a notation that writes alike, over a new field."""
        super().__init__((simple, notation))
        self._anew = anew
        self.equations, self.inequations = self._all_written(simple.equations), self._all_written(simple.inequations)
        self.functions = self._all_written(self._ring.unknowns)

    @cached_property
    def _again(self) -> Callable[[], SimpleSystem]:  # type: ignore[override]
        """The system is read back, as its decomposition may be long and need not give the same cases again."""
        parts = (self._ring.variables, self._chain.equations.values(), self._work[0].inequations)
        blocks = list(map(self._all_written, self._ring.blocks))
        return partial(_read_back, self._anew, blocks, *map(self._all_written, parts))

    @property
    def _chain(self) -> TriangularSet:
        return self._work[0].triangular

    @property
    def _ring(self) -> DifferentialRing:
        return self._chain.ring

    def _read(self, expr: sp.Expr) -> Element:
        return self._work[1].read(expr)

    def _write(self, expr: sp.Expr) -> sp.Expr:
        return self._work[1].write(expr)

    def _all_written(self, elements: Iterable[Element]) -> list[sp.Expr]:
        return [self._write(element.as_expr()) for element in elements]

    @property
    def leaders(self) -> list[sp.Expr]:
        """The highest derivative in each equation."""
        return [self._written(leader) for leader in sorted(self._chain.equations, key=self._ring.ranking)]

    def _written(self, derivative: Derivative) -> sp.Expr:
        check_clock()
        return self._write(self._ring.element(derivative).as_expr())

    def reduce(self, expr: EquationLike) -> sp.Expr:
        """A normal form modulo the system. It is zero exactly when ``expr`` vanishes on all solutions.

        It equals ``expr`` on the solutions, and may have initials and separants in its denominator.
        """
        chain = self._chain
        with stage("reducing"):
            element = chain.substitute(self._read(as_expression(expr)))
            if not chain.reduce(element.denominator):
                raise ZeroDivisionError(f"the denominator of {expr} vanishes on the system")
            return self._write((chain.remainder(element.numerator) / element.denominator).as_expr())

    @property
    def _initial_data(self) -> InitialData:
        ring = self._ring
        return InitialData(
            cone._replace(multiplicative=cone.multiplicative.intersection(own))
            for function, own in enumerate(ring.arguments)
            for cone in parametric_cones(self._chain.equations, function, len(ring.variables))
        )

    @stage("listing the parametric derivatives")
    def parametric_derivatives(self, order: int | None = None) -> list[sp.Expr]:
        """The derivatives whose values at a point are free, up to ``order`` if they are infinitely many."""
        data = self._initial_data
        if order is None and data.differential_dimension:
            raise InputError("there are infinitely many parametric derivatives; give an order")
        return [self._written(derivative) for derivative in data.derivatives(order)]

    @stage("the Hilbert series")
    def hilbert_series(self, s: sp.Expr) -> sp.Expr:
        """The series in ``s`` that counts the parametric derivatives by order."""
        return self._initial_data.hilbert_series(s)

    def power_series(
        self, order: int, point: Point | None = None, values: Mapping[sp.Expr, sp.Expr] | None = None
    ) -> dict[sp.Expr, sp.Expr]:
        """The Taylor polynomial of each unknown, up to a total degree.

        ``point`` gives the variables (0 by default). ``values`` gives parametric derivatives there, and
        may choose among the roots for a leader of higher degree. The others become symbols such as ``u_xy``.
        """
        ring, field = self._ring, self._ring.field
        centre = dict.fromkeys(ring.variables, field.zero)
        centre.update({self._read(z): field.read(as_value(v)) for z, v in (point or {}).items()})
        known = {self._read(d): field.read(as_value(v)) for d, v in (values or {}).items()}

        def at_point(element: Element) -> Element:
            symbols = {ring.element(d): value_of(d) for d in ring.derivatives_in(element)}
            return element.subs({**centre, **symbols})

        def value_of(derivative: Derivative) -> Element:
            symbol = ring.element(derivative)
            if symbol not in known:
                if derivative in self._chain.algebraic:
                    known[symbol] = root = field.dummy("root")
                    roots = polynomial_roots(at_point(self._chain.equations[derivative]), root)
                    if not roots:
                        raise InputError(f"give a value for {self._written(derivative)}: it is a root of its equation")
                    known[symbol] = roots[0]
                elif self._chain.value(derivative) != symbol:
                    known[symbol] = at_point(self._chain.value(derivative))
                else:
                    suffix = "".join(str(self._write(z.as_expr())) * k for z, k in zip(ring.variables, derivative[1]))
                    known[symbol] = field.read(sp.Symbol(f"{self.functions[derivative[0]].name}_{suffix or 0}"))
            return known[symbol]

        def taylor(function: int) -> Iterable[sp.Expr]:
            for total in range(order + 1):
                for orders in orders_of_total(total, len(ring.variables)):
                    if all(v in ring.arguments[function] for v, k in enumerate(orders) if k):
                        power = sp.Mul(*((z - centre[z]).as_expr() ** k for z, k in zip(ring.variables, orders)))
                        yield (value_of((function, orders)) / prod(map(factorial, orders))).as_expr() * power

        with stage("the power series"):
            try:
                regular = all(map(at_point, self._work[0].inequations)) and not any(
                    map(at_point, self._work[0].equations)
                )
                series = {f: self._write(sp.Add(*taylor(k))) for k, f in enumerate(self.functions)}
            except ZeroDivisionError:
                raise InputError("the system is singular at this point; choose another") from None
        if not regular:
            raise InputError("these values do not satisfy the equations and inequations of the system")
        return series

    def _rows(self) -> Rows:
        return [("", condition) for condition in conditions_of(self)]


def _read_back(
    anew: Callable[[], Notation],
    blocks: list[list[sp.Expr]],
    variables: list[sp.Expr],
    equations: list[sp.Expr],
    inequations: list[sp.Expr],
) -> SimpleSystem:
    notation = anew()
    ring = DifferentialRing([[*map(notation.read, block)] for block in blocks], [*map(notation.read, variables)])
    chain = TriangularSet(ring, {ring.leader(equation): equation for equation in map(notation.read, equations)})
    return SimpleSystem(Simple(chain, [*map(notation.read, inequations)]), notation, anew)


def conditions_of(case: SimpleSystem) -> list[sp.Basic]:
    kinds = ((sp.Eq, case.equations), (sp.Ne, case.inequations))
    return [kind(expr, 0, evaluate=False) for kind, exprs in kinds for expr in exprs]


def thomas_decomposition(
    equations: Sequence[EquationLike],
    inequations: Sequence[sp.Expr | sp.Ne],
    functions: Sequence[sp.Expr],
    ranking: Sequence[sp.Expr | Sequence[sp.Expr]] | None = None,
) -> list[SimpleSystem]:
    """Split a polynomial system, algebraic or differential, into disjoint simple systems.

    ``functions`` are the unknowns, highest first: symbols, or functions of symbols. Other symbols and
    functions are generic coefficients. The ranking is orderly, unless ``ranking`` lists blocks of
    unknowns: every derivative in an earlier block is then higher than all in a later one.

    >>> from sympy.abc import a, b, x
    >>> from sympy_linearize import thomas_decomposition
    >>> thomas_decomposition([a*x + b], [], [x, a, b])
    [SimpleSystem(Eq(a*x + b, 0), Ne(a, 0)), SimpleSystem(Eq(b, 0), Eq(a, 0))]
    """
    for name, given in (("equations", equations), ("inequations", inequations), ("functions", functions)):
        if not isinstance(given, list | tuple | sp.Tuple):
            raise InputTypeError(f"{name} must be a list, not {type(given).__name__}")
    for function in functions:
        plain = isinstance(function, AppliedUndef) and all(argument.is_Symbol for argument in function.args)
        if not isinstance(function, sp.Symbol) and not (plain and len(set(function.args)) == len(function.args)):
            raise InputTypeError(f"an unknown must be a symbol, or a function of distinct symbols, not {function!r}")
    variables = list(dict.fromkeys(argument for function in functions for argument in function.args))
    if not functions or len(set(functions)) < len(functions) or set(variables) & set(functions):
        raise InputError("the unknowns must be distinct, at least one, and none of them a variable")
    ranking = [list(functions)] if ranking is None or ranking == "orderly" else ranking
    blocks = [list(block) if isinstance(block, Sequence) else [block] for block in ranking]
    if sorted(map(str, (function for block in blocks for function in block))) != sorted(map(str, functions)):
        raise InputError("the ranking must list each unknown once, in blocks such as [[u], [v, w]]")
    zero = [as_expression(equation) for equation in equations if equation is not sp.true]
    nonzero = [as_expression(sp.Eq(*e.args, evaluate=False) if isinstance(e, sp.Ne) else e) for e in inequations]
    field = Field()
    with stage("reading the system"):
        ring = DifferentialRing(
            [[field.read(f) for f in block] for block in blocks], [field.read(z) for z in variables]
        )
        field.prepare(*zero, *nonzero)
        elements = [[field.read(expr) for expr in exprs] for exprs in (zero, nonzero)]
        below = [element.denominator for part in elements for element in part]
        cases = decompose(ring, elements[0], [*elements[1], *below])
        return [SimpleSystem(simple, Notation(field.read)) for simple in cases]
