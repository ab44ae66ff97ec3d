import pytest
import sympy as sp
from disguises import disguise
from notation import (
    CIRCLES,
    CONTACT_PAPER,
    EMDEN,
    LGM_24,
    MAPDE_15,
    SPHERE,
    SQUARE,
    a,
    f,
    g,
    lgm_25,
    t,
    x,
    y,
    y1,
    y2,
    y3,
)
from sympy import exp, log, sin

from sympy_linearize import NoClosedFormError, NotLinearizableError, check_solution, linearize

u = sp.Function("u")(t)

MAPS = {
    "square": (SQUARE, x, y**2, u.diff(t, 2)),
    "sphere": (SPHERE, x, sp.cot(y), u.diff(t, 2) + u),
    "hodograph": (y2 - (x - y) * y1**3, y, x, u.diff(t, 2) + u - t),
    "constant coefficients are preferred": (lgm_25(8 * x**2), x, x**2 * y**2, u.diff(t, 4) + u),
    "mapde 15": (MAPDE_15, x**2 + y**2, x, t * u.diff(t, 3) + (t + 1) * u),
    "order 30": (sp.Derivative(y**2, (x, 30)) + y**2, x, y**2, u.diff(t, 30) + u),
    "contact paper": (
        CONTACT_PAPER,
        y1,
        x * y1 - y,
        16 * t**2 * u.diff(t, 4) + 48 * t * u.diff(t, 3) + 12 * u.diff(t, 2) + u,
    ),
}


@pytest.mark.parametrize("name", MAPS)
def test_map_and_image(name):
    eq, new_t, new_u, image = MAPS[name]
    found = linearize(eq, y, "contact" if new_t.has(y1) else "point")
    assert (found.t, found.u, found.func) == (new_t, new_u, u)
    assert sp.expand(found.linear_ode.lhs - found.linear_ode.rhs - image) == 0


# Each needs another route to the new variables.
HARD = {
    "lines tangent to a conic": (EMDEN, "point"),
    "third-order equation with bessel functions": (EMDEN + (y1 + y**2) / x + y * (1 - 1 / x**2), "point"),
    "scaling symmetry": (disguise(y2 + y, y / x, y + 1 / x), "point"),
    "no rational symmetry": (disguise(y2 - x * y - 1, x + y**2, y), "point"),
    "level sets need a root": (disguise(y3 - y1, x**2 + y**2, y / (x - 2 * y)), "point"),
    "roots of t apart from those of x": (disguise(y2 - 2 * y / x**2, x * y + y, x * y - y), "point"),
    "transcendental t": (disguise(y3 + y, x * exp(y), y), "point"),
    "contact, legendre": (CIRCLES, "contact"),
    "contact, simple algebra": (disguise(y3 + y1, x + 2 * y * y1, y**2 * (2 * y1**2 + 1)), "contact"),
    "contact, logarithm": (disguise(y.diff(x, 4), y1 / y, x * y1 / y - log(y)), "contact"),
    "first order": (y1 - y**2 - y, "point"),
}


@pytest.mark.parametrize("name", HARD)
def test_map_is_verified_and_solves(name):
    eq, kind = HARD[name]
    found = linearize(eq, y, kind)
    assert found.kind == kind
    assert found.verify()
    assert check_solution(eq, found.solve(), y, general=True)


def test_verify_fails_for_a_wrong_or_degenerate_map():
    for change in ({"u": y**3}, {"u": x}, {"t": x + y1}, {"linear_ode": sp.Eq(u.diff(t, 3), 0)}):
        found = linearize(SQUARE)
        vars(found).update(change)
        assert not found.verify()


@pytest.mark.parametrize(
    ("eq", "kind", "reason"),
    [
        (y2 + sin(y), "point", "Lie's two invariants"),
        (y2 + y1**4, "point", "not a cubic"),
        (LGM_24, "point", "ideal"),
        (CIRCLES, "point", "shape"),
    ],
)
def test_error_names_the_condition(eq, kind, reason):
    with pytest.raises(NotLinearizableError, match=reason):
        linearize(eq, y, kind)


def test_second_order_has_no_contact_map_to_find():
    with pytest.raises(ValueError, match="finding that map is solving it"):
        linearize(EMDEN, y, "contact")


def test_error_carries_the_equations_left():
    with pytest.raises(NoClosedFormError) as raised:
        linearize(EMDEN + f(x) * y - g(x), y)
    assert sp.ode_order(raised.value.equations[0].lhs, sp.Function("v")(t)) == 3
    with pytest.raises(NoClosedFormError, match=r"the map t = x\*\*2 \+ y\(x\)\*\*2, u = x gives Eq"):
        linearize(MAPDE_15).solve()


def test_denominators():
    assert linearize(y * y2 - a * y1**2).denominators == (a - 1, y)


def test_printing():
    found = linearize(SQUARE)
    assert repr(found) == "Linearization(t = x, u = y(x)**2, Eq(Derivative(u(t), (t, 2)), 0))"
    assert r"u = y^{2}{\left(x \right)}" in found._repr_latex_()


def test_a_contact_map_that_is_not_found_leaves_the_determining_equations(monkeypatch):
    monkeypatch.setattr("sympy_linearize.methods.linearization.simple_algebras.maximal_contact_map", lambda ode: None)
    with pytest.raises(NoClosedFormError) as caught:
        linearize(CIRCLES, kind="contact")
    characteristic = sp.Function("Q")(*sp.symbols("x y p"))
    parallel_curves, shear = sp.sqrt(1 + sp.Symbol("p") ** 2), x**2
    residuals = [
        [sp.simplify(equation.lhs.subs(characteristic, value).doit()) for equation in caught.value.equations]
        for value in (parallel_curves, shear)
    ]
    assert not any(residuals[0]) and any(residuals[1])
