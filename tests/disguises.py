"""Equations hidden behind changes of variables, for the property tests and the benchmarks."""

import sympy as sp
from notation import a, f, x, y

from sympy_linearize.jets.change import Change
from sympy_linearize.jets.space import JetSpace
from sympy_linearize.jets.system import System

# The coefficients of u, u', ... below the highest derivative.
LINEAR = {
    2: [[0, 0], [1, 0], [-1, 0], [2, -3], [2, 2], [-x, 0], [-2 / x**2, 0], [1, 1 / x], [2 / x, -1 - 2 / x]],
    3: [[0, 0, 0], [0, 1, 0], [1, 0, 0], [0, 0, -1], [1 / x, -1, -1 / x], [-2, -4 * x, 0], [-6 / x**3, 0, 0]],
    4: [[0, 0, 0, 0], [-1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1 / x], [4, 0, -5, 0]],
}


def disguised(eqs, funcs, independent, dependent):
    """The equations that the map takes to the given ones, in the same names."""
    space = JetSpace(funcs)
    change = Change(System(space, {}), *([space.read(sp.S(e)) for e in new] for new in (independent, dependent)))
    return [space.to_user(change.pull_back(eq, funcs).numerator.as_expr()) for eq in eqs]


def disguise(eq, t, u):
    return disguised([eq], [y], [t], [u])[0]


def compose(outer, inner):
    return tuple(e.xreplace({x: inner[0], y: inner[1]}) for e in outer)


def _number(rng):
    return sp.S(rng.choice([1, 1, 2, -1, 3, -2, sp.S.Half]))


def birational_map(rng):
    n = _number(rng)
    maps = [
        (y, x),
        (x + n * y, y),
        (x, y + n * x**2),
        (x + n * y**2, y),
        (x * y, y),
        (x, x * y),
        (x / y, 1 / y),
    ]
    return rng.choice([*maps, (x, y / (1 + n * y)), (1 / x, y), (x + y, x - y), (x, y / (x + n)), (x + n / y, y)])


def transcendental_map(rng):
    fibred = [
        sp.exp(y),
        sp.log(y),
        y**3,
        sp.sqrt(y),
        sp.tan(y),
        sp.sinh(y),
        y * sp.exp(x),
        y + sp.sin(x),
        y**a,
        y + f(x),
    ]
    mixed = [(x + sp.sin(y), y), (x**2 + y**2, y / x), (x * sp.cos(y), x * sp.sin(y)), (x + sp.exp(y), y)]
    return rng.choice([*((x, u) for u in fibred), *mixed, (sp.exp(x), y), (sp.log(x), y + sp.log(x))])


def contact_map(rng):
    """A point map followed by a Legendre map or the flow of a function of the slope."""
    (t, u), n = birational_map(rng), _number(rng)
    p = sp.cancel(u.diff(x) / t.diff(x))
    return rng.choice(
        [(p, t * p - u), (t + n * p, u + n * p**2 / 2), (t + n * p**2, u + 2 * n * p**3 / 3), (t * p - u, p)]
    )


def random_map(rng, family):
    if family == "contact":
        return contact_map(rng)
    maps = [birational_map(rng), (transcendental_map if family == "transcendental" else birational_map)(rng)]
    rng.shuffle(maps)
    return compose(*maps)


def linear_equation(rng, order):
    lower = sum(coefficient * y.diff(x, n) for n, coefficient in enumerate(rng.choice(LINEAR[order])))
    return y.diff(x, order) + lower - rng.choice([0, 0, 0, 1, x])


def random_disguise(rng, family):
    """A linear equation behind a random map of the family: birational, transcendental or contact."""
    order = rng.choice([3, 3, 4] if family == "contact" else [2, 2, 2, 3, 3, 4])
    return disguise(linear_equation(rng, order), *random_map(rng, family))


def disguised_target(rng, target):
    """A dictionary entry with numbers for its parameters, behind a rational map of an adapted groupoid."""
    from sympy_linearize.equivalence.signature import adapted_groupoids

    def mixed(kept, moved):
        return rng.choice(
            [kept + moved, kept * moved, moved / (kept + 1), moved**2 + kept, 1 / moved, 2 * moved + kept**2]
        )

    groupoid = rng.choice(adapted_groupoids(target.signature))
    if target.name.startswith("Painlevé") and len(target.parameters) > 1:
        groupoid = 5
    maps = {
        1: (x, mixed(x, y)),
        3: (x + 2, mixed(x, y)),
        5: (rng.choice([1 / x, x**2, 2 * x + 1]), mixed(x, y)),
        2: (mixed(y, x), y),
        4: (mixed(y, x), y + 1),
        6: (mixed(y, x), 1 / y),
        7: birational_map(rng),
    }
    values = {parameter: rng.choice([2, 3, 5, 7, -2, -5]) for parameter in target.parameters}
    return disguise(target.expr.xreplace(values), *maps[groupoid])
