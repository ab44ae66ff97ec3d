"""Numbers of high precision, and their conversion from and to SymPy's."""

import threading
import zlib
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import sympy as sp
from mpmath.ctx_mp import MPContext
from mpmath.libmp import NoConvergence, prec_to_dps
from sympy.functions.special.mathieu_functions import MathieuBase

from ..special.algebraic import all_roots
from ..special.counterparts import counterpart
from ..special.function import new_context
from ..special.whole_orders import ferrers_p, second_bessel
from ..support.bounds import DIGITS, QUADRATURE_DIGITS
from ..support.errors import UndecidedError

# Bears on correctness. Decimal digits of special functions in the gate, whose cost grows steeply with them.
SPECIAL_DIGITS = 60

Number = Any
"""A real or complex number. mpmath makes their classes anew for each context, so no type names them."""

# A private context, so that the precision of mpmath's global one is never touched.
mp = MPContext()
mp.dps = DIGITS

# Special functions and quadratures change the precision as they go, so each thread has a context for them.
_local = threading.local()

_INVERSE_FUNCTIONS = {sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh}
_IN_MPMATH = {sp.besselj, sp.besseli, sp.airyai, sp.airybi, sp.hyper, sp.meijerg, sp.erf, sp.erfc, sp.erfi}
# SymPy refuses most of these at a generic degree, or takes it for an integer.
POLYNOMIALS: dict[sp.FunctionClass, Callable[..., Number]] = {
    sp.legendre: MPContext.legendre,
    sp.assoc_legendre: ferrers_p,
    sp.hermite: MPContext.hermite,
    sp.laguerre: lambda context, n, z: context.laguerre(n, 0, z),
    sp.assoc_laguerre: MPContext.laguerre,
    sp.chebyshevt: MPContext.chebyt,
    sp.chebyshevu: MPContext.chebyu,
    sp.gegenbauer: MPContext.gegenbauer,
    sp.jacobi: MPContext.jacobi,
}


class Numeral(sp.Function):
    """A positive decimal that SymPy does no arithmetic with, so that a sum that cancels is seen to."""

    is_positive = True

    @classmethod
    def _should_evalf(cls, argument: sp.Expr) -> int:
        return -1

    def _eval_evalf(self, prec: int) -> sp.Expr:
        return self.args[0]._eval_evalf(prec)


@lru_cache(maxsize=4096)
def generic_number(name: str) -> Number:
    """A number between 0.3 and 0.9 that depends on the name alone."""
    return 0.3 + 0.6 * mp.frac(mp.sqrt(2 + 4 * zlib.crc32(name.encode())))


def generic_value(symbol: sp.Expr) -> Number:
    """A generic number that has the sign that the symbol is declared to have."""
    return generic_number(str(symbol)) * (-1 if symbol.is_nonpositive else 1)


def float_digits(number: sp.Expr) -> int:
    return prec_to_dps(number._prec)


def to_sympy(number: Number) -> sp.Expr:
    real, imaginary = (sp.Float._new(part._mpf_, mp.prec) for part in (mp.re(number), mp.im(number)))
    return real + sp.I * imaginary


def numeral(number: Number, digits: int = DIGITS) -> sp.Expr:
    """A real number with so many good digits. A small whole number is one, or it would miss a singular point."""
    whole = mp.nint(number)
    if abs(number - whole) <= abs(whole) * mp.mpf(10) ** (-digits // 2) and abs(whole) < 1000:
        return sp.Integer(int(whole))
    return sp.Mul(int(mp.sign(number)), Numeral(sp.Float(to_sympy(abs(number)), digits)))


@lru_cache(maxsize=256)
def _polished(root: sp.Expr) -> Number:
    """An algebraic number by Newton's method, which is far quicker than SymPy's bisection."""
    value, coefficients = mp.mpmathify(_approximate(root)), list(map(int, root.poly.all_coeffs()))
    for _ in range(6):
        height = slope = mp.zero
        for coefficient in coefficients:
            height, slope = height * value + coefficient, slope * value + height
        value -= height / slope
    return value


def _approximate(root: sp.Expr) -> complex:
    """Isolating complex roots is slow, and needless where there is one pair: the lower one comes first."""
    place = root.index - root.poly.degree() + 2
    if place < 0 or root.poly.count_roots() != root.poly.degree() - 2:
        return complex(root.eval_approx(15))
    roots = approximate_roots(list(map(int, root.poly.all_coeffs())))
    return complex((min, max)[place](roots, key=lambda value: value.imag))


def from_sympy(number: sp.Expr) -> Number | None:
    """The value of a SymPy number, or ``None`` if it has no finite one."""
    if isinstance(number, sp.CRootOf):
        return _polished(number) if _polished(number).imag else _polished(number).real
    roots = {root: to_sympy(_polished(root)) for root in number.atoms(sp.CRootOf)}
    parts = number.xreplace(roots).evalf(DIGITS).as_real_imag()
    if not all(part.is_Float or part.is_Rational for part in parts):
        return None
    real, imaginary = (mp.make_mpf(part._as_mpf_val(mp.prec)) for part in parts)
    return mp.mpc(real, imaginary) if imaginary else real


def _context(digits: int) -> MPContext:
    contexts = vars(_local)
    if str(digits) not in contexts:
        contexts[str(digits)] = new_context()
    contexts[str(digits)].dps = digits
    return contexts[str(digits)]


def _rounded(parameters: list[Number], digits: int) -> list[Number]:
    """With more digits than it works with, mpmath may miss that a sum of them is a pole of the gamma function."""
    return [_rounded(one, digits) if isinstance(one, list) else +_context(digits).convert(one) for one in parameters]


def special_value(function: sp.FunctionClass, arguments: list[Number]) -> tuple[Number, int]:
    """The value of any SymPy function, with its number of digits. Tuples of parameters come as lists."""
    digits = DIGITS if function in _INVERSE_FUNCTIONS or function in POLYNOMIALS else SPECIAL_DIGITS
    if issubclass(function, MathieuBase) and not hasattr(function, "numerical"):
        function = counterpart(function)
    arguments = [_rounded(one, digits) if isinstance(one, list) else one for one in arguments]
    try:
        if function is sp.atan2:
            value = _atan2(*arguments)
        elif function in _INVERSE_FUNCTIONS:
            value = getattr(mp, function.__name__)(*arguments)
        elif function in (sp.besselk, sp.bessely):
            value = second_bessel(_context(digits), arguments[0], arguments[1], is_modified=function is sp.besselk)
        elif function in _IN_MPMATH:
            value = getattr(_context(digits), function.__name__)(*arguments)
        elif function in POLYNOMIALS:
            value = POLYNOMIALS[function](_context(digits), *arguments)
        elif hasattr(function, "numerical"):
            context = _context(digits)
            numbers = (one if isinstance(one, list) else context.convert(one) for one in arguments)
            value = function.value(context, *numbers)
        else:
            value = from_sympy(function(*map(to_sympy, arguments)))
    except (NoConvergence, ValueError) as error:
        raise ArithmeticError(f"{function} could not be evaluated: {error}") from None
    if value is None or not mp.isfinite(value):
        raise ArithmeticError(f"{function} has no finite value here")
    return mp.convert(value), digits


def _atan2(up: Number, across: Number) -> Number:
    """For complex arguments too, as SymPy defines it."""
    if not (up.imag or across.imag):
        return mp.atan2(up, across)
    return -1j * mp.log((across + 1j * up) / mp.sqrt(across**2 + up**2))


def bisected(is_past: Callable[[Number], bool], far: Number) -> Number:
    """The place between 0 and ``far`` from which a test holds, to the digits of a float."""
    before, past = 0 * far, far
    for _ in range(50):
        middle = (before + past) / 2
        before, past = (before, middle) if is_past(middle) else (middle, past)
    return past


def quadrature(function: Callable[[Number], Number], lower: Number, upper: Number) -> Number:
    """Gauss's rule is quick on a short smooth stretch, and the tanh-sinh rule copes with singular ends.

    In the square root of the distance from the lower end, a turning point there is smooth.
    """
    context, width = _context(QUADRATURE_DIGITS), upper - lower

    def scaled(power: int, unit: Number, place: Number) -> Number:
        return context.convert(function(lower + width * place**power) * power * place ** (power - 1) / unit)

    for rule, degree, power in (("gauss-legendre", 4, 1), ("gauss-legendre", 4, 2), ("tanh-sinh", 6, 1)):
        integrate, unit = partial(context.quad, method=rule, maxdegree=degree, error=True), mp.one
        value, error = integrate(partial(scaled, power, unit), [0, 1])
        if abs(value) > 1e12:
            # mpmath states no error above 1, which would pass for small beside such a value.
            unit = mp.convert(abs(value))
            value, error = integrate(partial(scaled, power, unit), [0, 1])
            error += abs(abs(value) - 1)
        if error <= 1e-13 * (1 + abs(value)):
            return width * unit * mp.convert(value)
    raise ArithmeticError("a quadrature does not converge")


def approximate_roots(coefficients: list[Number]) -> list[Number]:
    """All roots of a squarefree polynomial, highest coefficient first."""
    try:
        return list(map(mp.convert, all_roots(_context(DIGITS), coefficients)))
    except NoConvergence:
        raise UndecidedError("the roots of a polynomial could not be computed") from None
