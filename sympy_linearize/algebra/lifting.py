"""Rational solutions of algebraic equations in two variables, lifted from their value at one point.

Power series along a few lines through the point, modulo a large prime, give the functions by Padé
approximation and interpolation. The results are candidates, which the caller must verify.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import mul

from ..support.budget import spend
from .element import Element
from .polynomials.interface import Monomial
from .polynomials.modular import rational_reconstruction

# Heuristic. Terms of a series along a line, which recover a map of degree 8 with one to spare.
LIFTING_LENGTH = 18

PRIME = 2**521 - 1

Series = list[int]


def _residue(number: Fraction) -> int:
    return number.numerator * pow(number.denominator, -1, PRIME) % PRIME


def _solve(rows: Sequence[Sequence[int]]) -> list[int] | None:
    """The only solution of the equations ``row[:-1]*z = row[-1]``, if there is just one."""
    matrix, size = [list(row) for row in rows], len(rows[0]) - 1
    for column in range(size):
        place = next((k for k in range(column, len(matrix)) if matrix[k][column] % PRIME), None)
        if place is None:
            return None
        row = matrix.pop(place)
        scale = pow(row[column], -1, PRIME)
        pivot = [entry * scale % PRIME for entry in row]
        matrix = [[(a - other[column] * b) % PRIME for a, b in zip(other, pivot)] for other in matrix]
        matrix.insert(column, pivot)
    return None if any(row[-1] % PRIME for row in matrix[size:]) else [row[-1] for row in matrix[:size]]


def _product(first: Series, second: Series) -> Series:
    return [sum(map(mul, first, second[k::-1])) % PRIME for k in range(len(first))]


def _evaluator(polynomial: Element, symbols: Sequence[Element]) -> Callable[[Sequence[Series]], Series]:
    terms = {powers: value.as_integer() or 0 for powers, value in polynomial.split([s.kernel for s in symbols]).items()}

    def evaluate(arguments: Sequence[Series]) -> Series:
        length = len(arguments[0])
        spend(len(terms) * length)
        powers = [[[1] + [0] * (length - 1)] for _ in arguments]
        level = {key: [number] for key, number in terms.items()}
        for table, argument in zip(reversed(powers), reversed(arguments)):
            sums: dict[Monomial, Series] = {}
            for key, series in level.items():
                while len(table) <= key[-1]:
                    table.append(_product(table[-1], argument))
                power = table[key[-1]]
                if len(series) == 1:
                    series = [series[0] * c for c in power]
                elif key[-1]:
                    series = _product(series, power)
                sums[key[:-1]] = [a + b for a, b in zip(sums.get(key[:-1], [0] * length), series)]
            level = sums
        return [c % PRIME for c in level.get((), [0] * length)]

    return evaluate


def _pade(series: Series) -> tuple[Series, Series] | None:
    """Numerator and denominator of the least degree, if the series has terms to spare."""
    for degree in range(len(series) // 2):
        rows = [[*(series[k - j] for j in range(1, degree + 1)), -series[k]] for k in range(degree + 1, len(series))]
        if (tail := _solve(rows)) is not None:
            below = [1, *tail]
            return _product(below, series), below
    return None


def lift(
    equations: Sequence[tuple[Element, Element]],
    start: dict[Element, Fraction],
    centre: dict[Element, int],
    wanted: Sequence[Element],
) -> list[Element] | None:
    """Some of the unknowns as rational functions of two variables.

    Each equation is a pair of rational functions over Q, of the unknowns and of the variables. They
    agree where those are ``start`` and ``centre``, and the first ones are independent there.
    """
    unknowns, (x, y) = list(start), centre
    left = [[_evaluator(part, unknowns) for part in (f.numerator, f.denominator)] for f, _ in equations]
    right = [[_evaluator(part, [x, y]) for part in (g.numerator, g.denominator)] for _, g in equations]
    origin = [_residue(value) for value in start.values()]

    def on_line(slope: int) -> list[tuple[Series, Series] | None]:
        line = [[centre[z], rate] + [0] * (LIFTING_LENGTH - 2) for z, rate in ((x, 1), (y, slope))]
        values = [[part(line) for part in pair] for pair in right]

        def residuals(point: list[Series]) -> list[int]:
            """The last coefficient of each equation, cleared of denominators."""
            last = len(point[0]) - 1
            return [
                sum(map(mul, above(point), d[last::-1])) - sum(map(mul, below(point), n[last::-1]))
                for (above, below), (n, d) in zip(left, values)
            ]

        point = [[value, 0] for value in origin]
        base = residuals(point)
        steps = (
            residuals([[value, int(k == moved)] for k, value in enumerate(origin)]) for moved in range(len(origin))
        )
        jacobian = list(zip(*([a - b for a, b in zip(step, base)] for step in steps)))
        for _ in range(LIFTING_LENGTH - 1):
            corrections = _solve([[*row, -residual] for row, residual in zip(jacobian, residuals(point))])
            if corrections is None:
                return [None]
            point = [[*series[:-1], c, 0] for series, c in zip(point, corrections)]
        return [_pade(point[unknowns.index(unknown)][:-1]) for unknown in wanted]

    slopes: list[int] = []
    lines: list[list[tuple[Series, Series]]] = []
    while not lines or len(lines) < max(len(fraction[1]) for fraction in lines[0]):
        slopes.append(101 + 7 * len(slopes))
        found = on_line(slopes[-1])
        lines.append([fraction for fraction in found if fraction is not None])
        if None in found or [len(f[1]) for f in lines[-1]] != [len(f[1]) for f in lines[0]]:
            return None

    def interpolated(samples: list[Series]) -> Element:
        """The coefficient of ``s**k`` on the lines is a polynomial of degree k in their slope."""
        total = x.field.zero
        for k in range(len(samples[0])):
            weights = _solve([[*(slope**j for j in range(k + 1)), sample[k]] for slope, sample in zip(slopes, samples)])
            for j, weight in enumerate(weights or []):
                total += rational_reconstruction(weight, PRIME) * (x - centre[x]) ** (k - j) * (y - centre[y]) ** j
        return total

    return [
        interpolated([line[k][0] for line in lines]) / interpolated([line[k][1] for line in lines])
        for k in range(len(wanted))
    ]
