"""The solutions of the classical linear equations of order 2 that SymPy lacks, normalized as in DLMF.

SymPy's orthogonal polynomials hold for natural degrees only: it turns ``legendre(n, -x)`` into
``(-1)**n*legendre(n, x)``. The functions here hold for every degree, and become SymPy's where it is
natural and not above 60.
"""

from typing import ClassVar

import sympy as sp
from mpmath.ctx_mp import MPContext
from sympy.core.function import ArgumentIndexError
from sympy.printing.latex import LatexPrinter

from .function import LinearSolution, Number, is_natural, is_plain_zero
from .whole_orders import ferrers_p

# Heuristic. A polynomial of a higher degree keeps its name: written out, it fills a page and cancels in floats.
HIGHEST_WRITTEN_DEGREE = 60


def is_polynomial_degree(nu: sp.Expr) -> bool:
    """Whether a function of this degree is to become one of SymPy's polynomials."""
    return is_natural(nu) and not (nu.is_Integer and nu > HIGHEST_WRITTEN_DEGREE)


class ClassicalFunction(LinearSolution):
    """A function of its last argument. A subclass gives ``slope``, its derivative, and its name ``in_mpmath``."""

    in_mpmath: ClassVar[str]
    notation: ClassVar[str]
    """In LaTeX, with ``#0``, ``#1``, ... for the arguments."""
    singular_points: ClassVar[tuple[int, ...]] = ()

    def slope(self, *args: sp.Expr) -> sp.Expr:
        raise NotImplementedError

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex != len(self.args):
            raise ArgumentIndexError(self, argindex)
        return self.slope(*self.args)

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        return getattr(context, cls.in_mpmath)(*args)

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        first, *parts = self.notation.split("#")
        written = first + "".join(printer._print(self.args[int(part[0])]) + part[1:] for part in parts)
        return written if exp is None else f"{written}^{{{exp}}}"


class LegendreFunction(ClassicalFunction):
    nargs = 3
    singular_points = (-1, 1)

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        nu, mu = parameters
        return [nu * (nu + 1) * (1 - z**2) - mu**2, -2 * z * (1 - z**2), (1 - z**2) ** 2]

    def slope(self, *args: sp.Expr) -> sp.Expr:
        nu, mu, z = args
        return ((nu + 1) * z * self + (mu - nu - 1) * self.func(nu + 1, mu, z)) / (1 - z**2)

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        nu, mu, z = args
        # At a whole order mpmath takes a limit, and needs minutes to find that it is 0.
        return super().numerical(context, *args) if z else cls.at_the_origin(context, nu, mu)

    @classmethod
    def at_the_origin(cls, context: MPContext, nu: Number, mu: Number) -> Number:
        raise NotImplementedError

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        return super()._latex(printer, exp).replace("^{0}", "", self.args[1] == 0)


class legendre_p(LegendreFunction):
    """The Legendre function of the first kind, of degree ``nu`` and order ``mu``, real between -1 and 1 (DLMF 14.3.1).

    >>> from sympy.abc import x
    >>> from sympy_linearize import legendre_p
    >>> legendre_p(2, 0, x), legendre_p(0.5, 0, 0.3).evalf(6)
    (3*x**2/2 - 1/2, 0.700939)
    """

    in_mpmath, notation = "legenp", r"P_{#0}^{#1}\left(#2\right)"

    @classmethod
    def eval(cls, nu: sp.Expr, mu: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if is_natural(nu) and is_natural(mu) and (mu - nu).is_positive:
            return sp.S.Zero
        if is_polynomial_degree(nu) and is_natural(mu):
            return sp.assoc_legendre(nu, mu, z)
        if is_plain_zero(z) and is_natural((nu + mu - 1) / 2):
            return sp.S.Zero
        if z == 1 and mu.is_zero:
            return sp.S.One
        if z == 1 and (mu.is_negative or is_natural(mu)):
            return sp.Integer(0) if mu.is_nonzero else None
        return sp.zoo if z in (1, -1) and nu.is_integer is False and mu.is_number else None

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        return ferrers_p(context, *args) if args[-1] else super().numerical(context, *args)

    @classmethod
    def at_the_origin(cls, context: MPContext, nu: Number, mu: Number) -> Number:
        """DLMF 14.5.1."""
        return 2**mu * context.sqrt(context.pi) * context.gammaprod([], [(nu - mu) / 2 + 1, (1 - nu - mu) / 2])


class legendre_q(LegendreFunction):
    """The Legendre function of the second kind, beside :class:`legendre_p` (DLMF 14.3.2)."""

    in_mpmath, notation = "legenq", r"Q_{#0}^{#1}\left(#2\right)"

    @classmethod
    def eval(cls, nu: sp.Expr, mu: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if z in (1, -1) and mu.is_integer:
            return sp.zoo
        if nu.is_Integer and is_polynomial_degree(nu) and mu == 0:
            rest = sp.Add(*(sp.legendre(k - 1, z) * sp.legendre(nu - k, z) / k for k in range(1, int(nu) + 1)))
            return sp.legendre(nu, z) * sp.atanh(z) - sp.expand_mul(rest)
        return sp.S.Zero if is_plain_zero(z) and is_natural((nu + mu) / 2) else None

    @classmethod
    def at_the_origin(cls, context: MPContext, nu: Number, mu: Number) -> Number:
        """DLMF 14.5.3."""
        if context.isnpint(nu + mu + 1):
            return context.legenq(nu, mu, 0)  # There is only a limit, and it must be the one that is taken nearby.
        ratio = context.gammaprod([(nu + mu + 1) / 2], [(nu - mu) / 2 + 1])
        return -(2 ** (mu - 1)) * context.sqrt(context.pi) * context.sinpi((nu + mu) / 2) * ratio


class hermite_h(ClassicalFunction):
    """The Hermite function, which solves ``w'' - 2*z*w' + 2*nu*w = 0`` and grows like ``(2*z)**nu`` (DLMF 12.7.2)."""

    nargs = 2
    in_mpmath, notation = "hermite", r"H_{#0}\left(#1\right)"

    @classmethod
    def eval(cls, nu: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        return sp.hermite(nu, z) if is_polynomial_degree(nu) else None

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        (nu,) = parameters
        return [2 * nu, -2 * z, 1]

    def slope(self, *args: sp.Expr) -> sp.Expr:
        nu, z = args
        return 2 * nu * hermite_h(nu - 1, z)


class parabolic_v(ClassicalFunction):
    """The parabolic cylinder function ``V(a, z)``, the growing solution of ``w'' = (z**2/4 + a)*w`` (DLMF 12.2)."""

    nargs = 2
    notation = r"V\left(#0, #1\right)"

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        (a,) = parameters
        return [-(z**2) / 4 - a, 0, 1]

    def slope(self, *args: sp.Expr) -> sp.Expr:
        a, z = args
        return parabolic_v(a + 1, z) - z * self / 2

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        a, z = args
        if z.real >= 0:
            return context.pcfv(a, z)
        # By DLMF 12.2.16, as mpmath's two terms cancel where the function decays.
        weight = context.cospi(a) * context.rgamma(context.one / 2 - a)
        return context.sinpi(a) * context.pcfv(a, -z) + weight * context.pcfu(a, -z)


class parabolic_w(ClassicalFunction):
    """The parabolic cylinder function ``W(a, z)``, which solves ``w'' = (a - z**2/4)*w`` (DLMF 12.14)."""

    nargs = 2
    notation = r"W\left(#0, #1\right)"

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        (a,) = parameters
        return [z**2 / 4 - a, 0, 1]

    def slope(self, *args: sp.Expr) -> sp.Expr:
        return parabolic_w_prime(*args)

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        return _weber_wave(context, *args)[0]


class parabolic_w_prime(ClassicalFunction):
    """The derivative of :class:`parabolic_w` by ``z``."""

    nargs = 2
    notation = r"W'\left(#0, #1\right)"

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        (a,) = parameters
        return [(z**2 / 4 - a) ** 2, -z / 2, z**2 / 4 - a]

    def slope(self, *args: sp.Expr) -> sp.Expr:
        a, z = args
        return (a - z**2 / 4) * parabolic_w(a, z)

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        return _weber_wave(context, *args)[1]


def _weber_wave(context: MPContext, a: Number, z: Number) -> tuple[Number, Number]:
    """``W`` and its derivative from the even and the odd solution (DLMF 12.14.8); mpmath's ``pcfw`` is slower."""
    with context.extraprec(20 + int(5 * abs(a))):
        quarter, square = context.one / 4, context.j * z * z / 2
        above, below = ([k * quarter + sign * context.j * a / 2 for sign in (1, -1)] for k in (1, 3))
        ratio, value, slope = context.root(context.gammaprod(above, below), 4), context.zero, context.zero
        for k, weight in enumerate((ratio / 8**quarter, -1 / (ratio * 2**quarter))):
            upper, lower = (2 * k + 1) * quarter - context.j * a / 2, k + 2 * quarter
            series, higher = (context.hyp1f1(upper + step, lower + step, square) for step in (0, 1))
            value += weight * z**k * series
            slope += weight * (k * series + context.j * z ** (k + 1) * (upper / lower * higher - series / 2))
        value, slope = (part * context.exp(-square / 2) for part in (value, slope))
        return (value, slope) if a.imag or z.imag else (value.real, slope.real)


class laguerre_l(ClassicalFunction):
    """The Laguerre function, which solves ``z*w'' + (alpha + 1 - z)*w' + nu*w = 0`` and is entire (DLMF 18.5.12)."""

    nargs = 3
    in_mpmath, notation = "laguerre", r"L_{#0}^{\left(#1\right)}\left(#2\right)"

    @classmethod
    def eval(cls, nu: sp.Expr, alpha: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if is_polynomial_degree(nu):
            return sp.assoc_laguerre(nu, alpha, z)
        return sp.binomial(nu + alpha, alpha) if is_plain_zero(z) and is_natural(alpha) else None

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        nu, alpha = parameters
        return [nu, alpha + 1 - z, z]

    def slope(self, *args: sp.Expr) -> sp.Expr:
        nu, alpha, z = args
        return -laguerre_l(nu - 1, alpha + 1, z)


class tricomi_u(ClassicalFunction):
    """The solution of Kummer's equation ``z*w'' + (b - z)*w' = a*w`` that falls like ``z**-a`` (DLMF 13.2.6)."""

    nargs = 3
    in_mpmath, notation = "hyperu", r"U\left(#0, #1, #2\right)"
    singular_points = (0,)

    @classmethod
    def eval(cls, a: sp.Expr, b: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if is_polynomial_degree(-a):
            return (-1) ** -a * sp.factorial(-a) * sp.assoc_laguerre(-a, b - 1, z)
        return sp.zoo if is_plain_zero(z) and is_natural(b - 1) else None

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        a, b = parameters
        return [-a, b - z, z]

    def slope(self, *args: sp.Expr) -> sp.Expr:
        a, b, z = args
        return -a * tricomi_u(a + 1, b + 1, z)


class CoulombFunction(ClassicalFunction):
    nargs = 3
    singular_points = (0,)

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        ell, eta = parameters
        return [z**2 - 2 * eta * z - ell * (ell + 1), 0, z**2]

    def slope(self, *args: sp.Expr) -> sp.Expr:
        ell, eta, z = args
        higher = sp.sqrt((ell + 1) ** 2 + eta**2) * self.func(ell + 1, eta, z)
        return (ell + 1) * self / z + (eta * self - higher) / (ell + 1)


class coulomb_f(CoulombFunction):
    """The regular Coulomb wave, which solves ``w'' + (1 - 2*eta/z - ell*(ell + 1)/z**2)*w = 0`` (DLMF 33.2.3)."""

    in_mpmath, notation = "coulombf", r"F_{#0}\left(#1, #2\right)"

    @classmethod
    def eval(cls, ell: sp.Expr, eta: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        return sp.S.Zero if is_plain_zero(z) and (ell + 1).is_positive else None


class coulomb_g(CoulombFunction):
    """The irregular Coulomb wave, beside :class:`coulomb_f` (DLMF 33.2.11)."""

    in_mpmath, notation = "coulombg", r"G_{#0}\left(#1, #2\right)"

    @classmethod
    def eval(cls, ell: sp.Expr, eta: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        return sp.zoo if is_plain_zero(z) and ell.is_positive else None
