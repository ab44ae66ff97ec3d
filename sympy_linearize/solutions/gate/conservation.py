"""Whether a function is a first integral."""

import sympy as sp

from ...algebra.element import Element
from ...algebra.evaluation import Evaluation
from ...algebra.numeric import mp
from ...algebra.readable import readable
from ...integration.conserved import Flow
from ...support.bounds import CHECK_SAMPLES
from ...support.errors import UndecidedError
from .sampling import sample_values


def is_conserved(integral: Element, written: sp.Expr, flow: Flow) -> bool:
    """Whether its derivative along the flow is exactly zero, and that of the ``written`` form is zero at samples.

    The exact test is for the branches of the base point. A root may take another where a coordinate is negative.
    """
    if flow.derive(integral):
        return False
    rates = {z.symbol: readable(flow.derive(z)) for z in flow.variables}
    for sample in range(CHECK_SAMPLES // 3):
        here = Evaluation(sample_values(sorted(rates, key=str), sample + 3), quadratures=False)
        try:
            slopes = [
                here.at({z: [here.value(z), here.real(rate)]}).series(written, 2)[1:] for z, rate in rates.items()
            ]
        except (ArithmeticError, UndecidedError):
            continue  # The equations are not real there, or the integral has no value.
        terms = [slope for some in slopes for slope in some]
        if abs(mp.fsum(terms)) > here.tolerance * max(map(abs, terms), default=0):
            return False
    return True
