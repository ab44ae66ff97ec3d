"""Where a reduction works. Its roots, logarithms and angles take the forms that are real at the field's base point."""

from contextlib import suppress
from itertools import islice, product
from math import factorial

import sympy as sp

from ...algebra.base_point import base_value
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import Point, at_point, derived
from ...algebra.numeric import Number, mp, to_sympy
from ...algebra.readable import readable
from ...algebra.size import check_digits
from ...jets.ode import ODE, Equation
from ...solutions.values import is_finite, sign_at
from ...support.bounds import CHECK_SAMPLES, NEWTON_STEPS


def real_point(equation: Equation, ode: ODE) -> Point | None:
    """A point at which the radicands are positive; ``None`` if the usual one is such, or none is found."""
    coordinates = [*equation.space.independent, *equation.jets]
    whole = sp.Tuple(equation.plain, *(kernel.expr for kernel in ode.rhs.kernels))
    powers = (power.base for power in whole.atoms(sp.Pow) if not power.exp.is_Integer)
    radicands = [*powers, *(call.args[0] for call in whole.atoms(sp.log))]
    moving = [z for z in coordinates if sp.Tuple(*radicands).has(z.symbol)]
    for place, scales in enumerate(islice(product((1, 4, -1, 0.2), repeat=len(moving)), CHECK_SAMPLES * 4)):
        point = {z.symbol: to_sympy(base_value(z) * scale) for z, scale in zip(moving, scales)}
        if all(sign_at(radicand, point) == 1 for radicand in radicands if radicand.has(*point)):
            return point if place else None
    return None


def just_past(ode: ODE, start: Point) -> Point | None:
    """The jet of the solution a little way on, by Taylor's series; ``None`` if the data are at a singular point."""
    jet = [at_point(term, start) for term in (*(z.symbol for z in ode.jets), *_next_derivatives(ode))]
    if not is_finite(*jet) or sign_at(jet[ode.order], {}) is None:
        return None

    def after(step: sp.Expr) -> Point:
        sums = (sp.Add(*(value * step**k / factorial(k) for k, value in enumerate(jet[n:]))) for n in range(ode.order))
        return {ode.x.symbol: start[ode.x.symbol] + step, **dict(zip((z.symbol for z in ode.jets), sums))}

    # The step is a small part of the shortest period, both at the data and where it ends.
    step, frequency = sp.Rational(1, 1009), _frequency(ode, start)
    check_digits(abs(mp.mag(frequency)) * 0.301 if frequency > 1 else 0)
    if frequency > 10 or (1e-30 < frequency < 1e-3 and not ode.rhs.depends_on(ode.x)):
        step /= sp.Integer(10) ** int(mp.log10(frequency))
    for _ in range(NEWTON_STEPS):
        if _frequency(ode, after(step)) * float(step) < 0.02:
            break
        step /= 10
    return after(step)


def _next_derivatives(ode: ODE) -> tuple[sp.Expr, sp.Expr]:
    """The right side, and its derivative along the solutions."""
    if not ode.is_swollen:
        return readable(ode.rhs), readable(ode.total(ode.rhs))
    slope = _as_given(ode)
    return slope, derived(slope, {ode.x.symbol: sp.S.One, ode.y.symbol: slope})


def _as_given(ode: ODE) -> sp.Expr:
    return ode.above.as_expr() / ode.below.as_expr()


def _frequency(ode: ODE, point: Point) -> Number:
    """The highest one of the equation's linear part at this point."""
    here, rates = Evaluation(quadratures=False), [mp.zero]
    for order, jet in enumerate(ode.jets):
        with suppress(ArithmeticError):  # A singular derivative tells of no frequency.
            values = {symbol: [here.value(value)] for symbol, value in point.items()}
            rate = derived(_as_given(ode), {jet.symbol: sp.S.One}) if ode.is_swollen else ode.rhs.diff(jet).as_expr()
            rates.append(mp.root(abs(here.at(values).value(rate)), ode.order - order))
    return max(rates)


def moved_to(point: Point, equation: Equation) -> Equation:
    """The same equation with its base point here. Symbols take generic values."""
    values = Evaluation()
    near = {equation.space.to_user(z): to_sympy(values.value(value)) for z, value in point.items()}
    return Equation(equation.expr, equation.func, near, blur=1e-15)


def real_branch(equation: Equation) -> ODE:
    """The one branch of an equation, with a base point at which it is real."""
    equation.single_branch()  # It refuses several.
    return real_branches(equation)[0]


def real_branches(equation: Equation) -> list[ODE]:
    """The solved forms of an equation, each with a base point at which it is real."""
    points = (real_point(equation, ode) for ode in equation.solved_forms)
    return [(moved_to(point, equation) if point else equation).solved_forms[k] for k, point in enumerate(points)]
