"""The steps of solving an equation of the first order, in words and equations."""

from collections.abc import Callable
from functools import partial

import sympy as sp

from ...algebra.element import Element
from ...integration.operator import Operator
from ...solutions.solution import Step
from ..reduction.curves import Pair
from ..reduction.lettering import Lettering, Note
from ..reduction.steps.symmetries import Symmetry
from .slope_field import SlopeField


def of_kind(text: str, equation: SlopeField) -> Note:
    """A step that shows the equation."""

    def step(letters: Lettering) -> Step:
        slope, write = _notation(equation, letters)
        return Step(text, (sp.Eq(slope, write(equation.f), evaluate=False),))

    return step


def of_symmetry(symmetry: Symmetry) -> Note:
    def step(letters: Lettering) -> Step:
        parts = zip(map(letters.new_symbol, ("xi", "eta")), map(letters, symmetry))
        text = "The equation has a symmetry with these components, which leads to a quadrature."
        return Step(text, tuple(sp.Eq(*pair, evaluate=False) for pair in parts))

    return step


def of_riccati(equation: SlopeField, operator: Operator) -> Note:
    def step(letters: Lettering) -> Step:
        slope, write = _notation(equation, letters)
        given = sp.Eq(slope, write(equation.f), evaluate=False)
        t, z = letters(equation.t), letters.new_unknown().func
        variable = t if t.is_Symbol else letters.new_symbol("t")
        terms = (letters(c) * z(variable).diff(variable, k) for k, c in enumerate(operator.coefficients))
        linear = sp.Eq(sp.Add(*terms).xreplace({t: variable}), 0, evaluate=False)
        quotient = -letters(1 / equation.coefficients[2]) * z(variable).diff(variable) / z(variable)
        equations = [given, sp.Eq(write(equation.u), quotient, evaluate=False), linear]
        equations += [] if variable == t else [sp.Eq(variable, t, evaluate=False)]
        return Step("The equation is Riccati's, and a linear one of order 2 solves it.", tuple(equations))

    return step


def of_clairaut(integral: Element, level: Element, is_plain: bool) -> Note:
    text = "The equation is Clairaut's, so the slope is a constant."
    if not is_plain:
        text = "The derivative of the equation shows a first integral, by which the slope is eliminated."
    return lambda letters: Step(text, (letters.equation(integral, level),))


def of_differentiating(parameter: Element, function: Element, coordinate: Element, value: Element) -> Note:
    def step(letters: Lettering) -> Step:
        meaning = letters(function)
        named = letters.name_as_parameter(parameter)
        text = "The equation is solved for one coordinate and differentiated, with the slope in a parameter."
        return Step(text, (sp.Eq(named, meaning, evaluate=False), letters.equation(coordinate, value)))

    return step


def of_substitution(text: str, new: SlopeField, function: Element) -> Note:
    return partial(_substitution, text, new, function)


def _substitution(text: str, new: SlopeField, function: Element, letters: Lettering) -> Step:
    letters.name_as_unknown(new.u)
    return Step(text, (letters.equation(new.u, function),))


def of_form(text: str, form: Pair, equation: SlopeField, factor: Element | None = None) -> Note:
    """A step that shows ``M + N*u' = 0``, and its integrating factor if it needs one."""

    def step(letters: Lettering) -> Step:
        slope, write = _notation(equation, letters)
        written = sp.Eq(write(form[0]) + write(form[1]) * slope, 0, evaluate=False)
        factors = [sp.Eq(letters.new_symbol("mu"), write(factor), evaluate=False)] if factor else []
        return Step(text, (written, *factors))

    return step


def _notation(equation: SlopeField, letters: Lettering) -> tuple[sp.Expr, Callable[[Element], sp.Expr]]:
    """``du/dt``, and how to write the terms beside it."""
    t, u = letters(equation.t), letters(equation.u)
    if not t.is_Symbol:
        # SymPy has no derivative by a function, so it is a quotient of two by the given variable.
        return (sp.S.One if u == t.args[0] else sp.Derivative(u, t.args[0])) / sp.Derivative(t, t.args[0]), letters
    if letters.is_given(u) and not u.has(t):
        along = sp.Function(u.name)(t)  # A given coordinate, as a function of a parameter.
        return sp.Derivative(along, t), lambda element: letters(element).xreplace({u: along})
    return sp.Derivative(u if u.is_Function else letters.name_as_unknown(equation.u, t), t), letters
