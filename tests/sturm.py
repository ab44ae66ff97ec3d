"""Random eigenvalue problems, and their eigenvalues by Chebyshev collocation, which shares nothing with the package."""

import random
from typing import NamedTuple

import numpy as np
import sympy as sp
from notation import Y, k, x, y, y1, y2, y4
from scipy.linalg import eig


class Drawn(NamedTuple):
    """``sections`` has the ends of each and its equation, which is smooth. ``kicks`` has the weight of each impulse."""

    eq: sp.Expr
    ics: dict
    sections: list
    kicks: list


def at(order, point):
    return y.diff(x, order).subs(x, point)


def _end(rng, point):
    return rng.choice(
        [{Y(point): 0}, {at(1, point): 0}, {at(1, point): sp.Rational(rng.randint(-12, 12), 2) * Y(point)}]
    )


def _smooth(eq, ics, left, right):
    return Drawn(eq, ics, [(left, right, eq)], [])


def robin(rng):
    width = sp.Rational(rng.randint(1, 6), 2)
    eq = y2 + rng.randint(-2, 2) * y1 + (rng.randint(1, 3) * k + rng.randint(-9, 9)) * y
    return _smooth(eq, _end(rng, 0) | _end(rng, width), 0, width)


def special(rng):
    n, right = rng.randint(0, 3), rng.randint(2, 4)
    eqs = [
        y2 + y1 / x + (k - n**2 / x**2) * y,
        x**2 * y2 + n * x * y1 + k * y,
        y2 + (k - (n + 1) * x) * y,
        y2 + k * x**n * y,
        y2 + 2 * y1 / x + (k - n * (n + 1) / x**2) * y,
    ]
    return _smooth(rng.choice(eqs), _end(rng, 1) | _end(rng, right), 1, right)


def beam(rng):
    tension, width = rng.randint(-3, 3), rng.randint(1, 2)

    def end(point, sign):
        free = {at(2, point): 0, at(3, point): tension * at(1, point)}
        spring = {Y(point): 0, at(2, point): sign * rng.randint(0, 5) * at(1, point)}
        return rng.choice([{Y(point): 0, at(1, point): 0}, spring, free, {at(1, point): 0, at(3, point): 0}])

    return _smooth(y4 - tension * y2 - k * y, end(0, 1) | end(width, -1), 0, width)


def layers(rng):
    place, kick = sp.Rational(rng.randint(1, 7), 4), rng.choice([0, rng.randint(-6, 6)])
    left, right = (rng.randint(1, 4) * k + rng.randint(-9, 9) for _ in range(2))
    eq = y2 + (sp.Piecewise((left, x < place), (right, True)) + kick * sp.DiracDelta(x - place)) * y
    ics = rng.choice([_end(rng, 0) | _end(rng, 2), {Y(0): Y(2), at(1, 0): at(1, 2)}])
    return Drawn(eq, ics, [(0, place, y2 + left * y), (place, 2, y2 + right * y)], [kick])


FAMILIES = {family.__name__: family for family in (robin, special, beam, layers)}


def drawn(family, seed):
    return FAMILIES[family](random.Random(f"{family} {seed}"))


def _differentiation(size, left, right):
    """The nodes from left to right, and the matrix of the first derivative on them."""
    nodes = left + (right - left) * (1 - np.cos(np.pi * np.arange(size) / (size - 1))) / 2
    weights = (-1.0) ** np.arange(size) * np.r_[0.5, np.ones(size - 2), 0.5]
    matrix = np.outer(1 / weights, weights) / (np.subtract.outer(nodes, nodes) + np.eye(size))
    return nodes, matrix - np.diag(matrix.sum(axis=1))


def by_collocation(problem, count):
    """The lowest eigenvalues. The derivatives are unknowns too, which keeps the matrices well conditioned."""
    order, size, parts = sp.ode_order(problem.eq, y), 40, len(problem.sections)
    first, second = (np.zeros((parts, order, size, parts, order, size)) for _ in range(2))
    for part, (left, right, eq) in enumerate(problem.sections):
        nodes, slope = _differentiation(size, float(left), float(right))
        for n in range(order):
            first[part, n, :, part, n] = slope
            if n + 1 < order:
                first[part, n, :, part, n + 1] = -np.eye(size)
            coefficient = eq.expand().coeff(y.diff(x, n)) / eq.expand().coeff(y.diff(x, order))
            for matrix, own in ((first, coefficient.subs(k, 0)), (second, -coefficient.diff(k))):
                matrix[part, -1, :, part, n] += np.diag(sp.lambdify(x, own)(nodes) + 0 * nodes)
    first[:, :, 0], second[:, :, 0] = 0, 0
    ends = {problem.sections[0][0]: (0, 0), problem.sections[-1][1]: (-1, -1)}
    places = {at(n, point): (part, n, node) for point, (part, node) in ends.items() for n in range(order)}
    symbols = {value: sp.Dummy() for value in places}
    for n, (key, value) in enumerate(problem.ics.items()):
        for place, symbol in symbols.items():
            first[0, n, 0][places[place]] = (key - value).xreplace(symbols).diff(symbol)
    for part, kick in enumerate(problem.kicks, 1):
        for n in range(order):
            first[part, n, 0, part, n, 0], first[part, n, 0, part - 1, n, -1] = 1, -1
        first[part, 1, 0, part, 0, 0] = kick
    values = eig(*(matrix.reshape(parts * order * size, -1) for matrix in (first, second)), right=False)
    values = values[np.isfinite(values) & (values.real > -1e4)]  # So few nodes resolve no mode that is steeper.
    return sorted(values[abs(values.imag) < 1e-3 * (1 + abs(values))].real)[:count]
