"""Who answers a linear equation."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp
from notation import C1, C2, EMDEN, Y, a, by_sympy_alone, initial, slope, x, y, y1, y2, y3
from sympy import Eq, O, classify_ode, cos, dsolve, exp, sin

from sympy_linearize import NoClosedFormError, check_solution, hermite_h, register

HINT = "linear_closed_form"
HERMITE = y2 - 2 * x * y1 + 2 * a * y
HEUN = y2 + x**2 * y1 + y
BEYOND_SYMPY = y3 - 4 * x * y1 - 2 * y


@pytest.fixture(autouse=True)
def _registered_afterwards():
    yield
    register()


@pytest.mark.parametrize(
    ("eq", "ics"),
    [
        (y2 + y, None),
        (y2 + 2 * y1 + 5 * y, initial(1, 0)),
        (y2 + y, initial(Y(0), slope(0))),
        (y2 + a * y - sin(x), None),
        (y3 - y1 - exp(x), None),
        (x**2 * y2 + x * y1 - y, None),
        (y2 + y / x**3, None),
        (y2 - x * y, initial(1, 0)),
        (y1 - x * y, None),
    ],
    ids=str,
)
def test_a_closed_form_of_sympy_stands(eq, ics):
    assert dsolve(eq, ics=ics) == by_sympy_alone(dsolve, eq, ics=ics)


def test_a_value_that_is_given_by_another_is_not_left_in_the_answer():
    assert dsolve(y2 + y, ics=initial(1, Y(0))) == Eq(y, sin(x) + cos(x))
    assert dsolve(y2 + y, ics=initial(slope(0))).rhs.expand() == C1 * sin(x) + C1 * cos(x)


def test_a_power_series_stands_unless_we_are_preferred():
    series = dsolve(HERMITE)
    assert series.has(O) and series == by_sympy_alone(dsolve, HERMITE)
    register(prefer=True)
    assert dsolve(HERMITE) == dsolve(HERMITE, hint=HINT) and dsolve(HERMITE).has(hermite_h)


def test_a_series_is_the_last_resort_when_we_are_preferred():
    register(prefer=True)
    assert dsolve(HEUN) == by_sympy_alone(dsolve, HEUN)


def test_where_sympy_raises():
    with pytest.raises(NotImplementedError):
        by_sympy_alone(dsolve, BEYOND_SYMPY)
    assert check_solution(BEYOND_SYMPY, dsolve(BEYOND_SYMPY), y, general=True)


def test_where_sympy_stalls():
    found = dsolve(y3 + y1 + y, ics=initial(1, 0, 0)).rhs
    assert [complex(found.diff(x, n).subs(x, 0).evalf(20)) for n in range(4)] == pytest.approx([1, 0, 0, -1])


def test_where_sympy_drops_the_right_hand_side():
    assert check_solution(y2 - x * y - 1, dsolve(y2 - x * y - 1), y, general=True)


def test_where_sympy_fits_data_to_an_infinite_value():
    assert dsolve(x**2 * y2 + x * y1 + x**2 * y, ics={Y(0): 1}) == Eq(y, sp.besselj(0, x))


def test_sympys_error_comes_out_with_the_reason():
    with pytest.raises(NotImplementedError) as caught:
        dsolve(y3 + (x**4 + 1) * y)
    assert isinstance(caught.value.__cause__, NoClosedFormError)


@pytest.mark.parametrize("eq", [y2 + y, HERMITE, BEYOND_SYMPY], ids=str)
def test_it_is_listed_only_when_preferred(eq):
    theirs = by_sympy_alone(classify_ode, eq)
    assert classify_ode(eq) == theirs
    register(prefer=True)
    assert classify_ode(eq) == (HINT, *theirs)


def test_only_when_named():
    register(default=False)
    assert dsolve(Eq(y2, -y), hint=HINT) == Eq(y, C1 * sin(x) + C2 * cos(x))
    with pytest.raises(NotImplementedError):
        dsolve(BEYOND_SYMPY)


@pytest.mark.parametrize("eq", [EMDEN, y1 - y], ids=str)
def test_what_it_does_not_match(eq):
    with pytest.raises(ValueError, match="does not match"):
        dsolve(eq, hint=HINT)


def test_from_threads():
    equations = [BEYOND_SYMPY, y3 + x * y, y2 - x * y - 1] * 2
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(dsolve, equations)) == list(map(dsolve, equations))
