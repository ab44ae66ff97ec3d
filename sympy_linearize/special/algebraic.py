"""The roots of a polynomial whose coefficients hold symbols, which ``CRootOf`` does not take."""

from collections.abc import Sequence
from functools import partial
from inspect import signature

import sympy as sp
from mpmath.ctx_mp import MPContext
from sympy.core.function import ArgumentIndexError
from sympy.printing.latex import LatexPrinter

from .function import Number, SpecialFunction


def all_roots(context: MPContext, coefficients: Sequence[Number]) -> list[Number]:
    """Of a squarefree polynomial, highest coefficient first. It may raise mpmath's ``NoConvergence``."""
    # A number of another context would keep its own precision, and the iteration would not settle.
    numbers = list(map(context.convert, coefficients))
    polyroots = partial(context.polyroots, maxsteps=500, extraprec=500)
    # mpmath 1.4 asks for the lowest coefficient first, which earlier versions do not take.
    return polyroots(numbers[::-1], asc=True) if "asc" in signature(polyroots).parameters else polyroots(numbers)


class polynomial_root(SpecialFunction):
    """The root number ``k`` of the polynomial with these coefficients, highest first.

    The roots are counted from 0, by their real parts and then by their imaginary parts.

    >>> from sympy.abc import a
    >>> from sympy_linearize import polynomial_root
    >>> polynomial_root(4, 1, 0, 0, 0, -1, -a).subs(a, 1).evalf(6)
    1.16730
    """

    @classmethod
    def eval(cls, k: sp.Expr, *coefficients: sp.Expr) -> None:
        if not (k.is_Number and float(k) in range(len(coefficients) - 1)):
            raise ValueError(f"a polynomial of degree {len(coefficients) - 1} has no root number {k}")

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        if argindex == 1:
            raise ArgumentIndexError(self, argindex)
        slope = sp.Add(*(power * c * self ** (power - 1) for power, c in enumerate(self.args[:0:-1])))
        return -(self ** (len(self.args) - argindex)) / slope

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        k, *coefficients = args
        # In single precision the real parts of a conjugate pair are equal, however many digits are asked for.
        roots = sorted(all_roots(context, coefficients), key=lambda root: (float(f"{float(root.real):.7g}"), root.imag))
        return roots[int(k)]

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        z = sp.Symbol("z" + "'" * any(symbol.name == "z" for symbol in self.free_symbols))
        polynomial = sp.Add(*(c * z**power for power, c in enumerate(self.args[:0:-1])))
        written = rf"\operatorname{{root}}_{{{self.args[0]}}}\left({printer._print(polynomial)}\right)"
        return written if exp is None else f"{written}^{{{exp}}}"
