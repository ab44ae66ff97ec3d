"""The numbered equations and examples are those of Dridi and Petitot (2009)."""

import json
import random
from importlib import resources

import pytest
import sympy as sp
from disguises import disguise, disguised_target
from notation import a, b, x, y, y1, y2, y3
from sympy.testing.pytest import slow

from sympy_linearize import UndecidedError, add_target, find_equivalence, remove_target, signature_index
from sympy_linearize.equivalence.dictionary import built_in, precomputed, regenerated

alpha = sp.Symbol("alpha")
ENTRIES = {entry.name: entry for entry in built_in() if not entry.fixed}
PAINLEVE_I, PAINLEVE_II = y2 - 6 * y**2 - x, y2 - 2 * y**3 - x * y - alpha

PAPER = {
    "(1)": (y2 + y**3 * y1**4 + y1**2 / y + y / 2, "Rayleigh", "6.72", x, y**2 / 2),
    "(2)": (y2 + (2 * x**4 * y1 - 6 * x * y**2 - 1) / x**5, "Painlevé I", "6.3", 1 / x, y),
    "(3)": (
        y * y2 + y1**2 - 4 * y**6 + 12 * x * y**4 - (4 * x + 12 * x**2) * y**2 + 4 * x**3 + 4 * x**2 - 2 * alpha,
        "Painlevé II",
        "6.6",
        2 * x,
        y**2 - x,
    ),
}


@pytest.mark.parametrize("name", PAPER)
def test_equations_of_the_paper(name):
    eq, *expected = PAPER[name]
    found = find_equivalence(eq)
    assert [found.name, found.kamke, found.t, found.u] == expected
    assert found.verify()


@pytest.mark.parametrize(
    "target",
    [
        y2 - y**3,
        y2 - y1 / x - 4 * y**2 / x**3,
        y2 - y**3 - x * y,
        y2 - 1 / (x * y**2),
        y2 - sp.exp(y) - x * y1,
    ],
    ids=str,
)
def test_examples_5_and_7_to_9_and_a_kernel(target):
    found = find_equivalence(disguise(target, x, y**2 + x), y, target)
    assert found.t == x and found.u in (y**2 + x, -(y**2) - x) and found.verify()


def test_signature_index():
    assert signature_index(y2 + y1**4 + y) == ((0, 1, 1), (1, 1, 1), 1)
    assert signature_index(y2) == ((3, 4, 6), (3, 4, 6), 8)
    with pytest.raises(ValueError, match="order 3"):
        signature_index(y3 + y)


@pytest.mark.parametrize("new", [(y, x), (x + y, x * y), (x * sp.exp(y), y), (x**2 + y**2, y / x)], ids=str)
def test_first_two_painleve_equations_under_point_maps(new):
    first = find_equivalence(disguise(PAINLEVE_I, *new))
    assert (first.name, first.t, first.u) == ("Painlevé I", *new)
    second = find_equivalence(disguise(PAINLEVE_II.subs(alpha, 3), *new))
    assert second.name == "Painlevé II" and abs(second.parameters[alpha]) == 3 and second.verify()


@pytest.mark.parametrize("name", ["Painlevé III", "Painlevé IV", "Painlevé V", "Painlevé VI"])
def test_the_other_four_under_a_fibre_preserving_map(name):
    entry = ENTRIES[name]
    values = dict(zip(entry.parameters, (2, 3, 5, 7)))
    found = find_equivalence(disguise(entry.expr.xreplace(values), 1 / x, x + y), y, name)
    assert found.verify() and found.parameters.keys() == values.keys()
    assert name != "Painlevé IV" or found.parameters[alpha] ** 2 == 4


@pytest.mark.parametrize("name", ["Painlevé III", "Painlevé IV", "Painlevé V", "Painlevé VI", "Emden-Fowler"])
def test_symbolic_parameters_are_recovered(name):
    entry = ENTRIES[name]
    found = find_equivalence(disguise(entry.expr, x, 2 * x + y), y)
    assert found.name == name and found.verify()
    # Painlevé VI has 24 maps to itself, which permute its parameters.
    if name != "Painlevé VI":
        assert (found.t, found.u, list(found.parameters.values())) == (x, 2 * x + y, entry.parameters)


@pytest.mark.parametrize("force", [sp.sin(y), sp.sinh(y)], ids=str)
def test_radial_sine_gordon_is_painleve_iii(force):
    found = find_equivalence(y2 + y1 / x + force)
    assert (found.name, found.t) == ("Painlevé III", x**2) and found.verify()


@pytest.mark.parametrize("name", ["Kamke 6.237", "Kamke 6.238"])
def test_two_valued_equations(name):
    found = find_equivalence(disguise(ENTRIES[name].expr.subs(a, 3), x + y**2, y), y)
    assert found.name == name and found.verify()


def test_exponents_are_recovered():
    found = find_equivalence(disguise(y2 + 3 * x**2 * y**4, x + 2, 1 / y))
    assert found.name == "Emden-Fowler" and found.parameters[sp.Symbol("n")] == 4 and found.verify()


@pytest.mark.parametrize(
    ("eq", "target"),
    [
        (y2 - 6 * y**2 - x**2, "Painleve I"),
        (PAINLEVE_I, "6.6"),
        (y2 - 2 * y**3 - x * y - x, "Painlevé II"),
        (y2 + y1**4 + y**2, "Rayleigh"),
        (PAINLEVE_I, "Painlevé VI"),
        (y2 + x * y1**5 + y, None),
        (y2 - 6 * y**2 - x**2, None),
    ],
    ids=str,
)
def test_near_misses(eq, target):
    assert find_equivalence(eq, y, target) is None


def test_an_equivalence_outside_the_adapted_groupoid_is_never_none():
    with pytest.raises(UndecidedError, match="Rayleigh"):
        find_equivalence(disguise(y2 + y1**4 + y, x**2, y), y, "Rayleigh")


def test_extending_the_dictionary():
    add_target("Duffing", y2 + a * y + y**3 - b * sp.exp(x))
    try:
        found = find_equivalence(disguise(y2 + 2 * y + y**3 - sp.exp(x), x, 1 / y))
    finally:
        remove_target("Duffing")
    assert found.name == "Duffing" and found.verify()
    with pytest.raises(ValueError, match="infinitely many symmetries"):
        add_target("free particle", y2)
    with pytest.raises(ValueError, match="no equation 'Duffing'"):
        find_equivalence(PAINLEVE_I, y, "Duffing")


def recovered_share(entries, seed):
    found = 0
    for entry in entries:
        try:
            result = find_equivalence(disguised_target(random.Random(f"{seed} {entry.name}"), entry), y)
        except NotImplementedError:
            continue
        assert result is not None and result.verify(), entry.name
        found += 1
    return found / len(entries)


def test_random_disguises_of_some_entries():
    assert recovered_share(built_in()[::8], seed=0) >= 0.9


@slow
def test_random_disguises_of_all_entries():
    assert recovered_share(built_in(), seed=1) >= 0.9


def test_precomputed_data_of_some_entries():
    rows = json.loads(resources.files("sympy_linearize.equivalence").joinpath("dictionary.json").read_text("utf-8"))
    for row, entry in list(zip(rows, built_in()))[::6]:
        computed = json.loads(json.dumps(precomputed(entry)))
        assert computed == {key: row[key] for key in computed}


@slow
def test_data_file_is_current():
    assert regenerated() == resources.files("sympy_linearize.equivalence").joinpath("dictionary.json").read_text(
        "utf-8"
    )
