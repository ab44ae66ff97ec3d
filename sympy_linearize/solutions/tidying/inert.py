"""Stand-ins for functions that are dear to build, while an expression is rebuilt many times.

SymPy asks whether each new ``cosh`` is finite, and splits its argument into real and imaginary parts to find out. It
searches each parameter of a ``hyper`` for polar numbers.
"""

from collections.abc import Sequence

import sympy as sp

from ...special.counterparts import counterpart
from ...support.floats import Formula


class _StandIn(sp.Function):
    def original(self) -> sp.Expr:
        raise NotImplementedError


class _Cosh(_StandIn):
    @classmethod
    def eval(cls, angle: sp.Expr) -> sp.Expr | None:
        return cls(-angle) if angle.could_extract_minus_sign() else None

    def original(self) -> sp.Expr:
        return sp.cosh(*self.args)


class _Sinh(_StandIn):
    @classmethod
    def eval(cls, angle: sp.Expr) -> sp.Expr | None:
        return -cls(-angle) if angle.could_extract_minus_sign() else None

    def original(self) -> sp.Expr:
        return sp.sinh(*self.args)


class _Hyper(_StandIn):
    """Its arguments are the number of upper parameters, all the parameters, and the variable."""

    def original(self) -> sp.Expr:
        upper, *parameters, z = self.args
        return counterpart(sp.hyper)(parameters[:upper], parameters[upper:], z)


def _stand_in(call: sp.Expr) -> sp.Expr:
    if isinstance(call, sp.hyper):
        return _Hyper(len(call.ap), *call.ap, *call.bq, call.argument)
    return (_Cosh if isinstance(call, sp.cosh) else _Sinh)(*call.args)


def inert(expr: Formula, variables: Sequence[sp.Symbol]) -> Formula:
    """With stand-ins for the outermost such functions of these variables."""
    calls = (call for call in expr.atoms(sp.cosh, sp.sinh, sp.hyper) if call.has(*variables))
    return expr.xreplace({call: _stand_in(call) for call in calls})


def revived(expr: Formula, given: Formula) -> Formula:
    """Without the stand-ins, unless what was ``given`` had them already."""
    return expr if given.has(_StandIn) else expr.xreplace({call: call.original() for call in expr.atoms(_StandIn)})
