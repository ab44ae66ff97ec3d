"""A recursive-descent reader of tokens. It builds SymPy objects, and refuses what has two readings."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import sympy as sp

from ...algebra.size import checked_power
from ...budget import check_clock, current_limits, refuse
from ...formulas import checked_call
from .derivatives import subscript_variables
from .names import Names
from .spelling import Unreadable, checked_order
from .tokens import Orders, Token, describe, partners, shape
from .vocabulary import CALLS, CALLS_IN_PROGRAMS, CONSTANTS, FUNCTIONS, INVERSES

_STARTS_FACTOR = ("name", "function", "constant", "operator", "(", "{", "÷")


class Cursor:
    """A place among the tokens."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.shape, self.partners, self.at = tokens, shape(tokens), partners(tokens), 0

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def sees(self, *shapes: str) -> bool:
        return self.shape.startswith(shapes, self.at)

    def accept(self, *kinds: str) -> Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.at += token.kind != "end"
        return token

    def expect(self, kind: str) -> Token:
        token = self.accept(kind)
        if token is None:
            wanted = {"end": "an operator or the end", "name": "a name", "number": "a number"}.get(kind, repr(kind))
            raise self.error(f"expected {wanted}, and found {describe(self.next)}")
        return token

    def error(self, problem: str, token: Token | None = None) -> Unreadable:
        return Unreadable(problem, (token or self.next).position)


class Grammar(Cursor):
    def __init__(self, tokens: list[Token], names: Names) -> None:
        super().__init__(tokens)
        self.names, self._depth, self._in_bars = names, 0, False
        self._brackets: dict[int, list[sp.Expr]] = {}

    def equation(self) -> sp.Expr:
        if self.next.text == "Eq" and self.sees("n("):
            start, sides = self.expect("name"), self.bracket()
            if len(sides) != 2:
                raise self.error("Eq takes two sides", start)
            return sides[0] - sides[1]
        left = self.sum()
        return left - self.sum() if self.accept("=") else left

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while sign := self.accept("+", "-"):
            terms.append(self.product() if sign.kind == "+" else -self.product())
        return sp.Add(*terms)

    def product(self) -> sp.Expr:
        factors = [self.signed()]
        while True:
            if slash := self.accept("/"):
                divisor = self._divisor(self.signed)
                self._refuse_open_divisor(factors[-1], divisor, slash)
                factors.append(self._raised(divisor, sp.S.NegativeOne, slash))
            elif self.accept("*"):
                factors.append(self.signed())
            elif self.sees("(1)E", "(9)E") and self.next.spaced:
                raise self.error("this may be a factor or the number of the equation; write * or leave it out")
            elif self._sees_factor():
                factors.append(self.power())
            else:
                return sp.Mul(*factors)

    def _sees_factor(self) -> bool:
        return self.next.kind in _STARTS_FACTOR or (self.next.kind == "|" and not self._in_bars)

    def _divisor(self, read: Callable[[], sp.Expr]) -> sp.Expr:
        start = self.at + self.sees("(", "{")
        if self.shape.startswith("nn", start) and (start == self.at or self.shape[start + 2] not in "+-"):
            if self.tokens[start].text == "d" and self.tokens[start + 1].text in self.names.coordinates:
                raise self.error("a derivative is written as dy/dx, d^2y/dx^2 or d/dx(...); for a product write d*")
        return read()

    def _refuse_open_divisor(self, dividend: sp.Expr, divisor: sp.Expr, slash: Token) -> None:
        """``a/2y`` has two readings. In ``a/2 y`` the space parts them, unless a coefficient cannot come first."""
        if not self._sees_factor() or self.names.dialect.is_mathematica:
            return
        if self.next.spaced:
            is_doubtful = dividend.has(sp.Derivative) and not self._varies(divisor)
        else:
            is_doubtful = self.shape[self.at - 1] != ")" or self.next.kind == "("
        if is_doubtful:
            raise self.error("it is unclear where the divisor ends; write a/(2y) or (a/2)y", slash)

    def _varies(self, expr: sp.Expr) -> bool:
        return bool(expr.has(*self.names.coordinates.values()))

    def signed(self) -> sp.Expr:
        sign = 1
        while token := self.accept("+", "-"):
            sign = -sign if token.kind == "-" else sign
        return sign * self.power()

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        check_clock()
        self._depth += 1
        if self._depth > current_limits().depth // 2:
            raise refuse("the nesting of the equation", "depth")
        yield
        self._depth -= 1

    def power(self) -> sp.Expr:
        with self._deeper():
            base = self.postfix()
            if not (caret := self.accept("^")):
                return base
            if self.sees("{(n)}"):
                raise self.error("the order of a derivative must be a number, and a power needs no brackets")
            exponent = self.signed()
            base = sp.E if self.names.is_euler(base, exponent) else base
            self._refuse_open_exponent(base, exponent, caret)
            return self._raised(base, exponent, caret)

    def _refuse_open_exponent(self, base: sp.Expr, exponent: sp.Expr, caret: Token) -> None:
        """``x^2y`` is a product to all readers. ``e^2x``, ``e^kx`` and ``x^1/2`` are not."""
        if self.shape[self.at - 1] in ")}" or self.next.spaced or self.names.dialect.is_program:
            return
        is_exponential = base.is_number or (base.is_Symbol and base.name in ("e", "E"))
        goes_on = self.sees("n", "c") and not self.sees("n'") or (self.sees("(") and not self._varies(exponent))
        if (is_exponential and goes_on) or (abs(exponent) == 1 and self.sees("/1")):
            raise self.error("it is unclear where the exponent ends; put it in brackets, as in e^(2x)", caret)

    def _raised(self, base: sp.Expr, exponent: sp.Expr, token: Token) -> sp.Expr:
        if base == 0 and exponent.is_negative:
            raise self.error("division by zero", token)
        return checked_power(base, exponent)

    def postfix(self) -> sp.Expr:
        value = self.atom()
        while mark := self.accept("'"):
            value = self.derivative(value, mark.by, mark)
        if self.next.kind == ".":
            raise self.error("the only method is .diff, and a product is written with *")
        return value

    def derivative(self, expr: sp.Expr, by: Orders, sign: Token) -> sp.Expr:
        names, counts = self.names, []
        for name, order in by:
            if not name and len(names.variables) > 1:
                raise self.error("a partial derivative must name its variable, as u_x does", sign)
            counts.append((names.coordinates.get(name or next(iter(names.variables)), sp.Symbol(name)), order))
            func = next((func for func in names.funcs.values() if expr.has(func)), None)
            if func is not None and name and name not in names.coordinates:
                raise self.error(f"the unknown is {func}, and this derivative is by {name}; for a PDE write u_x", sign)
        if expr.is_Symbol and sign.kind == "operator" and not self._varies(expr):
            expr = sp.Function(expr.name)(*dict(counts))  # The V of dV/dy.
        if (expr.is_Symbol and sign.kind == "'") or not all(expr.has(variable) for variable, _ in counts):
            raise self.error(f"this derivative of {expr} would be a constant; a function is written as f(x)", sign)
        found = sp.Derivative(expr, *counts, evaluate=expr in names.funcs.values())
        checked_order(found.derivative_count if found.is_Derivative else 0)
        return found

    def bracket(self) -> list[sp.Expr]:
        """The entries between brackets. They are kept, since what stands before them may turn out to be a factor."""
        start = self.at
        if start not in self._brackets:
            inner = self.sees("{(") and self.partners[start + 1] + 1 == self.partners[start]
            self.at += 1 + inner
            outer, self._in_bars = self._in_bars, False
            entries = [self.sum()]
            while self.accept(","):
                entries.append(self.sum())
            if self.at + inner != self.partners[start]:
                raise self.error(f"expected an operator or a closing bracket, and found {describe(self.next)}")
            self._brackets[start], self._in_bars = entries, outer
        self.at = self.partners[start] + 1
        return self._brackets[start]

    def atom(self) -> sp.Expr:
        token = self.next
        if self.sees("(", "{"):
            value, *others = self.bracket()
            if others:
                raise self.error("these brackets hold a list; equations are joined by ;", token)
            return value
        if not self.accept("number", "constant", "|", "÷", "operator", "function", "name"):
            raise self.error(f"expected a number, a name or '(', and found {describe(token)}")
        readers = {"number": self._number, "|": self._bars, "÷": self._fraction, "operator": self._operated}
        readers |= {"function": self._function, "name": self._named}
        return CONSTANTS[token.text] if token.kind == "constant" else readers[token.kind](token)

    def _number(self, token: Token) -> sp.Expr:
        mantissa, _, exponent = token.text.lower().partition("e")
        if max(len(mantissa), abs(int(exponent[:9] or 0)), len(exponent) > 9 and 10**9) > current_limits().digits:
            raise refuse("the length of a number", "digits")
        return sp.Rational(token.text)

    def _bars(self, token: Token) -> sp.Expr:
        outer, self._in_bars = self._in_bars, True
        value = self.sum()
        self.expect("|")
        self._in_bars = outer
        return sp.Abs(value)

    def _fraction(self, token: Token) -> sp.Expr:
        with self._deeper():
            return self.atom() * self._raised(self._divisor(self.atom), sp.S.NegativeOne, token)

    def _operated(self, sign: Token) -> sp.Expr:
        is_bracketed = self.sees("(", "{")
        operand = self.atom() if is_bracketed else self.power()
        if self.sees("^", "'") if is_bracketed else self._sees_factor() and self.shape[self.at - 1] not in ")}":
            raise self.error("it is unclear what this derivative applies to; write d/dx(...) or (dy/dx)", sign)
        return self.derivative(operand, sign.by, sign)

    def _function(self, token: Token) -> sp.Expr:
        """``sin(y)``, ``sin 2x``, ``sin^2 y``, ``log_2 x`` or ``\\sqrt[3]{x}``."""
        function, extra = {**CALLS, **CALLS_IN_PROGRAMS, **FUNCTIONS}[token.text], []
        if function is sp.log and (base := self.accept("_")):
            extra = [sp.Integer(base.text[1:9]) if base.text[1:].isdecimal() else sp.Symbol(base.text[1:])]
            extra = [sp.E] if base.text == "_e" else extra
        elif self.next.text == "[" and self.shape[self.partners[self.at] + 1] == {"log": "(", "sqrt": "{"}.get(
            token.text
        ):
            function, extra = sp.log if function is sp.log else sp.root, [self.atom()]
        exponent = self._power_of_function() if self.accept("^") else sp.S.One
        if exponent == -1:
            if function not in INVERSES:
                raise self.error(f"{token.text}^-1 may be an inverse or a reciprocal", token)
            function, exponent = INVERSES[function], sp.S.One
        if self.sees("(", "{"):
            is_braced, is_square = self.sees("{") and not self.sees("{("), self.next.text == "["
            arguments = self.bracket()[:: -1 if is_square and function is sp.log else 1]
            if is_braced and self.sees("^") and function not in (sp.sqrt, sp.root):
                raise self.error("it is unclear what this power applies to; write sin(x)^2 or sin(x^2)")
        else:
            arguments = [self._open_argument(token, function)]
        allowed = (2,) if function is sp.root else getattr(function, "nargs", (1,))
        if len(arguments + extra) not in allowed:
            raise self.error(f"{token.text} does not take {len(arguments)} arguments", token)
        return self._raised(checked_call(function, arguments + extra), exponent, token)

    def _power_of_function(self) -> sp.Expr:
        sign, name = -1 if self.accept("-") else 1, self.accept("name")
        with self._deeper():
            return sign * (self.names.symbol(name) if name else self.atom())

    def _open_argument(self, token: Token, function: Callable[..., sp.Expr]) -> sp.Expr:
        """Without brackets, it runs through constants up to a variable, and on through letters with no space."""
        argument, is_root = self.signed(), function in (sp.sqrt, sp.cbrt)
        unclear = self.error(f"it is unclear where the argument of {token.text} ends; put it in brackets", token)
        while self.sees("n", "c") or (self.sees("(", "÷") and not self._varies(argument)):
            start, is_spaced = self.at, self.next.spaced
            if is_spaced and (is_root or self._varies(argument)):
                break
            factor = self.power()
            if is_spaced and factor.has(sp.Derivative) or factor.has(sp.exp):
                self.at = start
                break
            is_coefficient = factor.has(*self.names.funcs.values()) and (function is sp.log or not argument.is_number)
            if is_root or factor.has(sp.Derivative) or (is_spaced and is_coefficient):
                raise unclear
            argument *= factor
        is_constant = not self._varies(argument)
        divisor = self.tokens[self.at + 1] if self.sees("/1", "/9", "/c", "/n") and not self.next.spaced else None
        is_divided = divisor is not None and divisor.text not in self.names.coordinates
        if not is_root and (is_divided or (is_constant and (self.sees("*") or argument.is_Mul))):
            raise unclear
        return argument

    def _named(self, token: Token) -> sp.Expr:
        names, (head, _, subscript) = self.names, token.text.partition("_")
        if token.text in names.funcs:
            return self.unknown(token)
        variables = subscript_variables(subscript)
        if head in names.funcs and variables and set(variables) <= names.variables.keys():
            if token.text not in names.parameters:
                return self._at_its_variables(token, names.funcs[head], tuple((z, 1) for z in variables))
        return names.symbol(token) if token.text in names.variables else self._arbitrary(token)

    def primes(self) -> int:
        start = self.at
        while self.next.kind == "'" and self.next.text != ".diff" and not self.next.by[0][0]:
            self.at += 1
        return checked_order(self.at - start)

    def unknown(self, token: Token) -> sp.Expr:
        """``y``, ``y''``, ``y^(4)`` or ``y''(x)``."""
        order = self.order_of_unknown(token)
        return self._at_its_variables(token, self.names.funcs[token.text], (("", order),) if order else ())

    def order_of_unknown(self, token: Token) -> int:
        """``y^(4)`` is a derivative. So is ``y^(3)`` where it leads the equation, as the highest derivative does."""
        if not self._is_marked(self.at - 1):
            return self.primes()
        order, others = self.tokens[self.at + 2].text, range(len(self.tokens))
        highest = max(int(self.tokens[at + 3].text[:9]) for at in others if self._is_marked(at))
        is_first = self.shape[: self.at - 1].rpartition(";")[2].strip("19n*-") == ""
        if int(order[:9]) > 3 or (order == "3" and (highest > 3 or is_first)):
            return self.marked_order()
        brackets_powers = any(self.shape.startswith("^(", at + 1) and not self._is_marked(at) for at in others)
        if order == "3" or (highest > 2 and not brackets_powers):
            name = token.text
            raise self.error(f"{name}^({order}) may be a derivative or a power; write primes, or {name}^{order}", token)
        return 0

    def marked_order(self) -> int:
        self.at += 4
        return checked_order(self.tokens[self.at - 2].text)

    def _is_marked(self, at: int) -> bool:
        """Whether an unknown with an order in brackets may start here."""
        is_caret = self.shape.startswith("n^(1)", at) and self.tokens[at + 1].text == "^"
        return is_caret and self.tokens[at].text in self.names.funcs and not self.names.dialect.is_program

    def _at_its_variables(self, token: Token, func: sp.Expr, by: Orders) -> sp.Expr:
        """Brackets with other entries than the variables are a factor, unless they may be another point."""
        if self.sees("(", "{(") and not (self.names.dialect.is_mathematica and self.next.text == "("):
            start, opening, inside = self.at, self.next, self.bracket()
            if tuple(inside) != func.args:
                if len(inside) > 1:
                    raise self.error(f"the unknown is {func}", token)
                if self._may_be_a_point(inside[0], opening, bool(by)):
                    name = token.text
                    raise self.error(
                        f"{name} at another point is not supported; for a product write {name}*(...)", token
                    )
                self.at = start
        return self.derivative(func, by, token) if by else func

    def _may_be_a_point(self, entry: sp.Expr, opening: Token, is_derivative: bool) -> bool:
        variables = set(self.names.variables.values())
        if opening.kind == "{" or self.names.dialect.is_mathematica or not entry.args:
            return True
        if opening.spaced and entry.free_symbols - variables or entry.has(*self.names.funcs.values()):
            return False
        is_delay = any(not (entry - variable).has(*variables) for variable in variables)
        return self.names.applies_unknowns or (not is_derivative and (is_delay or entry.free_symbols <= variables))

    def _arbitrary(self, token: Token) -> sp.Expr:
        """A parameter, or an arbitrary function as in ``f(x)``, ``f'(x)`` and ``k(x, y)``."""
        start, order = self.at, self.primes()
        if self.sees("(", "{("):
            opening, inside = self.next, self.bracket()
            if order and len(inside) > 1:
                raise self.error("a function of several arguments takes no primes; use diff", token)
            function, bound = sp.Function(token.text), sp.Dummy()
            if order:
                return function(bound).diff(bound, order).subs(bound, inside[0])
            if len(inside) > 1 or self.names.is_call(token, opening, inside[0], self.sees("^")):
                return function(*inside)
        self.at = start
        if order:
            variable = next(iter(self.names.variables))
            raise self.error(f"{token.text} has primes, and is not the unknown; write {token.text}'({variable})")
        return self.names.symbol(token)
