"""Initial and boundary data, read from the ``ics`` of ``dsolve``."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.expressions import INFINITE
from ..support.errors import InitialConditionError
from ..support.floats import exact
from .parsing import as_value
from .signs import with_absolute_values

Ics = Mapping[sp.Expr, sp.Expr | float | str]
"""The argument ``ics`` of ``dsolve``."""
Place = tuple[sp.Expr, int]
"""A point, and the order of a derivative."""


@dataclass(frozen=True)
class Data:
    points: dict[sp.Expr, dict[int, sp.Expr]]
    """For each point, which may be infinite, the values of the derivatives that are given there, by order."""
    unknowns: dict[sp.Symbol, Place] = field(default_factory=dict)
    """The values in terms of which others are given, as ``y(1)`` in ``y'(1) = -2*y(1)``. They are among the points."""
    written: sp.Tuple = field(default_factory=sp.Tuple)
    """Each condition as the user gave it: the point, the order and the value."""
    kept: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    """Parameters that stand for values such as ``y(0)``, which the answer is to show."""

    @property
    def symbols(self) -> set[sp.Symbol]:
        values = (value for given in self.points.values() for value in given.values())
        return sp.Tuple(*self.points, *values).free_symbols - set(self.unknowns)

    def is_known(self, value: sp.Expr) -> bool:
        return not value.has(*self.unknowns)

    def are_initial_values(self, order: int) -> bool:
        """Whether they fix the derivatives below an order at one finite point, and perhaps higher ones."""
        (point, given), *others = self.points.items()
        return not (others or self.unknowns or point.is_infinite) and all(k in given for k in range(order))

    def describe(self, func: sp.Expr) -> str:
        places = {call: _place(call, func) for call in self.written.atoms(sp.Subs)}
        names = {call: sp.Symbol(_name(func, *place)) for call, place in places.items() if place}
        return ", ".join(f"{_name(func, point, k)} = {value.xreplace(names)}" for point, k, value in self.written.args)


def _name(func: sp.Expr, point: sp.Expr, order: int) -> str:
    primes = "'" * order if order < 4 else f"^({order})"
    return f"{func.func}{primes}({point})"


def _pairs(ics: Ics, func: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """The keys and the values as expressions."""
    if not isinstance(ics, Mapping | sp.Dict):
        raise InitialConditionError(f"ics must be a dict such as {{{func.func}(0): 1}}, not {type(ics).__name__}")
    pairs = []
    for key, given in ics.items():
        try:
            pairs.append((key, as_value(given)))
        except ValueError as error:
            raise InitialConditionError(f"the value of {key} cannot be read: {error}") from None
    return pairs


def read_data(ics: Ics, func: sp.Expr) -> Data:
    pairs = _pairs(ics, func)
    # The condition y(0) = y(0) asks for the answer in terms of that value.
    kept = {key: sp.Symbol(_name(func, *at)) for key, value in pairs if key == value and (at := _place(key, func))}
    symbols: dict[Place, sp.Symbol] = {}

    def named(expr: sp.Expr) -> sp.Expr:
        """With a symbol for each value of the unknown."""
        if isinstance(expr, sp.Subs | sp.Derivative | AppliedUndef) and (place := _place(expr, func)):
            return symbols.setdefault((_exact(place[0]), place[1]), sp.Dummy(f"value{len(symbols)}"))
        return expr.func(*map(named, expr.args)) if expr.has(func.func) else expr

    conditions, written = [], []
    for key, given in pairs:
        place, value, x = _place(key, func), given.xreplace(kept), func.args[0]
        if place is None:
            raise InitialConditionError(f"{key} is neither {func.func}(x0) nor {func}.diff({x}, k).subs({x}, x0)")
        conditions.append((named(key), _exact(named(value))))
        written.append((*place, value))
        points = sp.Tuple(*(point for point, _ in symbols))
        if points.has(x, func.func) or conditions[-1][1].has(x):
            raise InitialConditionError(f"the condition {key} = {value} depends on {x} or on {func.func}")
        if conditions[-1][1].has(*INFINITE) or any(p.has(*INFINITE) and p not in (sp.oo, -sp.oo) for p in points):
            raise InitialConditionError(f"the condition {key} = {value} is not finite")
    values = _resolved(conditions, {symbol: key for (symbol, _), (key, _) in zip(conditions, pairs)})
    unknowns = {symbol: place for place, symbol in symbols.items() if symbol not in values}
    data = Data({}, unknowns, sp.Tuple(*written), {symbol: key for key, symbol in kept.items()})
    for (point, order), symbol in symbols.items():
        data.points.setdefault(point, {})[order] = values.get(symbol, symbol)
    return data


def _exact(expr: sp.Expr) -> sp.Expr:
    return with_absolute_values(exact(expr))


def _resolved(conditions: list[tuple[sp.Expr, sp.Expr]], keys: dict[sp.Expr, sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """The values that the conditions give, each in terms of those that none gives."""
    values: dict[sp.Expr, sp.Expr] = {}
    for symbol, given in conditions:
        value = given.xreplace(values)
        if symbol in values or value.has(symbol):
            gap = sp.expand(values.get(symbol, symbol) - value)
            if gap == 0:
                continue
            held = sorted((s for s in gap.free_symbols if s.is_Dummy and s.name.startswith("value")), key=str)
            if not held:
                raise InitialConditionError(f"no solution meets the data: {keys[symbol]} has two values")
            if gap.diff(held[0]).has(*held):
                raise InitialConditionError(f"the conditions give {keys[symbol]} in terms of itself")
            symbol, value = held[0], sp.expand(held[0] - gap / gap.diff(held[0]))
        values = {**{other: old.xreplace({symbol: value}) for other, old in values.items()}, symbol: value}
    return values


def _place(key: sp.Expr, func: sp.Expr) -> Place | None:
    """What a key of ``ics`` names, if it is a value of the unknown or of a derivative."""
    inner = key.expr if isinstance(key, sp.Subs) else key
    call, order = (inner.expr, int(inner.derivative_count)) if isinstance(inner, sp.Derivative) else (inner, 0)
    if not isinstance(call, AppliedUndef) or call.func != func.func or len(call.args) != 1:
        return None
    point = call.args[0]
    return (point.xreplace(dict(zip(key.variables, key.point))) if isinstance(key, sp.Subs) else point), order
