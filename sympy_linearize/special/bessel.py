"""The real solutions of Bessel's equations of imaginary order, as in DLMF sections 10.24 and 10.45."""

from typing import ClassVar

import sympy as sp
from mpmath.ctx_mp import MPContext
from sympy.core.function import ArgumentIndexError
from sympy.printing.latex import LatexPrinter

from .function import LinearSolution, Number


class ImaginaryOrderBessel(LinearSolution):
    """A function of ``(nu, z)`` that is real for real ``nu`` and positive ``z``. ``(nu, z, 1)`` is its derivative."""

    nargs = (2, 3)
    variable_place = 1
    letter: ClassVar[str]

    @classmethod
    def eval(cls, nu: sp.Expr, z: sp.Expr, derivative: sp.Expr | None = None) -> sp.Expr | None:
        if derivative is not None and derivative != 1:
            raise ValueError(f"the third argument of {cls.__name__} can only be 1, for the derivative")
        return sp.nan if z.is_zero else None

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        if argindex != 2:
            raise ArgumentIndexError(self, argindex)
        nu, z = self.args[:2]
        if len(self.args) == 2:
            return self.func(nu, z, 1)
        return -self / z - (nu**2 / z**2 + (1 if self.letter in "JY" else -1)) * self.func(nu, z)

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        return [parameters[0] ** 2 + (z**2 if cls.letter in "JY" else -(z**2)), z, z**2]

    @classmethod
    def series_at(cls, centre: complex, *parameters: Number) -> Number:
        series = super().series_at(centre, parameters[0])
        return series[1:] * range(1, len(series)) if parameters[1:] else series

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        nu, z, *derivative = args
        bessel = getattr(context, f"bessel{cls.letter.lower()}")

        def of_order(order: Number) -> Number:
            if not derivative:
                return bessel(order, z)
            return (-1 if cls.letter == "K" else 1) * bessel(order - 1, z) - order * bessel(order, z) / z

        scale = context.sech(context.pi * nu / 2) if cls.letter in "JY" else 1
        if not context.im(nu) and not context.im(z) and context.re(z) > 0:
            return scale * context.re(of_order(context.j * nu))
        return scale * (of_order(context.j * nu) + of_order(-context.j * nu)) / 2

    def _eval_is_extended_real(self) -> bool | None:
        return True if self.args[0].is_real and self.args[1].is_positive else None

    def _eval_rewrite_as_besselj(self, nu: sp.Expr, z: sp.Expr, *derivative: sp.Expr, **_: object) -> sp.Expr:
        """In SymPy's Bessel functions of the orders ``I*nu`` and ``-I*nu``."""
        bessel, point = getattr(sp, f"bessel{self.letter.lower()}"), sp.Dummy()
        mean = (bessel(sp.I * nu, point) + bessel(-sp.I * nu, point)) / 2
        scale = sp.sech(sp.pi * nu / 2) if self.letter in "JY" else 1
        return scale * mean.diff(point, len(derivative)).subs(point, z)

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        nu, z = map(printer._print, self.args[:2])
        name = rf"\widetilde{{{self.letter}}}" + "'" * (len(self.args) - 2)
        written = rf"{name}_{{{nu}}}\left({z}\right)"
        return written if exp is None else f"{written}^{{{exp}}}"


class besselj_tilde(ImaginaryOrderBessel):
    """``sech(pi*nu/2)*re(besselj(I*nu, z))``, which solves ``z**2*w'' + z*w' + (z**2 + nu**2)*w = 0``.

    >>> from sympy_linearize import besselj_tilde
    >>> besselj_tilde(1, 2).evalf(6)
    0.318101
    """

    letter = "J"


class bessely_tilde(ImaginaryOrderBessel):
    """``sech(pi*nu/2)*re(bessely(I*nu, z))``, the second solution beside :class:`besselj_tilde`."""

    letter = "Y"


class besseli_tilde(ImaginaryOrderBessel):
    """``re(besseli(I*nu, z))``, which solves ``z**2*w'' + z*w' + (nu**2 - z**2)*w = 0``."""

    letter = "I"


class besselk_tilde(ImaginaryOrderBessel):
    """``besselk(I*nu, z)``, the second solution beside :class:`besseli_tilde`."""

    letter = "K"
