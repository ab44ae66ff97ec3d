"""Finding the named equation that a given one is equivalent to."""

import unicodedata
from functools import cache, partial

import sympy as sp

from ..algebra.size import EquationLike
from ..jets.ode import ODE
from ..support.budget import attempt, logger, stage
from ..support.errors import InputError, UndecidedError
from .candidates import Candidates
from .comparison import Comparison
from .dictionary import Target, built_in_named, is_cubic, make_target, targets
from .equivalence import Equivalence
from .matching import Source
from .signature import second_order_branches, signature_of

# Heuristic, in units of work. Each target, in two rounds, so that a hard one does not hold up an easy one.
TARGET_WORK = (4e5, 8e6)


def find_equivalence(
    eq: EquationLike, func: sp.Expr | None = None, target: str | EquationLike | None = None
) -> Equivalence | None:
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
        candidates = _select(ode, None if target is None else _named(target))
        found = attempt("trying numbers for the parameters", TARGET_WORK[1], partial(_by_specializing, ode, candidates))
        if found is None:
            found, candidates = _search(ode, candidates)
    if found is None and candidates:
        raise UndecidedError(f"could not decide the equivalence to {', '.join(e.name for e in candidates)}")
    return found


def _select(ode: ODE, given: list[Target] | None) -> list[Target]:
    """The targets that have the right symmetries. Special parameters may add some, but take none away."""
    dimension, cubic = signature_of(ode)[2], is_cubic(ode)

    def fits(entry: Target) -> bool:
        has_fewer = entry.signature[2] < dimension and (dimension < 8 or bool(entry.fixed))
        return entry.is_cubic == cubic and (entry.signature[2] == dimension or (entry.special_values and has_fewer))

    if given is None:
        return list(filter(fits, targets()))
    general, *cases = given
    return list(filter(fits, cases)) if cases and dimension else [general] * (general.signature[2] <= dimension)


def _search(ode: ODE, candidates: list[Target]) -> tuple[Equivalence | None, list[Target]]:
    """An equivalence with its target, or else the targets that are not ruled out. All get a little work first."""
    sources = cache(partial(Source, ode))
    for effort in TARGET_WORK[len(candidates) == 1 :]:
        undecided = []
        for candidate in candidates:
            try:
                outcome = attempt(f"comparing with {candidate.name}", effort, Comparison(sources, candidate).outcome)
            except UndecidedError as error:
                logger.debug("%s", error)
                outcome = None  # It stays undecided, and a later target may still fit.
            if isinstance(outcome, Equivalence):
                return outcome, [candidate]
            if outcome is None:
                undecided.append(candidate)
        candidates = undecided
    return None, candidates


def _by_specializing(ode: ODE, candidates: list[Target]) -> Equivalence | None:
    """Find the map with numbers for the equation's parameters, which is far cheaper, and try it on the equation."""
    eq = ode.as_equation()
    symbols = sorted(eq.free_symbols - set(ode.func.args), key=str)
    if not symbols:
        return None
    numbers = {symbol: sp.Integer(sp.nextprime(6 + 10 * place)) for place, symbol in enumerate(symbols)}
    special = sp.Eq(eq.lhs, eq.rhs.xreplace(numbers), evaluate=False)
    if special.has(sp.zoo, sp.nan):
        return None
    found, matched = _search(second_order_branches(special, ode.func)[0], candidates)
    if found is None:
        return None
    nearby = {sign * n + k: sign * s + k for s, n in numbers.items() for sign in (1, -1) for k in range(-3, 4)}
    exponents = {p: nearby.get(found.parameters[p], found.parameters[p]) for p in matched[0].exponents}
    t, u = map(ode.space.read, (found.t, found.u))
    target = built_in_named(found.name) if matched[0].fixed else matched[0]
    return next(Candidates(ode, target).with_map(exponents, t, u), None)


def _named(target: str | EquationLike) -> list[Target]:
    """An entry, and then its special cases."""
    if not isinstance(target, str):
        return [make_target(target, None, "the given target")]

    def key(name: str) -> str:
        letters = unicodedata.normalize("NFKD", name).casefold()
        return "".join(c for c in letters if c.isalnum() or c == ".").removeprefix("kamke")

    entries = targets()
    for entry in entries:
        if key(target) in (key(entry.name), entry.kamke, *map(key, entry.aliases)):
            return [entry, *(case for case in entries if case.fixed and case.name == entry.name)]
    raise InputError(f"there is no equation {target!r} in the dictionary")
