"""Stand-ins for ``sinh`` and ``cosh``, while an expression is rebuilt many times.

SymPy asks whether each new ``cosh`` is finite, and splits its argument into real and imaginary parts to find out.
"""

import sympy as sp

from ..floats import Formula


class _Cosh(sp.Function):
    @classmethod
    def eval(cls, angle: sp.Expr) -> sp.Expr | None:
        return cls(-angle) if angle.could_extract_minus_sign() else None


class _Sinh(sp.Function):
    @classmethod
    def eval(cls, angle: sp.Expr) -> sp.Expr | None:
        return -cls(-angle) if angle.could_extract_minus_sign() else None


def inert(expr: Formula, variables: list[sp.Symbol]) -> Formula:
    """With stand-ins for the functions of these variables."""
    stand_ins = {sp.cosh: _Cosh, sp.sinh: _Sinh}
    calls = (call for call in expr.atoms(*stand_ins) if call.has(*variables))
    return expr.xreplace({call: stand_ins[call.func](*call.args) for call in calls})


def revived(expr: Formula, original: Formula) -> Formula:
    """Without the stand-ins, unless the ``original`` had them already."""
    originals = {_Cosh: sp.cosh, _Sinh: sp.sinh}
    calls = () if original.has(*originals) else expr.atoms(*originals)
    return expr.xreplace({call: originals[call.func](*call.args) for call in calls})
