"""Who answers a nonlinear equation that is not linearizable."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp
from notation import C1, C2, a, as_list, by_sympy_alone, initial, t, x, y, y1, y2, y3
from sympy import Eq, classify_ode, cosh, dsolve

from sympy_linearize import LimitError, NoClosedFormError, check_solution, limits, register

CATENARY, CATENARY_SOLUTION = y * y2 - 1 - y1**2, Eq(y, cosh(C1 * x + C2) / C1)
PROMPT = y2 - sp.exp(y1)


@pytest.fixture(autouse=True)
def _registered_afterwards():
    yield
    register()


def test_a_prompt_answer_of_sympy_stands():
    theirs = by_sympy_alone(dsolve, PROMPT)
    with limits(effort=3):  # The count of SymPy's calls depends on its cache.
        assert dsolve(PROMPT) == theirs != dsolve(PROMPT, hint="lie_reducible")


def test_prefer_puts_ours_first():
    register(prefer=True)
    assert dsolve(PROMPT) == dsolve(PROMPT, hint="lie_reducible")
    assert classify_ode(CATENARY)[0] == "lie_reducible"
    assert classify_ode(y * y2 + y1**2)[0] == "lie_linearizable"
    assert "lie_reducible" not in classify_ode(y2 - 6 * y**2 - x) + classify_ode(y2 + y) + classify_ode(y1 - y**2)


@pytest.mark.parametrize("eq", [CATENARY, PROMPT, y2 + y**3], ids=str)
def test_the_classification_is_sympys(eq):
    assert classify_ode(eq) == by_sympy_alone(classify_ode, eq)


def test_only_when_named():
    register(default=False)
    assert dsolve(CATENARY, hint="lie_reducible") == CATENARY_SOLUTION
    with pytest.raises(NotImplementedError):
        dsolve(CATENARY)


@pytest.mark.parametrize("eq", [y**2 * y2 - a, y**3 * y2 - a, y2 - sp.exp(y)], ids=str)
def test_where_sympy_is_wrong_short_or_endless(eq):
    assert all(check_solution(eq, solution, y, general=True) for solution in as_list(dsolve(eq)))


def test_sympys_error_comes_out_with_what_we_learned():
    eq = y2 + y1 + y**3
    with pytest.raises(NotImplementedError) as alone:
        by_sympy_alone(dsolve, eq)
    with pytest.raises(NotImplementedError) as caught:
        dsolve(eq)
    u, error = sp.Function("u")(t), caught.value
    assert (type(error), str(error)) == (type(alone.value), str(alone.value))
    assert list(error.equations) == [Eq(u.diff(t), -(t**3) / u - 1)]
    assert isinstance(error.__cause__, NoClosedFormError) and "only be lowered to 1" in error.__notes__[0]


def test_a_product():
    assert dsolve((y - x) * CATENARY) == [Eq(y, x), CATENARY_SOLUTION]


def test_the_time_limit():
    with limits(seconds=1e-3), pytest.raises(LimitError, match="seconds"):
        dsolve(10 * y3 + y * y2 + y1**2 - 10)


def test_from_threads():
    jobs = [(CATENARY, None), (y2 - 2 * y * y1, initial(0, 1)), (y2 + y1**4, None)] * 2
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda job: dsolve(job[0], ics=job[1]), jobs))
    assert found == [dsolve(eq, ics=ics) for eq, ics in jobs]
