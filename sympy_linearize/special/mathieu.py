"""Numbers for SymPy's Mathieu functions, the solutions of ``w'' + (a - 2*q*cos(2*z))*w = 0``."""

import cmath
from functools import lru_cache
from math import factorial
from typing import ClassVar

import sympy as sp
from mpmath.ctx_mp import MPContext

from ..support.floats import Formula
from .function import Number, SpecialFunction


@lru_cache(maxsize=64)
def _fundamental_matrix(context: MPContext, precision: int, a: Number, q: Number, z: Number) -> Number:
    """The even and the odd solution in its columns, over their derivatives. At 0 it is the identity."""
    periods = int(context.nint(context.re(z) / context.pi))
    if not periods:
        return _by_taylor_steps(context, a, q, z)
    with context.extraprec(2 * periods.bit_length()):
        return (
            _by_taylor_steps(context, a, q, z - periods * context.pi) * _period(context, context.prec, a, q) ** periods
        )


@lru_cache(maxsize=16)
def _period(context: MPContext, precision: int, a: Number, q: Number) -> Number:
    return _by_taylor_steps(context, a, q, +context.pi)


def _by_taylor_steps(context: MPContext, a: Number, q: Number, z: Number) -> Number:
    rate = context.sqrt(abs(a) + 2 * abs(q) * context.cosh(2 * context.im(z)))
    count = int(abs(z) * (2 + rate / 3)) + 1
    if count > 10_000:
        raise ValueError("Mathieu's functions oscillate or grow too fast here to be evaluated")
    step, matrix = z / count, context.eye(2)
    for start in range(count):
        matrix = _taylor_step(context, a, q, start * step, step) * matrix
    return matrix


def _taylor_step(context: MPContext, a: Number, q: Number, start: Number, step: Number) -> Number:
    """The series are in powers of ``(z - start)/step``."""
    if not step:
        return context.eye(2)
    cosine, sine = context.cos_sin(2 * start)
    waves, scale = (cosine, -sine, -cosine, sine), 2 * q * step**2
    potential = [scale * cosine - a * step**2]
    columns = [context.one, context.zero], [context.zero, context.one]
    while max(abs(term) for series in columns for term in series[-4:]) > context.eps / len(potential):
        n = len(potential)
        for series in columns:
            series.append(context.fdot(potential, series[-2::-1]) / (n * (n + 1)))
        scale *= 2 * step / n
        potential.append(scale * waves[n % 4])
    (c, s), (c1, s1) = map(context.fsum, columns), (context.fdot(enumerate(series)) for series in columns)
    return context.matrix([[c, s * step], [c1 / step, s1]])


class _Evaluable(SpecialFunction):
    nargs = 3
    entry: ClassVar[tuple[int, int]]

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        sympys = next(theirs for theirs, ours in MATHIEU.items() if ours == self.func)
        return with_mathieu_values(sympys(*self.args, evaluate=False).fdiff(argindex))

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        a, q, z = map(context.convert, args)
        value = _fundamental_matrix(context, context.prec, a, q, z)[cls.entry]
        return value * context.sqrt(abs(a) if q else a) if cls.entry[1] and a else value

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        from numpy.polynomial import Polynomial

        from .arrays import TERMS

        (a, q), angle = parameters, 2 * z.coef[0]
        cosine = Polynomial([2**k * cmath.cos(angle + k * cmath.pi / 2) / factorial(k) for k in range(TERMS)])
        return [a - 2 * q * cosine, 0, 1]

    @classmethod
    def jet(cls, context: MPContext, length: int, centre: complex, *parameters: Number) -> list[Number]:
        """That of the solution itself, even if this is its derivative."""
        column = [function for function in MATHIEU.values() if function.entry[1] == cls.entry[1]]
        with context.extraprec(10):
            return [function.numerical(context, *parameters, centre) for function in column]

    @classmethod
    def series_at(cls, centre: complex, *parameters: Number) -> Number:
        series = super().series_at(centre, *parameters)
        return series[1:] * range(1, len(series)) if cls.entry[0] else series


class mathieu_c(_Evaluable):
    entry = 0, 0


class mathieu_s(_Evaluable):
    entry = 0, 1


class mathieu_c_prime(_Evaluable):
    entry = 1, 0


class mathieu_s_prime(_Evaluable):
    entry = 1, 1


MATHIEU = {
    sp.mathieuc: mathieu_c,
    sp.mathieus: mathieu_s,
    sp.mathieucprime: mathieu_c_prime,
    sp.mathieusprime: mathieu_s_prime,
}


def with_mathieu_values(expr: Formula) -> Formula:
    """The expression with stand-ins for SymPy's Mathieu functions, on which ``evalf`` and ``lambdify`` work.

    SymPy does not say how the functions are scaled. Here ``mathieuc`` is 1 at 0, and ``mathieus`` has the slope
    ``sqrt(abs(a))`` there, or 1 if ``a`` is 0. The functions in this package's answers have those values already.

    >>> from sympy import mathieuc
    >>> from sympy_linearize import with_mathieu_values
    >>> with_mathieu_values(mathieuc(2, 1, 3)).evalf(6)
    -0.817416
    """
    expr = sp.sympify(expr, strict=True)
    for theirs, ours in MATHIEU.items():
        expr = expr.replace(theirs, ours)
    return expr
