"""Solutions under a contact map: curves with the parameter ``t``, which is eliminated where it can be."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import sympy as sp

from ..algebra.expressions import fresh_symbol, substitute
from ..algebra.inverses import CubicRoot, invert_map
from ..algebra.numeric import generic_number, to_sympy
from ..algebra.readable import readable
from ..bounds import CURVE_WORK
from ..budget import attempt, stage
from ..solutions.constants import absorb
from ..solutions.curves import reparametrized, shortened
from ..solutions.implicitization import cubic_relation, eliminate_parameter
from .image import LinearMap
from .pullback import SolvedImage, at_point


def contact_solutions(
    found: LinearMap,
    image: SolvedImage,
    function: Any,
    constants: Sequence[Any],
    simplify: bool = True,
    anchor: dict[Any, Any] | None = None,
) -> list[Any] | None:
    """The curves for which ``u`` is this function of ``tau``; ``None`` if the map cannot be inverted."""
    ode, x, y, tau = found.ode, image.x, image.y, image.tau
    functions = [found.t, *found.ladder[:2]]
    values = [
        found.operator.t,
        ode.field.dummy("u", like=functions[1]),
        ode.field.dummy("v", like=functions[2]),
    ]
    invert = partial(invert_map, functions, [ode.x, *ode.jets[:2]], values)
    name = "inverting the contact map"
    inverses = attempt(name, 3 * CURVE_WORK, invert) or attempt(name, CURVE_WORK, partial(invert, cubic=True))
    if not inverses:
        return None
    jet = {values[1].kernel.expr: function, values[2].kernel.expr: shortened(function.diff(tau), constants)}
    solutions: list[Any] = []
    with stage("eliminating the parameter"):
        for inverse in inverses:
            curve = [shortened(substitute(readable(inverse[z]), jet), constants) for z in ode.base]
            implicit = cubic_relation(curve, image, constants) if anchor is None else None
            curve = [part.replace(CubicRoot, lambda *args: CubicRoot(*args).in_radicals()) for part in curve]
            start = None
            if anchor is not None:
                start = {**anchor, tau: at_point(image.t, anchor)}
                if not all(is_zero(at_point(part - z, start)) is not False for part, z in zip(curve, (x, y))):
                    continue
            eliminate = partial(eliminate_parameter, curve, image, constants, start)
            eliminated = implicit or (attempt("eliminating", CURVE_WORK, eliminate) if simplify else None)
            if not eliminated:
                parameter = fresh_symbol(["t", "tau", "s"], *curve, x, ode.func)
                curve = reparametrized(curve, tau, constants) if simplify and anchor is None else curve
                written = sp.Tuple(*(substitute(part, {tau: parameter}) for part in curve))
                eliminated = [sp.Eq(sp.Tuple(x, y), absorb(written, constants, [parameter]), evaluate=False)]
            solutions += eliminated
    return list(dict.fromkeys(solutions))


def is_zero(value: Any) -> bool | None:
    """Whether a value is zero, numerically and for generic symbols; ``None`` if it has no finite value."""
    if value == 0:
        return True
    numbers = {
        symbol: to_sympy(generic_number(symbol.name)) * (-1 if symbol.is_negative else 1)
        for symbol in value.free_symbols
    }
    terms = [term.evalf(20 if value.has(sp.Integral) else 50, subs=numbers) for term in sp.Add.make_args(value)]
    if not all(part.is_Number and part.is_finite for term in terms for part in term.as_real_imag()):
        return None
    return bool(abs(sum(terms)) <= max(1, *map(abs, terms)) * (1e-12 if value.has(sp.Integral) else 1e-42))
