"""Symbols and helpers that the tests share."""

import sympy as sp

from sympy_linearize import register, unregister

x, t, s, a, b, c, k, A = sp.symbols("x t s a b c k A")
C1, C2, C3, C4 = sp.symbols("C1:5")
Y, f, g, h = sp.symbols("y f g h", cls=sp.Function)
y = Y(x)
y1, y2, y3, y4, y5 = (y.diff(x, order) for order in range(1, 6))

EMDEN = y2 + 3 * y * y1 + y**3
SQUARE = y * y2 + y1**2
SPHERE = y2 - 2 * y1**2 * sp.cot(y) - sp.sin(y) * sp.cos(y)
CIRCLES = (1 + y1**2) * y3 - 3 * y1 * y2**2
SCHWARZIAN = y3 - 3 * y2**2 / (2 * y1)
# Liu, Lyakhov and Michels, equation (3).
CONTACT_PAPER = (
    -16 * y1**2 * y2 * y4 + 48 * y1**2 * y3**2 + x * y1 * y2**5 - 48 * y1 * y2**2 * y3 - y * y2**5 + 12 * y2**4
)
# Lyakhov, Gerdt and Michels, equations (24) and (25).
LGM_24 = y3 - 6 * y1 / x**2 + 3 * y1**2 / x - y1**3 / 2
# Mohammadi, Reid and Huang, equation (15).
MAPDE_15 = (
    y3
    - 3 * (y * y2 + y1**2 + 1) ** 2 / (y * (y * y1 + x))
    + 3 * y1 * y2 / y
    - 8 * x * (y * y1 + x) ** 4 * (y**2 + x**2 + 1) / (y * (y**2 + x**2))
)


def lgm_25(coefficient):
    return (
        2 * x**2 * y * y4
        + x**2 * y**2
        + coefficient * y1 * y3
        + 16 * x * y * y3
        + 6 * x**2 * y2**2
        + 48 * x * y1 * y2
        + 24 * y * y2
        + 24 * y1**2
    )


def initial(*values, at=0):
    """The ``ics`` for these derivatives at a point; ``None`` leaves one out."""
    return {y.diff(x, order).subs(x, at): value for order, value in enumerate(values) if value is not None}


def by_sympy_alone(job, *arguments, **options):
    unregister()
    try:
        return job(*arguments, **options)
    finally:
        register()


def as_list(solution):
    return solution if isinstance(solution, list) else [solution]


def slope(point):
    return y1.subs(x, point)
