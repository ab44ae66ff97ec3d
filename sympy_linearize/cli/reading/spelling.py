"""One plain spelling for what people paste from LaTeX, a PDF, Maple, Mathematica, MATLAB and Maxima."""

import re
import unicodedata
from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

from ...support.budget import current_limits, refuse
from .vocabulary import FUNCTIONS, LETTER_NAMES

JOINT = "\x1f"
"""Parts two names, and is no space."""
DOT = "˙"
"""After a name, a derivative by time."""


class Unreadable(Exception):
    """Text that has no meaning, or several, at a position in what the user typed."""

    def __init__(self, problem: str, position: int) -> None:
        super().__init__(problem)
        self.position = position


class Dialect(NamedTuple):
    is_program: bool = False
    """Whether it has the syntax of a computer algebra system, where a run of letters is one name."""
    is_mathematica: bool = False
    imaginary_unit: str = ""


def dialect_of(text: str) -> Dialect:
    if re.search(r"'\[\s*[\w\\\[\]]+\s*\]|\bD\[|Derivative\[", text):
        return Dialect(True, True, "I")
    if not re.search(r"\b([dD]iff|Derivative)\s*\(|D@@|\bD\(\w+\)\(", text) or re.search(r"\w'|/\s*d\w", text):
        return Dialect()
    applies_unknowns = re.search(r"\.diff|Derivative|D@@|\w\(\w+(, ?\w+)*\) ?[,)]|\)\(\w+\)", text)
    return Dialect(True, False, "i" if "==" in text else "I" if applies_unknowns else "")


def checked_order(order: int | str) -> int:
    if len(str(order)) > 9 or int(order) > current_limits().order:
        raise refuse(f"the order {str(order)[:20]}", "order")
    return int(order)


_CHARACTERS = {
    **dict.fromkeys("′’‘´`ʹʼ", "'"), **dict.fromkeys('"”“ʺ', "''"), **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("·⋅×∗∙•\u2062", "*"), **dict.fromkeys("÷⁄∕", "/"), **dict.fromkeys("\u200b\ufeff\u2061\xad", ""),
    "ˆ": "^", "∞": f"{JOINT}oo{JOINT}", "√": f"{JOINT}sqrt{JOINT}", "∛": f"{JOINT}cbrt{JOINT}", "ⅇ": "%e", "ⅈ": "%i",
    "∣": "|", "\u0307": DOT, "\u0308": 2 * DOT, "\u20db": 3 * DOT, "ℏ": f"{JOINT}hbar{JOINT}", JOINT: " ",
}  # fmt: skip
_COMMANDS = {
    "cdot": "*", "times": "*", "div": "/", "prime": "'", "partial": "∂", "vert": "|", "ell": "l", "infty": "oo",
    "frac": "÷", "dfrac": "÷", "tfrac": "÷", **{name: name for name in (*FUNCTIONS, *LETTER_NAMES)},
}  # fmt: skip


def _primes(order: str | None) -> str:
    return "'" * checked_order(order or 1)


def _command(match: re.Match[str]) -> str:
    name = match[1] or match[2].lower()
    if (plain := _COMMANDS.get(name)) is None:
        return match[0]
    return f"{JOINT}{plain}{JOINT}" if plain.isalpha() else plain


_SUBSCRIPT = r"(?:_\{\w*\}|_\w)?"
_Rewriting = str | Callable[[re.Match[str]], str]
_REWRITINGS: list[tuple[str, _Rewriting]] = [
    # What surrounds an equation: an assignment, the delimiters of LaTeX, a full stop.
    (r"\A\s*\w+\s*(:=|=(?!=)(?=.*==))|\A\s*(\$+|\\[(]|\\\[(?![A-Z]\w+\]))|\\(begin|end)\{\w+\*?\}", ""),
    (r"(?<![\s.,;:$])(\s|[.,;:$]|\\[\])])+\Z", ""),
    (r"\\left\s*\||\\left\s*\\vert|\\lvert", f"{JOINT}abs("),
    (r"\\right\s*\||\\right\s*\\vert|\\rvert", ")"),
    (r"\\(left|right|[bB]igg?[lr]?|displaystyle|rm)(?![A-Za-z])|\\!|\\(?=[{}])", ""),
    (r"\\[,;: ]|\\q?quad(?![A-Za-z])|~|(?<!&)&(?!&)", " "),
    (r"\\\\|&&", ";"),
    (r"\\(?:mathrm|mathit|text|operatorname)\s*\{\s*([A-Za-z]+)\s*\}", rf"{JOINT}\1{JOINT}"),
    (
        rf"\\(d{{1,4}})ot\s*(?:\{{\s*(\\?\w+{_SUBSCRIPT})\s*\}}|(\\[A-Za-z]+|\w))({_SUBSCRIPT})",
        lambda match: JOINT + (match[2] or match[3]) + match[4] + DOT * len(match[1]),
    ),
    (r"(\\[dt]?frac)\s*(\d)", r"\1{\2}"),
    (r"\\([A-Za-z]+)|\\\[([A-Z][a-z]+)\]", _command),
    (rf"{JOINT}+(?=_)|(?<=_){JOINT}", ""),
    (rf"({DOT}{{1,4}})({_SUBSCRIPT})", r"\2\1"),
    # Derivatives that come to primes.
    (r"\^\s*\{((?:\s*')+)\s*\}|\^('+)", lambda match: "'" * match[0].count("'")),
    (r"\^\s*\{\s*\(\s*(\d+)\s*\)\s*\}", lambda match: _primes(match[1])),
    (r"\^(\{\((iv|IV)\)\}|\((iv|IV)\)|\{(iv|IV)\}|(iv|IV)\b)", "''''"),
    (r"\(D@@(\d+)\)\((\w+)\)|\bD\((\w+)\)(?=\([\w.-]+\))", lambda match: (match[2] or match[3]) + _primes(match[1])),
    (r"Derivative\[(\d+)\]\[(\w+)\]", lambda match: match[2] + _primes(match[1])),
    (r"([d∂])(\d)\s*([^\W\d]+)\s*/\s*\1\s*([^\W\d]+)\2", r"\1^\2 \3/\1\4^\2"),
    # Signs and numbers.
    (r"(?<![\w)\]}'])'(?=diff\b)|\.(?=[*/^])", ""),
    (r"(?<=[\d.])\*\^", "e"),
    (r"(?<![\w.])1[ij]\b", "%i"),
    (r"==", "="),
]
_ANY_DERIVATIVE = rf"['∂{DOT}]|_\{{?[a-z]|[dD]iff|Derivative|D\[|[/{{][\s({JOINT}]*d"


class Spelling:
    """The plain ``text``, and for each of its characters the position in the original."""

    def __init__(self, original: str) -> None:
        if "\\" not in original and (end := re.search(r"[\w')\]][ \t\r]*\n\s*[\w(]", original)):
            raise Unreadable("this line may end an equation or go on in a product; write ; or *", end.start() + 1)
        pieces = _plain_characters(original)
        self.text = "".join(piece for piece, _ in pieces)
        self.origins = [*(position for piece, position in pieces for _ in piece), len(original)]
        self.dialect = dialect_of(self.text)
        for pattern, new in _REWRITINGS:
            self._rewrite(pattern, new)
        if not re.search(_ANY_DERIVATIVE, self.text):
            self._rewrite(r"(?<![A-Za-z])D\^?(\d*) ?([a-z])\b", lambda match: match[2] + _primes(match[1]))

    def _rewrite(self, pattern: str, new: _Rewriting) -> None:
        pieces, origins, done = [], [], 0
        for match in re.finditer(pattern, self.text):
            written = match.expand(new) if isinstance(new, str) else new(match)
            pieces += [self.text[done : match.start()], written]
            origins += self.origins[done : match.start()] + [self.origins[match.start()]] * len(written)
            done = match.end()
        self.text, self.origins = "".join([*pieces, self.text[done:]]), origins + self.origins[done:]


def _plain_characters(text: str) -> list[tuple[str, int]]:
    """Italic letters become upright, and raised and lowered ones get the braces of LaTeX."""
    pieces: list[tuple[str, int]] = []
    for form, group in groupby(enumerate(text), key=lambda item: unicodedata.decomposition(item[1]).partition(" ")[0]):
        plain = [(_plain(character, position), position) for position, character in group]
        start = plain[0][1]
        if form == "<fraction>" and (len(plain) > 1 or text[start - 1 : start].isdigit()):
            raise Unreadable("write a mixed number as a sum", start)
        opening = {"<super>": "^{", "<sub>": "_{", "<fraction>": "{"}.get(form)
        pieces += [(opening, start), *plain, ("}", plain[-1][1])] if opening else plain
    return pieces


def _plain(character: str, position: int) -> str:
    if character in ("¨", DOT):
        raise Unreadable("this accent may belong to the letter before it or after it; write primes", position)
    parts = character if character in _CHARACTERS else unicodedata.normalize("NFKD", character)
    return "".join(_CHARACTERS.get(part, part) for part in parts)
