import pytest
import sympy as sp
from disguises import disguised
from hypothesis import given
from hypothesis import strategies as st
from notation import s, t, x
from system_examples import LINEARIZABLE, NOT_LINEARIZABLE, angle, r, u, u_t, u_x, u_xx, v

from sympy_linearize import NoClosedFormError, NotLinearizableError, is_linearizable, linearize_system, symmetry_algebra
from sympy_linearize.methods.systems import maps


@pytest.mark.parametrize("name", NOT_LINEARIZABLE)
def test_not_linearizable(name):
    assert is_linearizable(*NOT_LINEARIZABLE[name]) is False
    with pytest.raises(NotLinearizableError):
        linearize_system(*NOT_LINEARIZABLE[name])


def check(eqs, funcs):
    assert is_linearizable(eqs, funcs) is True
    found = linearize_system(eqs, funcs)
    assert found.verify()
    for equation in found.linear_system:
        scaled = (equation.lhs - equation.rhs).subs({func: s * func for func in found.funcs}).doit()
        assert sp.expand(scaled.diff(s, 2)) == 0
    return found


@pytest.mark.parametrize("name", LINEARIZABLE)
def test_linearizable(name):
    check(*LINEARIZABLE[name])


def test_known_maps():
    hopf_cole = linearize_system(*LINEARIZABLE["potential Burgers system (43)"])
    assert (hopf_cole.independent, hopf_cole.dependent) == ([x, t], [sp.exp(v / 2), u * sp.exp(v / 2)])
    assert linearize_system(*LINEARIZABLE["shallow water"]).independent == [u, v]
    polar = linearize_system(*LINEARIZABLE["free particle in polar coordinates"])
    assert set(polar.dependent) == {r * sp.sin(angle), r * sp.cos(angle)}
    polar.dependent[0] = r
    assert not polar.verify()


def test_sizes_of_algebras():
    assert symmetry_algebra(*NOT_LINEARIZABLE["Burgers"]).dimension == 5
    assert len(symmetry_algebra(*NOT_LINEARIZABLE["KdV"]).generators()) == 4
    assert symmetry_algebra(*LINEARIZABLE["free particle in polar coordinates"]).dimension == 15
    kp = symmetry_algebra(*NOT_LINEARIZABLE["KP"])
    assert (kp.dimension, kp.differential_dimension) == (sp.oo, 1)
    assert [variables for _, variables in kp.initial_data if variables] == [(t,)] * 3
    example = symmetry_algebra([u_xx - u_x, u.diff(x, t) - u_t], [u])
    assert example.solution_hilbert_series(s) == s + 1 / (1 - s)


def test_derived_algebras_of_infinite_dimension():
    heat = symmetry_algebra([u_t - u_xx], [u])
    assert sp.cancel(heat.hilbert_series(s) - heat.solution_hilbert_series(s)).subs(s, 1) == 6
    assert heat.derived_algebra().hilbert_series(s) == heat.hilbert_series(s)
    rigid = symmetry_algebra([u_t - u_xx - x**3 * u], [u])
    derived = rigid.derived_algebra()
    assert derived.is_abelian and not rigid.is_abelian
    assert derived.hilbert_series(s) == rigid.solution_hilbert_series(s)


def test_input_is_completed():
    with pytest.raises(ValueError, match="inconsistent"):
        symmetry_algebra([u_x - t, u_t], [u])
    assert symmetry_algebra([u_x - t * v, u_t - x * v, v.diff(x), v.diff(t)], [u, v]).solution_hilbert_series(s) == 2
    assert symmetry_algebra([u_x - v, u_t, v.diff(x, 2)], [u, v]).solution_hilbert_series(s) == 2 + s


def test_error_carries_the_mapping_system(monkeypatch):
    monkeypatch.setattr(maps, "common_first_integrals", lambda *_: None)
    with pytest.raises(NoClosedFormError) as raised:
        linearize_system([u_t - u_xx - u_x**2], [u])
    plain = sp.Symbol("u")
    new_x, new_u = (sp.Function(name)(x, t, plain) for name in "XU")
    assert raised.value.equations == (
        sp.Eq(new_x.diff(plain), 0),
        sp.Eq(new_u.diff(plain, 2), new_u.diff(plain)),
    )


PDE_MAPS = [
    ([x, t], [u**2 + x]),
    ([x + u, t], [u]),
    ([u, t], [x]),
    ([x, t + u], [u]),
    ([x * u, t], [u]),
    ([x, t], [sp.exp(u) * t]),
    ([x + u**2, t + x], [u]),
    ([x, t], [1 / (u + x)]),
    ([x + u, t - u], [x * u]),
]
ODE_MAPS = [
    ([t], [r * angle, angle]),
    ([t], [r + angle**2, sp.exp(angle)]),
    ([r], [t, angle]),
    ([t + r], [r, angle]),
    ([t], [1 / r, angle + r**2]),
]
ODE_SYSTEMS = [
    [r.diff(t, 2), angle.diff(t, 2)],
    [r.diff(t, 2) + angle, angle.diff(t, 2) - r],
    [r.diff(t, 2) + r, angle.diff(t, 2) + 4 * angle],
    [r.diff(t, 2) - t * angle, angle.diff(t) - r],
]


@given(st.sampled_from([u_t - u_xx, u.diff(t, 2) - u_xx, u.diff(x, t)]), st.sampled_from(PDE_MAPS))
def test_random_disguises_of_the_heat_and_wave_equations(eq, new):
    check(disguised([eq], [u], *new), [u])


@given(st.sampled_from(ODE_SYSTEMS), st.sampled_from(ODE_MAPS))
def test_random_disguises_of_ordinary_systems(eqs, new):
    check(disguised(eqs, [r, angle], *new), [r, angle])
