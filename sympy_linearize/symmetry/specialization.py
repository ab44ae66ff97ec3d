"""Showing that an equation has no symmetry but its translations, by one member of its family.

A special equation has at least as many symmetries as the generic one. Its Janet basis is short, where that of the
generic one may swell for minutes before it collapses.
"""

from itertools import product
from math import prod

import sympy as sp

from ..algebra.element import Element, Kernel
from ..elimination.linear_system import LinearSystem
from ..jets.ode import ODE
from .determining import determining_system
from .prolongation import GeneralField


def translations_only(ode: ODE) -> LinearSystem | None:
    """The determining system, if a special member has only the translations that all members have."""
    try:
        rhs = _special(ode)
    except ZeroDivisionError:
        return None  # This member is singular, and says nothing.
    missing = [place for place, z in enumerate(ode.base) if not ode.rhs.depends_on(z)]
    member = ODE(ode.space, ode.order, rhs)
    if rhs == ode.rhs or determining_system(member, GeneralField.point(member)).initial_data.dimension != len(missing):
        return None
    system, places = LinearSystem(ode.base, 2), range(2)
    zeros = [system.unknown(k, z) if k in missing else system.unknown(k) for k, z in product(places, places)]
    system.extend({derivative: ode.field.one} for derivative in zeros)
    return system


def _special(ode: ODE) -> Element:
    """With small numbers for the parameters, and polynomials for the arbitrary functions that are inside no other."""
    rhs, coordinates = ode.rhs, [ode.x, *ode.jets]
    symbols = [k.element for k in ode.field.kernels if k.kind == "symbol" and k.element not in coordinates]
    rhs = rhs.subs({z: int(sp.prime(place + 2)) for place, z in enumerate(filter(rhs.depends_on, symbols))})
    calls = [kernel for kernel in rhs.kernels if kernel.kind == "arbitrary"]
    arguments = (argument.as_expr() for kernel in calls for argument in kernel.arguments)
    inner = sp.Tuple(*arguments, *(kernel.expr for kernel in rhs.kernels if kernel not in calls))
    heads = [head for head in dict.fromkeys(kernel.head for kernel in calls) if not inner.has(head)]
    return rhs.subs(
        {kernel.element: _polynomial(kernel, heads.index(kernel.head)) for kernel in calls if kernel.head in heads}
    )


def _polynomial(kernel: Kernel, number: int) -> Element:
    """The kernel's derivative of a quadratic polynomial, which is another one for each number."""
    total = kernel.element.field.zero
    for powers in product(range(3), repeat=len(kernel.arguments)):
        if sum(powers) < 3 and all(power >= order for power, order in zip(powers, kernel.orders)):
            weight = 1 + (number + 2) ** (1 + powers[0]) * (1 + 2 * powers[-1]) % 7
            parts = zip(kernel.arguments, powers, kernel.orders)
            total += weight * prod(int(sp.ff(n, k)) * z ** (n - k) for z, n, k in parts)
    return total
