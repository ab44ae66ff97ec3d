"""Finding the named equation that a given one is equivalent to."""

from __future__ import annotations

import unicodedata
from functools import cache, partial
from typing import Any

from ..budget import attempt, stage
from ..errors import UndecidedError
from .comparison import Comparison
from .dictionary import Target, is_cubic, make_target, targets
from .matching import Source
from .result import Equivalence
from .signature import second_order_branches, signature_of

_EFFORTS = (4e5, 8e6)


def find_equivalence(eq: Any, func: Any = None, target: Any = None) -> Equivalence | None:
    """A verified point map from a second-order equation to one in the dictionary, or to ``target``.

    ``target`` is an equation, or the name or Kamke number of a dictionary entry. ``None`` means that
    there is no such map. What cannot be decided raises ``UndecidedError``.

    >>> from sympy import Function
    >>> from sympy.abc import x
    >>> from sympy_linearize import find_equivalence
    >>> y = Function("y")(x)
    >>> found = find_equivalence(y.diff(x, 2) + (2*x**4*y.diff(x) - 6*x*y**2 - 1)/x**5)
    >>> found.name, found.t, found.u
    ('Painlevé I', 1/x, y(x))
    """
    with stage("searching for an equivalent equation"):
        ode = second_order_branches(eq, func)[0]
        dimension = signature_of(ode)[2]
        if target is None:
            candidates = [
                entry
                for entry in targets()
                if entry.signature[2] == dimension or (entry.special_values and entry.signature[2] < dimension < 8)
            ]
        else:
            # Special values of the parameters may add symmetries, but take none away.
            candidates = [entry for entry in [_named(target)] if entry.signature[2] <= dimension]
        sources = cache(partial(Source, ode))
        if target is None:
            candidates = [entry for entry in candidates if entry.is_cubic == is_cubic(ode)]
        for effort in _EFFORTS[len(candidates) == 1 :]:
            undecided = []
            for candidate in candidates:
                outcome = attempt(f"comparing with {candidate.name}", effort, Comparison(sources, candidate).outcome)
                if isinstance(outcome, Equivalence):
                    return outcome
                if outcome is None:
                    undecided.append(candidate)
            candidates = undecided
    if candidates:
        raise UndecidedError(f"could not decide the equivalence to {', '.join(entry.name for entry in candidates)}")
    return None


def _named(target: Any) -> Target:
    if not isinstance(target, str):
        return make_target(target, None, "the given target")

    def key(name: str) -> str:
        letters = unicodedata.normalize("NFKD", name).casefold()
        return "".join(c for c in letters if c.isalnum() or c == ".").removeprefix("kamke")

    for entry in targets():
        if key(target) in (key(entry.name), entry.kamke):
            return entry
    raise ValueError(f"there is no equation {target!r} in the dictionary")
