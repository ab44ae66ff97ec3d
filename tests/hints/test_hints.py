import subprocess
import sys
from pathlib import Path

import pytest
import sympy as sp
from notation import C1, C2, CIRCLES, EMDEN, MAPDE_15, SQUARE, as_list, initial, x, y, y1, y2, y3
from sympy import Eq, classify_ode, dsolve
from sympy.solvers.ode import ode, single
from sympy.testing.pytest import slow

from sympy_linearize import (
    IncompatibleSymPyError,
    InitialConditionError,
    NoClosedFormError,
    check_solution,
    register,
    unregister,
)
from sympy_linearize.hints import registry
from sympy_linearize.methods.linearization import method
from sympy_linearize.methods.method import Table

EMDEN_SOLUTION = Eq(y, (C1 + 2 * x) / (C1 * x + C2 + x**2))


@pytest.fixture(autouse=True)
def _registered_afterwards():
    yield
    register()


def snapshot():
    return (
        list(single.solver_map.items()),
        ode.allhints,
        sp.solvers.ode.allhints,
        ode._desolve,
        ode._helper_simplify,
    )


def test_classification():
    assert classify_ode(SQUARE)[0] == "lie_linearizable"
    assert "lie_linearizable_Integral" in classify_ode(SQUARE)
    assert "contact_linearizable" not in classify_ode(SQUARE)
    assert classify_ode((y**2).diff(x, 3))[:2] == ("lie_linearizable", "contact_linearizable")
    assert classify_ode(CIRCLES, dict=True)["default"] == "contact_linearizable"


def test_matching_builds_no_map(monkeypatch):
    monkeypatch.delattr(method, "find_map")
    assert "lie_linearizable" in classify_ode(SQUARE)


def test_register_is_idempotent_and_unregister_exact():
    unregister()
    stock = snapshot()
    assert not any("linearizable" in hint for hint in stock[1]) and not hasattr(stock[3], "__wrapped__")
    register()
    once = snapshot()[:3]
    register()
    assert snapshot()[:3] == once
    unregister()
    unregister()
    assert snapshot() == stock


def test_only_when_named():
    register(default=False)
    assert dsolve(EMDEN, hint="lie_linearizable") == EMDEN_SOLUTION
    with pytest.raises(NotImplementedError):
        dsolve(EMDEN)


def test_a_sympy_that_does_not_fit_is_left_alone(monkeypatch):
    unregister()
    with monkeypatch.context() as patch:
        patch.setattr(ode, "_helper_simplify", lambda problem: None)
        before = snapshot()
        with pytest.raises(IncompatibleSymPyError, match="_helper_simplify"):
            register()
        assert snapshot() == before


def test_an_interrupt_leaves_the_registry_sound(monkeypatch):
    unregister()
    before, install, calls = snapshot(), registry._State.install, []

    def interrupted(state):
        install(state)
        calls.append(state)
        if len(calls) == 1:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(registry._State, "install", interrupted)
        with pytest.raises(KeyboardInterrupt):
            register()
    assert snapshot() == before


def test_an_interrupted_solve_does_not_affect_the_next(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(method, "find_map", interrupt)
        with pytest.raises(KeyboardInterrupt):
            dsolve(EMDEN)
    assert dsolve(EMDEN) == EMDEN_SOLUTION


@pytest.mark.parametrize(
    "eq", [y2 + y, y2 + y1 - sp.exp(x), y1 - y**2, y1**2 - 1, y2 * y1 - y1, y * (y2 + y), y2 + x * y**3], ids=str
)
def test_other_equations_get_sympys_results(eq):
    def outcome():
        try:
            return classify_ode(eq, y), str(dsolve(eq, y, simplify=False))
        except NotImplementedError as error:
            return str(error).rpartition("NotImplementedError: ")[2]  # What we learned comes first.

    ours = outcome()
    unregister()
    assert outcome() == ours


def test_sympys_own_reductions_do_not_reach_the_hints():
    with pytest.raises(NotImplementedError):
        dsolve(y3 + 3 * y1 * y2 + y1**3, hint="nth_order_reducible")


def test_named_hint_that_does_not_match():
    for eq, hint in (
        (y2 + y**2, "lie_linearizable"),
        (CIRCLES, "lie_linearizable"),
        (EMDEN, "contact_linearizable"),
    ):
        with pytest.raises(ValueError, match=f"does not match hint {hint}"):
            dsolve(eq, hint=hint)


def test_contact_hint_solves_what_a_point_map_does():
    eq = (y**2).diff(x, 3)
    assert dsolve(eq, hint="contact_linearizable") == dsolve(eq, hint="lie_linearizable")


def test_conventions():
    assert dsolve(SQUARE, simplify=False) == Eq(y**2, C1 + C2 * x)
    unevaluated = dsolve(SQUARE - x, hint="lie_linearizable_Integral")
    assert unevaluated.has(sp.Integral) and check_solution(SQUARE - x, unevaluated.doit(), general=True)
    every = dsolve(EMDEN, hint="all")
    assert every["default"] == every["best_hint"] == "lie_linearizable"
    assert every["lie_linearizable"] == every["best"] == EMDEN_SOLUTION


def test_products_and_branches():
    assert dsolve(EMDEN * (y1 - 1)) == [Eq(y, C1 + x), EMDEN_SOLUTION]
    assert dsolve(sp.expand(EMDEN * (y - 1))) == [Eq(y, 1), EMDEN_SOLUTION]
    assert dsolve(EMDEN * (y1 - 1), ics=initial(1, -1)) == Eq(y, 1 / (x + 1))
    branches = as_list(dsolve(y2**2 - 2 * y1**4))
    assert len(branches) == 2 and check_solution(y2**2 - 2 * y1**4, branches, general=True)


@pytest.mark.parametrize(
    ("eq", "ics", "expected"),
    [
        (EMDEN * (y1 - 1), initial(0, 1), [x, 2 * x / (x**2 + 2)]),
        (EMDEN * (y1 - 1), initial(1, -1, 2), [1 / (x + 1)]),
        (EMDEN * (y - 1), initial(1, 0), [1, (2 * x + 2) / (x**2 + 2 * x + 2)]),
        (CIRCLES * (y1 - 1), initial(1, 0, -1, 0), [sp.sqrt(1 - x**2)]),
    ],
    ids=str,
)
def test_factors_with_more_data_than_constants(eq, ics, expected):
    found = as_list(dsolve(eq, ics=ics))
    assert [(one.lhs, sp.cancel(one.rhs - value)) for one, value in zip(found, expected, strict=True)] == [
        (y, 0)
    ] * len(found)


def test_a_product_has_no_solution_only_if_no_factor_may_have_one():
    with pytest.raises(InitialConditionError, match="no solution meets"):
        dsolve(EMDEN * (y1 - 1), ics=initial(0, 1, 2))
    with pytest.raises(NotImplementedError):
        dsolve(EMDEN * (y1 - sp.exp(x * y)), y, ics=initial(0, 1, 2))


def test_declining_goes_on_to_sympy(monkeypatch):
    def decline(*_):
        raise NoClosedFormError("declined")

    eq = y2 + y1**2
    unregister()
    stock = dsolve(eq)
    register()
    monkeypatch.setattr(Table, "solve", decline)
    assert dsolve(eq) == stock
    with pytest.raises(NoClosedFormError, match="declined"):
        dsolve(eq, hint="lie_linearizable")


def test_an_unsolved_image_is_shown():
    with pytest.raises(NotImplementedError, match="the map t = "):
        dsolve(MAPDE_15, hint="lie_linearizable")


@slow
def test_sympys_own_suite_passes_with_the_plugin(tmp_path):
    folder = Path(ode.__file__).parent / "tests"
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-p",
        "sympy_linearize",
        "-p",
        "no:cacheprovider",
        "-q",
        "-n",
        "2",
        "-m",
        "not slow and not tooslow",
        # The first expects an error for y' = sqrt(y), y(1) = 1, which has one solution. The second's eq4 is wrong.
        "-k",
        "not test_dsolve_ics and not test_nonlinear_2eq_order1",
        str(folder),
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:]
