"""A place among the tokens, for a reader that goes from left to right."""

from .spelling import Unreadable
from .tokens import Token, describe, partners, shape


class Cursor:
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
