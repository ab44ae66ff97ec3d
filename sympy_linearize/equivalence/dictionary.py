"""The named equations that a search goes through."""

import json
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import resources
from typing import Any

import sympy as sp

from ..algebra.size import EquationLike, as_expression
from ..jets.ode import ODE
from ..support.budget import attempt, stage
from ..support.errors import InputError, InputTypeError
from .invariants import root_in_slope
from .matching import InvariantTower, Source
from .signature import Signature, adapted_groupoids, second_order_branches, signature_of

# Heuristic, in units of work. One gauge for the dictionary's data file, which is computed ahead of time.
GAUGE_WORK = 1e7

_DATA = "dictionary.json"


@dataclass(frozen=True)
class Target:
    """A named second-order equation. All its symbols but the variable are parameters."""

    name: str
    source: sp.Expr | str
    """The expression that is zero, or the package's own text for it."""
    func: sp.Expr
    signature: Signature
    is_cubic: bool
    """Whether the second derivative is a cubic polynomial in the first, which every point map preserves."""
    kamke: str | None = None
    gauges: Mapping[str, list[str]] = field(default_factory=dict)
    """The precomputed ``InvariantTower.gauge`` by groupoid and reference invariant."""
    special_values: bool = False
    """Whether a search also tries parameter values at which the equation has more symmetries."""
    fixed: Mapping[str, str] = field(default_factory=dict)
    """If it is a case with more symmetries of the entry of the same name, the values of the parameters in it."""
    aliases: Sequence[str] = ()
    relation: Mapping[str, str] | None = None
    """The ``name`` of another entry, its parameters, and the formulas ``v`` and ``u`` that lead there and back."""

    @cached_property
    def expr(self) -> sp.Expr:
        return self.read(self.source) if isinstance(self.source, str) else self.source

    def read(self, text: str) -> sp.Expr:
        """A formula of the data file."""
        x = self.func.args[0]
        names = {name: sp.Symbol(name) for name in ("beta", "gamma")}
        return sp.sympify(text, {**names, "y": self.func, "y1": self.func.diff(x), "y2": self.func.diff(x, 2)})

    def written_for(self, func: sp.Expr, expr: sp.Expr, values: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
        """One of its formulas, for another unknown and with values of the parameters."""
        return expr.replace(self.func.func, func.func).xreplace({self.func.args[0]: func.args[0], **values})

    @property
    def parameters(self) -> list[sp.Expr]:
        return sorted(self.expr.free_symbols - set(self.func.args), key=str)

    @property
    def exponents(self) -> list[sp.Expr]:
        return [p for p in self.parameters if any(power.exp.has(p) for power in self.expr.atoms(sp.Pow))]


def is_cubic(ode: ODE) -> bool:
    return ode.rhs.diff(*[ode.jets[1]] * 4).vanishes()


def make_target(eq: EquationLike, func: sp.Expr | None, name: str, kamke: str | None = None) -> Target:
    branches = second_order_branches(eq, func)
    signature = signature_of(branches[0])
    if not adapted_groupoids(signature):
        raise InputError(f"the target has infinitely many symmetries under each groupoid: its signature is {signature}")
    return Target(name, as_expression(eq), branches[0].func, signature, is_cubic(branches[0]), kamke)


def _rows() -> list[dict[str, Any]]:
    return json.loads(resources.files(__package__).joinpath(_DATA).read_text(encoding="utf-8"))


@cache
def built_in() -> tuple[Target, ...]:
    func = sp.Function("y")(sp.Symbol("x"))
    found = []
    for row in _rows():
        source, (first, second, full) = row.pop("ode"), row.pop("signature")
        found.append(Target(source=source, func=func, signature=(tuple(first), tuple(second), full), **row))
    return tuple(found)


def built_in_named(name: str) -> Target:
    """The entry with all its parameters."""
    return next(target for target in built_in() if target.name == name and not target.fixed)


_added: dict[str, Target] = {}
_lock = threading.Lock()


def targets() -> list[Target]:
    """The dictionary, in the order of a search: what was added comes first."""
    with _lock:
        return [*_added.values(), *(target for target in built_in() if target.name not in _added)]


def add_target(name: str, eq: EquationLike, func: sp.Expr | None = None, kamke: str | None = None) -> None:
    """Add a second-order equation to the dictionary of :func:`find_equivalence`, for this process.

    Its symbols are parameters, which a search determines. An entry of the same name is replaced.
    """
    if not isinstance(name, str):
        raise InputTypeError("the first argument is the name of the equation")
    with stage("adding a target"):
        target = make_target(eq, func, name, kamke)
    with _lock:
        _added[name] = target


def remove_target(name: str) -> None:
    """Take out an equation that :func:`add_target` put in."""
    with _lock:
        if _added.pop(name, None) is None:
            raise InputError(f"no target named {name!r} was added")


def precomputed(target: Target) -> dict[str, object]:
    """The entries of a row of the data file that follow from its equation."""
    ode = second_order_branches(target.expr, target.func)[0]
    signature, gauges = signature_of(ode), {}
    for groupoid in () if target.fixed and signature[2] == 8 else sorted({7, *adapted_groupoids(signature)}):
        if reference := Source(ode, groupoid, root_in_slope(ode) is not None).invariants.reference:
            tower = InvariantTower(ode, list(map(ode.field.read, target.parameters)), groupoid, reference)
            gauge = attempt("finding a gauge", GAUGE_WORK, tower.gauge)
            gauges[f"{groupoid} {reference}"] = gauge or []
    return {"signature": signature, "is_cubic": is_cubic(ode), "gauges": gauges}


def regenerated() -> str:
    """The text of the data file, with all that follows from the equations computed anew."""
    rows = [{**row, **precomputed(target)} for row, target in zip(_rows(), built_in())]
    return "[\n" + ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows) + "\n]\n"
