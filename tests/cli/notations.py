"""An equation as each system and each kind of writer would print it."""

import re

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.mathematica import MCodePrinter
from sympy.printing.str import StrPrinter


def _with_derivatives(eq, func, written):
    """The equation with a symbol for the unknown and each derivative, whose name is ``written(order)``."""
    orders = {func: 0, **{d: d.derivative_count for d in eq.atoms(sp.Derivative) if d.expr == func}}
    return eq.xreplace({node: sp.Symbol(written(int(order))) for node, order in orders.items()})


class _Plain(StrPrinter):
    def __init__(self, **names):
        super().__init__()
        self._names = names

    def _print_Function(self, call):
        name = type(call).__name__
        return f"{self._names.get(name, name)}({self.stringify(call.args, ', ')})"

    def _print_Pi(self, _):
        return self._names.get("pi", "pi")

    def _print_Exp1(self, _):
        return "exp(1)"


def _typed(eq, func, written, **names):
    return _Plain(**names).doprint(_with_derivatives(eq, func, written)).replace("**", "^")


def primes(eq, func):
    return _typed(eq, func, lambda order: func.name + "'" * order) + " = 0"


def by_hand(eq, func):
    """Products have a space, or nothing where a number comes first."""
    return re.sub(r"(?<![\w^/])(\d+)\*(?=[a-df-z(])", r"\1", primes(eq, func)).replace("*", " ")


def leibniz(eq, func):
    def written(order):
        power = f"^{order}" if order > 1 else ""
        return f"(d{power}{func.name}/d{func.args[0]}{power})" if order else func.name

    return _typed(eq, func, written, log="ln")


def pdf(eq, func):
    raised = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
    text = re.sub(r"\^(\d+)", lambda power: power[1].translate(raised), by_hand(eq, func))
    for plain, fancy in {"'''": "‴", "''": "″", "'": "′", "-": "−", "sqrt": "√", "pi": "π", " ": "\u2009"}.items():
        text = text.replace(plain, fancy)
    return text


def maple(eq, func):
    def written(order):
        return f"diff({func}, {func.args[0]}${order})" if order else str(func)

    return f"ode := {_typed(eq, func, written, log='ln', pi='Pi', atan='arctan', Abs='abs')} = 0;"


def matlab(eq, func):
    def written(order):
        return f"diff({func.name},{func.args[0]},{order})" if order else func.name

    return re.sub(r"[*/^]", r".\g<0>", _typed(eq, func, written, Abs="abs")) + " == 0"


class _Mathematica(MCodePrinter):
    def _print_Symbol(self, symbol):
        return symbol.name

    def _print_Derivative(self, derivative):
        return super()._print_Derivative(derivative).removeprefix("Hold[")[:-1]

    def _print_Function(self, call):
        if isinstance(call, AppliedUndef):
            return f"{call.name}[{self.stringify(call.args, ', ')}]"
        return super()._print_Function(call)


def mathematica(eq, func):
    plain = _with_derivatives(eq, func, lambda order: func.name + "'" * order + f"[{func.args[0]}]")
    return _Mathematica().doprint(plain).replace("*", " ") + " == 0"


NOTATIONS = {
    "SymPy": lambda eq, _: str(sp.Eq(eq, 0, evaluate=False)),
    "LaTeX": lambda eq, _: f"${sp.latex(eq)} = 0$",
    **{write.__name__: write for write in (primes, by_hand, leibniz, pdf, maple, matlab, mathematica)},
}
