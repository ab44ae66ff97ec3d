"""What gives a special function its numbers, in ``evalf`` and in ``lambdify``."""

import threading
from importlib.util import find_spec
from typing import Any, ClassVar

import mpmath
import sympy as sp
from mpmath.ctx_mp import MPContext

Number = Any
"""A number of mpmath or Python, or an array of NumPy."""

_GUARD_BITS = 24
_local = threading.local()


def context_of(precision: int) -> MPContext:
    """This thread's own, since mpmath changes the precision of a context while it works."""
    if not hasattr(_local, "context"):
        _local.context = MPContext()
    _local.context.prec = precision
    return _local.context


def is_plain_zero(argument: sp.Expr) -> bool:
    """Asking a sum would cost more than all else in building a call."""
    return bool(argument.is_Atom and argument.is_zero)


def is_natural(number: sp.Expr) -> bool:
    return bool(number.is_integer and number.is_nonnegative)


class SpecialFunction(sp.Function):
    """A subclass gives ``numerical``, and ``of_array`` if SciPy has a quick way."""

    variable_place: ClassVar[int] = 0
    """Which argument is the variable of ``of_array``."""

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        raise NotImplementedError

    @classmethod
    def of_array(cls, variable: Number, *parameters: float) -> Number | None:
        """The values on a real array, for one real value of each other argument."""
        return None

    @classmethod
    def _imp_(cls, *args: Number) -> Number:
        """What ``lambdify`` calls. It takes NumPy's arrays too, and gives floats for floats."""
        if any(getattr(argument, "ndim", 0) for argument in args):
            return cls._elementwise(*args)
        # NumPy's scalars and arrays without an axis hold a number of Python's.
        args = tuple(argument.item() if hasattr(argument, "item") else argument for argument in args)
        context = context_of(max(mpmath.mp.prec, 53) + _GUARD_BITS)
        numbers = list(map(context.convert, args))
        value = cls.numerical(context, *numbers) if all(map(context.isfinite, numbers)) else context.nan
        if any(isinstance(argument, mpmath.mpf | mpmath.mpc) for argument in args):
            return +mpmath.mpmathify(value)
        return complex(value) if value.imag else float(value.real)

    @classmethod
    def _elementwise(cls, *args: Number) -> Number:
        import numpy  # The caller has it, or there would be no array.

        arrays = list(map(numpy.asarray, args))
        parameters = arrays.copy()
        variable = parameters.pop(cls.variable_place)
        is_real = all(array.dtype.kind in "fiu" for array in arrays)
        if is_real and all(not one.ndim and numpy.isfinite(one) for one in parameters) and find_spec("scipy"):
            values = cls.of_array(variable.astype(float), *map(float, parameters))
            if values is not None:
                return values
        values = numpy.vectorize(lambda *numbers: complex(cls._imp_(*numbers)), otypes=[complex])(*arrays)
        return values if values.imag.any() else values.real

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if not self.is_number or self.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
            return None
        # A long fraction may be that close to a singular value.
        extra = _GUARD_BITS + max((int(number.q).bit_length() for number in self.atoms(sp.Rational)), default=0)
        lost = 0
        for _ in range(4):
            bits = prec + extra + lost
            given = [argument._to_mpmath(bits) for argument in self.args]
            context = context_of(bits)
            numbers = list(map(context.convert, given))
            value = self.numerical(context, *numbers)
            if not context.isfinite(value):
                return sp.zoo
            # Digits are lost to a large argument, and near a zero or a pole.
            needed = max(0, *map(context.mag, numbers)) + (min(abs(context.mag(value)), 8 * prec) if value else 0)
            if needed <= lost + _GUARD_BITS // 2:
                break
            lost = needed + _GUARD_BITS
        return self._from_mpmath(value, prec)


class LinearSolution(SpecialFunction):
    """A solution of a linear equation of order 2."""
