"""Text cut into numbers, names and signs."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import sympy as sp

_SYMPY_NAMES = (
    "sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan acot asinh acosh atanh "
    "exp log sqrt cbrt erf sign"
)
FUNCTIONS = {
    **{name: getattr(sp, name) for name in _SYMPY_NAMES.split()},
    **{f"arc{name}": getattr(sp, f"a{name}") for name in ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")},
    "ln": sp.log,
    "abs": sp.Abs,
    "Abs": sp.Abs,
}
DERIVATIVES = ("diff", "Derivative")

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda lamda mu nu xi rho sigma tau phi chi psi omega pi "
    "Gamma Delta Theta Lambda Sigma Phi Psi Omega"
)
_SPELLINGS = {
    "′": "'", "’": "'", "″": "''", '"': "''", "‴": "'''", "⁗": "''''", "−": "-", "–": "-", "·": "*", "⋅": "*",
    "×": "*", "[": "(", "]": ")", "{": "(", "}": ")", "**": "^", "==": "=",
}  # fmt: skip
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_PATTERN = re.compile(
    rf"""\s*(?:
      (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<superscript>[{_SUPERSCRIPTS}]+)
    | (?P<letters>[A-Za-zα-ωΑ-Ω]+)(?P<suffix>(?:_[A-Za-z0-9]+|[0-9]+(?![0-9.]))?)
    | (?P<sign>\*\*|==|\S))""",
    re.VERBOSE,
)


class ParseError(ValueError):
    """Text that cannot be read. Printed, it points at the place."""

    def __init__(self, problem: str, text: str, position: int) -> None:
        start = max(0, position - 60)
        excerpt = "".join(c if c.isprintable() else " " for c in text[start : position + 30])
        super().__init__(f"{problem}\n    {excerpt}\n    {' ' * (position - start)}^")


@dataclass(frozen=True)
class Token:
    kind: str
    """``number``, ``name``, ``end``, or the sign itself."""
    text: str
    position: int


def tokenize(text: str, declared: Collection[str] = ()) -> list[Token]:
    """A run of letters is cut into single ones, but for function names, Greek letters and ``declared``."""
    words = sorted({*FUNCTIONS, *DERIVATIVES, *_GREEK.split(), "Eq", "nan", "inf", *declared}, key=len, reverse=True)
    word = re.compile("|".join([*map(re.escape, words), "."]))
    return [*_tokens(text, word, declared), Token("end", "", len(text))]


def _tokens(text: str, word: re.Pattern[str], declared: Collection[str]) -> Iterator[Token]:
    for match in _PATTERN.finditer(text):
        position = match.end() - len(match[0].lstrip())
        if match["number"]:
            yield Token("number", match["number"], position)
        elif match["superscript"]:
            yield Token("^", "^", position)
            yield Token("number", "".join(str(_SUPERSCRIPTS.index(c)) for c in match["superscript"]), position)
        elif match["letters"]:
            whole = match["letters"] + match["suffix"]
            *names, last = [whole] if whole in declared else word.findall(match["letters"])
            for name in names:
                yield Token("name", name, position)
                position += len(name)
            if last in FUNCTIONS and match["suffix"].isdigit():
                yield from (Token("name", last, position), Token("number", match["suffix"], position + len(last)))
            else:
                yield Token("name", last if whole in declared else last + match["suffix"], position)
        else:
            for sign in _SPELLINGS.get(match["sign"], match["sign"]):
                if sign not in "+-*/^()',=;.":
                    raise ParseError(f"cannot read the character {sign!r}", text, position)
                yield Token(sign, sign, position)
