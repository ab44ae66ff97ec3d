"""Random initial value problems of many families, and SciPy's integration of them far from the data."""

import random
from typing import NamedTuple

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

x, a, b = sp.symbols("x a b")
U, V = sp.Function("u"), sp.Function("v")

# An equation gives the highest derivative of u, or of u and v. Derivatives are u1, u2, v1. The letters p and q become
# small numbers of either sign, and P and Q positive ones. The symbols a and b stay, and get values at the call.
FAMILIES = {
    "angles": [
        "u2 = p*u1*sin(u)", "u2 = p*u1*cos(u)", "u2 = p*u1*sin(2*u)", "u2 = u1**2*cos(x)*p/4", "u2 = p*sin(u)",
        "u2 = p*u1**2*sin(u)/(3 + cos(u))", "u2 = u1*sin(x)/(1 + P + cos(x))", "u2 = p*u1**2*tan(u)",
        "u2 = u1*(p*cos(u) + q*sin(u))", "u2 = p*u1*cos(x)/(3 + sin(x))", "u2 = p*u1**2/(2 + cos(u))",
    ],
    "first order": [
        "u1 = 3 + p*cos(u)", "u1 = 1/(3 + p*sin(x))", "u1 = p*cos(x)*(1 + u**2)/9", "u1 = q + p*sin(x + u)",
        "u1 = p*sin(u)", "u1 = x**2 + p - u**2", "u1 = p*cos(x)/(1 + u**2)", "u1 = p*u*(4 - u**2)/4", "u1 = p - x*u",
        "u1 = (P + sin(u)**2)*(q + cos(x))", "u1 = p*x**2 + u**2", "u1 = p*cos(x)/(2 + cos(u))", "u1 = p*u**2*sin(x)",
    ],
    "forced": [
        "u2 = -u + p/(2 + cos(x))", "u2 = p/(3 + sin(x))", "u2 = -4*u + p*cos(x)**3", "u2 = -u1 + p/(1 + exp(x))",
        "u2 = -u + p/(3 + sin(2*x))", "u2 = p*u + q/(1 + x**2)", "u3 = -u1 + p*sin(x)/(2 + cos(x))",
        "u2 = -u + p*tan(x/4)", "u2 = p/(1 + P + cos(x) + sin(x)/2)", "u2 = u/4 + p/cosh(x/2)",
    ],
    "roots": [
        "u2 = -P*sqrt(u1)", "u2 = P*sqrt(u1)", "u1 = p*sqrt(u)", "u1 = p*sqrt(9 - u**2)", "u1 = p*x*sqrt(u)",
        "u2 = p*sqrt(1 + u1**2)", "u1 = p*cos(x)*sqrt(u)", "u2 = p*(1 + u1**2)**(3/2)/8", "u2 = p*sqrt(4 - u1**2)",
        "u1 = -P*u**(1/3)", "u1 = -u - P*sqrt(u)",
    ],
    "special functions": [
        "u2 = p*x**2*u", "u2 = p*x**3*u/4", "u2 = p*x**4*u/16", "u2 = -x**2*u1/4 + p*x*u", "u2 = -x*u1 + p*u/3",
        "u2 = p*exp(x/2)*u", "u2 = (p*u - x*u1)/(1 + x**2)", "u2 = (p + q*x**2/4)*u", "u2 = p*x*u", "u3 = p*x*u",
        "u2 = (p + q*cos(2*x))*u", "u2 = (p*x + x**4/16)*u", "u2 = p*u/cosh(x)**2", "u2 = p*u/(1 + x**2)",
        "u2 = (2*x*u1 + p*u)/(16 - x**2)", "u2 = p*u - u1/(x + 4)", "u2 = (p/(x + 4) - 1)*u", "u2 = p*x*u/(27 + x**3)",
    ],
    "elliptic": [
        "u2 = p*u + q*u**3", "u2 = -u + p*u**2/9", "u2 = -P*sinh(u)", "u2 = p*u - u**3", "u2 = q + p*u**2",
        "u2 = -u + p*u**2/4 - u**3", "u2 = p*cosh(u)", "u2 = p*cos(u)", "u2 = p*sin(2*u)",
    ],
    "quadratures": [
        "u2 = -P*u**7", "u2 = -u - P*u**5", "u2 = -(u*u1**2 + P*u)/(1 + u**2)", "u2 = -P*u/(1 + u**2)",
        "u2 = -P*tanh(u)", "u2 = P*(1 - exp(u))", "u2 = -P*u*sqrt(1 + u**2)", "u2 = p*u1**2/2 - u",
        "u2 = -P/(u + 3)**2", "u2 = -P*u*(1 + u1**2)", "u2 = -sin(u) - P*sin(3*u)/4", "u2 = -P*u/sqrt(1 + u**2)",
    ],
    "poles": [
        "u2 = p*u*u1", "u2 = -3*u*u1 - u**3 + p*u", "u2 = p*u1**2", "u2 = p*(1 + u1**2)", "u2 = p*exp(u)",
        "u2 = p*u1**2/(u + 3)", "u2 = -u + P/u**3", "u1 = p*x/(u + 3)", "u1 = (x + 5 + p*u)/(x + 5 - u)",
        "u2 = p*u1**3", "u3 = 3*u2**2/(2*u1) + p*u1", "u2 = p*x*u1**2", "u1 = p*x**2/(9 - u**2)",
    ],
    "steps": [
        "u2 = -P*u + q*Heaviside(x - 2)", "u2 = -u - u1/2 + p*Heaviside(x - 2) + q*Heaviside(x + 3)",
        "u1 = p*u/4 + x*Heaviside(x - 3)", "u2 = -u + Abs(x - 2)", "u2 = -P - u1*Abs(u1)", "u2 = -P*sign(u)",
        "u2 = -a*u + Heaviside(x - 2)*sin(x)", "u1 = p*Abs(u) + 1", "u2 = -u + Piecewise((p, x < 2), (x, True))",
    ],
    "symbols": [
        "u2 = -a*u1 - u", "u2 = a*u + b", "u2 = a*u1*sin(u)", "u2 = a*x**2*u", "u2 = a*u1**2 + b", "u1 = a*u**2 + b",
        "u2 = -u + cos(a*x)", "u2 = a*sin(u)", "u1 = a*sqrt(u)", "u1 = 1/(3 + a*cos(x))", "u1 = a + cos(u)",
        "u2 = a*u + b*u**3", "u2 = a*x*u", "u2 = u1**2*tan(u)", "u2 = a*exp(u)", "u1 = a*u*(1 - u/b)",
        "u1 = a*sqrt(u) + b*u", "u1 = a*sqrt(u)*cos(x)", "u2 = a*u1**2*cos(x)",
    ],
    "systems": [
        "u1 = p*v; v1 = q*u + v/4", "u1 = v; v1 = p*sin(u)", "u1 = u*v*p/4; v1 = -v", "u1 = -v + u/4; v1 = a*u",
        "u1 = p*u*(1 - u**2 - v**2)/4 - v; v1 = p*v*(1 - u**2 - v**2)/4 + u", "u1 = p*v; v1 = q*v*sin(u)",
        "u1 = 1/(2 + v); v1 = p*cos(x)/4", "u2 = -2*u + v; v2 = u - 2*v", "u1 = x*v; v1 = p*x*u",
        "u1 = v; v1 = p*x**2*u", "u1 = 2 + cos(u); v1 = p*sin(u)", "u1 = p*u*v; v1 = -p*u*v",
    ],
}  # fmt: skip
_NUMBERS = [sp.Rational(k, 2) for k in (1, 2, 3, 4)]


class FarProblem(NamedTuple):
    rates: dict
    """The highest derivatives, in plain symbols."""
    start: sp.Expr
    data: dict
    """The initial values, by those symbols."""
    values: dict
    points: np.ndarray

    @property
    def funcs(self):
        return [{"u": U, "v": V}[top.name[0]](x) for top in self.rates]

    def _in_functions(self, expr):
        jets = [symbol for symbol in expr.free_symbols if symbol.name[0] in "uv"]
        return expr.xreplace({z: {"u": U, "v": V}[z.name[0]](x).diff(x, int(z.name[1:] or 0)) for z in jets})

    @property
    def equations(self):
        return [self._in_functions(top - rate) for top, rate in self.rates.items()]

    @property
    def ics(self):
        return {self._in_functions(z).subs(x, self.start): value for z, value in self.data.items()}


def drawn(family, seed):
    """The problem of a family that belongs to a seed."""
    rng = random.Random(seed)

    def signed():
        return rng.choice(_NUMBERS) * rng.choice([1, -1])

    numbers = {"p": signed(), "q": signed(), "P": rng.choice(_NUMBERS), "Q": rng.choice(_NUMBERS)}
    sides = [text.split("=", 1) for text in rng.choice(FAMILIES[family]).split(";")]
    rates = {sp.Symbol(top.strip()): sp.sympify(rate, numbers) for top, rate in sides}
    state = [sp.Symbol(f"{top.name[0]}{k or ''}") for top in rates for k in range(int(top.name[1]))]
    data = {z: rng.choice([signed(), signed(), signed() + 1, sp.S.Zero]) for z in state}
    if family == "roots" or sp.Tuple(*rates.values()).has(sp.sqrt(state[0])):
        data = {z: rng.choice(_NUMBERS[:3]) for z in state}
    if family == "symbols" and (rng.random() < 0.3 or not sp.Tuple(*rates.values()).has(a)):
        data[state[0]] = data[state[0]] if sp.Tuple(*rates.values()).has(sp.sqrt(state[0])) else sp.Symbol("c")
    symbols = sorted(sp.Tuple(*rates.values(), *data.values()).free_symbols - {x, *state}, key=str)
    values = {symbol: signed() * rng.choice([1, 1, 2]) for symbol in symbols}
    start, reach = rng.choice([0, 0, 1, sp.Rational(-1, 2)]), 3 if family == "special functions" else 12
    return FarProblem(rates, sp.S(start), data, values, float(start) + np.linspace(-reach, reach, 41) * 0.9973)


def reference(problem):
    """A row of values for each unknown, and for each point whether the solution is known to have ended before it.

    A value is ``nan`` from where two tolerances disagree, or the solution grows large.
    """
    state, rates = list(problem.data), []
    for z in state:
        higher = sp.Symbol(f"{z.name[0]}{int(z.name[1:] or 0) + 1}")
        rates.append(problem.rates.get(higher, higher).subs(problem.values))
    # A solution that reaches the zero of a root rests there, and a step of the integrator may go past it.
    rates = sp.Tuple(*rates).replace(
        lambda e: e.is_Pow and not e.exp.is_Integer and e.exp > 0, lambda e: sp.Max(e.base, 0) ** e.exp
    )
    slope = sp.lambdify([x, state], list(rates), ["scipy", "numpy"])
    initial = [float(value.subs(problem.values)) for value in problem.data.values()]
    (rough, has_ended), (fine, ended) = (
        _integrated(slope, initial, problem, tolerance) for tolerance in (1e-10, 1e-13)
    )
    unknowns = [k for k, z in enumerate(state) if len(z.name) == 1]
    is_sure = (abs(rough - fine) <= 1e-6 * (1 + abs(fine))).all(axis=0)
    middle = len(is_sure) // 2
    is_sure = np.append(
        np.logical_and.accumulate(is_sure[middle::-1])[:0:-1], np.logical_and.accumulate(is_sure[middle:])
    )
    is_doubtful = ~is_sure & ~np.isnan(fine[0])  # An unstable solution is lost, and another one ends.
    return np.where(is_sure, fine[unknowns], np.nan), ended & has_ended & ~is_doubtful.any()


def _integrated(slope, initial, problem, tolerance):
    points, middle = problem.points, len(problem.points) // 2
    values, ended = np.full((len(initial), len(points)), np.nan), np.zeros(len(points), bool)
    for places in (range(middle, len(points)), range(middle, -1, -1)):
        now, values[:, middle] = initial, initial
        for before, after in zip(places, places[1:]):
            now, is_singular = _one_stretch(slope, now, points[before], points[after], tolerance)
            if now is None:
                ended[places[places.index(after) + 1 :]] = is_singular
                break
            values[:, after] = now
    return values, ended


def _one_stretch(slope, state, start, end, tolerance):
    """The state at the end, or ``None`` and whether the solution is seen to be singular on the way."""
    calls, first = [], np.abs(slope(np.float64(start), np.array(state))).max()

    def counted(place, now):
        calls.append((place, np.abs(rates := np.array(slope(place, now), float)).max()))
        if len(calls) > 6000 or not np.isfinite(rates).all():
            raise ArithmeticError
        return rates

    try:
        with np.errstate(all="ignore"):
            run = solve_ivp(counted, (start, end), state, "DOP853", rtol=tolerance, atol=tolerance / 100)
        if run.success and max(size for _, size in calls) < 1e4 * (1 + first):
            return run.y[:, -1], False
    except ArithmeticError:
        pass
    is_stuck = len(calls) > 300 and abs(calls[-1][0] - calls[-100][0]) < 1e-7
    return None, is_stuck and calls[-1][1] > 1e5 * (1 + first)


def faults(problem, found):
    """What is wrong with the numbers and the formulas of an ``ODESolution``, as a set of phrases."""
    wanted, ended = reference(problem)
    is_known, branch = ~np.isnan(wanted[0]), np.atleast_1d(np.array(found.solutions[0], object))

    def misses(values):
        return (abs(values - wanted) > 2e-6 * (1 + abs(wanted)))[:, is_known].any()

    values = np.atleast_2d(found.evaluate(problem.points, problem.values))
    has_failed = {
        "evaluate is wrong": misses(values),
        "evaluate goes on": (~np.isnan(values[:, ended])).any(),
        "evaluate stops short": np.isnan(values[:, is_known]).any(),
    }
    is_explicit = [one.lhs for one in branch] == problem.funcs and not any(
        one.rhs.has(*problem.funcs) for one in branch
    )
    formulas = sp.Tuple(*(one.rhs.subs(problem.values) for one in branch if is_explicit))
    if formulas and not formulas.has(sp.zoo) and sp.nan not in formulas:  # Parameters are generic.
        with np.errstate(all="ignore"):
            values = np.array([sp.lambdify(x, formula)(problem.points) + 0 * problem.points for formula in formulas])
        gap = "the formula states its range" if formulas.has(sp.Piecewise) else "lambdify is nan"
        has_failed |= {"lambdify is wrong": misses(values), gap: np.isnan(values[:, is_known]).any()}
    return {word for word, is_so in has_failed.items() if is_so}


def is_right(problem, found):
    """A formula may have no real value for some parameters, or say that it ends. No number may be wrong."""
    words = faults(problem, found) - ({"lambdify is nan"} if problem.values else set())
    if "the formula states its range" in words:
        words -= {"the formula states its range", *([] if problem.values else ["evaluate stops short"])}
    return not words
