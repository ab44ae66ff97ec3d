"""Values that users give as text in SymPy's syntax, such as ``"sqrt(2)/2"``. They are parsed, and never evaluated."""

import ast
from collections.abc import Callable

import sympy as sp

from ..support.bounds import LONGEST_TEXT
from ..support.errors import InputError
from .size import check_growth, checked_power

_OPERATIONS: dict[type, Callable[..., sp.Expr]] = {
    ast.Add: lambda a, b: a + b, ast.Sub: lambda a, b: a - b, ast.Mult: lambda a, b: a * b, ast.Div: lambda a, b: a / b,
    ast.Pow: checked_power, ast.USub: lambda a: -a, ast.UAdd: lambda a: a,
}  # fmt: skip
_CONSTRUCTORS = {"abs": sp.Abs, **{name: getattr(sp, name) for name in ("sqrt", "cbrt", "Rational", "Integer", "S")}}


def as_value(given: object) -> sp.Expr:
    """A number, an expression, or the text of one. Anything else raises ``ValueError``."""
    try:
        value = _parsed(given) if isinstance(given, str) else sp.sympify(given, strict=True)
    except sp.SympifyError:
        value = given
    if not isinstance(value, sp.Expr):
        raise InputError(f"it must be a number or an expression, not {value}")
    return value


def checked_text(text: str) -> str:
    if len(text) > LONGEST_TEXT:
        raise InputError(f"the text is longer than {LONGEST_TEXT} characters")
    return text


def _parsed(given: str) -> sp.Expr:
    text = checked_text(given.strip().replace("^", "**").replace("\0", "?"))

    def read(node: ast.AST) -> sp.Expr:
        match node:
            case ast.Constant(int() as number):
                return sp.Integer(number)
            case ast.Constant(float()):
                return sp.Float(ast.get_source_segment(text, node))
            case ast.Constant(complex() as number):
                return sp.sympify(number)
            case ast.Name(name):
                known = vars(sp).get(name)
                return known if isinstance(known, sp.Expr) else sp.Symbol(name)
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATIONS:
                return _OPERATIONS[type(operator)](read(left), read(right))
            case ast.UnaryOp(operator, operand) if type(operator) in _OPERATIONS:
                return _OPERATIONS[type(operator)](read(operand))
            case ast.Call(ast.Name(name), arguments, []):
                function = _CONSTRUCTORS.get(name) or vars(sp).get(name, sp.Function(name))
                if name in _CONSTRUCTORS or isinstance(function, sp.FunctionClass):
                    return checked_call(function, list(map(read, arguments)))
        raise InputError(f"{ast.unparse(node)!r} is not part of a formula")

    try:
        return read(ast.parse(text, mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(f"{given[:80]!r} is not a formula") from None


def checked_call(function: Callable[..., sp.Expr], arguments: list[sp.Expr]) -> sp.Expr:
    """A SymPy function at these arguments, unless working it out would have no end, as for ``gamma(10**9)``."""
    is_special = str(function.__module__).startswith(("sympy.functions.special", "sympy.functions.combinatorial"))
    if is_special or function in (sp.exp, sp.sinh, sp.cosh):
        for argument in arguments:
            check_growth(argument)
    try:
        return function(*arguments)
    except (TypeError, ValueError) as error:  # SymPy's two ways to refuse arguments.
        raise InputError(str(error)) from None
