"""Systems of ordinary equations that have a solution in closed form, for the tests and the benchmarks."""

import sympy as sp
from notation import t

p, q = FUNCS = [sp.Function(name)(t) for name in "pq"]
p1, q1, p2, q2 = p.diff(t), q.diff(t), p.diff(t, 2), q.diff(t, 2)
RADIUS = 1 - p**2 - q**2

SYSTEMS = {
    "tangent": [p1 - 1 - p**2, q1 - p * q],
    "Emden": [p1 - q, q1 + 3 * p * q + p**3],
    "epidemic": [p1 + p * q, q1 - p * q],
    "limit cycle": [p1 + q - p * RADIUS, q1 - p - q * RADIUS],
    "polar": [p2 - p * q1**2, q2 + 2 * p1 * q1 / p],
    "sphere": [p2 - sp.sin(p) * sp.cos(p) * q1**2, q2 + 2 * sp.cot(p) * p1 * q1],
    "half-plane": [p2 - 2 * p1 * q1 / q, q2 + (p1**2 - q1**2) / q],
    "a disguised line": [(p * q).diff(t, 2), (p / q).diff(t, 2)],
}


def is_general_solution(eqs, solution):
    """By substitution at one point."""
    constants, values = sorted(sp.Tuple(*solution).free_symbols - {t}, key=str), dict(one.args for one in solution)
    point = dict(zip([t, *constants], (sp.Rational(n, 11) for n in (2, 5, 9, 3, 7))))
    residuals = (eq.subs(values).doit().subs(point).evalf(30, chop=True) for eq in eqs)
    return len(constants) == 2 * sp.ode_order(eqs[0], p) and all(abs(residual) < 1e-20 for residual in residuals)


def compartments(count):
    """The equations, the unknowns and the data of a chain in which each compartment drains into the next."""
    amounts = [sp.Function(f"z{k}")(t) for k in range(count)]
    flows = [(sp.Rational(k + 1, k % 3 + 2) + k) * amount for k, amount in enumerate(amounts)]
    eqs = [amount.diff(t) + out - into for amount, out, into in zip(amounts, flows, [0, *flows])]
    return eqs, amounts, {amount.subs(t, 0): int(k == 0) for k, amount in enumerate(amounts)}
