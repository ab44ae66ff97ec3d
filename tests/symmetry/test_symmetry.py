import itertools

import pytest
import sympy as sp
from disguises import birational_map, disguise
from hypothesis import given
from hypothesis import strategies as st
from notation import (
    CIRCLES,
    CONTACT_PAPER,
    EMDEN,
    LGM_24,
    MAPDE_15,
    SCHWARZIAN,
    SPHERE,
    A,
    a,
    b,
    c,
    f,
    g,
    h,
    lgm_25,
    x,
    y,
    y1,
    y2,
    y3,
    y4,
    y5,
)
from sympy import exp, sin, sqrt

from sympy_linearize import NoClosedFormError, is_linearizable, symmetry_algebra
from sympy_linearize.algebra.polynomials.ring import without_flint
from sympy_linearize.jets.ode import Equation
from sympy_linearize.jets.space import JetSpace
from sympy_linearize.symmetry.prolongation import GeneralField
from sympy_linearize.symmetry.rational_symmetries import RationalSymmetries

# The dimensions of the point and the contact algebra.
DIMENSIONS = {
    "modified emden": (EMDEN, 8, None),
    "geodesics of the sphere": (SPHERE, 8, None),
    "arbitrary functions": (y2 + h(y) * y1**2 + f(x) * y1, 8, None),
    "symbolic exponent": (y2 - y**a, 2, None),
    "pendulum": (y2 + sin(y), 1, None),
    "ermakov": (y2 + y - 1 / y**3, 3, None),
    "root of the slope": (y2 - (1 + y1**2) ** sp.Rational(3, 2), 3, None),
    "dependent roots": (y2 - sqrt(y * y1) - sqrt(y1), 1, None),
    "painleve I": (y2 - 6 * y**2 - x, 0, None),
    "lgm 24": (LGM_24, 3, 3),
    "lgm 25": (lgm_25(8 * x**2), 6, 6),
    "lgm 25, another coefficient": (lgm_25(7 * x**2), 1, 1),
    "lgm 32": ((y**2).diff(x, 6) + y**2, 8, 8),
    "square of a cubic": ((y**2).diff(x, 4), 8, 8),
    "mapde 15": (MAPDE_15, 4, 4),
    "contact paper": (CONTACT_PAPER, 1, 6),
    "circles": (CIRCLES, 6, 10),
    "schwarzian": (SCHWARZIAN, 6, 10),
    "exponential curves": (y1 * y3 - y2**2, 4, 5),
    "derived algebra not abelian": (y2 * y3 - 1, 4, 4),
    "chazy": (y3 - 2 * y * y2 + 3 * y1**2, 3, 3),
    "legendre of a cubic": (y2 * y4 - 3 * y3**2, 5, 8),
    "parabolas": (3 * y2 * y4 - 5 * y3**2, 6, 6),
    "conics": (9 * y2**2 * y5 - 45 * y2 * y3 * y4 + 40 * y3**3, 8, 8),
}


def by_the_algebra(algebra, order):
    """Test I of Lyakhov, Gerdt and Michels, which ``is_linearizable`` must agree with."""
    largest = 8 if order == 2 else 10 if (order, algebra.kind) == (3, "contact") else order + 4
    if order == 2 or algebra.dimension not in (order + 1, order + 2):
        return algebra.dimension == largest
    derived = algebra.derived_algebra()
    return derived.dimension == order and derived.is_abelian


@pytest.mark.parametrize("name", DIMENSIONS)
def test_dimension_and_verdict(name):
    eq, *dimensions = DIMENSIONS[name]
    for kind, dimension in zip(("point", "contact"), dimensions):
        if dimension is not None:
            algebra = symmetry_algebra(eq, y, kind)
            assert algebra.dimension == dimension
            assert is_linearizable(eq, y, kind) is by_the_algebra(algebra, sp.ode_order(eq, y))


SMALL = [
    "modified emden",
    "ermakov",
    "painleve I",
    "lgm 24",
    "exponential curves",
    "chazy",
    "square of a cubic",
]


@given(st.sampled_from(SMALL), st.randoms(use_true_random=False))
def test_dimensions_and_verdicts_survive_a_change_of_variables(name, rng):
    eq, dimension, _ = DIMENSIONS[name]
    hidden = disguise(eq, *birational_map(rng))
    assert symmetry_algebra(hidden, y).dimension == dimension
    assert is_linearizable(hidden, y) is is_linearizable(eq, y)


@given(st.sampled_from(SMALL), st.randoms(use_true_random=False))
def test_structure_constants_satisfy_jacobi(name, rng):
    algebra = symmetry_algebra(disguise(DIMENSIONS[name][0], *birational_map(rng)), y)
    c, basis = algebra.structure_constants, range(algebra.dimension)
    for i, j, k in itertools.combinations(basis, 3):
        cyclic = ((i, j, k), (j, k, i), (k, i, j))
        assert all(sum(c[p, q, m] * c[m, r, n] for p, q, r in cyclic for m in basis) == 0 for n in basis)


@pytest.mark.parametrize("name", ["modified emden", "geodesics of the sphere", "lgm 25", "chazy"])
def test_both_back_ends_agree(name):
    with without_flint():
        plain = symmetry_algebra(DIMENSIONS[name][0], y).determining_system
    assert symmetry_algebra(DIMENSIONS[name][0], y).determining_system == plain


# By their numbers in Kamke's book.
CUBIC, F = (y - a) * (y - b) * (y - c), f(x)
KAMKE = {
    "6.54": y2 + h(y) * y1**2 + f(y) * y1 + g(y),
    "6.213": 2 * CUBIC * y2 - CUBIC.diff(y) * y1**2 + CUBIC**2 * (A + 1 / (y - a) ** 2 + 1 / (y - b) ** 2),
    "6.223": (a * sp.sin(y) ** 2 + b) * y2 + a * sp.sin(y) * sp.cos(y) * y1**2 + A * y * (a * sp.sin(y) ** 2 + c),
    "6.33": y2 + (y + 3 * F) * y1 - y**3 + F * y**2 + (F.diff(x) + 2 * F**2) * y,
    "6.148": 2 * y * y2 - y1**2 + 3 * F * y * y1 + 2 * (F**2 + F.diff(x)) * y**2 - 8 * y**3,
}


@pytest.mark.parametrize(
    ("eq", "kind"),
    [
        (EMDEN, "point"),
        (SPHERE, "point"),
        (y2 + y - 1 / y**3, "point"),
        (y2 - exp(y), "point"),
        ((y**2).diff(x, 3) - (y**2).diff(x, 2), "point"),
        (SCHWARZIAN, "point"),
        (y2 - x ** sp.Rational(-15, 7) * y**2, "point"),
        *((eq, "point") for eq in KAMKE.values()),
        (CIRCLES, "contact"),
        (y1 * y3 - y2**2, "contact"),
    ],
    ids=str,
)
def test_generators_are_symmetries_with_the_structure_constants(eq, kind):
    algebra = symmetry_algebra(eq, y, kind)
    space, order = JetSpace([y]), sp.ode_order(eq, y)
    fields = [list(map(space.read, generator)) for generator in algebra.generators()]
    jets = [space.read(y.diff(x, n)) for n in range(order + 2)]
    coordinates, equation, (total,) = [space.read(x), *jets], space.read(eq).numerator, space.totals
    top = {jets[order]: jets[order] - equation / equation.diff(jets[order])}

    def apply(components, function):
        return sum(component * function.diff(z) for component, z in zip(components, coordinates))

    assert len(fields) == algebra.dimension
    for xi, *prolonged in (field[:2] for field in fields):
        for jet in jets[1 : order + 1]:
            prolonged.append(total(prolonged[-1]) - jet * total(xi))
        assert not apply([xi, *prolonged], equation).subs(top)
    for (i, first), (j, second) in itertools.combinations(enumerate(fields), 2):
        for place in range(len(first)):
            expected = sum(
                space.read(algebra.structure_constants[i, j, k]) * field[place] for k, field in enumerate(fields)
            )
            assert apply(first, second[place]) - apply(second, first[place]) == expected


def test_generators_of_a_derived_algebra():
    found = symmetry_algebra((y**2).diff(x, 3) - (y**2).diff(x, 2)).derived_algebra().generators()
    assert len(found) == 3
    assert all(generator.xi == 0 and not (generator.eta * y).expand().has(y) for generator in found)


def test_arbitrary_functions_of_both_variables_leave_no_generator():
    assert symmetry_algebra(y2 + (y1**2 + 1) * (h(x, y) * y1 + g(x, y)), y).generators() == []


def test_generators_without_a_closed_form():
    with pytest.raises(NoClosedFormError, match="3 symmetries exist"):
        symmetry_algebra(2 * y * y2 - y1**2 + F * y**2 + a, y).generators()
    with pytest.raises(NoClosedFormError, match="4 symmetries exist") as raised:
        symmetry_algebra(MAPDE_15).generators()
    assert raised.value.equations == tuple(symmetry_algebra(MAPDE_15).determining_system)


def test_first_order_equations_have_infinitely_many():
    algebra = symmetry_algebra(y1 - y**2)
    assert algebra.dimension == sp.oo
    assert any(family.functions for family in algebra.generators())
    with pytest.raises(ValueError, match="infinite dimension"):
        _ = algebra.structure_constants


def test_the_search_for_rational_symmetries_goes_on_where_it_stopped():
    ode = Equation(EMDEN).single_branch()
    whole, parts = (RationalSymmetries(ode, GeneralField.point(ode)) for _ in range(2))
    first, rest = list(parts.up_to(24)), list(parts.up_to(96))
    assert first and rest and first + rest == list(whole.up_to(96))
    assert len(parts.found) >= 8
