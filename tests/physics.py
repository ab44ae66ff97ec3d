"""Equations of physics at full size, with their published point symmetries, for the tests and the benchmarks.

The algebras are those of P. J. Olver, Applications of Lie Groups to Differential Equations, chapter 2, and of
N. H. Ibragimov (ed.), CRC Handbook of Lie Group Analysis of Differential Equations, volumes 1 and 2.
"""

import sympy as sp
from notation import t, x

SPACE = (x, *sp.symbols("y z"))


def functions(names, *variables):
    return [sp.Function(name)(*variables) for name in names.split()]


def laplacian(func, space):
    return sum(func.diff(z, 2) for z in space)


def divergence(vector, space):
    return sum(component.diff(z) for component, z in zip(vector, space))


def curl(vector):
    return [vector[k - 1].diff(SPACE[k - 2]) - vector[k - 2].diff(SPACE[k - 1]) for k in range(3)]


def fluid(dimension, viscosity):
    space = SPACE[:dimension]
    velocity, pressure = functions("u v w", *space, t)[:dimension], sp.Function("p")(*space, t)
    momentum = [
        part.diff(t)
        + sum(other * part.diff(z) for other, z in zip(velocity, space))
        + pressure.diff(along)
        - viscosity * laplacian(part, space)
        for part, along in zip(velocity, space)
    ]
    return [*momentum, divergence(velocity, space)], [*velocity, pressure]


def maxwell():
    electric, magnetic = functions("E1 E2 E3", *SPACE, t), functions("B1 B2 B3", *SPACE, t)
    ampere = [part.diff(t) - other for part, other in zip(electric, curl(magnetic))]
    faraday = [part.diff(t) + other for part, other in zip(magnetic, curl(electric))]
    return [*ampere, *faraday, divergence(electric, SPACE), divergence(magnetic, SPACE)], [*electric, *magnetic]


def cubic_wave():
    field = sp.Function("u")(*SPACE, t)
    return [field.diff(t, 2) - laplacian(field, SPACE) + field**3], [field]


def kepler():
    place = functions("q1 q2 q3", t)
    return [q.diff(t, 2) + q / sp.sqrt(sum(part**2 for part in place)) ** 3 for q in place], place


# The system, the number of single generators, and the number of families.
PHYSICS = {
    "Euler, 3D": (fluid(3, 0), 6, 4),
    "Navier-Stokes, 3D": (fluid(3, sp.Symbol("nu")), 5, 4),
    "Navier-Stokes, 2D": (fluid(2, sp.Symbol("nu")), 3, 3),
    "Maxwell": (maxwell(), 17, 1),
    "wave with u^3, 3+1": (cubic_wave(), 15, 0),
    "Kepler, 3D": (kepler(), 5, 0),
}
