"""Which names in a typed equation are the unknown functions, and which are their variables."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ...support.errors import InputError
from .derivatives import subscript_variables
from .spelling import DOT, Unreadable, checked_order
from .tokens import CALL, Token, partners, shape

ARBITRARY = tuple("fghFGH")
"""The usual names of arbitrary functions."""

_NAME = r"[^\W\d]\w*"
_USUAL_VARIABLES = ("x", "y", "z", "t", "r", "s", "theta", "phi", "xi", "eta", "tau", "θ", "φ", "ξ", "η", "τ")
_ONE_NAME = re.compile(rf"[({{O]*(n){CALL}?[')}}]*")
_APPLIED = re.compile(rf"n'*(?:\^\(1\))?({CALL})")


def declared_unknown(text: str) -> tuple[str, list[str]]:
    """The name and the variables in ``y`` or ``u(x, t)``."""
    if not re.fullmatch(rf"\s*{_NAME}\s*(\(\s*{_NAME}\s*(,\s*{_NAME}\s*)*\))?\s*", text):
        raise InputError(f"an unknown is written as y, y(t) or u(x,t), not as {text!r}")
    name, *variables = re.findall(_NAME, text)
    return name, variables


class _Use(NamedTuple):
    """A name under a derivative."""

    name: str
    sign: Token
    is_alone: bool
    """Whether the derivative is of this name and nothing else."""
    needs_variable: bool = False
    """Whether it is a bare ``y'``, which only the unknown can be."""


def find_unknowns(
    tokens: list[Token], declared: Sequence[tuple[str, list[str]]], variable: str | None
) -> list[sp.Expr]:
    """The applied unknown functions."""
    uses, arguments = list(_uses(tokens)), _arguments(tokens)
    marks = {use.sign.text: use.sign for use in uses}
    if DOT in marks and "'" in marks:
        raise Unreadable("dots and primes are derivatives by two variables; write u_t and u_x", marks[DOT].position)
    if "'" not in marks and DOT not in marks:
        uses += _subscripts(tokens, uses)
    chosen = [name for name, _ in declared] or _chosen(uses, sum(token.kind == ";" for token in tokens) + 1)
    names = {token.text for token in tokens if token.kind == "name"}
    if not declared and chosen[0] in ("mu", "nu") and "u" in names:
        raise InputError(f"the unknown may be {chosen[0]} or u; write {chosen[0][0]}*u, or pass --func {chosen[0]}")
    if "'" in marks and "x" in names - {*chosen} and any(dict(use.sign.by).keys() == {"t"} for use in uses):
        raise Unreadable("a prime may be a derivative by x or by t; use one notation throughout", marks["'"].position)
    given = next((own for _, own in declared if own), [variable] if variable else None)
    given = given or _variables(chosen, uses, arguments) or [_likely_variable(chosen, names, arguments, DOT in marks)]
    if not set(given).isdisjoint(chosen):
        raise InputError(f"{min(set(given) & set(chosen))} cannot be both an unknown and its variable")
    return [sp.Function(name)(*map(sp.Symbol, given)) for name in chosen]


def _uses(tokens: list[Token]) -> Iterator[_Use]:
    kinds, brackets = shape(tokens), partners(tokens)
    operands = [(at, at + 1, brackets.get(at + 1, at + 1) + 1) for at, kind in enumerate(kinds) if kind == "O"]
    for run in re.finditer(r"(?<=[n)}])'+|(?<=n)\^\(1\)", kinds):
        if run[0][0] == "^" and (len(order := tokens[run.start() + 2].text) > 9 or int(order) < 3):
            continue
        start = brackets.get(run.start() - 1, run.start() - 1)
        start -= start > 0 and _APPLIED.fullmatch(kinds, start - 1, run.start()) is not None
        operands += [(at, start, run.start()) for at in range(run.start(), run.start() + checked_order(len(run[0])))]
    for at, start, end in operands:
        sign, alone = tokens[at], _ONE_NAME.fullmatch(kinds, start, end)
        if sign.kind == "number":
            yield _Use(tokens[start].text, sign, False)
        elif sign.by and alone:
            is_bare = sign.by[0][0] == "" and end == start + 1 and not _APPLIED.match(kinds, start)
            yield _Use(tokens[alone.start(1)].text, sign, True, is_bare)
        elif sign.by:
            yield from (_Use(token.text, sign, False) for token in tokens[start:end] if token.kind == "name")


def _subscripts(tokens: list[Token], others: list[_Use]) -> list[_Use]:
    """Those such as in ``u_xt`` and ``u_rr``, and not those in ``k_B`` and ``c_s``."""
    found = []
    for token in tokens:
        head, _, subscript = token.text.partition("_")
        variables = subscript_variables(subscript)
        if (
            token.kind == "name"
            and variables
            and (set(variables) <= set(_USUAL_VARIABLES) or subscript[1:] == subscript[:-1] != "")
        ):
            found.append(_Use(head, token._replace(text="_", by=tuple((z, 1) for z in variables)), True))
    heads = {use.name for use in others if use.is_alone} or {
        use.name for use in found if use.sign.by[1:] or use.sign.by[0][0] in "xyzt"
    }
    return [use for use in found if use.name in heads]


def _arguments(tokens: list[Token]) -> dict[str, list[str]]:
    """For each name that is applied to plain names, the first such arguments."""
    found: dict[str, list[str]] = {}
    for match in _APPLIED.finditer(shape(tokens)):
        inside = tokens[match.start(1) : match.end(1)]
        found.setdefault(tokens[match.start()].text, [token.text for token in inside if token.kind == "name"])
    return found


def _chosen(uses: list[_Use], count: int) -> list[str]:
    """As many as there are equations, unless partial equations have more of the usual names."""
    by_name: dict[str, list[_Use]] = {}
    for use in uses:
        if use.is_alone:
            by_name.setdefault(use.name, []).append(use)
    if not by_name:
        inside = {use.name for use in uses} - {z for use in uses for z, _ in use.sign.by}
        usual = [name for name in "yuvwzx" if name in inside]
        return usual[:count] or (list(inside) if len(inside) == 1 else ["y"])

    def rank(name: str) -> tuple[object, ...]:
        own = by_name[name]
        is_of_another = any(z in by_name for use in own for z, _ in use.sign.by)
        order = max(sum(count for _, count in use.sign.by) for use in own) + len(own) / (1 + len(own))
        return not any(use.needs_variable for use in own), is_of_another, name in ARBITRARY, -order, name != "y"

    ranked = sorted(by_name, key=rank)
    if all(use.sign.text in ("_", "∂") for use in uses if use.is_alone):
        return sorted(ranked[:count] + [name for name in ranked[count:] if name in "uvw"])
    return ranked[:count]


def _variables(chosen: list[str], uses: list[_Use], arguments: dict[str, list[str]]) -> list[str]:
    """Those that the equation names. With a straight d there is but one, and the parser refuses any other."""
    signs = [use.sign for use in uses if use.name in chosen]
    named = list(dict.fromkeys(z for sign in signs for z, _ in sign.by if z and z not in chosen))
    applied = next((arguments[name] for name in chosen if name in arguments), [])
    if applied and set(applied).isdisjoint(chosen):
        return applied
    return named[:1] if all(sign.text in ("d", "'", DOT) for sign in signs) else sorted(named, key="xyzt".find)


def _likely_variable(chosen: list[str], names: set[str], arguments: dict[str, list[str]], has_dots: bool) -> str:
    """A usual name that occurs, or else what a coefficient is a function of."""
    usual = [name for name in ("t" if has_dots else "xtz") if name not in chosen and arguments.get(name) != ["t"]]
    inner = [own[0] for own in arguments.values() if own[0] in _USUAL_VARIABLES and own[0] not in chosen]
    present = [] if has_dots and usual else [name for name in usual if name in names] + inner
    return next(name for name in (*present, *usual, *_USUAL_VARIABLES[4:], "variable") if name not in chosen)
