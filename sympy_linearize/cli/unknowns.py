"""Which names in a typed equation are the unknown functions, and which are their variables."""

import re
from collections.abc import Sequence

import sympy as sp

from .tokens import DERIVATIVES, FUNCTIONS, Token

_NAME = r"[^\W\d]\w*"


def declared_unknown(text: str) -> tuple[str, list[str]]:
    """The name and the variables in ``y`` or ``u(x, t)``."""
    if not re.fullmatch(rf"\s*{_NAME}\s*(\(\s*{_NAME}\s*(,\s*{_NAME}\s*)*\))?\s*", text):
        raise ValueError(f"an unknown is written as y, y(t) or u(x,t), not as {text!r}")
    name, *variables = re.findall(_NAME, text)
    return name, variables


def leibniz(tokens: Sequence[Token], at: int) -> tuple[str, str, int, int] | None:
    """For ``dy/dx`` or ``d^2y/dx^2`` at this token: the function, the variable, the order and the end."""
    texts = " ".join(token.text for token in tokens[at : at + 9]) + " "
    match = re.match(rf"d(?: \^ (\d\d?)|(\d\d?))? ({_NAME}) / d ([^\W\d]+)(?:\2|(?: \^ \1))? (?!\^)", texts)
    if match is None:
        return None
    return match[3], match[4], int(match[1] or match[2] or 1), at + len(match[0].split())


def find_unknowns(
    tokens: Sequence[Token], declared: Sequence[tuple[str, list[str]]], variable: str | None
) -> list[sp.Expr]:
    """The applied unknown functions. Of several differentiated names in one equation, it is the highest."""
    orders: dict[str, float] = {}
    variables: dict[str, list[str]] = {}
    partials: dict[str, list[str]] = {}
    names = [
        token.text for token in tokens if token.kind == "name" and token.text not in (*FUNCTIONS, *DERIVATIVES, "Eq")
    ]
    for at, token in enumerate(tokens):
        if token.kind != "name":
            continue
        name = token.text
        if found := leibniz(tokens, at):
            name, variables[found[0]], order = found[0], [found[1]], float(found[2])
        elif name in DERIVATIVES:
            inner = tokens[at - 5 : at] if tokens[at - 1].kind == "." else tokens[at + 1 : at + 4]
            name, order = next((t.text for t in inner if t.kind == "name" and t.text not in FUNCTIONS), "y"), 1.5
        else:
            order = next(k for k in range(len(tokens)) if tokens[at + 1 + k].kind != "'")
            call = tokens[at + 1 + int(order) : at + 4 + int(order)]
            if [t.kind for t in call] == ["(", "name", ")"] and name not in FUNCTIONS:
                variables.setdefault(name, [call[1].text])
                order -= 0.25 * bool(order)
            if subscript := re.fullmatch(r"(\w+)_([a-z]+)", name):
                partials.setdefault(subscript[1], []).extend(subscript[2])
        if order:
            orders[name] = max(orders.get(name, 0), order)
    several = sum(token.kind == ";" for token in tokens) + 1
    chosen = [name for name, _ in declared] or sorted(orders, key=lambda name: (-orders[name], name != "y"))[:several]
    given = next((own for _, own in declared if own), [variable] if variable else None)
    if (
        not orders
        and partials
        and (len(letters := sorted({v for own in partials.values() for v in own}, key="xyzt".find)) > 1 or given)
    ):
        chosen, given = chosen or sorted(partials), given or letters
    chosen = chosen or list(partials)[:1] or ["y"]
    if given is None:
        usual = [name for name in ("x", "t", "z", "s", "r") if name not in chosen]
        present = [name for name in usual[:2] if name in names] or [name for name in usual[2:3] if name in names]
        given = variables.get(chosen[0]) or list(dict.fromkeys(partials.get(chosen[0], []))) or (present or usual)[:1]
    return [sp.Function(name)(*map(sp.Symbol, given)) for name in chosen]
