"""Similarity reductions of partial equations."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import c, t, x
from physics import SPACE, functions, laplacian

from sympy_linearize import find_equivalence, reduce_order, symmetry_algebra

u = sp.Function("u")(x, t)
u_t, u_x, u_xx = u.diff(t), u.diff(x), u.diff(x, 2)
HEAT, BURGERS, KDV = u_t - u_xx, u_t + u * u_x - u_xx, u_t + 6 * u * u_x + u.diff(x, 3)


def is_reduced_rightly(eq, found):
    """By substitution in SymPy: at one point, the equation vanishes where the reduced one does."""
    z, order = found.func.args[0], sp.ode_order(found.reduced_ode, found.func)
    top = sp.Symbol("top")
    point = {x: sp.Rational(3, 7), t: sp.Rational(5, 4), c: 2}
    centre = found.t.subs(point)
    series = sum(sp.Rational(k + 2, 3) * (z - centre) ** k for k in range(order)) + top * (z - centre) ** order
    (value,) = sp.solve(found.reduced_ode.lhs.subs(found.func, series).doit().subs(z, centre).subs(point), top)
    (ansatz,) = found.ansatz
    trial = ansatz.rhs.replace(found.func.func, sp.Lambda(z, series.subs(top, value)))
    return abs(eq.subs(u, trial).doit().subs(point).evalf(30, chop=True)) < 1e-20


@pytest.mark.parametrize("eq", [HEAT, BURGERS, KDV, u.diff(x, t) - sp.sin(u)], ids=str)
def test_every_generator_that_moves_a_variable(eq):
    for field in symmetry_algebra(eq).generators():
        if any(field.xis) and (eq.has(u.diff(x, 2), u.diff(x, 3)) or all(field.xis)):
            found = reduce_order(eq, u, generator=field)
            assert found.verify() and is_reduced_rightly(eq, found), field


@given(st.lists(st.integers(-2, 2), min_size=4, max_size=4).filter(lambda weights: any(weights[:2])))
def test_combinations_of_the_symmetries_of_kdv(weights):
    basis = sp.Matrix([[0, 1, 0], [x, 3 * t, -2 * u], [1, 0, 0], [6 * t, 0, 1]])
    assert is_reduced_rightly(KDV, reduce_order(KDV, u, generator=list(sp.Matrix([weights]) * basis)))


@pytest.mark.parametrize(("eq", "generator"), [(HEAT, (x, 2 * t, 0)), (HEAT, (x, 2 * t, -u)), (BURGERS, (c, 1, 0))])
def test_invariant_solutions(eq, generator):
    found = reduce_order(eq, u, generator=generator)
    solution = found.solve()
    assert solution.lhs == u and len(solution.rhs.free_symbols - {x, t, c}) == 2
    assert sp.simplify(eq.subs(u, solution.rhs).doit()) == 0


def test_sine_gordon_leads_to_painleve_iii():
    found = reduce_order(u.diff(x, t) - sp.sin(u), u, generator=(x, -t, 0))
    assert (found.t, find_equivalence(found.reduced_ode).name) == (x * t, "Painlevé III")


def test_rotations_give_the_radial_equation():
    (v,) = functions("v", *SPACE[:2])
    found = reduce_order(laplacian(v, SPACE[:2]) - sp.exp(v), v, generator=(-SPACE[1], x, 0))
    z, radial = found.func.args[0], found.func
    assert found.t == sp.sqrt(x**2 + SPACE[1] ** 2)
    assert found.reduced_ode.lhs.expand() == z * radial.diff(z, 2) + radial.diff(z) - z * sp.exp(radial)


def test_a_system_and_three_variables():
    (v,) = functions("v", x, t)
    water = reduce_order([u_t + u * u_x + v.diff(x), v.diff(t) + (u * v).diff(x)], [u, v], generator=(x, t, 0, 0))
    assert water.verify() and len(water.reduced_system) == 2
    (w,) = functions("w", *SPACE[:2], t)
    found = reduce_order(w.diff(t) - laplacian(w, SPACE[:2]), w, generator=(-SPACE[1], x, 0, 0))
    assert found.verify() and len(found.independent) == 2
    with pytest.raises(AttributeError, match="independent"):
        _ = found.t


def test_a_changed_reduction_does_not_verify():
    found = reduce_order(HEAT, u, generator=(x, 2 * t, 0))
    found.reduced_system = [sp.Eq(found.reduced_ode.lhs + found.func, 0)]
    assert not found.verify()


@pytest.mark.parametrize(
    ("generator", "error", "message"),
    [
        (None, ValueError, "needs a generator"),
        ((x, t, 0), ValueError, "not a symmetry"),
        ((0, 0, u), ValueError, "moves no independent variable"),
        ((1, 0), TypeError, "components along"),
        ((1, 0, u_x), ValueError, "holds a derivative"),
    ],
)
def test_bad_generators(generator, error, message):
    with pytest.raises(error, match=message):
        reduce_order(HEAT, u, generator=generator)
