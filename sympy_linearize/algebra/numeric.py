"""Numbers of high precision, and their conversion from and to SymPy's."""

import zlib
from typing import Any

import sympy as sp
from mpmath.ctx_mp import MPContext

from ..bounds import DIGITS

Number = Any
"""A real or complex number. mpmath makes their classes anew for each context, so no type names them."""

# A private context, so that the precision of mpmath's global one is never touched.
mp = MPContext()
mp.dps = DIGITS


def generic_number(name: str) -> Number:
    """A number between 0.3 and 0.9 that depends on the name alone."""
    return 0.3 + 0.6 * mp.frac(mp.sqrt(2 + 4 * zlib.crc32(name.encode())))


def to_sympy(number: Number) -> sp.Expr:
    real, imaginary = (sp.Float._new(part._mpf_, mp.prec) for part in (mp.re(number), mp.im(number)))
    return real + sp.I * imaginary


def _polished(root: sp.Expr) -> Number:
    """An algebraic number by Newton's method, which is far quicker than SymPy's bisection."""
    value, coefficients = mp.mpmathify(complex(root.eval_approx(15))), list(map(int, root.poly.all_coeffs()))
    for _ in range(6):
        height, slope = mp.polyval(coefficients, value, derivative=True)
        value -= height / slope
    return value


def from_sympy(number: sp.Expr) -> Number | None:
    """The value of a SymPy number, or ``None`` if it has no finite one."""
    roots = {root: to_sympy(_polished(root)) for root in number.atoms(sp.CRootOf)}
    parts = number.xreplace(roots).evalf(DIGITS).as_real_imag()
    if not all(part.is_Float or part.is_Rational for part in parts):
        return None
    real, imaginary = (mp.make_mpf(part._as_mpf_val(mp.prec)) for part in parts)
    return mp.mpc(real, imaginary) if imaginary else real
