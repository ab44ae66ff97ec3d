"""Every notation for a derivative, folded into an operator before its operand or a prime after it.

``dy/dx`` becomes the tokens ``{ d/dx y }``, and ``diff(u, x, 2)`` becomes ``{ d^2/dx^2 (u) }``.
"""

import re

from .spelling import Dialect, Unreadable, checked_order
from .tokens import CALL, Orders, Token, partners, shape
from .vocabulary import LETTER_NAMES

Folded = tuple[list[Token], int] | None
"""The tokens for a derivative, and the place at which the text goes on."""

_POWER = re.compile(r"\^(?:1|\{1\}|\(1\))")
_CALL, _NAMED_OPERAND = re.compile(CALL), re.compile(rf"n'*{CALL}?")
# One variable of diff(y, x, 2), diff(y, x$2), Derivative(y, (x, 2)) or D[y, {x, 2}], and MATLAB's diff(y, 2).
_VARIABLE = re.compile(rf"(?:[({{]n{CALL}?[,$]1[)}}]|n{CALL}?(?:[,$]1)?|1)(?:,|$)")


def subscript_variables(subscript: str) -> list[str]:
    return re.findall("|".join([*LETTER_NAMES, "."]), subscript)


def fold_derivatives(tokens: list[Token], dialect: Dialect) -> list[Token]:
    return _Folding(tokens, dialect).between(0, len(tokens))


class _Folding:
    def __init__(self, tokens: list[Token], dialect: Dialect) -> None:
        self.tokens, self.shape, self.partners, self.dialect = tokens, shape(tokens), partners(tokens), dialect

    def between(self, at: int, end: int) -> list[Token]:
        found: list[Token] = []
        while at < end:
            folded = self._function(at) or self._operator(at) or self._quotient(at) or self._postfix(at)
            new, at = folded or ([self.tokens[at]], at + 1)
            found += new
        return found

    def _applied(self, at: int, sign: str, by: Orders, operand: list[Token]) -> list[Token]:
        start = self.tokens[at]
        checked_order(sum(order for _, order in by))
        operator = start._replace(kind="operator", text=sign, by=by)
        if not operand:
            return [operator]
        opening, closing = start._replace(kind="{", text="{"), start._replace(kind="}", text="}", spaced=False)
        return [opening, operator, opening, *operand, closing, closing]

    def _function(self, at: int) -> Folded:
        """``diff(y, x, 2)`` and its kin."""
        is_mathematicas = self.dialect.is_mathematica and self.tokens[at].text == "D"
        if not (self.shape[at] == "F" or is_mathematicas) or self.shape[at + 1] != "(":
            return None
        comma, end = at + 2, self.partners[at + 1]
        while comma < end and self.shape[comma] != ",":
            comma = self.partners.get(comma, comma) + 1
        if comma == at + 2:
            raise Unreadable("a derivative is written as diff(y, x, 2)", self.tokens[at].position)
        return self._applied(at, "diff", self._variables(comma + 1, end), self.between(at + 2, comma)), end + 1

    def _variables(self, at: int, end: int) -> Orders:
        by = list[tuple[str, int]]()
        while at < end:
            if not (match := _VARIABLE.match(self.shape, at, end)) or (by and self.shape[at] == "1"):
                raise Unreadable("a derivative is written as diff(y, x, 2)", self.tokens[at].position)
            inside = self.tokens[at : match.end()]
            name, order = (next((one.text for one in inside if one.kind == kind), "") for kind in ("name", "number"))
            by.append((name, checked_order(order or 1)))
            at = match.end()
        return tuple(by) or (("", 1),)

    def _postfix(self, at: int) -> Folded:
        """``.diff(x, 2)``, and the subscript of ``(u u_x)_x``."""
        token = self.tokens[at]
        if self.shape.startswith(".F(", at):
            end = self.partners[at + 2]
            return [token._replace(kind="'", text=".diff", by=self._variables(at + 3, end))], end + 1
        if token.kind == "_" and self.shape[at - 1] == ")" and token.text[1:].isalpha():
            return [token._replace(kind="'", by=tuple((z, 1) for z in subscript_variables(token.text[1:])))], at + 1
        return None

    def _operator(self, at: int) -> Folded:
        """``∂_x^2``, and ``(d/dx)`` in brackets."""
        if self.tokens[at].text.startswith("∂_"):
            order, end = self._order(at + 1)
            return self._applied(
                at, "∂", tuple((z, order) for z in subscript_variables(self.tokens[at].text[2:])), []
            ), end
        inner = self._quotient(at + 1) if self.shape[at] == "(" and self._is_bare(at + 1) else None
        return (inner[0], inner[1] + 1) if inner and inner[1] == self.partners[at] else None

    def _is_bare(self, at: int) -> bool:
        return self._is_differential(at) and self.shape[self._order(at + 1)[1]] == "/"

    def _is_differential(self, at: int) -> bool:
        return self.shape[at] == "n" and self.tokens[at].text in ("d", "∂")

    def _order(self, at: int) -> tuple[int, int]:
        end = _end_of(_POWER, self.shape, at)
        return checked_order(next((one.text for one in self.tokens[at:end] if one.kind == "number"), 1)), end

    def _quotient(self, at: int) -> Folded:
        """``d^2y/dx^2``, ``d(y^2)/dx`` and ``d/dx``, also as a fraction of LaTeX."""
        is_fraction = self.shape.startswith("÷{", at)
        top = at + 2 * is_fraction
        if not self._is_differential(top):
            return None
        order, start = self._order(top + 1)
        if is_fraction:
            line = self.partners[at + 1]
        else:
            line = self.partners[start] + 1 if self.shape[start] == "(" else _end_of(_NAMED_OPERAND, self.shape, start)
        if not self.shape.startswith("}{" if is_fraction else "/", line):
            return None
        closing = self.partners[line + 1] if self.shape[line + 1] in "({" else None
        by, end = list[tuple[str, int]](), line + 1 + (closing is not None)
        while self._is_differential(end) and (closing or sum(count for _, count in by) < order):
            if self.shape[end + 1] != "n":
                break
            count, after = self._order(_end_of(_CALL, self.shape, end + 2) if closing else end + 2)
            by, end = [*by, (self.tokens[end + 1].text, count)], after
        if not by or closing not in (None, end):
            return None
        if sum(count for _, count in by) != order:
            problem = "the orders above and below the line differ; write d^2y/dx^2, or (dy/dx)^2 for a square"
            raise Unreadable(problem, self.tokens[at].position)
        return self._applied(at, self.tokens[top].text, tuple(by), self.between(start, line)), end + bool(closing)


def _end_of(pattern: re.Pattern[str], text: str, at: int) -> int:
    match = pattern.match(text, at)
    return match.end() if match else at
