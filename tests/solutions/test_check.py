from notation import C1, C2, C3, CIRCLES, EMDEN, t, x, y
from sympy import Eq, Tuple, cos, sin

from sympy_linearize import check_solution


def test_the_checker_rejects_what_is_wrong():
    assert not check_solution(EMDEN, Eq(y, (C1 + 3 * x) / (C1 * x + C2 + x**2)))
    assert not check_solution(CIRCLES, Eq(C1 + C2 * x + C3 * y + 2 * x**2 + y**2, 0))
    assert not check_solution(CIRCLES, Eq(Tuple(x, y), Tuple(C1 + C3 * cos(t), C2 + 2 * C3 * sin(t))))
    assert check_solution(CIRCLES, Eq(Tuple(x, y), Tuple(C1 + C3 * cos(t), C2 + C3 * sin(t))), general=True)
    dependent = Eq(y, 1 / (x + C1 + C2))
    assert check_solution(EMDEN, dependent)
    assert not check_solution(EMDEN, dependent, general=True)
