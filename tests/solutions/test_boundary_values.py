"""Data at several points, on singular points and at infinity."""

import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from notation import C1, CIRCLES, EMDEN, SCHWARZIAN, SPHERE, SQUARE, Y, a, as_list, b, initial, slope, x, y, y1, y2, y3
from sympy import Abs, Eq, Piecewise, Rational, S, cos, cosh, dsolve, exp, log, oo, pi, sign, sin, sinh, sqrt, tan

from sympy_linearize import InitialConditionError, UndecidedError, check_solution

PARABOLAS = 2 * y * y2 - y1**2
EXPONENTIALS = y * y2 - y1**2
PELLET = y2 + y1**2 + 2 * y1 / x - 1
ROD = (x * y * y1).diff(x) + x
DRAG = y2 + y1**2 - 1

EXAMPLES = {
    "a cube through zero": (3 * y * y2 - 2 * y1**2, {Y(0): -1, Y(1): 8}, [(3 * x - 1) ** 3]),
    "a square that touches zero": (PARABOLAS, {Y(0): 1, Y(1): 4}, [(x + 1) ** 2, (3 * x - 1) ** 2]),
    "negative squares": (PARABOLAS, {Y(0): -1, Y(1): -4}, [-((x + 1) ** 2), -((3 * x - 1) ** 2)]),
    "two branches that agree": (PARABOLAS, {Y(0): 1, Y(1): 0}, [(x - 1) ** 2]),
    "a family through a singular point": (PARABOLAS, initial(0, 0), [C1 * x**2]),
    "the root of a square": (SQUARE - 4, {Y(0): 1, Y(1): -1}, [1 - 2 * x]),
    "the root of a squared sine": (SQUARE + 2 * y**2 - 1, {Y(-pi / 6): -S.Half, Y(pi / 6): S.Half}, [sin(x)]),
    "a real odd root": (
        7 * y * y2 - 4 * y1**2,
        {Y(0): -1, Y(1): 1},
        [sign(2 * x - 1) * Abs(2 * x - 1) ** Rational(7, 3)],
    ),
    "a vertical tangent at the end": (SQUARE, {Y(0): 1, Y(1): 0}, [sqrt(1 - x)]),
    "on the axis": (PELLET, {slope(0): 0, Y(1): 0}, [log(sinh(x) / (x * sinh(1)))]),
    "on the axis, with a logarithm": (ROD, {slope(0): 0, Y(1): 2}, [sqrt(S(9) / 2 - x**2 / 2)]),
    "on the axis, with Bessel functions": (
        y2 + y1**2 + y1 / x - 1,
        {slope(0): 0, Y(1): 0},
        [log(sp.besseli(0, x) / sp.besseli(0, 1))],
    ),
    "collinear for circles": (CIRCLES, {Y(0): 0, Y(1): 1, Y(2): 2}, [x]),
    "collinear for the Schwarzian": (SCHWARZIAN, {Y(0): 0, Y(1): 1, Y(2): 2}, [x]),
    "three points for the Schwarzian": (SCHWARZIAN, {Y(0): 0, Y(1): 1, Y(2): 3}, [3 * x / (4 - x)]),
    "constants that are not linear": (y1 * y3 - y2**2, {Y(0): 0, Y(1): 1, Y(2): 3}, [2**x - 1]),
    "decay": (SQUARE - 2 * y**2, {Y(0): 1, Y(oo): 0}, [exp(-x)]),
    "decay to the left": (SQUARE - 2 * y**2 + 2, {Y(0): 2, Y(-oo): 1}, [sqrt(3 * exp(2 * x) + 1)]),
    "decay that cancels": (SQUARE + 2 * x * y * y1, {Y(0): 1, Y(oo): 0}, [sqrt(sp.erfc(x))]),
    "decay of a whole family": (EXPONENTIALS, {Y(0): 1, Y(oo): 0}, [Piecewise((exp(C1 * x), C1 < 0))]),
    "a slope at infinity": (DRAG, {Y(0): 1, slope(oo): -1}, [1 - x]),
    "Robin": (SQUARE, {Y(0): 1, slope(1): -2 * Y(1)}, [sqrt(1 - 4 * x / 5)]),
    "Robin, below zero": (2 * y * y2 - 3 * y1**2, {Y(0): -1, slope(1): -Y(1)}, [-1 / (x + 1) ** 2]),
    "Neumann": (DRAG, {slope(0): 0, Y(1): 2}, [log(cosh(x) / cosh(1)) + 2]),
    "Neumann at both ends": (PARABOLAS, {slope(0): -2, slope(1): -4}, [-((x + 1) ** 2)]),
    "periodic": (
        SQUARE - y**2 / 2 + 2 + cos(x),
        {Y(0): Y(2 * pi), slope(0): slope(2 * pi)},
        [sqrt(cos(x) + 4), -sqrt(cos(x) + 4)],
    ),
    "periodic, a family": (SQUARE, {Y(0): Y(1), slope(0): slope(1)}, [C1]),
    "periodic, where the map is singular": (EMDEN, {Y(0): Y(1), slope(0): slope(1)}, [S.Zero]),
    "two equilibria, one of them singular": (
        x**2 * (y - 1) * y2 - 2 * x**2 * y1**2 - 2 * x * (y - 1) * y1 - 2 * y * (y - 1) ** 2,
        {slope(1): 0, slope(2): 0},
        [S.Zero, S.One],
    ),
    "a line that the contact map loses": (y3 - y2**2, {slope(0): Y(0), slope(1): 3 - Y(1), y2.subs(x, 0): 0}, [x + 1]),
    "an equilibrium at which an integral is singular": (
        3 * y * (y - 1) * y2 - 2 * (2 * y - 1) * y1**2,
        {Y(0): 1, Y(1): 1},
        [S.One],
    ),
    "a line, and not its decimal double": (
        x**4 * y2 + (x * y1 - y) ** 3,
        {Y(1): Y(S(3) / 2) - S.Half, slope(1): slope(S(3) / 2)},
        [x],
    ),
    "a zero that SymPy does not see": (
        2 * x * y * y2 - x * y1**2 + y * y1,
        {slope(1): 1, slope(S(3) / 2): 1},
        [x],
    ),
    "an angle of infinite slope": (
        (x**2 + y**2) * y2 - (y1**2 + 1) * (x * y1 - y),
        {Y(1): Y(S(3) / 2), slope(1): slope(S(3) / 2)},
        [S.Zero],
    ),
    "equal ends": (SQUARE + 1, {Y(0): Y(1), slope(0): 1}, [sqrt(-(x**2) + x + S(1) / 4)]),
    "symbols that must share a sign": (
        SQUARE,
        {Y(0): a, Y(1): b},
        [Piecewise((a * sqrt(1 - x + b**2 * x / a**2), a * b > 0))],
    ),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    eq, ics, expected = EXAMPLES[name]
    assert as_list(dsolve(eq, y, ics=ics)) == [Eq(y, value) for value in expected]


NO_SOLUTION = {
    "only a vertical line": (y2 - 1 - y1**2, {Y(0): 0, Y(pi): 0}, "data"),
    "an exponential keeps its sign": (EXPONENTIALS, {Y(0): 1, Y(1): -1}, "data"),
    "the logarithm of a cosine": (y2 + y1**2 + 1, {Y(0): 0, Y(4): 0}, "infinite at x = 0.4292"),
    "a simple pole": (y * y2 - 2 * y1**2, {Y(0): 1, Y(1): -1}, "infinite at x = 0.5"),
    "a pole between three points": (SCHWARZIAN, {Y(0): 0, Y(1): 2, Y(2): 1}, "infinite at x = 0.6666"),
    "a vertical tangent": (y * y2 + 2 * y1**2, {Y(0): -1, Y(1): 1}, "not smooth at x = 0.5"),
    "a circle that turns back": (CIRCLES, {Y(0): 0, Y(1): 5, Y(2): 0}, "data"),
    "another branch of an implicit curve": (SPHERE, {Y(0): 1, Y(1): 4}, "data"),
    "a cusp on the axis": (PELLET, initial(0, 1), "data"),
    "the wrong limit": (SQUARE - y**2 + 1, {Y(0): 2, Y(oo): 3}, "data"),
    "an oscillation has no limit": (SQUARE + y**2, {Y(0): 1, Y(oo): 0}, "data"),
}


@pytest.mark.parametrize("name", NO_SOLUTION)
def test_no_solution_is_proved(name):
    eq, ics, cause = NO_SOLUTION[name]
    with pytest.raises(InitialConditionError, match=f"no solution meets the.*{cause}"):
        dsolve(eq, y, ics=ics)


def test_an_error_names_related_values():
    with pytest.raises(InitialConditionError, match=r"y\(0\) = y\(1\), y'\(0\) = y'\(1\)"):
        dsolve(SQUARE + 1, ics={Y(0): Y(1), slope(0): slope(1)})


def test_a_decimal_at_a_right_angle():
    """Kamke 6.206, where a numerical root puts ``asin(sin(z))`` on the edge of its range."""
    eq = (9 - x**2) * ((9 - y**2) * y2 + y * y1**2) - x * (9 - y**2) * y1
    assert Eq(y, -x) in as_list(dsolve(eq, ics={slope(1): -1, slope(S(3) / 2): -1}))


def test_a_double_pole_is_seen():
    """The other sign of the root gives ``1/(1 - 3*x)**2``, which meets the data."""
    assert dsolve(2 * y * y2 - 3 * y1**2, ics={Y(0): 1, Y(1): S(1) / 4}) == Eq(y, 1 / (x + 1) ** 2)


@pytest.mark.parametrize(
    ("eq", "ics"),
    [
        ((1 - y**2) * y2 + y * y1**2, {Y(0): 0, Y(1): 2}),
        (y2 - 1 - y1**2, {Y(0): 0, Y(2 * pi): 0}),
        (SQUARE, {Y(0): sp.I, Y(1): 2}),
    ],
    ids=str,
)
def test_no_solution_is_not_claimed_without_proof(eq, ics):
    with pytest.raises(UndecidedError, match="could not fit.*fails, as"):
        dsolve(eq, y, ics=ics, hint="lie_linearizable")


def test_a_transcendental_condition_gives_decimals():
    found = dsolve(y2 + y1**2, ics={Y(0): 1, slope(1): 2 * Y(1) - 3})
    assert len(found) == 2 and check_solution(y2 + y1**2, found)
    assert all(abs((one.rhs.diff(x) - 2 * one.rhs + 3).subs(x, 1)) < 1e-12 for one in found)


def test_a_root_at_the_edge_of_its_domain():
    """``sin(3*x/2)`` has all but reached 1 at the end."""
    found = as_list(dsolve((1 - y**2) * y2 + y * y1**2, ics={Y(0): 0, slope(1): 1.5 * cos(1.5)}))
    assert any(abs(one.rhs.subs(x, 1) - sin(1.5)) < 1e-12 for one in found)


def test_an_end_that_is_all_but_singular():
    found = dsolve(DRAG, ics={Y(0): 100, Y(1): 0})
    assert sp.lambdify(x, found.rhs)(1.0) == pytest.approx(0, abs=1e-12)


def test_a_polar_angle_on_the_axis():
    """Kamke 6.194, whose solutions are logarithmic spirals."""
    eq = (x**2 + y**2) * y2 - (y1**2 + 1) * (x * y1 - y)
    assert dsolve(eq, ics=initial(0, 1, at=1)) == Eq(2 * sp.atan2(y, x) - log(x**2 + y**2), 0)


def test_related_values_for_factors_that_sympy_solves():
    assert dsolve(y1 * (y2 - 2), ics={Y(0): 1, slope(1): 2 * Y(1)}) == Eq(y, (x - 1) ** 2)


# Each equation with its general solution, in small numbers p and q. The last ones do not stay away from zero.
FAMILIES = [
    (SQUARE, lambda p, q: -sqrt(5 + p + q * x)),
    (SQUARE + 1, lambda p, q: sqrt(12 + p - (x - q) ** 2)),
    (EXPONENTIALS, lambda p, q: p * exp(q * x)),
    (y * y2 - 2 * y1**2, lambda p, q: q / (x + p + 3)),
    (2 * y * y2 - 3 * y1**2, lambda p, q: q / (x + p + 3) ** 2),
    (y2 + y1**2 + 1, lambda p, q: p + log(cos(x + q / 4))),
    (DRAG, lambda p, q: p + log(cosh(x) + q * sinh(x) / 3)),
    (y2 + y1**3, lambda p, q: p - sqrt(2 * x + q + 3)),
    ((1 + y**2) * y2 - 2 * y * y1**2, lambda p, q: tan((p + q * x) / 4)),
    (EMDEN, lambda p, q: (2 * x + p) / (x**2 + p * x + q + 4)),
    (PARABOLAS, lambda p, q: p * (x + q / 3) ** 2),
    (3 * y * y2 - 2 * y1**2, lambda p, q: (p * x + q / 3) ** 3),
    (4 * y * y2 - 3 * y1**2, lambda p, q: p * (x + q / 3) ** 4),
    (2 * y * y2 - y1**2 + 4 * y**2, lambda p, q: (p * sin(x) + q * cos(x)) ** 2),
]
KINDS = {
    "Dirichlet": lambda f: {Y(0): f.subs(x, 0), Y(1): f.subs(x, 1)},
    "Neumann": lambda f: {Y(0): f.subs(x, 0), slope(1): f.diff(x).subs(x, 1)},
    "Robin": lambda f: {slope(0): 3 * Y(0) + (f.diff(x) - 3 * f).subs(x, 0), Y(1): f.subs(x, 1)},
}
SMALL = st.sampled_from([Rational(k, 2) for k in (-4, -3, -2, -1, 1, 2, 3, 4)])


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=2 * settings().max_examples)
@given(st.sampled_from(FAMILIES), SMALL, SMALL)
def test_a_known_solution_is_among_the_answers(kind, family, p, q):
    eq, known = family[0], family[1](p, q)
    ics = KINDS[kind](known)
    found = [one.rhs for one in as_list(dsolve(eq, y, ics=ics))]
    assume(not sp.Tuple(*found).has(C1))
    grid = [Rational(k, 7) for k in range(8)]
    tables = [[complex(function.subs(x, point).evalf(20)) for point in grid] for function in (known, *found)]
    assert sum(table == pytest.approx(tables[0], abs=1e-9) for table in tables[1:]) == 1
    for function, table in zip(found, tables[1:]):
        assert not any(value.imag for value in table) and check_solution(eq, Eq(y, function))
        gaps = [(key - value).replace(Y, sp.Lambda(x, function)).doit() for key, value in ics.items()]
        assert [complex(gap.evalf(20, chop=True)) for gap in gaps] == pytest.approx([0, 0], abs=1e-9)
