"""A script that stops SymPy in some calls, and then prints what it makes of all of them.

Its argument is a JSON list of pairs: the name of a task, and the number of function calls after which it is stopped.
Without one, the package is not even imported.
"""

import json
import sys
import warnings

import mpmath
import sympy as sp
from sympy.core.assumptions import assumptions
from sympy.core.parameters import global_parameters
from sympy.core.random import rng
from sympy.integrals.manualintegrate import manualintegrate

x, p = sp.Symbol("x"), sp.Symbol("p", positive=True)
y = sp.Function("y")(x)


def facts():
    return [(e.is_positive, sorted(assumptions(e).items())) for e in (sp.exp(p + k) for k in range(40))]


def unevaluated():
    with sp.evaluate(False), sp.assuming(sp.Q.positive(x)):
        return [x + x * k + x for k in range(20)]


TASKS = {
    "marks": lambda: manualintegrate(sp.exp(x) * sp.log(x), x),
    "counts of parts": lambda: manualintegrate(x**3 * sp.exp(x), x),
    "patterns": lambda: manualintegrate(sp.sin(2 * x) / x, x),
    "Meijer's table": lambda: sp.integrate(sp.besselk(0, p), (p, 0, sp.oo), meijerg=True),
    "assumptions": facts,
    "precision": lambda: (sp.Poly(x**3 - x - 1).nroots(40), sp.nsimplify(2**0.5), sp.besselj(1, 2).evalf(30)),
    "flags": unevaluated,
    "roots": lambda: sp.CRootOf(x**5 - x - 1, 0).evalf(20),
    "recurrences": lambda: (sp.bernoulli(20), sp.bell(6, x), sp.fibonacci(7, x)),
    "limit": lambda: sp.limit((1 + 1 / x) ** x, x, sp.oo),
    "dsolve": lambda: sp.dsolve(y.diff(x) + y - x),
}

if __name__ == "__main__":
    rng.seed(1)
    if sys.argv[1:]:
        from sympy_linearize.support.sympy_calls import attempt_in_sympy

        for name, calls in json.loads(sys.argv[1]):
            attempt_in_sympy(name, calls, TASKS[name])
    print(mpmath.mp.prec, vars(global_parameters), sp.assumptions.global_assumptions, rng.random(), sys.gettrace())
    print(warnings.filters, getattr(sys.modules[manualintegrate.__module__], "_parts_u_cache", "gone in SymPy 1.15"))
    for name, task in TASKS.items():
        print(name, task())
