"""Subclasses of those of SymPy's objects that ``lambdify`` does not know, or gets wrong, with NumPy or with mpmath.

A counterpart has the name of its original, prints as it does, and is equal to it. So an answer that holds one is the
same formula, and SymPy's own classes stay as they are. Being equal, the two may stand in for each other in SymPy's
cache. That is why the solver builds its formulas from counterparts, and does not just exchange them at the end.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar

import sympy as sp
from mpmath.ctx_mp import MPContext
from mpmath.libmp import prec_to_dps
from sympy.functions.special.bessel import BesselBase
from sympy.functions.special.mathieu_functions import MathieuBase
from sympy.printing.pycode import PythonCodePrinter

from ..support.floats import Formula
from .function import Number, NumericalFunction, SpecialFunction
from .whole_orders import second_bessel

# Bears on correctness. Decimal digits of an algebraic number in the code for mpmath.
_ROOT_DIGITS = 100

_IN_MPMATH: dict[sp.FunctionClass, str | Callable[..., Number]] = {
    sp.hyper: "hyper",
    sp.meijerg: "meijerg",
    sp.elliptic_k: "ellipk",
    sp.elliptic_e: "ellipe",
    sp.elliptic_pi: "ellippi",
    sp.uppergamma: "gammainc",
    sp.lowergamma: lambda context, a, z: context.gammainc(a, 0, z),
    sp.expint: "expint",
    sp.li: "li",
    sp.Shi: "shi",
    sp.Chi: "chi",
    sp.polylog: "polylog",
    sp.airyaiprime: lambda context, z: context.airyai(z, 1),
    sp.airybiprime: lambda context, z: context.airybi(z, 1),
    sp.laguerre: lambda context, n, z: context.laguerre(n, 0, z),
    sp.assoc_laguerre: "laguerre",
    sp.besselj: "besselj",
    sp.bessely: partial(second_bessel, is_modified=False),
    sp.besseli: "besseli",
    sp.besselk: partial(second_bessel, is_modified=True),
}


class Counterpart(sp.Basic):
    __slots__ = ()
    original: ClassVar[Any]

    def __eq__(self, other: Any) -> Any:
        if isinstance(other, sp.Basic) and original_class(other) is self.original:
            return bool(self._hashable_content() == other._hashable_content())
        return super().__eq__(other)

    def __hash__(self) -> int:
        return super().__hash__()

    def __reduce_ex__(self, protocol: object) -> tuple[Callable[..., sp.Basic], tuple[object, ...]]:
        return _restored, (self.original, *self.args)


def _restored(original: type, *args: sp.Basic) -> sp.Basic:
    """Users' pickles name this function."""
    return counterpart(original)(*args)


class _Function(Counterpart, NumericalFunction):
    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        function = _IN_MPMATH[cls.original]
        return getattr(context, function)(*args) if isinstance(function, str) else function(context, *args)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return with_counterparts(super().fdiff(argindex))

    def _numpycode(self, printer: PythonCodePrinter) -> str:
        """A plain call, as SciPy's namesake takes fewer arguments."""
        return f"{self.func.__name__}({', '.join(map(printer._print, self.args))})"


class _Bessel(_Function):
    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        return [(z**2 if cls.original in (sp.besselj, sp.bessely) else -(z**2)) - parameters[0] ** 2, z, z**2]


class _AirySlope(_Function):
    @classmethod
    def of_array(cls, variable: Number, *parameters: float) -> Number:
        from scipy.special import airy

        return airy(variable)[1 if cls.original is sp.airyaiprime else 3]


class _Hypergeometric(_Function):
    @classmethod
    def equation(cls, z: Number, *parameters: Number) -> list[Number]:
        """DLMF 16.8.3, and 16.21.1 for Meijer's function."""
        upper, lower = parameters
        if cls.original is sp.hyper:
            return _in_derivatives([0, *(b - 1 for b in lower)], upper, z, z)
        sign = (-1) ** (len(upper[1]) - len(lower[0]))
        return _in_derivatives([-b for b in sum(lower, ())], [1 - a for a in sum(upper, ())], sign * z, z)


def _in_derivatives(left: Sequence[Number], right: Sequence[Number], factor: Number, z: Number) -> list[Number]:
    """The operator ``prod(theta + left) - factor*prod(theta + right)``, where ``theta`` is ``z*d/dz``."""

    def product(shifts: Sequence[Number]) -> list[Number]:
        weights = [1] + [0] * max(len(left), len(right))  # Those of z**k*(d/dz)**k.
        for shift in shifts:
            weights = [(k + shift) * own + below for k, (own, below) in enumerate(zip(weights, [0, *weights]))]
        return weights

    return [(a - factor * b) * z**k for k, (a, b) in enumerate(zip(product(left), product(right)))]


class _Mathieu(_Function, SpecialFunction):
    """SymPy has no values for these at all."""

    @classmethod
    def _stand_in(cls) -> sp.FunctionClass:
        from .mathieu import MATHIEU

        return MATHIEU[cls.original]

    @classmethod
    def numerical(cls, context: MPContext, *args: Number) -> Number:
        return cls._stand_in().numerical(context, *args)

    @classmethod
    def _imp_(cls, *args: Number) -> Number:
        return cls._stand_in()._imp_(*args)


class _Root(Counterpart):
    __slots__ = ()

    def _pythoncode(self, printer: PythonCodePrinter) -> str:
        return f"({complex(self.eval_approx(20))!r})" + ".real" * bool(self.is_real)

    _numpycode = _pythoncode

    def _mpmathcode(self, printer: PythonCodePrinter) -> str:
        return f"({printer._print(self.eval_approx(_ROOT_DIGITS))})"


class _Integral(Counterpart):
    __slots__ = ()

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        """``evalf`` knows an integral by its exact class."""
        value = None if self.free_symbols else sp.Integral(*self.args).evalf(prec_to_dps(prec) + 2)
        return None if value is None or value.has(sp.Integral) else value

    def _numpycode(self, printer: PythonCodePrinter) -> str:
        *inner, limit = self.limits
        if len(limit) < 3 or any(bound.is_infinite for bound in limit):
            return str(printer._print_Integral(self))
        integrand = self.func(self.function, *inner) if inner else self.function
        variable, lower, upper = map(printer._print, limit)
        rule = printer._module_format(f"{__package__}.arrays.definite_integral")
        return f"{rule}(lambda {variable}: {printer._print(integrand)}, {lower}, {upper})"


class _Conjunction(Counterpart):
    """SymPy's code fails where one condition is an array and another is not."""

    def _numpycode(self, printer: PythonCodePrinter) -> str:
        return f"({' & '.join(f'({printer._print(condition)})' for condition in self.args)})"


_KINDS: dict[type | tuple[type, ...], type] = {
    (sp.hyper, sp.meijerg): _Hypergeometric,
    (sp.airyaiprime, sp.airybiprime): _AirySlope,
    (sp.besselj, sp.bessely, sp.besseli, sp.besselk): _Bessel,
    MathieuBase: _Mathieu,
    tuple(_IN_MPMATH): _Function,
    sp.CRootOf: _Root,
    sp.Integral: _Integral,
    sp.And: _Conjunction,
}
_MADE: dict[type, Any] = {}


def counterpart(original: type) -> Any:
    """The counterpart of one of SymPy's classes."""
    if original not in _MADE:
        kind = next(kind for originals, kind in _KINDS.items() if issubclass(original, originals))
        # Of two threads that make one, the first wins.
        _MADE.setdefault(original, type(original.__name__, (kind, original), {"original": original}))
    return _MADE[original]


def original_class(node: sp.Basic) -> Any:
    """The class of an expression, or SymPy's own if that is a counterpart."""
    return node.original if isinstance(node, Counterpart) else node.func


def with_counterparts(expr: Formula) -> Formula:
    """The same formula, on which ``lambdify`` works."""
    arguments = [with_counterparts(argument) for argument in expr.args]
    if _needs_a_counterpart(expr):
        return _as_written(counterpart(expr.func), arguments)
    return expr if all(new is old for new, old in zip(arguments, expr.args)) else _as_written(expr.func, arguments)


def _needs_a_counterpart(node: sp.Basic) -> bool:
    if isinstance(node, Counterpart):
        return False
    if isinstance(node, BesselBase) and not node.order.has(sp.I):
        return False
    if isinstance(node, sp.And):
        return len({frozenset(condition.free_symbols) for condition in node.args}) > 1
    if isinstance(node, sp.Integral):
        return all(len(limit) == 3 for limit in node.limits)
    return any(isinstance(node, originals) for originals in _KINDS)


def _as_written(kind: Any, arguments: Sequence[sp.Basic]) -> Any:
    """Evaluating would fetch the equal formula that has no counterparts from SymPy's cache."""
    is_cached = issubclass(kind, sp.Add | sp.Mul | sp.Pow | sp.Function)
    return kind(*arguments, evaluate=False) if is_cached else kind(*arguments)
