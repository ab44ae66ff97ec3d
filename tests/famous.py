"""The nonlinear systems that everybody knows, with SciPy's integration of them, for the tests and the benchmarks."""

import re
from typing import NamedTuple

import numpy as np
import sympy as sp
from notation import t
from scipy.integrate import solve_ivp

TOP = "p' = -q*r; q' = p*r; r' = -p*q/3"
KEPLER = "r'' = r*h'**2 - 1/r**2; h'' = -2*r'*h'/r"
CARTESIAN = "x'' = -x/sqrt(x**2 + y**2)**3; y'' = -y/sqrt(x**2 + y**2)**3"
SIR = "S' = -S*I/2; I' = S*I/2 - I/5; R' = I/5"
LOTKA_VOLTERRA = "x' = x*(2 - y); y' = y*(x - 1)"
SPHERICAL_PENDULUM = "h'' = sin(h)*cos(h)*f'**2 - sin(h); f'' = -2*cot(h)*h'*f'"
SCHWARZSCHILD = "T'' = -2*T'*r'/(r*(r - 2)); r'' = r'**2/(r*(r - 2)) + (r - 2)*(f'**2 - T'**2/r**3); f'' = -2*r'*f'/r"
REACTION = "A' = -A*B; B' = -A*B; C' = A*B"
LORENZ = "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8*z/3"

# The system, its initial values, and a time that spans ten periods or more, or the whole motion.
FAMOUS = {
    "top about one axis": (TOP, "1, 0, 1", 70),
    "top about the other": (TOP, "3, 0, 1", 45),
    "Kepler's ellipse": (KEPLER, "1, 0, 0, 6/5", 150),
    "Kepler's hyperbola": (KEPLER, "1, 0, 0, 2", 100),
    "Cartesian ellipse": (CARTESIAN, "1, 0, 0, 6/5", 150),
    "Cartesian hyperbola": (CARTESIAN, "1, 0, 0, 2", 100),
    "SIR": (SIR, "99/100, 1/100, 0", 200),
    "Lotka-Volterra": (LOTKA_VOLTERRA, "1, 1", 50),
    "spherical pendulum": (SPHERICAL_PENDULUM, "pi/3, 1/2, 0, 1", 70),
    "Schwarzschild": (SCHWARZSCHILD, "0, 11/10, 20, 0, 0, 1/100", 5000),
    "reaction": (REACTION, "2, 1, 0", 20),
}


class Posed(NamedTuple):
    """``jets`` are the derivatives that the ``ics`` give, and ``rates`` are theirs."""

    eqs: list
    funcs: list
    ics: dict
    jets: list
    rates: list

    @property
    def arguments(self):
        return self.eqs, self.funcs, self.ics


def posed(text, values=""):
    """From equations that are solved for their highest derivatives. Other letters are positive parameters."""
    sides = [[side.strip() for side in equation.split("=")] for equation in text.split(";")]
    funcs = {top.rstrip("'"): sp.Function(top.rstrip("'"))(t) for top, _ in sides}
    names = {letter: sp.Symbol(letter, positive=True) for letter in re.findall(r"\b[a-su-zM]\b", text + values)}
    names |= {"t": t} | {name + "_" * k: func.diff(t, k) for name, func in funcs.items() for k in range(3)}
    tops = dict([sp.sympify(side.replace("'", "_"), names) for side in pair] for pair in sides)
    jets = [top.expr.diff(t, k) for top in tops for k in range(top.derivative_count)]
    ics = dict(zip((jet.subs(t, 0) for jet in jets), sp.sympify(f"[{values}]", names)))
    rates = [tops.get(jet.diff(t), jet.diff(t)) for jet in jets]
    return Posed([top - rate for top, rate in tops.items()], list(funcs.values()), ics, jets, rates)


def error(found, problem, until, values=None):
    """The largest difference between ``evaluate`` and SciPy, relative to 1 plus the value."""
    values, times = values or {}, np.linspace(0, until, 101)
    motion = sp.lambdify([t, problem.jets], [rate.subs(values) for rate in problem.rates])
    start = [float(value.subs(values)) for value in problem.ics.values()]
    path = solve_ivp(motion, (0, until), start, "DOP853", t_eval=times, rtol=1e-12, atol=1e-14)
    wanted = path.y[[problem.jets.index(func) for func in problem.funcs]]
    return np.max(abs(found.evaluate(times, values) - wanted) / (1 + abs(wanted)))
