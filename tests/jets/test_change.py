import sympy as sp
from notation import SQUARE, t, x, y, y1, y2

from sympy_linearize.jets.change import Change, maps_solutions
from sympy_linearize.jets.ode import Equation

u = sp.Function("u")(t)


def test_derivatives_under_the_hodograph_map():
    ode = Equation(y2 - sp.sin(y)).single_branch()
    change = Change(ode, [ode.y], [ode.x])
    assert [ode.space.to_user(change.value((0, (k,)))) for k in range(3)] == [x, 1 / y1, -sp.sin(y) / y1**3]
    assert change.pull_back(u.diff(t, 2) + sp.sin(t) * u.diff(t) ** 3, [u]).vanishes()


def test_a_map_must_be_invertible_and_have_the_right_image():
    assert maps_solutions([SQUARE], [y], [x], [y**2], [u.diff(t, 2)], [u])
    assert not maps_solutions([SQUARE], [y], [x], [y**3], [u.diff(t, 2)], [u])
    assert not maps_solutions([SQUARE], [y], [x], [x], [u.diff(t, 2)], [u])
