"""The search for a nonlocal map, simplest kind first. It is not complete."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ....algebra.element import Element
from ....jets.ode import ODE
from ...linearization.nonlocal_maps.derivatives import linear_derivative, local_map
from ...linearization.nonlocal_maps.ermakov import ermakov_pinney
from ...linearization.nonlocal_maps.frames import Frame, new_coordinates, revealed_frames, solved_for_top
from ...linearization.nonlocal_maps.map import NonlocalMap, ladder_of
from ...linearization.nonlocal_maps.riccati import riccati_chain, riccati_in_the_slope
from ...linearization.nonlocal_maps.sundman import sundman_in_y, sundman_of_integral
from ..routes import first_success
from ..steps.canonical import Chart, Quotient
from ..steps.multipliers import integrals_of_point_multipliers
from ..steps.symmetries import Symmetry, explicit_symmetries, point_algebra, translations
from ..tower.tower import Tower

Pattern = Callable[[ODE], NonlocalMap | None]
_PATTERNS: list[Pattern] = [riccati_chain, ermakov_pinney, sundman_in_y, linear_derivative, riccati_in_the_slope]


class Found(NamedTuple):
    """A map for the equation of a frame. That has a lower order if it comes from a reduction by a ``symmetry``."""

    frame: Frame
    map: NonlocalMap
    symmetry: Symmetry | None = None


def by_patterns(ode: ODE, patterns: Sequence[Pattern] = _PATTERNS) -> Found | None:
    """Those that are read off the coefficients."""
    return first_success(partial(_in_frame, frame, pattern) for frame in revealed_frames(ode) for pattern in patterns)


def _in_frame(frame: Frame, pattern: Pattern) -> Found | None:
    found = pattern(frame.ode)
    return None if found is None else Found(frame, found)


def find_nonlocal_map(ode: ODE) -> Found | None:
    return first_success(_ways(ode))


def _ways(ode: ODE) -> Iterator[Callable[[], Found | None]]:
    given, evident = Frame(ode, {}), translations(ode) if ode.order > 1 else []
    if ode.is_linear or ode.order == 1:
        yield partial(_in_frame, given, riccati_chain)
        yield partial(_in_frame, given, local_map)
        return
    yield partial(by_patterns, ode, _PATTERNS[:2])
    yield from (partial(_in_a_derivative, ode, symmetry) for symmetry in evident if not symmetry.xi)
    yield partial(by_patterns, ode, _PATTERNS[2:])
    yield from (partial(_in_a_derivative, ode, symmetry) for symmetry in evident if symmetry.xi)
    yield partial(_in_frame, given, local_map)
    if ode.order < 4:
        yield partial(_by_a_first_integral, ode)
    for symmetry in (one for one in explicit_symmetries(ode, point_algebra(ode)) if one not in evident):
        yield partial(_when_autonomous, ode, symmetry)
        yield partial(_in_a_derivative, ode, symmetry)


def _by_a_first_integral(ode: ODE) -> Found | None:
    found = first_success(partial(sundman_of_integral, ode, one) for one in integrals_of_point_multipliers(ode))
    return None if found is None else Found(Frame(ode, {}), found)


def _quotient(ode: ODE, symmetry: Symmetry) -> Quotient | None:
    chart = Chart.of(symmetry, ode.x, ode.y, Tower(ode.field))
    return None if chart is None else Quotient.of(ode, chart)


def _in_a_derivative(ode: ODE, symmetry: Symmetry) -> Found | None:
    """The invariants of a symmetry are a coordinate and a derivative, in which the equation may be linearizable."""
    quotient = _quotient(ode, symmetry)
    if quotient is None:
        return None
    reduced, meanings = quotient.reduced, quotient.chart.tower.symbols.meanings
    outer = Frame(reduced, {z: meanings[z] for z in (reduced.x, *reduced.jets)})
    ways = [partial(_in_frame, Frame(reduced, {}), pattern) for pattern in (local_map, riccati_chain)]
    if reduced.order > 1:
        ways.reverse()  # At order 2 the chain has a point map too, and a long one.
        ways += [partial(_in_a_derivative, reduced, one) for one in translations(reduced) if not one.xi]
        ways.append(partial(by_patterns, reduced, [ermakov_pinney]))
    found = first_success(ways)
    return None if found is None else Found(found.frame.inside(outer), found.map, symmetry)


def _when_autonomous(ode: ODE, symmetry: Symmetry) -> Found | None:
    """In the canonical coordinates of a symmetry, ``F`` can be free of the independent variable."""
    quotient = _quotient(ode, symmetry) if ode.order < 4 else None
    if quotient is None:
        return None
    space, meanings = new_coordinates(ode, quotient.chart.s, quotient.chart.t)
    (_, z, speed, *_), reduced = meanings, quotient.reduced

    def by_height(function: Element) -> Element:
        return space.totals[0](function) / speed

    *jets, top = ladder_of(speed if quotient.flipped else 1 / speed, by_height, ode.order)
    relation = top - reduced.rhs.subs({reduced.x: z, **dict(zip(reduced.jets, jets))})
    return _in_frame(Frame(solved_for_top(space, ode.order, relation), meanings), sundman_in_y)
