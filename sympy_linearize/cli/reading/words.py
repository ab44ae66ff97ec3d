"""Whether a run of letters is a product, as ``axy`` and ``xsiny`` are, or one name, as ``mass`` is."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from itertools import groupby
from string import ascii_lowercase

import sympy as sp

from .spelling import Dialect, Unreadable
from .vocabulary import CALLS, CALLS_IN_PROGRAMS, CONSTANTS, DERIVATIVES, FUNCTIONS, LETTER_NAMES

_COORDINATES = set("xyztu")
# Functions to some readers, and products to others.
_ABBREVIATIONS = {"tg": "tan", "lg": "log10", "sh": "sinh", "ch": "cosh", "th": "tanh", "cth": "coth", "sen": "sin"}
_UNSUPPORTED = {
    *(name.lower() for name, value in vars(sp).items() if isinstance(value, sp.FunctionClass) and len(name) > 2),
    *("int", "integral", "integrate", "sum", "subs", "dsolve", "ndsolve", "pow", "power", "root", "ceil", "dirac"),
}
_SHORT_UNSUPPORTED = {"sn", "cn", "dn", "Ai", "Bi", "Re", "Im", "re", "im", "li"}
_SPELLINGS = {name.lower(): name for name in sorted([*CALLS, *FUNCTIONS, *DERIVATIVES])}


class Words:
    def __init__(self, declared: Collection[str], dialect: Dialect) -> None:
        self.dialect, self.declared = dialect, declared
        self.calls = CALLS | CALLS_IN_PROGRAMS if dialect.is_program else CALLS
        known = sorted({*FUNCTIONS, *DERIVATIVES, *LETTER_NAMES, *declared}, key=len, reverse=True)
        self._piece = re.compile("|".join([*map(re.escape, known), "."]))

    def cut(self, run: str, after: str, position: int) -> list[str]:
        """The names in a run of letters, given the text that follows it."""
        pieces, is_called = self._piece.findall(run), bool(re.match(r"[\s\x1f]*[(\[{]", after))
        if len(pieces) == 1 or run in CONSTANTS or (is_called and (run in self.calls or run == "Eq")):
            return [run]
        if is_called and self.dialect.is_mathematica and after[:1] == "[" and re.fullmatch("[A-Z].{3,}", run):
            raise Unreadable(f"the function {run} is not supported", position)
        if is_called or re.match(r"\^|[\s\x1f]+[\w(]", after):
            _refuse_near_function(run, pieces, is_called, position)
        if re.fullmatch("[A-Z]e", run) and after[:1] != "^":
            return [run]  # The numbers of Reynolds and Péclet.
        is_product = _is_product(pieces[:-1] if pieces[-1] == "e" and after[:1] == "^" else pieces, is_called)
        if is_product and (not self.dialect.is_program or set(run) <= _COORDINATES):
            return pieces
        hides_function = any(piece in FUNCTIONS for piece in pieces)
        if self.dialect.is_program:
            is_doubtful = is_product and (hides_function or run[-1] in _COORDINATES)
        elif run[-1] in _COORDINATES:
            is_doubtful = len(run) < 5 or hides_function
        else:
            is_doubtful = len(run) < 4 or (len(pieces) < len(run) and not any(map(is_wordlike, _stretches(pieces))))
        if is_doubtful:
            product = (" " if hides_function else "*").join(pieces)
            raise Unreadable(f"{run} may be one name or a product; pass --param {run}, or write {product}", position)
        return [run]


def is_wordlike(letters: str) -> bool:
    """Whether single letters can be pronounced, or are too many and too odd for a product."""
    others = [letter for letter in letters if letter not in _COORDINATES]
    if len(letters) < 3 or letters in ascii_lowercase:
        return False
    is_odd = len(set(others)) < len(others) or (len(others) > 2 and not set("aeio").isdisjoint(others))
    return is_odd or bool(re.search(r"[A-Za-z][aeio]", letters))


def _stretches(pieces: list[str]) -> list[str]:
    """The single letters between known words."""
    return ["".join(group) for is_single, group in groupby(pieces, key=lambda piece: len(piece) == 1) if is_single]


def _is_product(pieces: list[str], is_called: bool) -> bool:
    stretches = _stretches(pieces)
    if any(map(is_wordlike, stretches)):
        return False
    # A known word goes on with a variable, as in sinx and omegat. Else it is part of another, as in tank and spin.
    ends_oddly = len(pieces[-1]) == 1 and _COORDINATES.isdisjoint(stretches[-1]) and not is_called
    return not (ends_oddly and any(len(piece) > 1 for piece in pieces))


def _refuse_near_function(run: str, pieces: list[str], is_called: bool, position: int) -> None:
    """For a run of letters that stands where a function would."""
    if run in _ABBREVIATIONS:
        raise Unreadable(
            f"{run} may be a function or a product; write {_ABBREVIATIONS[run]} or {'*'.join(run)}", position
        )
    if run in CALLS_IN_PROGRAMS:
        raise Unreadable(f"{run} may be a function or a product; write arc{run[1:]} or a*{run[1:]}", position)
    if is_called and (run.lower() in _UNSUPPORTED or run in _SHORT_UNSUPPORTED) and pieces[-1] not in FUNCTIONS:
        raise Unreadable(f"the function {run} is not supported", position)
    if len(pieces[-1]) > 1:
        is_suspect = pieces[-1] in FUNCTIONS and (run.startswith(("ar", "inv")) or is_wordlike("".join(pieces[:-1])))
    elif any(piece in FUNCTIONS for piece in pieces):
        is_suspect = is_called
    else:
        is_suspect = len(run) > 2 and run[-1] != "y" and bool(_nearest(run, 0.66 if is_called else 0.74))
    if is_suspect:
        guess = f" Did you mean {near[0]}?" if (near := _nearest(run, 0.5)) else ""
        raise Unreadable(f"there is no function {run}.{guess} For a product write *, and for a name --param", position)


def _nearest(run: str, likeness: float) -> list[str]:
    return [_SPELLINGS[name] for name in get_close_matches(run[:30].lower(), _SPELLINGS, n=1, cutoff=likeness)]
