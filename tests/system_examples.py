"""Systems that the tests check and the benchmarks time. Numbers are those of Mohammadi, Reid and Huang."""

import sympy as sp
from notation import MAPDE_15, a, b, f, t, x, y

z = sp.Symbol("z")
u, v, w = sp.Function("u")(x, t), sp.Function("v")(x, t), sp.Function("w")(x, z, t)
r, angle = sp.Function("r")(t), sp.Function("theta")(t)
u_x, u_t, u_xx = u.diff(x), u.diff(t), u.diff(x, 2)


def telegraph(q, profile):
    """The class (49)."""
    slope = q.diff(x)
    return [v.diff(x) - u_t, v.diff(t) - profile(u / slope) * (u_x / (slope * u) - slope.diff(x) / slope**2)]


NOT_LINEARIZABLE = {
    "Burgers": ([u_xx - u_t + u * u_x], [u]),
    "KP": (
        [w.diff(x, 4) + 6 * w * w.diff(x, 2) + 6 * w.diff(x) ** 2 + 4 * w.diff(x, t) + 3 * w.diff(z, 2)],
        [w],
    ),
    "Liouville": ([u_xx + u.diff(t, 2) - sp.exp(u)], [u]),
    "KdV": ([u_t + 6 * u * u_x + u.diff(x, 3)], [u]),
    "sine-Gordon": ([u.diff(x, t) - sp.sin(u)], [u]),
    "Hamilton-Jacobi": ([u_t + u_x**2], [u]),
    "Kepler": (
        [r.diff(t, 2) - r * angle.diff(t) ** 2 + 1 / r**2, (r**2 * angle.diff(t)).diff(t)],
        [r, angle],
    ),
}

LINEARIZABLE = {
    "potential Burgers system (43)": ([v.diff(x) - u, v.diff(t) - u_x - u**2 / 2], [u, v]),
    "potential Burgers equation": ([u_t - u_xx - u_x**2], [u]),
    "heat equation in hodograph variables": ([u_t * u_x**2 - u_xx], [u]),
    "Thomas": ([u.diff(x, t) + a * u_x + b * u_t + u_x * u_t], [u]),
    "shallow water": ([u_t + u * u_x + v.diff(x), v.diff(t) + (u * v).diff(x)], [u, v]),
    "telegraph (49)": (telegraph(x**2, lambda s: s**2), [u, v]),
    "telegraph (49), arbitrary functions": (telegraph(sp.Function("q")(x), f), [u, v]),
    "free particle in polar coordinates": (
        [r.diff(t, 2) - r * angle.diff(t) ** 2, (r**2 * angle.diff(t)).diff(t)],
        [r, angle],
    ),
    "equation (15)": ([MAPDE_15], [y]),
    "wave equation": ([sp.exp(u).diff(t, 2) - sp.exp(u).diff(x, 2)], [u]),
    "sine kernel": ([sp.sin(u).diff(t) - sp.sin(u).diff(x, 2)], [u]),
    "inviscid Burgers": ([u_t + u * u_x], [u]),
    "overdetermined": ([(u**2).diff(x, 2) - (u**2).diff(x), (u**2).diff(x, t) - (u**2).diff(t)], [u]),
}
