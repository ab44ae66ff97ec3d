import mpmath
import pytest
import sympy as sp
from notation import (
    C1,
    CIRCLES,
    EMDEN,
    SCHWARZIAN,
    SPHERE,
    SQUARE,
    Y,
    a,
    as_list,
    b,
    f,
    initial,
    x,
    y,
    y1,
    y2,
    y3,
    y4,
)
from sympy import Eq, S, cot, dsolve, exp, pi, sin, sqrt, tan

from sympy_linearize import InitialConditionError, check_solution, linearize

EXAMPLES = {
    "limit of the general formula": (EMDEN, initial(1, -1), [1 / (x + 1)]),
    "zero data": (EMDEN, initial(0, 0), [0]),
    "pole of the map": (EMDEN, initial(0, 1), [2 * x / (x**2 + 2)]),
    "negative root": (SQUARE, initial(-2, 1), [-sqrt(4 - 4 * x)]),
    "negative cube root": (y * y2 + 2 * y1**2, initial(-1, 1), [-((1 - 3 * x) ** (S(1) / 3))]),
    "negative under a logarithm": (y * y2 - y1**2, initial(-2, 3), [-2 * exp(-3 * x / 2)]),
    "singular point of the map": (y * y2 - y1**2, initial(0, 0), [0]),
    "curve of constant t": (y2 - (x - y) * y1**3, initial(1, 0), [1]),
    "singular point of the equation": (
        x * SQUARE + 2 * y * y1 + x * y**2 / 2,
        initial(1, 0),
        [sqrt(sin(x) / x)],
    ),
    "symbols": (SQUARE, initial(a, b), [a * sqrt(1 + 2 * b * x / a)]),
    "decimals": (SQUARE, initial(0.5, 0.3), [sqrt(0.3 * x + 0.25)]),
    "partial": (SQUARE, initial(-2), [-sqrt(C1 * x + 4)]),
    "two points": (SQUARE, {Y(0): 1, Y(1): 2}, [sqrt(3 * x + 1)]),
    "two slopes": (SQUARE, {**initial(None, 1), **initial(None, S.Half, at=1)}, [sqrt(4 * x / 3 + S(4) / 9)]),
    "one for each branch of the equation": ((y2 - 1) ** 2 - (y1**2 - 1) ** 2, initial(0, 0), None),
    "circle": (CIRCLES, initial(1, 0, -1), [sqrt(1 - x**2)]),
    "circle of infinite radius": (CIRCLES, initial(1, 2, 0), [2 * x + 1]),
    "circle through three points": (CIRCLES, {Y(0): 0, Y(1): 1, Y(-1): 1}, [1 - sqrt(1 - x**2)]),
    "circle with more data than constants": (CIRCLES, initial(1, 0, -1, 0), [sqrt(1 - x**2)]),
    "moebius": (SCHWARZIAN, initial(0, 1, 2), [-x / (x - 1)]),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    eq, ics, expected = EXAMPLES[name]
    found = as_list(dsolve(eq, y, ics=ics))
    if expected is None:
        assert len(found) == 2 and check_solution(eq, found) and all(s.rhs.subs(x, 0) == 0 for s in found)
    else:
        assert found == [Eq(y, value) for value in expected]


def test_implicit_solution():
    assert linearize(SPHERE).solve(initial(pi / 2, 1)) == Eq(cot(y), -sin(x))


def test_slopes_at_two_points_under_a_contact_map():
    found = as_list(dsolve(SCHWARZIAN - 2 * y1, ics={**initial(1, 1), **initial(None, 1, at=1)}))
    expected = 1 + 1 / (cot(x) + tan(S.Half))
    assert [abs((one.rhs - expected).subs(x, 0.7)) < 1e-14 for one in found] == [True]


def test_quadratures_start_at_the_data():
    found = dsolve(y * y2 - y1**2 - f(x) * y * y1, y, ics=initial(1, 2))
    assert found.rhs.replace(f, lambda _: 0).doit() == exp(2 * x)


NUMERICAL = [
    (EMDEN, (1, 2)),
    (SQUARE + 1, (-2, 1)),
    (y2 - 1 - y1**2, (1, -1)),
    (y2 + y1**3, (0, -1)),
    (2 * y * y2 - 3 * y1**2 - 4 * y**2, (-1, 1)),
    (2 * y * (1 - y) * y2 + (2 * y - 1) * y1**2, (2, 1)),
    (y2 - tan(y) * y1**2, (3, S(1) / 10)),
    (y2 + 2 * tan(y) * y1**2, (3, 1)),
    ((y**2).diff(x, 2) - x * y**2, (1, 0)),
    (y * y2 - y1**2 - exp(x**2) * y * y1, (1, 2)),
    ((y**2).diff(x, 3) + y**2, (-1, 0, 1)),
    (CIRCLES, (0, 1, 1)),
    (SCHWARZIAN - 2 * y1, (0, 1, 0)),
    (y3 - y2**2, (0, 0, 1)),
    (y2 * y4 - 3 * y3**2, (0, 0, 1, 1)),
]


@pytest.mark.parametrize(("eq", "data"), NUMERICAL, ids=str)
def test_against_odefun(eq, data):
    found = dsolve(eq, y, ics=initial(*data))
    assert found.lhs == y and not found.has(sp.I)
    jets = sp.symbols(f"y0:{len(data) + 1}")
    plain = eq.xreplace({y.diff(x, order): jet for order, jet in enumerate(jets)})
    top = sp.lambdify([x, jets[:-1]], -plain.subs(jets[-1], 0) / plain.diff(jets[-1]), "mpmath")
    reference = mpmath.odefun(
        lambda at, jet: [*jet[1:], top(at, jet)], 0, [mpmath.mpf(S(value).evalf(20)) for value in data]
    )
    assert abs(found.rhs.subs(x, S(1) / 5).evalf() - reference(0.2)[0]) < 1e-10


@pytest.mark.parametrize(
    ("eq", "ics"),
    [
        (SQUARE, initial(0, 1)),
        (SQUARE, {Y(0): 1, Y(1): -1}),
        (EMDEN, initial(1, 2, 3)),
        (EMDEN, {Y(0): 1, **initial(None, 0, at=1)}),
    ],
    ids=str,
)
def test_data_that_no_solution_meets(eq, ics):
    with pytest.raises(InitialConditionError, match="no solution meets the data"):
        dsolve(eq, y, ics=ics)


@pytest.mark.parametrize(
    ("ics", "cause"),
    [
        ({f(0): 1}, "neither"),
        ({Y(0): x}, "depends on x"),
        ({Y(0): sp.oo}, "not finite"),
        ([1, 2], "must be a dict"),
    ],
)
def test_malformed_data(ics, cause):
    with pytest.raises(InitialConditionError, match=cause):
        linearize(SQUARE).solve(ics)
