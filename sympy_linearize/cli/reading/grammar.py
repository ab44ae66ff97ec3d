"""Equations: the unknowns, their derivatives and arbitrary functions, on top of the arithmetic."""

import re
from functools import cached_property

import sympy as sp

from .arithmetic import Arithmetic
from .calls import read_call
from .derivatives import subscript_variables
from .spelling import checked_order
from .tokens import CALL, Orders, Token


class Grammar(Arithmetic):
    def equation(self) -> sp.Expr:
        if self.next.text == "Eq" and self.sees("n("):
            start, sides = self.expect("name"), self.bracket()
            if len(sides) != 2:
                raise self.error("Eq takes two sides", start)
            return sides[0] - sides[1]
        left = self.sum()
        return left - self.sum() if self.accept("=") else left

    def worded(self, token: Token) -> sp.Expr:
        if token.kind == "function":
            return read_call(self, token)
        return self._operated(token) if token.kind == "operator" else self._named(token)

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
        if expr.is_Symbol and sign.kind == "operator" and not self.varies(expr):
            expr = sp.Function(expr.name)(*dict(counts))  # The V of dV/dy.
        if (expr.is_Symbol and sign.kind == "'") or not all(expr.has(variable) for variable, _ in counts):
            raise self.error(f"this derivative of {expr} would be a constant; a function is written as f(x)", sign)
        found = sp.Derivative(expr, *counts, evaluate=expr in names.funcs.values())
        checked_order(found.derivative_count if found.is_Derivative else 0)
        return found

    def _operated(self, sign: Token) -> sp.Expr:
        is_bracketed = self.sees("(", "{")
        operand = self.atom() if is_bracketed else self.power()
        if self.sees("^", "'") if is_bracketed else self.sees_factor() and self.shape[self.at - 1] not in ")}":
            raise self.error("it is unclear what this derivative applies to; write d/dx(...) or (dy/dx)", sign)
        return self.derivative(operand, sign.by, sign)

    def _named(self, token: Token) -> sp.Expr:
        names, (head, _, subscript) = self.names, token.text.partition("_")
        if token.text in names.funcs:
            return self.unknown(token)
        variables = subscript_variables(subscript)
        is_partial = head in names.funcs and variables and set(variables) <= names.variables.keys()
        if is_partial and token.text not in names.parameters:
            return self._at_its_variables(token, names.funcs[head], tuple((z, 1) for z in variables))
        return names.symbol(token) if token.text in names.variables else self._arbitrary(token)

    def primes(self) -> int:
        start = self.at
        while self.next.kind == "'" and self.next.text != ".diff" and not self.next.by[0][0]:
            self.at += 1
        return checked_order(self.at - start)

    def unknown(self, token: Token) -> sp.Expr:
        """``y``, ``y''``, ``y^(4)`` or ``y''(x)``."""
        order = self._order_of_unknown(token)
        return self._at_its_variables(token, self.names.funcs[token.text], (("", order),) if order else ())

    def _order_of_unknown(self, token: Token) -> int:
        """``y^(4)`` is a derivative. So is ``y^(3)`` where it leads the equation, as the highest derivative does."""
        if (order := self._marks.get(self.at - 1)) is None:
            return self.primes()
        highest, is_first = max(self._marks.values()), not self.shape[: self.at - 1].rpartition(";")[2].strip("19n*-")
        if order > 3 or (order == 3 and (highest > 3 or is_first)):
            return self.marked_order()
        # Whoever writes e^(2x) may write y^(2) for a square.
        if order == 3 or (highest > 2 and self.shape.count("^(") == len(self._marks)):
            name = token.text
            raise self.error(f"{name}^({order}) may be a derivative or a power; write primes, or {name}^{order}", token)
        return 0

    def marked_order(self) -> int:
        self.at += len("^(1)")
        return checked_order(self.tokens[self.at - 2].text)

    @cached_property
    def _marks(self) -> dict[int, int]:
        """The n of each ``y^(n)``, by the place of the y. In a program it is always a power."""
        places = () if self.names.dialect.is_program else (m.start() for m in re.finditer(r"n\^\(1\)", self.shape))
        marked = (at for at in places if self.tokens[at].text in self.names.funcs and self.tokens[at + 1].text == "^")
        return {at: int(self.tokens[at + 3].text[:9]) for at in marked}

    def _inner_exponent(self, token: Token) -> sp.Expr:
        """The 2 of ``y^2(x)``, and else 1."""
        end = self.partners.get(self.at + 1, self.at + 1) + 1
        if not self.sees("^1", "^n", "^{", "^(") or token.text in ("e", "E", *self.names.parameters):
            return sp.S.One
        call = re.compile(CALL).match(self.shape, end)
        inside = {one.text for one in self.tokens[end : call.end()] if one.kind == "name"} if call else set()
        if not (self.shape.startswith("{(", end) or (inside and inside <= self.names.coordinates.keys())):
            return sp.S.One
        self.expect("^")
        if (exponent := self.exponent_of_function()) == -1:
            raise self.error(f"{token.text}^-1 may be an inverse or a reciprocal", token)
        return exponent

    def _at_its_variables(self, token: Token, func: sp.Expr, by: Orders) -> sp.Expr:
        """Brackets with other entries than the variables are a factor, unless they may be another point."""
        exponent, name = self._inner_exponent(token), token.text
        if self.sees("(", "{(") and not (self.names.dialect.is_mathematica and self.next.text == "("):
            start, opening, inside = self.at, self.next, self.bracket()
            if tuple(inside) != func.args:
                if len(inside) > 1:
                    raise self.error(f"the unknown is {func}", token)
                if self.names.may_be_a_point(inside[0], opening, bool(by)):
                    raise self.error(f"{name} at another point is not supported; a product is {name}*(...)", token)
                self.at = start
        return self.raised(self.derivative(func, by, token) if by else func, exponent, token)

    def _arbitrary(self, token: Token) -> sp.Expr:
        """A parameter, or an arbitrary function as in ``f(x)``, ``f'(x)`` and ``k(x, y)``."""
        start, order, exponent = self.at, self.primes(), self._inner_exponent(token)
        if self.sees("(", "{("):
            opening, inside = self.next, self.bracket()
            if order and len(inside) > 1:
                raise self.error("a function of several arguments takes no primes; use diff", token)
            function, bound = sp.Function(token.text), sp.Dummy()
            if order:
                return self.raised(function(bound).diff(bound, order).subs(bound, inside[0]), exponent, token)
            if len(inside) > 1 or self.names.is_call(token, opening, inside[0], self.sees("^")):
                return self.raised(function(*inside), exponent, token)
        self.at = start
        if order:
            variable = next(iter(self.names.variables))
            raise self.error(f"{token.text} has primes, and is not the unknown; write {token.text}'({variable})")
        return self.names.symbol(token)
