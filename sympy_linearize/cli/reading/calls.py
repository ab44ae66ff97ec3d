"""A known function with its arguments, which need not be in brackets."""

from collections.abc import Callable

import sympy as sp

from ...algebra.parsing import checked_call
from .arithmetic import Arithmetic
from .tokens import Token
from .vocabulary import CALLS, CALLS_IN_PROGRAMS, FUNCTIONS, INVERSES

# The shapes of Maple's log[10](x) and of LaTeX's sqrt[n]{x}.
_INDEXED = {"log": ("(1)(",), "sqrt": ("(1){", "(n){")}


def read_call(reader: Arithmetic, token: Token) -> sp.Expr:
    """``sin(y)``, ``sin 2x``, ``sin^2 y``, ``log_2 x`` or ``\\sqrt[3]{x}``."""
    function, extra = {**CALLS, **CALLS_IN_PROGRAMS, **FUNCTIONS}[token.text], []
    if function is sp.log and (base := reader.accept("_")):
        extra = [sp.Integer(base.text[1:9]) if base.text[1:].isdecimal() else sp.Symbol(base.text[1:])]
        extra = [sp.E] if base.text == "_e" else extra
    elif reader.next.text == "[" and reader.sees(*_INDEXED.get(token.text, ())):
        function, extra = sp.log if function is sp.log else sp.root, [reader.atom()]
    exponent = reader.exponent_of_function() if reader.accept("^") else sp.S.One
    if exponent == -1:
        if function not in INVERSES:
            raise reader.error(f"{token.text}^-1 may be an inverse or a reciprocal", token)
        function, exponent = INVERSES[function], sp.S.One
    if reader.sees("(", "{"):
        is_braced, is_square = reader.sees("{") and not reader.sees("{("), reader.next.text == "["
        arguments = reader.bracket()[:: -1 if is_square and function is sp.log else 1]
        if is_braced and reader.sees("^") and function not in (sp.sqrt, sp.root):
            raise reader.error("it is unclear what this power applies to; write sin(x)^2 or sin(x^2)")
    else:
        arguments = [_open_argument(reader, token, function)]
    allowed = (2,) if function is sp.root else getattr(function, "nargs", (1,))
    if len(arguments + extra) not in allowed:
        raise reader.error(f"{token.text} does not take {len(arguments)} arguments", token)
    return reader.raised(checked_call(function, arguments + extra), exponent, token)


def _open_argument(reader: Arithmetic, token: Token, function: Callable[..., sp.Expr]) -> sp.Expr:
    """Without brackets, it runs through constants up to a variable, and on through letters with no space."""
    argument, is_root = reader.signed(), function in (sp.sqrt, sp.cbrt)
    unclear = reader.error(f"it is unclear where the argument of {token.text} ends; put it in brackets", token)
    while reader.sees("n", "c") or (reader.sees("(", "÷") and not reader.varies(argument)):
        start, is_spaced = reader.at, reader.next.spaced
        if is_spaced and (is_root or reader.varies(argument)):
            break
        factor = reader.power()
        if is_spaced and factor.has(sp.Derivative) or factor.has(sp.exp):
            reader.at = start
            break
        is_coefficient = factor.has(*reader.names.funcs.values()) and (function is sp.log or not argument.is_number)
        if is_root or factor.has(sp.Derivative) or (is_spaced and is_coefficient):
            raise unclear
        argument *= factor
    is_constant = not reader.varies(argument)
    divisor = reader.tokens[reader.at + 1] if reader.sees("/1", "/9", "/c", "/n") and not reader.next.spaced else None
    is_divided = divisor is not None and divisor.text not in reader.names.coordinates
    if not is_root and (is_divided or (is_constant and (reader.sees("*") or argument.is_Mul))):
        raise unclear
    return argument
