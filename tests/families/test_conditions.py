import itertools

import pytest
import sympy as sp
from notation import (
    CONTACT_PAPER,
    EMDEN,
    LGM_24,
    SCHWARZIAN,
    A,
    a,
    b,
    c,
    f,
    g,
    h,
    k,
    lgm_25,
    x,
    y,
    y1,
    y2,
    y3,
    y4,
)

from sympy_linearize import UndecidedError, is_linearizable, linearizability_conditions, linearizing_system

KEPLER = y2 - 2 * y1**2 / y - y + A * y**k
Y, P = sp.symbols("y p")


def plain(cases):
    return [(case.equations, case.inequations) for case in cases]


def test_published_conditions():
    assert plain(linearizability_conditions(y2 + a * y * y1 + b * y**3)) == [([a**2 - 9 * b], [])]
    assert plain(linearizability_conditions(lgm_25(h(x, y)), y, [h(x, y)])) == [([h(x, y) - 8 * x**2], [])]
    assert plain(linearizability_conditions(y1 * y3 - a * y2**2)) == [([a], []), ([a - 3], [])]
    assert plain(linearizability_conditions(y1 * y3 - a * y2**2, kind="contact")) == [([], [])]
    assert linearizability_conditions(LGM_24) == []
    assert plain(linearizability_conditions(EMDEN)) == [([], [])]


FAMILIES = [
    (KEPLER, [A, k], "point"),
    (y2 + y**k - a * y**2, [a, k], "point"),
    (y2 + sp.exp(k * y) - a * sp.exp(y), [a, k], "point"),
    (y2 + sp.sin(k * y) - a * sp.sin(y), [a, k], "point"),
    ((y + a) * y2 + b * y1**2 + y**2, [a, b], "point"),
    (y * y3 + a * y1 * y2 + c * y**k, [a, c, k], "point"),
    (y2 * y4 - a * y3**2 + b * y2**5, [a, b], "contact"),
    (y3 - a * y2**k, [a, k], "contact"),
]


@pytest.mark.parametrize(("eq", "unknowns", "kind"), FAMILIES, ids=str)
def test_cases_agree_with_the_test_at_each_value(eq, unknowns, kind):
    cases = linearizability_conditions(eq, y, unknowns, kind)
    for values in itertools.product(map(sp.S, (-1, 0, 1, 2, 3)), repeat=len(unknowns)):
        point = dict(zip(unknowns, values))
        inside = [
            all(e.subs(point) == 0 for e in eqs) and all(e.subs(point) != 0 for e in ineqs)
            for eqs, ineqs in plain(cases)
        ]
        assert sum(inside) == is_linearizable(eq.subs(point), y, kind), point


def test_symbols_that_are_not_unknowns_stay_generic():
    assert plain(linearizability_conditions(KEPLER, y, [k])) == [([k - 1], []), ([k - 2], [])]


def test_unknown_functions_of_one_variable():
    cases = linearizability_conditions(y2 + g(y) * y1 + y**3, y, [g(y)])
    assert {sp.solve(case.equations, g(y))[g(y)] for case in cases} == {3 * y, -3 * y}


def test_bad_and_undecidable_unknowns():
    with pytest.raises(ValueError, match="does not occur"):
        linearizability_conditions(EMDEN, y, [a])
    with pytest.raises(ValueError, match="arguments of"):
        linearizability_conditions(y2 + f(x + y), y, [f(x + y)])
    with pytest.raises(UndecidedError, match="special values"):
        linearizability_conditions(y2 + y * sp.log(y + a) ** 3)


def test_lies_conditions_come_out_of_the_decomposition():
    heads = sp.symbols("F0:4", cls=sp.Function)
    cubic = y2 + sum(head(x, y) * y1**n for n, head in enumerate(heads))
    f0, f1, f2, f3 = (head(x, Y) for head in heads)
    lie = [
        3 * f3.diff(x, 2)
        - 2 * f2.diff(x, Y)
        + f1.diff(Y, 2)
        - 3 * (f1 * f3).diff(x)
        + 2 * f2 * f2.diff(x)
        + 3 * f0 * f3.diff(Y)
        + 6 * f3 * f0.diff(Y)
        - f2 * f1.diff(Y),
        f2.diff(x, 2)
        - 2 * f1.diff(x, Y)
        + 3 * f0.diff(Y, 2)
        - 6 * f0 * f3.diff(x)
        + f1 * f2.diff(x)
        - 3 * f3 * f0.diff(x)
        + 3 * (f0 * f2).diff(Y)
        - 2 * f1 * f1.diff(Y),
    ]
    cases = linearizing_system(cubic, y, unknowns=[head(x, y) for head in reversed(heads)])
    conditions = [e for e in cases[0].equations if not e.has(sp.Function("phi"), sp.Function("psi"))]
    assert len(cases) == 3 and set(conditions) == set(map(sp.expand, lie))


def satisfied(case, functions):
    def value(expr):
        return sp.simplify(expr.subs(functions).doit())

    return all(value(e) == 0 for e in case.equations) and all(value(e) != 0 for e in case.inequations)


def test_point_system_has_the_known_map_in_one_case():
    phi, psi, a0, a1 = (sp.Function(name)(x, Y) for name in ("phi", "psi", "a0", "a1"))
    cases = linearizing_system(lgm_25(8 * x**2))
    assert sum(satisfied(case, {phi: x**2 * Y**2, psi: x, a0: 1, a1: 0}) for case in cases) == 1
    assert not any(satisfied(case, {phi: x * Y**2, psi: x, a0: 1, a1: 0}) for case in cases)
    assert linearizing_system(LGM_24) == []
    assert linearizing_system(LGM_24 + a * y, y, unknowns=[a]) == []
    assert {case.equations[0] for case in linearizing_system(lgm_25(h(x, y)), y, unknowns=[h(x, y)])} == {
        h(x, Y) - 8 * x**2
    }
    assert len(linearizing_system(sp.Derivative(y**2, (x, 10)) + y**2)) == 1


def test_contact_system_is_the_papers():
    new_x, new_y = sp.Function("X")(x, Y, P), sp.Function("Y")(x, Y, P)
    (case,) = linearizing_system(CONTACT_PAPER, kind="contact")
    published = [
        new_x.diff(x),
        new_x.diff(Y),
        new_y.diff(x, 2),
        new_y.diff(x, Y),
        new_y.diff(x) + P * new_y.diff(Y),
    ]
    assert all(case.reduce(equation) == 0 for equation in published)
    assert satisfied(case, {new_x: f(P), new_y: g(P) * (x * P - Y) + h(P)})
    cases = linearizing_system(SCHWARZIAN, kind="contact")
    assert sum(satisfied(case, {new_x: P, new_y: x * P - Y, sp.Function("G")(x, Y, P): 0}) for case in cases) == 1
