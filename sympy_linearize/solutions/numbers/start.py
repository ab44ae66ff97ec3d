"""A point from which an implicit or parametric solution is followed."""

from collections.abc import Sequence
from itertools import islice, product

from ...algebra.numeric import Number, mp
from ...jets.data import Data
from ...support.bounds import CHECK_SAMPLES
from ..gate.curve import Curve
from ..gate.inspection import Rejected
from ..gate.passage import Passage
from ..solution import Solution

Start = tuple[Number, Sequence[Number]]
"""A value of the variable, and those of the hidden variables there."""

# Heuristic: the first guesses for a hidden variable, small and positive ones first.
_GUESSES = (0.53, 1.71, -0.53, -1.71, 0.07, 5.3, -5.3, 23.0)


def start_of(curve: Curve, solution: Solution, data: Data, places: Sequence[float] = ()) -> Start:
    """The point that the data give. Without data it is the first real one that is found at one of these places."""
    if data:
        try:
            station = Passage(curve, solution, data).start()
        except Rejected as rejected:
            raise ArithmeticError(rejected.rejection.reason) from None
        return station.place.real, station.hidden
    guesses = list(islice(product(map(mp.mpf, _GUESSES), repeat=len(curve.hidden)), CHECK_SAMPLES))
    for place, guess in product(map(mp.mpf, places), guesses):
        try:
            hidden = curve.locate(place, guess)
            here = curve.around(place, hidden, curve.equations.highest + 1)
            if curve.is_real(here) and curve.solves_equations(here):
                return place, hidden
        except ArithmeticError:
            continue  # Another guess may get there.
    raise ArithmeticError("found no real point on the curve")
