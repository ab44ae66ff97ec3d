import itertools

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import a, b, c, f, g, s, t, x, y, y1, y2

from sympy_linearize import UndecidedError, thomas_decomposition

u, v = sp.Function("u")(x, t), sp.Function("v")(x, t)


def holds(equations, inequations, point):
    return all(e.xreplace(point) == 0 for e in equations) and all(e.xreplace(point) != 0 for e in inequations)


def test_the_quadratic_equation():
    cases = thomas_decomposition([a * x**2 + b * x + c], [], [x, c, b, a])
    assert [(case.equations, case.inequations) for case in cases] == [
        ([a * x**2 + b * x + c], [a, 4 * a * c - b**2]),
        ([4 * a * c - b**2, 2 * a * x + b], [a]),
        ([a, b * x + c], [b]),
        ([a, b, c], []),
    ]


TERMS = st.builds(sp.Mul, st.integers(-2, 2), st.sampled_from([1, a, b, c, a * b, b * c, a**2, b**2, a * c]))
POLYNOMIALS = st.lists(TERMS, min_size=1, max_size=3).map(lambda terms: sp.Add(*terms))


@given(st.lists(POLYNOMIALS, min_size=1, max_size=2), st.lists(POLYNOMIALS, max_size=1))
def test_cases_are_disjoint_cover_the_solutions_and_are_simple(equations, inequations):
    cases = thomas_decomposition(equations, inequations, [a, b, c])
    for values in itertools.product(map(sp.S, range(-2, 3)), repeat=3):
        point = dict(zip((a, b, c), values))
        containing = [case for case in cases if holds(case.equations, case.inequations, point)]
        assert len(containing) == holds(equations, inequations, point)
        for polynomial in (p for case in containing for p in case.equations + case.inequations):
            leader = next(symbol for symbol in (a, b, c) if polynomial.has(symbol))
            fibre = sp.Poly(polynomial.xreplace({z: point[z] for z in point if z != leader}), leader)
            assert fibre.degree() == sp.degree(polynomial, leader) and fibre.is_sqf


def test_general_and_singular_solutions():
    general, singular = thomas_decomposition([y1**2 - 4 * y], [], [y])
    assert (general.inequations, singular.equations) == ([y], [y])
    assert general.reduce(y2) == 2 and general.reduce(y1**3) == 4 * y * y1
    assert general.power_series(3, values={y: 1, y1: -2}) == {y: x**2 - 2 * x + 1}
    with pytest.raises(ValueError, match="do not satisfy"):
        general.power_series(3, values={y: 1, y1: 1})


def test_parametric_derivatives():
    (case,) = thomas_decomposition([u.diff(x, 2) - u.diff(x), u.diff(x, t) - u.diff(t)], [], [u])
    assert case.hilbert_series(s) == s + 1 / (1 - s)
    assert set(case.parametric_derivatives(2)) == {u, u.diff(x), u.diff(t), u.diff(t, 2)}


def test_block_ranking_eliminates():
    (case,) = thomas_decomposition([u.diff(x) - v.diff(t), u.diff(t) + v.diff(x)], [], [u, v], [[u], [v]])
    assert case.equations[0] == v.diff(x, 2) + v.diff(t, 2)


def test_functions_of_different_variables_separate():
    (case,) = thomas_decomposition([f(x) - g(t)], [], [f(x), g(t)])
    assert case.reduce(g(t).diff(t)) == 0


def test_inconsistent_and_bad_input():
    assert thomas_decomposition([u.diff(x) - t * u, u.diff(t)], [u], [u]) == []
    with pytest.raises(UndecidedError, match="not polynomial"):
        thomas_decomposition([sp.sin(y)], [], [y])
    with pytest.raises(ValueError, match="each unknown once"):
        thomas_decomposition([u], [], [u, v], [[u]])


SYSTEMS = [
    [u.diff(t) + u * u.diff(x), u.diff(x, 2)],
    [u.diff(x) ** 2 - 4 * u, u.diff(x, t) * v.diff(t) - u + 1, v.diff(x, 2) - u.diff(x)],
    [u.diff(x) * v - 1, u.diff(t) - v],
    [u.diff(x) ** 2 + u.diff(t) ** 2 - 1, u.diff(x, 2) + u.diff(t, 2)],
    [u * v.diff(x) - u.diff(t), v * u.diff(x)],
]


@pytest.mark.parametrize("equations", SYSTEMS, ids=str)
def test_same_radical_ideal_as_rosenfeld_groebner(equations):
    peer = pytest.importorskip("DifferentialAlgebra")
    chains = peer.DifferentialRing(derivations=[x, t], blocks=[[u.func, v.func]]).RosenfeldGroebner(equations)
    cases = thomas_decomposition(equations, [], [u, v])
    probes = [e for case in cases for e in case.equations] + [e for chain in chains for e in chain.equations()]
    probes += [sp.Mul(*(case.equations[0] for case in cases)), u.diff(x), *equations]
    for probe in probes:
        expanded = sp.expand(probe)
        assert all(case.reduce(expanded) == 0 for case in cases) == all(
            chain.normal_form(expanded) == 0 for chain in chains
        )
