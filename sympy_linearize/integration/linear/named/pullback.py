"""What is known of an equation that is a named one in another variable."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import sympy as sp

from ....algebra.base_point import base_value
from ....algebra.element import Element
from ....algebra.readable import readable
from ....support.bounds import DATA_DISTANCE
from ..forms import Basis


class Named(NamedTuple):
    bases: Callable[[], Iterable[Basis]]
    """Of ``w'' + potential*w = 0``. The one that is shortest in the user's gauge is taken."""
    is_liouvillian: bool = False
    """Whether quadratures solve the equation too."""
    is_complex: bool = False


def in_variable(z: Element, t: Element, functions: Iterable[sp.Expr]) -> Basis:
    """From the solutions of an equation in ``z`` that lacks the first derivative, those of the like one in ``t``."""
    factor = readable(z.diff(t)) ** -sp.S.Half
    return [factor * function for function in functions]


def has_known_value(z: Element, t: Element) -> bool:
    """Whether its value at the base point says where the user is, which it does not if it has a parameter."""
    return all(kernel.symbols <= {t.index} for kernel in z.kernels)


def has_data_at_zero(z: Element, far_side: int) -> bool:
    """Whether there are data where ``z`` is zero, and none at infinity. With data, the base point lies beside them."""
    return not far_side and bool(abs(base_value(z)) < DATA_DISTANCE)


def must_pass_zero(z: Element, gap: sp.Expr, t: Element) -> bool:
    """Whether a solution with data has to go on through a zero of ``z``, where the exponents differ by ``gap``.

    It has if ``z`` is a power there that makes them differ by 1, since the point is then an ordinary one.
    """
    powers = (power for factor, power in z.factor()[1] if factor.is_rational_in(t) and factor.degree(t) == 1)
    return t.field.has_data and any(power > 1 and power * abs(gap) == 1 for power in powers)
