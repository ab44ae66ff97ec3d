"""Findings as lines of text, and formulas as they would be typed."""

from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

Entries = dict[str, Any]
"""Findings by name: text, truth values, formulas, and lists and dicts of those, as in JSON."""


def lines_of(entries: Entries, write: Callable[[sp.Basic], str]) -> list[str]:
    lines = []
    for name, value in entries.items():
        if name == "branches":
            lines += [line for branch in value for line in ["", *lines_of(branch, write)]]
            continue
        if name == "linearizable" and isinstance(value, bool):
            rows = [f"yes, by a {entries['kind']} transformation" if value else "no"]
        elif isinstance(value, dict):
            rows = [f"{write(key)} = {write(item)}" for key, item in value.items()]
        elif isinstance(value, list):
            rows = [
                ", ".join(map(write, item)) if isinstance(item, list) else write(item) for item in value if item != []
            ]
        else:
            hidden = value is None or name in ("kind", "error")
            rows = [] if hidden else [write(value) if isinstance(value, sp.Basic) else value]
        label = name.replace("_ode", " ODE").replace("_", " ") + ":"
        label = label[0].upper() + label[1:]
        lines += [f"{label if place == 0 else '':17}{row}" for place, row in enumerate(rows)]
    return lines


class TypedPrinter(StrPrinter):
    """Equations as they would be typed, with primes and subscripts."""

    def __init__(self, funcs: list[sp.Expr], taken: set[str]) -> None:
        super().__init__()
        self._funcs, self._taken = funcs, taken

    def _print_Exp1(self, number: sp.Expr) -> str:
        return "exp(1)" if "E" in self._taken else "E"

    def _print_ImaginaryUnit(self, number: sp.Expr) -> str:
        return "sqrt(-1)" if "I" in self._taken else "I"

    def _print_Subs(self, value: sp.Expr) -> str:
        derivative = value.expr
        if (
            not derivative.is_Derivative
            or not isinstance(derivative.expr, AppliedUndef)
            or derivative.expr.args != value.variables[:1]
            or len(value.point) > 1
        ):
            return super()._print_Subs(value)
        return derivative.expr.name + "'" * derivative.derivative_count + f"({self._print(value.point[0])})"

    def _print_Relational(self, relation: sp.Basic) -> str:
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_AppliedUndef(self, call: sp.Expr) -> str:
        return call.name if call in self._funcs else self._print_Function(call)

    def _print_Derivative(self, derivative: sp.Expr) -> str:
        call, order = derivative.expr, derivative.derivative_count
        if not isinstance(call, AppliedUndef) or set(derivative.variables) - set(call.args):
            return super()._print_Derivative(derivative)
        if len(call.args) > 1:
            return f"{call.name}_{''.join(variable.name for variable in derivative.variables)}"
        arguments = "" if call in self._funcs else f"({self._print(call.args[0])})"
        return call.name + "'" * order + arguments


class SymPyPrinter(StrPrinter):
    """SymPy's syntax, in which a bare E or I would be read back as a number."""

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return f"Symbol('{symbol.name}')" if symbol.name in ("E", "I") else symbol.name
