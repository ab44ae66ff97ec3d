"""Generators, their families and their brackets, against the algebras in the books that ``physics.py`` names."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import a, s, t, x, y, y1, y2, y3
from physics import PHYSICS, SPACE, functions, laplacian

from sympy_linearize import NoClosedFormError, UndecidedError, VectorField, is_linearizable, symmetry_algebra

u, w = sp.Function("u")(x, t), sp.Function("w")(x)
u_t, u_x, u_xx = u.diff(t), u.diff(x), u.diff(x, 2)
HEAT, KDV = u_t - u_xx, u_t + u * u_x + u.diff(x, 3)
(plane,) = functions("u", *SPACE[:2], t)


def counts(generators):
    families = sum(bool(field.functions) for field in generators)
    return len(generators) - families, families


def is_a_symmetry(field, eq, leader):
    """By substitution in SymPy, for an evolution equation or an ordinary one."""
    (value,) = sp.solve(eq, leader)
    change = field(eq)
    for _ in range(3):
        change = change.subs(leader, value).doit()
    return sp.simplify(change) == 0


@pytest.mark.parametrize("name", PHYSICS)
def test_equations_of_physics(name):
    system, single, families = PHYSICS[name]
    algebra = symmetry_algebra(*system)
    assert algebra.dimension == (sp.oo if families else single)
    assert counts(algebra.generators()) == (single, families)


DIMENSIONS = {
    "cubic Schrödinger": (sp.I * u_t + u_xx + abs(u) ** 2 * u, 5),
    "with the conjugate": (sp.I * u_t + u_xx + u**2 * sp.conjugate(u), 5),
    "quintic Schrödinger": (sp.I * u_t + u_xx + abs(u) ** 4 * u, 6),
    "cubic Schrödinger in a plane": (sp.I * plane.diff(t) + laplacian(plane, SPACE[:2]) + abs(plane) ** 2 * plane, 9),
    "the square of the curvature": (u_t - u_xx**2, 6),
    "a real Abs that SymPy has differentiated": (u_t - (abs(u_x) * u_x).diff(x), 5),
    "an arbitrary conductivity": (u_t - (sp.Function("K")(u) * u_x).diff(x), 3),
    "eikonal": (u_x**2 + u_t**2 - 1, 10),
}


@pytest.mark.parametrize("name", DIMENSIONS)
def test_dimensions(name):
    eq, dimension = DIMENSIONS[name]
    algebra = symmetry_algebra(eq)
    assert algebra.dimension == len(algebra.generators()) == dimension


def test_a_complex_unknown_is_split():
    algebra = symmetry_algebra(DIMENSIONS["cubic Schrödinger"][0])
    assert "u_im*d/du_re - u_re*d/du_im" in map(str, algebra.generators())
    assert is_linearizable(DIMENSIONS["cubic Schrödinger"][0]) is False
    with pytest.raises(UndecidedError, match="declared complex"):
        symmetry_algebra(sp.I * u_t + u_xx + sp.Symbol("g", complex=True) * abs(u) ** 2 * u)


def test_hilbert_cartan():
    """Cartan's 14 symmetries hold derivatives. Only 6 of them are point symmetries."""
    eq = w.diff(x) - y2**2
    assert [symmetry_algebra([eq], [y, w], kind).dimension for kind in ("point", "contact")] == [6, 14]
    p, q = functions("p q", x)
    assert symmetry_algebra([y1 - p, p.diff(x) - q, w.diff(x) - q**2], [y, p, q, w]).dimension == 14


AS_IN_BOOKS = {
    "Emden-Fowler": (y2 - y**2 / x ** sp.Rational(15, 7), y2, 2),
    "free particle": (y2, y2, 8),
    "Ermakov": (y2 + y - 1 / y**3, y2, 3),
    "Chazy": (y3 - 2 * y * y2 + 3 * y1**2, y3, 3),
    "Korteweg-de Vries": (KDV, u_t, 4),
    "Burgers": (u_t + u * u_x - u_xx, u_t, 5),
}


@pytest.mark.parametrize("name", AS_IN_BOOKS)
def test_generators_are_short_symmetries(name):
    eq, leader, dimension = AS_IN_BOOKS[name]
    generators = symmetry_algebra(eq).generators()
    assert len(generators) == dimension
    assert all(len(str(field)) < 70 and is_a_symmetry(field, eq, leader) for field in generators)


def test_the_base_point_does_not_show():
    assert list(map(str, symmetry_algebra(y2 - y**2 / x).generators())) == ["x*d/dx - y*d/dy"]
    assert "x*d/dx + 3*t*d/dt - 2*u*d/du" in map(str, symmetry_algebra(KDV).generators())


def test_the_heat_equation_has_six_and_a_family():
    *single, family = symmetry_algebra(HEAT).generators()
    assert len(single) == 6 and all(is_a_symmetry(field, HEAT, u_t) for field in single)
    (f,), (equation,) = family.functions, family.equations
    assert family == (0, 0, f) and equation == sp.Eq(f.diff(t), f.diff(x, 2))
    assert str(family) == "f(x, t)*d/du where f_t(x, t) = f_xx(x, t)"


@pytest.mark.parametrize("eq", [KDV, HEAT, y2, y2 + y - 1 / y**3], ids=str)
def test_the_table_holds_the_brackets(eq):
    algebra = symmetry_algebra(eq)
    table, generators = algebra.commutator_table(), algebra.generators()
    values = {symbol: sp.Matrix(field) for symbol, field in zip(table.symbols, generators)}
    for i in range(table.shape[0]):
        for j in range(i):
            terms = (table[i, j].coeff(symbol) * column for symbol, column in values.items())
            assert sp.simplify(sum(terms, -sp.Matrix(generators[i].bracket(generators[j])))).is_zero_matrix
            assert table[j, i] == -table[i, j]
    assert table._repr_latex_().count("X_{1}") >= 2


def test_a_field_is_prolonged_when_it_is_applied():
    scaling = VectorField([x, 2 * t, 0], [x, t, u])
    assert scaling(HEAT).expand() == -2 * HEAT
    assert scaling.prolong(2).components[u.diff(x, t)] == -3 * u.diff(x, t)
    assert VectorField([-y, x], [x, y]).prolong(2) == (-y, x, 1 + y1**2, 3 * y1 * y2)
    with pytest.raises(ValueError, match="whole number"):
        scaling.prolong(-1)


def test_accessors():
    field = VectorField([1, 2, 3, 4], [x, t, u, *functions("v", x, t)])
    assert (field.xi, field.eta, field.xis, field.etas) == (1, 3, (1, 2), (3, 4))


def check_invariants_and_flow(field):
    plain = {z: sp.Dummy() for z in field.coordinates}
    invariants = field.invariants()
    assert all(sp.simplify(field(invariant)) == 0 for invariant in invariants)
    point = dict(zip(plain.values(), (sp.Rational(n, 7) for n in (3, 5, 8, 11))))
    jacobian = sp.Matrix(invariants).xreplace(plain).jacobian(list(plain.values()))
    assert jacobian.subs(point).evalf().rank() == len(field) - 1
    flow = [part.xreplace(plain) for part in field.flow(s)]
    for z, part, rate in zip(plain.values(), flow, field):
        gap = part.diff(s) - rate.xreplace(plain).xreplace(dict(zip(plain.values(), flow)))
        assert abs(gap.subs({**point, s: sp.Rational(1, 20)}).evalf(30, chop=True)) < 1e-20
        assert abs((part - z).subs({**point, s: 0}).evalf(30, chop=True)) < 1e-20


@pytest.mark.parametrize("eq", [HEAT, KDV, y2], ids=str)
def test_invariants_and_flows(eq):
    for field in symmetry_algebra(eq).generators():
        if not field.functions:
            check_invariants_and_flow(field)


@given(st.lists(st.integers(-2, 2), min_size=5, max_size=5).filter(any))
def test_invariants_and_flows_of_affine_fields(numbers):
    a11, a21, a22, b1, b2 = numbers
    check_invariants_and_flow(VectorField([a11 * x + b1, a21 * x + a22 * y + b2], [x, y]))


def test_the_curvature_is_invariant_under_rotations():
    rotation = VectorField([-y, x], [x, y])
    assert rotation.flow(a) == (x * sp.cos(a) - y * sp.sin(a), x * sp.sin(a) + y * sp.cos(a))
    check_invariants_and_flow(rotation.prolong(1))
    assert sp.simplify(rotation(y2**2 / (1 + y1**2) ** 3)) == 0


def test_no_closed_form_is_an_error_with_the_equations():
    field = VectorField([1, y**3 + x**2 * sp.sin(y)], [x, y])
    for job in (field.invariants, lambda: field.flow(s)):
        with pytest.raises(NoClosedFormError) as caught:
            job()
        assert len(caught.value.equations) == 2
