"""SymPy's functions in answers: ``lambdify`` knows them, and they are still SymPy's in all else."""

import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp
from notation import C1, C2, C3, a, initial, s, x, y, y1, y2, y3
from sympy import I, S

from sympy_linearize import solve_ode
from sympy_linearize.special.counterparts import with_counterparts

THIRD = S(1) / 3
FORMULAS = [
    sp.hyper([], [THIRD], -30 * x**3), sp.hyper([THIRD, 2], [S(5) / 2], -9 * x), sp.hyper([I], [THIRD], 9 * I * x),
    sp.meijerg([], [], [0, 0], [THIRD], 5 * x), sp.meijerg([S.Half], [], [0, 0], [THIRD], x),
    sp.elliptic_k(x), sp.elliptic_e(x), sp.elliptic_e(9 * x, THIRD), sp.elliptic_pi(S(1) / 4, x, THIRD),
    sp.uppergamma(-THIRD, x), sp.lowergamma(-THIRD, x), sp.expint(2, x), sp.li(x + 1), sp.Shi(x), sp.Chi(x),
    sp.polylog(3, -x), sp.airyaiprime(-9 * x), sp.airybiprime(x), sp.besselj(1 + I, 9 * x), sp.besselk(I, x),
    sp.exp(x * sp.CRootOf(s**3 + s + 1, 0)), x * sp.im(sp.CRootOf(s**3 + s + 1, 1)),
    sp.Integral(sp.exp(s**3), (s, S.Half, x)), sp.Integral(1 / sp.sqrt(s + s**4), (s, 0, x)),
]  # fmt: skip


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_lambdify_agrees_with_evalf(formula):
    ours, points = with_counterparts(formula), np.linspace(0.05, 0.95, 40)
    wanted = [complex(formula.subs(x, point).evalf()) for point in points[::13]]
    assert list(sp.lambdify(x, ours)(points)[::13]) == pytest.approx(wanted, rel=1e-10)
    assert complex(sp.lambdify(x, ours, "mpmath")(mpmath.mpf(points[0]))) == pytest.approx(wanted[0], rel=1e-7)


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_it_is_the_same_formula(formula):
    ours = with_counterparts(formula)
    assert ours == formula and formula == ours and hash(ours) == hash(formula) and ours - formula == 0
    assert (str(ours), sp.latex(ours), sp.srepr(ours)) == (str(formula), sp.latex(formula), sp.srepr(formula))
    assert pickle.loads(pickle.dumps(ours)) == formula
    assert complex(ours.subs(x, S(3) / 4).evalf()) == pytest.approx(complex(formula.subs(x, S(3) / 4).evalf()))


def test_sympys_classes_are_left_alone():
    with_counterparts(FORMULAS[0])
    assert not hasattr(sp.hyper, "_imp_") and type(sp.hyper([], [THIRD], x)) is sp.hyper


def test_a_condition_on_a_parameter_beside_one_on_an_array():
    formula = with_counterparts(sp.Piecewise((x, (x > 0) & (a > 0)), (0, True)))
    assert list(sp.lambdify((x, a), formula)(np.array([-1.0, 2.0]), 1)) == [0, 2]


ANSWERS = {
    "hyper": (y2 + x**2 * y1 + 2 * x * y, initial(1, 1, at=1)),
    "meijerg": (x**2 * y3 + 3 * x * y2 + y1 - y, None),
    "elliptic_k": (x * (1 - x) * y2 + (1 - 2 * x) * y1 - y / 4, None),
    "CRootOf": (y3 + y1 + y, None),
    "mathieu": (y2 + (2 - 2 * sp.cos(2 * x)) * y, None),
    "airyaiprime": (y1 - y**2 - x, None),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_answers_lambdify_also_after_substitution_and_as_copies(name):
    eq, ics = ANSWERS[name]
    answer = solve_ode(eq, y, ics).solutions[0].rhs
    assert name in str(answer)
    member, points = answer.subs({C1: 2, C2: 3, C3: 5}), np.linspace(0.2, 0.7, 6)
    assert sp.lambdify(x, pickle.loads(pickle.dumps(member)))(0.2) == sp.lambdify(x, member)(0.2)
    jet = {y.diff(x, order): member.diff(x, order) for order in range(4)}
    terms = np.array([sp.lambdify(x, term.xreplace(jet))(points) + 0 * points for term in sp.Add.make_args(eq)])
    assert (abs(terms.sum(axis=0)) < 1e-9 * abs(terms).sum(axis=0)).all()
    assert complex(sp.lambdify(x, member, "mpmath")(0.2)) == pytest.approx(sp.lambdify(x, member)(points)[0])
