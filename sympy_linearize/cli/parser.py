"""A recursive-descent reader of typed equations. It builds SymPy objects and evaluates no Python."""

from collections.abc import Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.size import check_size
from ..bounds import LONGEST_TEXT
from ..budget import current_limits, refuse
from .tokens import DERIVATIVES, FUNCTIONS, ParseError, Token, tokenize
from .unknowns import declared_unknown, find_unknowns, leibniz

_CONSTANTS = {"pi": sp.pi, "π": sp.pi, "E": sp.E, "I": sp.I, "nan": sp.nan, "inf": sp.oo}
_ARBITRARY = "fghFGH"


def parse_equations(
    text: str, unknowns: Sequence[str] = (), variable: str | None = None
) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The expressions that ``text`` says are zero, and their unknown functions.

    >>> parse_equations("y'' + 3yy' = -y^3")
    ([y(x)**3 + 3*y(x)*Derivative(y(x), x) + Derivative(y(x), (x, 2))], [y(x)])
    """
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"the text is longer than {LONGEST_TEXT} characters")
    declared = [declared_unknown(unknown) for unknown in unknowns]
    names = [*(name for own, variables in declared for name in (own, *variables)), *([variable] if variable else [])]
    tokens = tokenize(text, names)
    funcs = find_unknowns(tokens, declared, variable)
    parser = _Parser(text, tokens, funcs)
    equations = [parser.equation()]
    while parser.accept(";"):
        equations.append(parser.equation())
    parser.expect("end")
    return equations, funcs


def parse_conditions(text: str, func: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The ``ics`` that text such as ``y(0) = 1, y'(0) = -1`` stands for."""
    parser, x, ics = _Parser(text, tokenize(text, [func.name, "oo"]), [func]), func.args[0], dict[sp.Expr, sp.Expr]()
    while not ics or parser.accept(",") or parser.accept(";"):
        start = parser.expect("name")
        if start.text != func.name:
            raise parser.error(f"a condition is written as {func.name}(0) = 1 or {func.name}'(0) = 1", start)
        order = parser.primes()
        parser.expect("(")
        key = func.diff(x, order).subs(x, parser.sum().xreplace({sp.Symbol("oo"): sp.oo}))
        parser.expect(")")
        parser.expect("=")
        if ics.setdefault(key, value := parser.sum()) != value:
            raise parser.error("this condition was given before, with another value", start)
    parser.expect("end")
    return ics


def parse_list(text: str, func: sp.Expr, eq: sp.Expr) -> list[sp.Expr]:
    """Names such as ``a, h`` as the symbols and applied functions that they are in an equation."""
    named = {a.name: a for a in sorted(eq.atoms(sp.Symbol, AppliedUndef), key=str) if not a.has(sp.Dummy)}
    parser, found = _Parser(text, tokenize(text, list(named)), [func]), list[sp.Expr]()
    while not found or parser.accept(","):
        item = parser.sum()
        found.append(named.get(item.name, item) if item.is_Symbol else item)
    parser.expect("end")
    return found


class _Parser:
    def __init__(self, text: str, tokens: list[Token], funcs: Sequence[sp.Expr]) -> None:
        self.text, self.tokens, self.at, self.depth = text, tokens, 0, 0
        self.funcs = {func.name: func for func in funcs}
        self.variables = funcs[0].args

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def accept(self, kind: str) -> Token | None:
        if self.next.kind != kind:
            return None
        self.at += kind != "end"
        return self.tokens[self.at - (kind != "end")]

    def expect(self, kind: str) -> Token:
        token = self.accept(kind)
        if token is None:
            found = "the end" if self.next.kind == "end" else repr(self.next.text)
            wanted = {"end": "an operator or the end", "name": "a name", "number": "a number"}.get(kind, repr(kind))
            raise self.error(f"expected {wanted}, and found {found}")
        return token

    def error(self, problem: str, token: Token | None = None) -> ParseError:
        return ParseError(problem, self.text, (token or self.next).position)

    def primes(self) -> int:
        count = 0
        while self.accept("'"):
            count += 1
        return self._order(count)

    def _order(self, count: int) -> int:
        if count > current_limits().order:
            raise refuse(f"the order {count}", "order")
        return count

    def equation(self) -> sp.Expr:
        if self.next.text == "Eq":
            start = self.expect("name")
            sides = self.arguments()
            if len(sides) != 2:
                raise self.error("Eq takes two sides", start)
            return sides[0] - sides[1]
        left = self.sum()
        return left - self.sum() if self.accept("=") else left

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while sign := self.accept("+") or self.accept("-"):
            terms.append(self.product() if sign.kind == "+" else -self.product())
        return sp.Add(*terms)

    def product(self) -> sp.Expr:
        factors = [self.signed()]
        while True:
            if slash := self.accept("/"):
                factors.append(self._power(self.signed(), sp.S.NegativeOne, slash))
            elif self.accept("*"):
                factors.append(self.signed())
            elif self.next.kind in ("name", "("):
                factors.append(self.power())
            else:
                return sp.Mul(*factors)

    def signed(self) -> sp.Expr:
        sign = 1
        while token := self.accept("+") or self.accept("-"):
            sign = -sign if token.kind == "-" else sign
        return sign * self.power()

    def power(self) -> sp.Expr:
        self.depth += 1
        if self.depth > current_limits().depth // 2:
            raise refuse("the nesting of the equation", "depth")
        base = self.postfix()
        if caret := self.accept("^"):
            ahead = self.tokens[self.at : self.at + 3]
            bracketed = [t.kind for t in ahead] == ["(", "number", ")"] and ahead[1].text.isdigit()
            exponent = self.signed()
            if bracketed and base in self.funcs.values() and exponent > 3:
                base = self._derivative(base, [(self.variables[0], int(exponent))])
            else:
                base = self._power(sp.E if base == sp.Symbol("e") else base, exponent, caret)
        self.depth -= 1
        return base

    def _power(self, base: sp.Expr, exponent: sp.Expr, token: Token) -> sp.Expr:
        """Checked before it is evaluated, as 9^9^9^9 never would be."""
        if base == 0 and exponent.is_negative:
            raise self.error("division by zero", token)
        numbers = [*base.atoms(sp.Rational), sp.S.One]
        digits = max(max(abs(n.p), n.q).bit_length() - 1 for n in numbers) * 0.301
        if exponent.is_Rational and digits and abs(exponent) * digits > current_limits().digits and not base.is_Add:
            raise refuse("the length of a number", "digits")
        check_size(sp.Pow(base, exponent, evaluate=False))
        return base**exponent

    def _derivative(self, expr: sp.Expr, counts: Sequence[tuple[sp.Expr, int]]) -> sp.Expr:
        self._order(sum(count for _, count in counts))
        return sp.Derivative(expr, *counts, evaluate=expr in self.funcs.values())

    def postfix(self) -> sp.Expr:
        value = self.atom()
        while True:
            if self.next.kind == "'":
                value = self._derivative(value, [(self.variables[0], self.primes())])
            elif dot := self.accept("."):
                if self.expect("name").text != "diff":
                    raise self.error("the only method is .diff", dot)
                value = self._differentiated(value, self.arguments(), dot)
            else:
                return value

    def arguments(self) -> list[sp.Expr]:
        self.expect("(")
        found: list[sp.Expr] = []
        while not found or self.accept(","):
            # The pair (x, 2) of a derivative reads as x, 2.
            pair = [token.kind for token in self.tokens[self.at : self.at + 5]] == ["(", "name", ",", "number", ")"]
            found += self.arguments() if pair else [self.sum()]
        self.expect(")")
        return found

    def _differentiated(self, expr: sp.Expr, by: Sequence[sp.Expr], token: Token) -> sp.Expr:
        counts: list[tuple[sp.Expr, int]] = []
        for item in by:
            if item.is_Integer and item > 0 and counts:
                counts[-1] = counts[-1][0], int(item)
            elif item.is_Symbol or item in self.funcs.values():
                counts.append((item, 1))
            else:
                raise self.error("a derivative is written as diff(y, x, 2)", token)
        return self._derivative(expr, counts or [(self.variables[0], 1)])

    def atom(self) -> sp.Expr:
        if number := self.accept("number"):
            mantissa, _, exponent = number.text.lower().partition("e")
            if max(len(mantissa), abs(int(exponent[:9] or 0))) > current_limits().digits:
                raise refuse("the length of a number", "digits")
            return sp.Rational(number.text)
        if self.accept("("):
            inner = self.sum()
            self.expect(")")
            return inner
        if self.next.kind != "name":
            found = "the end" if self.next.kind == "end" else repr(self.next.text)
            raise self.error(f"expected a number, a name or '(', and found {found}")
        if (found_leibniz := leibniz(self.tokens, self.at)) and found_leibniz[0] in self.funcs:
            name, variable, order, self.at = found_leibniz
            return self._derivative(self.funcs[name], [(sp.Symbol(variable), order)])
        return self._named(self.expect("name"))

    def _named(self, token: Token) -> sp.Expr:
        name = token.text
        head, _, subscript = name.partition("_")
        if name in self.funcs:
            return self._unknown(token)
        if head in self.funcs and subscript and set(map(sp.Symbol, subscript)) <= set(self.variables):
            return self._derivative(self.funcs[head], [(sp.Symbol(letter), 1) for letter in subscript])
        if name in DERIVATIVES:
            expr, *by = self.arguments()
            return self._differentiated(expr, by, token)
        if name in FUNCTIONS:
            return self._function(token)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        return self._arbitrary(token) if sp.Symbol(name) not in self.variables else sp.Symbol(name)

    def _unknown(self, token: Token) -> sp.Expr:
        """``y``, ``y''`` or ``y''(x)``. After a bare ``y``, other brackets are a product if they must be."""
        func, order = self.funcs[token.text], self.primes()
        if self.next.kind == "(":
            start, inside = self.at, self.arguments()
            if tuple(inside) != func.args:
                if not order and sp.Tuple(*inside).free_symbols <= set(func.args) and not sp.Tuple(*inside).has(func):
                    problem = f"{token.text} at another point is not supported; for a product write {token.text}*(...)"
                    raise self.error(problem, token)
                if len(inside) > 1:
                    raise self.error(f"the unknown is {func}", token)
                self.at = start
        return self._derivative(func, [(func.args[0], order)]) if order else func

    def _function(self, token: Token) -> sp.Expr:
        """``sin(y)``, ``sin y``, ``sin 2x`` or ``sin^2 y``."""
        exponent = sp.Integer(self.expect("number").text[:9].partition(".")[0] or 0) if self.accept("^") else sp.S.One
        if self.next.kind == "(":
            argument, *extra = self.arguments()
            if extra:
                raise self.error(f"{token.text} takes one argument", token)
        else:
            argument = self.power()
            # The argument runs on through a number's factors, and through letters written without a space.
            while (
                self.next.kind == "name"
                and self.next.text not in FUNCTIONS
                and (argument.is_Number or not self.text[self.next.position - 1].isspace())
            ):
                argument *= self.power()
        return self._power(FUNCTIONS[token.text](argument), exponent, token)

    def _arbitrary(self, token: Token) -> sp.Expr:
        """A parameter, or an arbitrary function as in ``f(x)``, ``f'(x)`` and ``k(x, y)``."""
        start, order = self.at, self.primes()
        if self.next.kind == "(":
            ahead = [t.kind for t in self.tokens[self.at : self.at + 3]]
            simple = ahead in (["(", "name", ")"], ["(", "name", ","]) and (
                self.tokens[self.at + 1].text in self.funcs
                or sp.Symbol(self.tokens[self.at + 1].text) in self.variables
            )
            if order or simple or token.text[0] in _ARBITRARY and len(token.text.rstrip("0123456789")) == 1:
                inside, bound = self.arguments(), sp.Dummy()
                if order and len(inside) > 1:
                    raise self.error("a function of several arguments takes no primes; use diff", token)
                function = sp.Function(token.text)
                return function(bound).diff(bound, order).subs(bound, inside[0]) if order else function(*inside)
        if order:
            raise self.error(
                f"{token.text} has primes, and is not the unknown; write {token.text}'({self.variables[0]})",
                self.tokens[start],
            )
        return sp.Symbol(token.text)
