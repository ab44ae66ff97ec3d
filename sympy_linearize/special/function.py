"""What gives a special function its numbers, in ``evalf`` and in ``lambdify``."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from typing import Any, ClassVar

import mpmath
import sympy as sp
from mpmath.ctx_mp import MPContext

Number = Any
"""A number of mpmath or Python, or an array of NumPy."""

_GUARD_BITS = 24
_local = threading.local()


def new_context() -> MPContext:
    """One that shares nothing with others. mpmath's Coulomb functions keep numbers that have another's precision."""
    context = MPContext()
    for name in ("coulombc", "_coulomb_chi"):
        setattr(context, name, partial(getattr(context, name), _cache={}))
    return context


def context_of(precision: int) -> MPContext:
    """This thread's own, since mpmath changes the precision of a context while it works."""
    if not hasattr(_local, "context"):
        _local.context = new_context()
    _local.context.prec = precision
    return _local.context


def is_plain_zero(argument: sp.Expr) -> bool:
    """Asking a sum would cost more than all else in building a call."""
    return bool(argument.is_Atom and argument.is_zero)


def is_natural(number: sp.Expr) -> bool:
    return bool(number.is_integer and number.is_nonnegative)


class NumericalFunction(sp.Function):
    """A function that ``lambdify`` knows. A subclass gives ``numerical``, its value in mpmath.

    For arrays it may give a quicker way: ``of_array`` if SciPy has one, or else its linear ``equation``.
    """

    variable_place: ClassVar[int] = -1
    """Which argument is the variable of those two. The others are their ``parameters``."""

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        raise NotImplementedError

    @classmethod
    def of_array(cls, variable: Number, *parameters: float) -> Number | None:
        """The values on a real array, for one real value of each other argument."""
        return None

    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        """The coefficients of ``w``, ``w'``, ... in its equation, if it has one. ``z`` is a polynomial of NumPy's."""
        return []

    @classmethod
    def value(cls, context: MPContext, *args: Number) -> Number:
        """Like ``numerical``, but also at an exact zero, where mpmath looks in vain for a first digit."""
        try:
            return cls.numerical(context, *args)
        except ValueError:
            *parameters, z = args
            with context.extraprec(40):
                near, nearer = (cls.numerical(context, *parameters, z + context.ldexp(1, -bits)) for bits in (20, 40))
            if abs(nearer) > abs(near) / 1000:
                raise
            return context.zero

    @classmethod
    def series_at(cls, centre: complex, *parameters: Number) -> Number:
        """Its Taylor coefficients there, as an array. There are few if the equation is singular."""
        from numpy.polynomial import Polynomial

        from .arrays import solution_series

        equation = cls.equation(Polynomial([centre, 1]), *parameters)
        if not (Polynomial([0]) + equation[-1]).coef[0]:
            return solution_series(equation, [0] * (len(equation) - 1))
        return solution_series(equation, cls.jet(context_of(53), len(equation) - 1, centre, *parameters))

    @classmethod
    def jet(cls, context: MPContext, length: int, centre: complex, *parameters: Number) -> list[Number]:
        """The value and the first derivatives."""
        numbers = _mapped(context.convert, parameters)
        return list(context.diffs(lambda z: cls.value(context, *cls._arguments(z, numbers)), centre, length - 1))

    @classmethod
    def _arguments(cls, variable: Number, parameters: Sequence[Number]) -> list[Number]:
        place = cls.variable_place % (len(parameters) + 1)
        return [*parameters[:place], variable, *parameters[place:]]

    @classmethod
    def _imp_(cls, *args: Number) -> Number:
        """What ``lambdify`` calls. It takes NumPy's arrays too, and gives floats for floats."""
        if any(getattr(number, "ndim", 0) for number in _leaves(args)):
            return cls._on_arrays(*args)
        # NumPy's scalars and arrays without an axis hold a number of Python's.
        args = _mapped(lambda number: number.item() if hasattr(number, "item") else number, args)
        precision, numbers = max(mpmath.mp.prec, 53), _leaves(args)
        context = context_of(precision + _GUARD_BITS)
        is_defined = all(map(context.isfinite, numbers))
        value = cls.value(context, *_mapped(context.convert, args)) if is_defined else context.nan
        if abs(value.imag) <= context.ldexp(abs(value.real), -precision - 4):
            value = value.real  # Conjugate terms leave a rounding error.
        if any(isinstance(number, mpmath.mpf | mpmath.mpc) for number in numbers):
            return +mpmath.mpmathify(value)
        return complex(value) if value.imag else float(value.real)

    @classmethod
    def _on_arrays(cls, *args: Number) -> Number:
        import numpy  # The caller has it, or there would be no array.

        def one_value(*numbers: Number) -> complex:
            rest = iter(numbers)
            return complex(cls._imp_(*_mapped(lambda _: next(rest), args)))

        parameters = list(args)
        variable = numpy.asarray(parameters.pop(cls.variable_place))
        is_fixed = all(not numpy.ndim(one) and numpy.isfinite(one) for one in _leaves(parameters))
        values = cls._of_the_variable(variable, *parameters) if is_fixed else None
        if values is None:
            with numpy.errstate(invalid="ignore"):
                values = numpy.vectorize(one_value, otypes=[complex])(*_leaves(args))
        return values if (abs(values.imag) > 1e-14 * abs(values.real)).any() else values.real

    @classmethod
    def _of_the_variable(cls, variable: Number, *parameters: Number) -> Number | None:
        """The values on an array by one of the quick ways, if one applies."""
        import numpy
        from numpy.polynomial import Polynomial

        from .arrays import by_series

        if not any(map(numpy.iscomplexobj, [variable, *_leaves(parameters)])) and find_spec("scipy"):
            with numpy.errstate(all="ignore"):
                values = cls.of_array(variable.astype(float), *_mapped(float, parameters))
            if values is not None:
                return values
        is_finite = numpy.isfinite(variable)
        points = variable[is_finite]
        # Off the axes, a series might reach across a branch cut.
        if not cls.equation(Polynomial([1, 1]), *parameters) or (points.real.any() and points.imag.any()):
            return None
        parameters = _mapped(lambda number: numpy.asarray(number).item(), parameters)
        values = numpy.full(variable.shape, numpy.nan, complex)
        values[is_finite] = by_series(
            lambda centre: cls.series_at(centre, *parameters),
            lambda place: cls._imp_(*cls._arguments(place, parameters)),
            points if points.imag.any() else points.real.astype(float),
        )
        return values


def _mapped(change: Callable[[Number], Number], args: Sequence[Number]) -> tuple[Number, ...]:
    """The arguments with each number changed. Those of a hypergeometric function sit in tuples."""
    return tuple(_mapped(change, one) if isinstance(one, tuple) else change(one) for one in args)


def _leaves(args: Sequence[Number]) -> list[Number]:
    return [leaf for one in args for leaf in (_leaves(one) if isinstance(one, tuple) else [one])]


class SpecialFunction(NumericalFunction):
    """A function that ``evalf`` knows too."""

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
            value = self.value(context, *numbers)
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
