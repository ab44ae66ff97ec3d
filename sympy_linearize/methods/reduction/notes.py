"""The steps of a reduction, in words and equations."""

import sympy as sp

from ...algebra.element import Element
from ...solutions.solution import Step
from ..linearization.nonlocal_maps.map import NonlocalMap
from .lettering import Lettering
from .steps.canonical import Quotient


def of_symmetry(quotient: Quotient, letters: Lettering) -> Step:
    reduced = quotient.reduced
    letters.unknown(reduced.space)
    invariants = letters.equation(reduced.x, quotient.chart.t), letters.equation(reduced.y, quotient.u)
    return Step("In the invariants of a symmetry, the order is lower by one.", (*invariants, letters.ode(reduced)))


def of_lifting(letters: Lettering) -> Step:
    return Step("A quadrature leads from the invariants back to the variables before them.")


def of_orbit(letters: Lettering) -> Step:
    return Step("The solution through the data is an orbit of a symmetry.")


def of_circles(letters: Lettering) -> Step:
    return Step("The symmetries are the rotations of a sphere, and the solutions are its circles of one radius.")


def of_first_integral(integral: Element, level: Element, letters: Lettering) -> Step:
    return Step("A first integral lowers the order by one.", (letters.equation(integral, level),))


def of_map(kind: str, found: NonlocalMap, letters: Lettering) -> Step:
    func = letters.new_unknown()
    terms = (letters(c) * sp.Derivative(func, (func.args[0], k)) for k, c in enumerate(found.operator.coefficients))
    linear = sp.Eq(sp.Add(*terms), letters(found.rhs), evaluate=False).xreplace(
        {letters(found.operator.t): func.args[0]}
    )
    return Step(f"A {kind} map leads to a linear equation, whose solutions are taken back.", (linear,))


def of_constraint(letters: Lettering) -> Step:
    return Step("The given equation fixes one of the constants.")
