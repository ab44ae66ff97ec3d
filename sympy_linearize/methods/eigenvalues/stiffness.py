"""The quadratic form of a self-adjoint problem as small matrices of floats, on the lower derivatives at two nodes."""

from __future__ import annotations

import math
from operator import mul

from ...solutions.fitting.weights import null_space
from ...support.errors import UndecidedError

Rows = list[list[float]]

NOT_SELF_ADJOINT = "the problem is not self-adjoint, so its eigenvalues may be complex, and they are not counted"


def product(first: Rows, second: Rows) -> Rows:
    return [[sum(map(mul, row, column)) for column in zip(*second)] for row in first]


def determinant(rows: Rows) -> float:
    minors = ([row[:k] + row[k + 1 :] for row in rows[1:]] for k in range(len(rows)))
    return sum((-1) ** k * rows[0][k] * determinant(minor) for k, minor in enumerate(minors)) if rows else 1.0


def _inverse(rows: Rows) -> Rows:
    """Of a matrix of size 1 or 2."""
    if len(rows) == 1:
        return [[1 / rows[0][0]]]
    (a, b), (c, d) = rows
    return [[entry / (a * d - b * c) for entry in row] for row in ((d, -b), (-c, a))]


def element_stiffness(transfer: Rows, before: Rows, after: Rows) -> Rows:
    """The forces at the two nodes of an element, as rows on the lower derivatives there."""
    r = len(before)
    unit = [[float(i == k) for k in range(2 * r)] for i in range(2 * r)]
    gaps = [[-entry for entry in row[:r]] + unit[i][:r] for i, row in enumerate(transfer[:r])]
    start = [*unit[:r], *product(_inverse([row[r:] for row in transfer[:r]]), gaps)]
    found = [
        *([-entry for entry in row] for row in product(before, start)),
        *product(after, product(transfer, start)),
    ]
    return _symmetric(found)


def _symmetric(rows: Rows) -> Rows:
    for i, row in enumerate(rows):
        for k in range(i):
            size = math.sqrt(abs(row[i] * rows[k][k])) + abs(row[k]) + abs(rows[k][i])
            if abs(row[k] - rows[k][i]) > 1e-3 * size:
                raise UndecidedError(NOT_SELF_ADJOINT)
            row[k] = rows[k][i] = (row[k] + rows[k][i]) / 2
    return rows


def condensed(first: Rows, second: Rows) -> tuple[Rows, int]:
    """Two stiffnesses in a row as one, and the negative pivots of the node between them."""
    r = len(first) // 2
    places = [*range(r, 2 * r), *range(r), *range(2 * r, 3 * r)]
    whole = [[*row, *[0.0] * r] for row in first] + [[0.0] * (3 * r) for _ in range(r)]
    for i, row in enumerate(second, r):
        whole[i][r:] = [a + b for a, b in zip(whole[i][r:], row)]
    rest, negative = [[whole[i][k] for k in places] for i in places], 0
    for _ in range(r):
        negative += rest[0][0] < 0
        rest = _eliminated(rest)
    return rest, negative


def _eliminated(rows: Rows) -> Rows:
    (pivot, *top), *others = rows
    pivot = pivot or math.ulp(max(map(abs, top), default=1.0))
    return [[entry - first / pivot * above for entry, above in zip(row, top)] for first, *row in others]


def negative_count(rows: Rows) -> int:
    """The number of negative eigenvalues of a symmetric matrix."""
    return (rows[0][0] < 0) + negative_count(_eliminated(rows)) if rows else 0


def on_the_conditions(stiffness: Rows, conditions: Rows, first: Rows, last: Rows) -> Rows:
    """The form on the values at the ends that the conditions allow, with the terms that those add to it."""
    r, rows = len(first), Rows()
    for condition in conditions:
        on_values, on_forces = list[float](), list[float]()
        for own, momenta, sign in ((condition[: 2 * r], first, -1), (condition[2 * r :], last, 1)):
            (forces,) = product([own[r:]], _inverse([row[r:] for row in momenta]))
            on_values += [a - b for a, b in zip(own, product([forces], [row[:r] for row in momenta])[0])]
            on_forces += [sign * force for force in forces]
        rows.append(on_values + on_forces)
    allowed: Rows = null_space(rows, 1.0, 4 * r, lambda terms: abs(sum(terms)) <= 1e-12 * max(map(abs, terms)))
    if len(allowed) != 2 * r:
        raise UndecidedError("the conditions are not independent")
    values, reactions = [vector[: 2 * r] for vector in allowed], [vector[2 * r :] for vector in allowed]
    work = _symmetric(product(values, [list(column) for column in zip(*reactions)]))
    energy = product(product(values, stiffness), [list(column) for column in zip(*values)])
    moving = [k for k, own in enumerate(values) if any(own)]
    return [[energy[i][k] - work[i][k] for k in moving] for i in moving]
