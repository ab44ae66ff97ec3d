"""The same problems for other packages. Each function is ``None`` if its package is not installed."""

from functools import partial
from importlib.util import find_spec

import sympy as sp


def _janet_dimension(eq, func):
    return symmetry_janet_basis(eq, func).dimension


def _rosenfeld_groebner(eq, func, unknowns=()):
    """The job of decomposing Test II as published: the general map in the Laguerre-Forsyth form, split."""
    x, y, order = func.args[0], sp.Symbol("y"), sp.ode_order(eq, func)
    heads = sp.symbols(f"a0:{order - 2} phi psi", cls=sp.Function)
    *weights, u, t = (head(x, y) for head in heads)
    space = JetSpace([func])
    ode = ODE(space, order, space.read(sp.solve(eq, func.diff(x, order))[0]))
    ladder = derivative_ladder(ode, *(space.read(f.subs(y, func)) for f in (t, u)))
    image = ladder[-1] + sum(space.read(weight.subs(y, func)) * rung for weight, rung in zip(weights, ladder))
    plain = {ode.y.kernel.expr: y}
    equations = [substitute(c.as_expr(), plain) for c in coefficients_in(image, ode.jets[1:])]
    equations += [weight.diff(x) * t.diff(y) - weight.diff(y) * t.diff(x) for weight in weights]
    jacobian = sp.Ne(u.diff(x) * t.diff(y) - u.diff(y) * t.diff(x), 0)
    maps = [list(heads[-2:]), [unknown.func for unknown in unknowns]] if unknowns else list(heads[-2:])
    ring = DifferentialRing(derivations=[x, y], blocks=[block for block in (list(heads[:-2]), *maps) if block])
    return partial(ring.RosenfeldGroebner, [*equations, jacobian])


janet_dimension = extras_dsolve = rosenfeld_groebner = None
if find_spec("sympy_extras"):
    from sympy_extras.solvers import solve_ode as extras_dsolve  # noqa: F401
    from sympy_extras.solvers.lie import symmetry_janet_basis

    janet_dimension = _janet_dimension
if find_spec("DifferentialAlgebra"):
    from DifferentialAlgebra import DifferentialRing

    from sympy_linearize.algebra.expressions import substitute
    from sympy_linearize.jets.ode import ODE
    from sympy_linearize.jets.space import JetSpace
    from sympy_linearize.methods.linearization.image import derivative_ladder
    from sympy_linearize.symmetry.determining import coefficients_in

    rosenfeld_groebner = _rosenfeld_groebner
