"""Coordinates in which a symmetry of a motion is a translation, so that one of them acts on no other.

The symmetries that are looked for are those of mechanics: translations along a constant vector, rotations of a plane
together with its velocities, and all rotations of space, under which a motion keeps to a plane.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from typing import NamedTuple

import sympy as sp

from ...algebra.derivation import bracket
from ...algebra.element import Element
from ...algebra.expressions import Point, substitute
from ...algebra.linear.ansatz import constant_relations
from ...algebra.masks import tidy_as_written
from ...algebra.readable import readable
from ...integration.conserved import Flow
from ...solutions.values import sign_at
from .motion import Motion
from .names import Names

Vectors = list[list[Element]]
"""The coordinates of a position, and those of its velocity if the motion has one."""


class Change(NamedTuple):
    """The ``motion`` in new coordinates, with the ``values`` of the old ones in them."""

    text: str
    values: dict[sp.Symbol, sp.Expr]
    motion: Motion


def adapted_coordinates(motion: Motion, names: Names) -> Change | None:
    """Those for the first symmetry that is found."""
    flow, size = motion.flow, len(motion.rates)
    in_space = rotated_vectors(flow, 3) if size == 6 else ()
    changes = chain(
        # In a pair, an elimination finds the translation by itself.
        _along_a_translation(motion, names) if size > 2 else (),
        (_in_its_plane(motion, vectors, names) for vectors in in_space if len(vectors) == 2),
        (_polar(motion, vectors, names) for vectors in rotated_vectors(flow, 2)),
    )
    return next(filter(None, changes), None)


def _along_a_translation(motion: Motion, names: Names) -> Iterator[Change]:
    """The other coordinates are measured from one that moves, as those of a planet are from the sun."""
    flow = motion.flow
    columns = [[rate.diff(z) for rate in flow.rates.values()] for z in reversed(flow.coordinates)]
    for relation in constant_relations(columns, flow.variables)[:1]:
        weights = {flow.coordinates[-1 - place].symbol: readable(weight) for place, weight in relation.items()}
        origin = flow.coordinates[-1 - max(relation)].symbol
        new = {z: names.coordinate("d") for z in weights if z != origin}
        at_rest = {origin: sp.S.Zero, **new}
        old = {z: substitute(rate, at_rest) for z, rate in motion.rates.items()}
        rates = {new.get(z, z): rate - weights[z] * old[origin] if z in new else rate for z, rate in old.items()}
        start = {new[z]: motion.start[z] - weights[z] * motion.start[origin] for z in new if motion.start}
        values = {z: new[z] + weights[z] * origin for z in new}
        text = "The system is the same after a shift, so differences obey equations of their own."
        yield Change(text, values, Motion(motion.t, _tidied(rates), {**motion.start, **start}))


def rotated_vectors(flow: Flow, dimension: int) -> Iterator[Vectors]:
    """The vectors whose rotations, all at once, are symmetries."""
    for position in map(list, combinations(flow.coordinates, dimension)):
        others = [z for z in flow.coordinates if z not in position]
        velocity = [next((w for w in others if flow.rates[z].depends_on(w)), None) for z in position]
        choices = [[position, list(filter(None, velocity))]] * (len({*velocity} - {None}) == dimension)
        for vectors in [*choices, [position]]:
            if all(_is_symmetry(flow, [vector[k : k + 2] for vector in vectors]) for k in range(dimension - 1)):
                yield vectors


def _is_symmetry(flow: Flow, planes: Vectors) -> bool:
    rotation = {own: rate for z, w in planes for own, rate in ((z, -w), (w, z))}
    components = [rotation.get(z, flow.field.zero) for z in flow.coordinates]
    return not any(bracket(components, list(flow.rates.values()), flow.coordinates))


def _polar(motion: Motion, planes: Vectors, names: Names) -> Change | None:
    """A velocity gets its components along the radius and across it. The new rates are the old ones on the axis."""
    (x, y), *velocity = ([z.symbol for z in plane] for plane in planes)
    if motion.start and motion.start[x] == motion.start[y] == 0:
        return None
    r, angle = names.coordinate("r", "rho", positive=True), names.coordinate("theta", "phi")
    frame = {u: names.coordinate("v_r") for u, _ in velocity} | {v: names.coordinate("v_theta") for _, v in velocity}
    on_the_axis = {x: r, y: sp.S.Zero, **frame}
    old = {z: substitute(rate, on_the_axis) for z, rate in motion.rates.items()}
    turning = old.pop(y) / r
    rates = {on_the_axis.get(z, z): rate for z, rate in old.items()} | {angle: turning}
    values, start = {x: r * sp.cos(angle), y: r * sp.sin(angle)}, dict(motion.start)
    if start:
        start |= {r: sp.sqrt(start[x] ** 2 + start[y] ** 2), angle: sp.atan2(start[y], start[x])}
    for u, v in velocity:
        rates[frame[u]] += frame[v] * turning
        rates[frame[v]] -= frame[u] * turning
        values[u] = frame[u] * sp.cos(angle) - frame[v] * sp.sin(angle)
        values[v] = frame[u] * sp.sin(angle) + frame[v] * sp.cos(angle)
        if start:
            start[frame[u]] = (start[x] * start[u] + start[y] * start[v]) / start[r]
            start[frame[v]] = (start[x] * start[v] - start[y] * start[u]) / start[r]
    return Change("Polar coordinates take the system apart.", values, Motion(motion.t, _tidied(rates), start))


def _in_its_plane(motion: Motion, vectors: Vectors, names: Names) -> Change | None:
    """The plane is that of the position and the velocity. Without data, its node and inclination are constants."""
    position, velocity = ([z.symbol for z in vector] for vector in vectors)
    flat = {position[2]: sp.S.Zero, velocity[2]: sp.S.Zero}
    if any(substitute(motion.rates[z], flat) != 0 for z in flat):
        return None
    if motion.start:
        axes = _axes_through(*(sp.Matrix([motion.start[z] for z in vector]) for vector in (position, velocity)))
    else:
        node, tilt = names.constant(), names.constant()
        first = sp.Matrix([sp.cos(node), sp.sin(node), 0])
        axes = [first, sp.Matrix([-sp.cos(tilt) * sp.sin(node), sp.cos(tilt) * sp.cos(node), sp.sin(tilt)])]
    if not axes:
        return None
    new = dict(zip([*position[:2], *velocity[:2]], map(names.coordinate, ("X", "Y", "U", "V"))))
    values, start = dict[sp.Symbol, sp.Expr](), dict(motion.start)
    for vector in (position, velocity):
        values |= dict(zip(vector, axes[0] * new[vector[0]] + axes[1] * new[vector[1]]))
        if motion.start:
            given = sp.Matrix([motion.start[z] for z in vector])
            start |= {new[z]: tidy_as_written(axis.dot(given)) for z, axis in zip(vector, axes)}
    rates = {new[z]: substitute(motion.rates[z], flat | new) for z in new}
    return Change("The force is central, so the motion keeps to a plane.", values, Motion(motion.t, rates, start))


def _axes_through(position: sp.Matrix, velocity: sp.Matrix) -> Sequence[sp.Matrix]:
    """Two unit vectors at a right angle that span both. For a motion on a line, the second is zero."""
    square = position.dot(position)
    if sign_at(square, {}) == 0:
        return []
    across = (velocity - position * position.dot(velocity) / square).applyfunc(tidy_as_written)
    width = tidy_as_written(across.dot(across))
    return [position / sp.sqrt(square), across / sp.sqrt(width) if sign_at(width, {}) else across]


def _tidied(rates: Point) -> dict[sp.Symbol, sp.Expr]:
    """A coordinate that cancels must not seem to act."""
    return {z: tidy_as_written(rate, *rates) for z, rate in rates.items()}
