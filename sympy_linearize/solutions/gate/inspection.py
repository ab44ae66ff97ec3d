"""What the gate asks of a curve at one place: at a regular station, and at a singular point of its formula."""

from collections.abc import Sequence

from ...algebra.numeric import Number, mp
from .convergence import DISTANCES, diverges, vanishes
from .curve import Curve, Jet
from .rejection import NO_SOLUTION, Rejection
from .walk import Station, Walk

Jets = list[Jet]
"""The jet at a point, or else three jets ever closer to it."""


class Rejected(Exception):
    def __init__(self, reason: str, proved: bool = True) -> None:
        self.rejection = Rejection(reason, proved)


class Inspection:
    """Its jets have this ``length``. Its tests raise ``Rejected``, and demand real values once ``real`` is set."""

    def __init__(self, curve: Curve, length: int) -> None:
        self.curve, self.values, self.length = curve, curve.evaluation, length
        self.walk, self.real = Walk(curve, length), False

    @property
    def _distances(self) -> list[Number]:
        """Those from a singular point at which the limits of the jet are taken."""
        return DISTANCES

    def _examine(self, station: Station, solved: bool = True) -> None:
        values = (value for (_, order), value in station.jet.items() if order < self.length)
        if self.real and not all(map(station.here.is_real, values)):
            raise Rejected(f"it is not real at {self.curve.name_of(station.place)}", proved=False)
        if solved and not self.curve.solves_equations(station.here):
            raise Rejected(NO_SOLUTION.reason, proved=False)

    def _jet_at(self, place: Number) -> Jet:
        return self.curve.jet(self.curve.around(place, (), self.length), self.length)

    def _beside(self, place: Number, side: int) -> Jets:
        if not self.curve.hidden:
            return [self._jet_at(place + side * distance) for distance in self._distances]
        trail, last = self.walk.trail, abs(self.walk.trail[-1].place - place)
        wanted = (mp.log(last) * k / 3 for k in (1, 2, 3))
        return [min(trail, key=lambda s: abs(mp.log(abs(s.place - place)) - level)).jet for level in wanted]

    def _cross(self, spot: Number, side: int, before: Jets, room: Number, may_bend: bool = False) -> None:
        """Go on beyond a singular point of the formula, if the curve is smooth there.

        If it ``may_bend``, its highest derivatives may jump.
        """
        # Near a corner, rounding errors in the higher derivatives grow as a singularity would.
        keys, exact = self.curve.equations.symbols, self.walk.closeness < DISTANCES[2]
        for unknown, order in keys:
            if diverges([jet[unknown, order] for jet in before]):
                what = "it is not smooth" if order else "it is infinite"
                raise Rejected(f"{what} at {self.curve.name_of(spot)}", proved=order < (3 if exact else 2))
        if self.curve.hidden:
            raise Rejected(f"its formula is singular at {self.curve.name_of(spot)}", proved=False)
        after = self._beside(spot, side)
        for key in keys:
            if (key[1] < self.curve.equations.highest or not may_bend) and not self._vanishes(
                [a[key] - b[key] for a, b in zip(after, before)], before[-1][key]
            ):
                raise Rejected(f"its formula breaks at {self.curve.name_of(spot)}", proved=False)
        self._examine(self.walk.start(spot + side * room * DISTANCES[0]))

    def _vanishes(self, gaps: Sequence[Number], size: Number) -> bool:
        return vanishes(gaps, self.values.tolerance * (1 + abs(size)))
