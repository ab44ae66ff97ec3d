"""An autonomous motion in another time ``tau``. The old time is then one more coordinate, which acts on no other.

A coordinate can be the new time, which leaves the equations of the orbit. That holds up to the next point at which the
coordinate turns back. Sundman's time, ``dt = dtau/a(z)``, goes on through such points: if ``z'**2 = a(z)**2*b(z)``,
then ``d2z/dtau2 = b'(z)/2``, and for a polynomial ``b`` up to the degree 4 the solution is elementary or elliptic. For
Kepler's problem it is the eccentric anomaly, and for Schwarzschild's a multiple of the angle.
"""

from collections.abc import Iterator

import sympy as sp

from ...algebra.base_point import positive
from ...algebra.expressions import at_point, is_numerical, substitute
from ...algebra.masks import tidy_as_written
from ...algebra.readable import readable
from ...algebra.roots import square_and_rest
from ...solutions.values import is_finite, sign_at
from .coordinates import Change
from .motion import Motion
from .names import Names


def along_a_coordinate(motion: Motion, names: Names) -> Iterator[Change]:
    """With each coordinate in turn as the time. Of those that move at the start, the slowest goes last."""
    flow = motion.flow
    for z in flow.coordinates if flow.is_autonomous else ():
        if not motion.start or sign_at(motion.rates[z.symbol], motion.start):
            tau, pace = names.parameter(motion), 1 / flow.rates[z]
            rates = {w.symbol: flow.derive(w) * pace for w in flow.variables if w != z}
            written = {w: substitute(readable(rate), {z.symbol: tau}) for w, rate in rates.items()}
            start = motion.start and {**motion.start, tau: motion.start[z.symbol]}
            text = f"The time is not in the equations, so {tau} = {names.func(z.symbol, motion.t)} can take its place."
            yield Change(text, {z.symbol: tau}, Motion(tau, written, start))


def in_sundmans_time(motion: Motion, names: Names) -> Change | None:
    """For a coordinate and its velocity, with data, where the square of the velocity is a rational function."""
    flow, (z, v) = motion.flow, motion.flow.coordinates
    energy = next((integral for integral, w in flow.linear_in_a_power(2) if w == v), None)
    if energy is None or not energy.is_rational_in(z) or not is_finite(level := at_point(readable(energy), motion.start)):
        return None
    rest, _, weight = (energy - flow.field.read(level)).coefficients(v)
    outside, inside = square_and_rest(-rest / weight)
    if not outside.depends_on(z) or not 0 < inside.degree(z) <= 4 or not sign_at(readable(outside), motion.start):
        return None
    pace, square = readable(1 / positive(outside)), readable(inside)
    if inside.degree(z) == 2:
        # The frequency becomes 1.
        scale = readable(positive(inside.coefficients(z)[2]))
        pace, square = pace / sp.sqrt(scale), square / scale
    tau, rise = names.parameter(motion), names.coordinate("w")
    start = {**motion.start, tau: sp.S.Zero, rise: tidy_as_written(at_point(v.symbol * pace, motion.start))}
    has_plain_zeros = inside.degree(z) < 3 or all(factor.degree(z) < 2 for factor in inside.factors())
    rates = {z.symbol: rise, rise: sp.expand(square.diff(z.symbol) / 2), motion.t: pace}
    in_decimals = not has_plain_zeros and is_numerical(at_point(square, start))
    text = f"The parameter {tau} has d{motion.t}/d{tau} = {names.shown(pace, tau)}, and goes on through turning points."
    return Change(text, {v.symbol: rise / pace}, Motion(tau, rates, start, in_decimals=in_decimals))
