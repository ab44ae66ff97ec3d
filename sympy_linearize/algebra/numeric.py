"""Numerical values at one generic point, to choose branches and to guard the zero test."""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import sympy as sp
from mpmath.ctx_mp import MPContext

from ..bounds import DIGITS
from ..budget import spend
from ..errors import UndecidedError
from .element import Element
from .kernel import Kernel
from .polynomials import Polynomial

if TYPE_CHECKING:
    from .field import Field


# A private context, so that the precision of mpmath's global one is never touched.
mp = MPContext()
mp.dps = DIGITS


def generic_number(name: str) -> Any:
    """A number between 0.3 and 0.9 that depends on the name alone."""
    return 0.3 + 0.6 * mp.frac(mp.sqrt(2 + 4 * zlib.crc32(name.encode())))


def to_sympy(number: Any) -> Any:
    real, imaginary = (sp.Float._new(part._mpf_, mp.prec) for part in (mp.re(number), mp.im(number)))
    return real + sp.I * imaginary


def _polished(root: Any) -> Any:
    """An algebraic number by Newton's method, which is far quicker than SymPy's bisection."""
    value, coefficients = mp.mpmathify(complex(root.eval_approx(15))), list(map(int, root.poly.all_coeffs()))
    for _ in range(6):
        height, slope = mp.polyval(coefficients, value, derivative=True)
        value -= height / slope
    return value


def from_sympy(number: Any) -> Any | None:
    """The value of a SymPy number, or ``None`` if it has no finite one."""
    roots = {root: to_sympy(_polished(root)) for root in number.atoms(sp.CRootOf)}
    parts = number.xreplace(roots).evalf(DIGITS).as_real_imag()
    if not all(part.is_Float or part.is_Rational for part in parts):
        return None
    real, imaginary = (mp.make_mpf(part._as_mpf_val(mp.prec)) for part in parts)
    return mp.mpc(real, imaginary) if imaginary else real


class NumericSpan:
    """Vectors that are independent at the base point, and so are independent."""

    def __init__(self, point: BasePoint) -> None:
        self._point = point
        self._rows: list[tuple[Any, dict[Any, Any]]] = []

    def add(self, vector: Mapping[Any, Element]) -> bool:
        return self.add_numbers({key: self._point.value(value) for key, value in vector.items()})

    def add_numbers(self, rest: dict[Any, Any]) -> bool:
        noise = max(map(abs, rest.values()), default=0) * mp.mpf(10) ** (-DIGITS // 2)
        for pivot, row in self._rows:
            ratio = rest.get(pivot, 0) / row[pivot]
            rest = {key: rest.get(key, 0) - ratio * row.get(key, 0) for key in {**rest, **row}}
        pivot = max(rest, key=lambda key: abs(rest[key]), default=None)
        if pivot is None or abs(rest[pivot]) <= noise:
            return False
        self._rows.append((pivot, rest))
        return True


class BasePoint:
    """A point at which symbols are small and positive, unless they are declared negative."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._values: dict[int, Any] = {}

    def place(self, symbol: Element, value: Any) -> None:
        """Give a symbol its value. It has no effect on kernels that were read before."""
        self._values[symbol.index] = value

    def place_near(self, symbol: Element, number: Any) -> None:
        self.place(symbol, from_sympy(number) + generic_number(str(symbol)) / 10**6)

    def of_kernel(self, kernel: Kernel) -> Any:
        if kernel.index not in self._values:
            value = kernel.evaluate() if kernel.evaluate else None
            if value is None:
                value = generic_number(str(kernel.expr))
                if kernel.kind == "symbol" and kernel.expr.is_negative:
                    value = -value
            self._values[kernel.index] = value
        return self._values[kernel.index]

    def _terms(self, polynomial: Polynomial) -> list[Any]:
        kernels, power_of = self.field.kernels, cache(lambda kernel, power: self.of_kernel(kernel) ** power)
        spend(15 * len(polynomial))
        return [
            number * mp.fprod(power_of(k, power) for k, power in zip(kernels, powers) if power)
            for powers, number in self.field.ring.terms(polynomial)
        ]

    def value(self, element: Element) -> Any:
        num, den = (mp.fsum(self._terms(part)) for part in element.parts())
        return num / den

    def is_negative(self, element: Element) -> bool:
        return bool(mp.re(self.value(element)) < 0)

    def confirm_nonzero(self, element: Element) -> None:
        if any(kernel.opaque for kernel in element.kernels):
            terms = self._terms(element.parts()[0])
            if abs(mp.fsum(terms)) < max(map(abs, terms)) * mp.mpf(10) ** (20 - DIGITS):
                raise UndecidedError(f"cannot prove that {element.numerator} is zero, though it seems to be")
