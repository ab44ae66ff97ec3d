"""Weierstrass's elliptic function of ``(z, g2, g3)`` and its derivative, as in DLMF chapter 23."""

from typing import ClassVar

import mpmath
import sympy as sp
from mpmath.ctx_mp import MPContext
from sympy.core.function import ArgumentIndexError
from sympy.printing.latex import LatexPrinter

from .elliptic_values import weierstrass, weierstrass_of_array
from .function import Number, is_plain_zero
from .series import ExpandedAtZero


class WeierstrassFunction(ExpandedAtZero):
    """The derivative of this ``order``, 0 or 1."""

    nargs = 3
    order: ClassVar[int]

    @classmethod
    def eval(cls, z: sp.Expr, g2: sp.Expr, g3: sp.Expr) -> sp.Expr | None:
        if is_plain_zero(z):
            return sp.zoo
        if is_plain_zero(g2) and is_plain_zero(g3):
            return (-2) ** cls.order * z**cls.valuation
        if g2.free_symbols == g3.free_symbols and g2**3 == 27 * g3**2:
            double = -3 * g3 / (2 * g2)
            rate = sp.sqrt(3 * double)
            if cls.order:
                return -2 * rate**3 * sp.cosh(rate * z) / sp.sinh(rate * z) ** 3
            return double + 3 * double / sp.sinh(rate * z) ** 2
        if z.could_extract_minus_sign():
            return (-1) ** cls.order * cls(-z, g2, g3)
        if z.has(sp.I) and (v := z.as_coefficient(sp.I)) is not None:
            return sp.I**cls.valuation * cls(v, g2, -g3)
        return None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex != 1:
            raise ArgumentIndexError(self, argindex)
        return 6 * weierstrass_p(*self.args) ** 2 - self.args[1] / 2 if self.order else weierstrass_p_prime(*self.args)

    def coefficients(self, count: int) -> list[sp.Expr]:
        """DLMF 23.9.2 to 23.9.5."""
        ring, g2, g3 = sp.ring("g2, g3", sp.QQ)
        found = [ring.one, ring.zero, g2 / 20, g3 / 28]
        for n in range(4, count):
            found.append(3 * sum(found[k] * found[n - k] for k in range(2, n - 1)) / ((2 * n + 1) * (n - 3)))
        return [c.as_expr(*self.args[1:]) * (2 * n - 2) ** self.order for n, c in enumerate(found[:count])]

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        return weierstrass(context, *args)[cls.order]

    @classmethod
    def of_array(cls, variable: Number, *parameters: float) -> Number:
        return weierstrass_of_array(variable, *parameters)[cls.order]

    @classmethod
    def _imp_(cls, *args: Number) -> Number:
        """In floating point the pole at 0 is a huge number, as the others are, and as ``tan(pi/2)`` is.

        A quotient of two poles then has its limit, which Weierstrass's formula needs at the data.
        """
        z, *invariants = args
        beside = mpmath.ldexp(1, -mpmath.mp.prec - 10) if isinstance(z, mpmath.mpf | mpmath.mpc) else 2.0**-64
        return super()._imp_(z + (z == 0) * beside, *invariants)

    def _eval_conjugate(self) -> sp.Expr:
        return self.func(*(argument.conjugate() for argument in self.args))

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        z, g2, g3 = map(printer._print, self.args)
        written = r"\wp" + "'" * self.order + rf"\left({z}; {g2}, {g3}\right)"
        return written if exp is None else f"{written}^{{{exp}}}"


class weierstrass_p(WeierstrassFunction):
    """The solution of ``w'**2 = 4*w**3 - g2*w - g3`` that has a pole at 0.

    >>> from sympy import symbols
    >>> from sympy_linearize import weierstrass_p
    >>> z, g2, g3 = symbols("z g2 g3")
    >>> weierstrass_p(z, 2, g3).diff(z, 2)
    6*weierstrass_p(z, 2, g3)**2 - 1
    >>> weierstrass_p(z, g2, g3).series(z, 0, 4)
    z**(-2) + g2*z**2/20 + O(z**4)
    """

    order, valuation = 0, -2


class weierstrass_p_prime(WeierstrassFunction):
    """The derivative of :class:`weierstrass_p` by ``z``."""

    order, valuation = 1, -3
