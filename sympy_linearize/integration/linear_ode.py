"""A basis of solutions of a linear ordinary differential equation, and a particular solution."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import merged_product, substitute
from ..algebra.inverses import local_inverse
from ..algebra.linear.ansatz import (
    combine,
    constant_relations,
    monomials_by_degree,
    moving_kernels,
    without_constant_factor,
)
from ..algebra.linear.matrices import determinant, invert
from ..algebra.readable import readable
from ..bounds import LINEAR_ODE_WORK, PARTICULAR_TERMS
from ..budget import attempt
from ..special.bessel import besseli_tilde, besselj_tilde, besselk_tilde, bessely_tilde
from . import special_functions
from .constant_coefficients import constant_basis
from .hyperexponential import hyperexponential_solutions
from .kovacic import dihedral_solutions
from .normal_forms import constant_form, potential_and_invariant
from .operator import Operator, derivatives
from .quadrature import exp_integral, integrate, without_variables

Basis = list[sp.Expr]


def solution_basis(operator: Operator, change_variable: bool = True) -> Basis | None:
    """Independent solutions as SymPy expressions, perhaps with quadratures; ``None`` if none is found."""
    t = operator.t
    if operator.is_constant:
        return constant_basis(operator, t.symbol)
    if operator.order == 1:
        return [readable(exp_integral(-operator.coefficients[0], t))]
    methods: list[Callable[[Operator], Basis | None]] = [_by_constant_form, _by_missing_term, _as_symmetric_power]
    if operator.is_rational:
        methods += [_by_right_factors, _by_kovacic, _by_special_functions, _by_left_factor]
        methods.append(partial(_by_right_factors, split=True))
    else:
        methods += [*([_by_rational_variable] if change_variable else []), _by_gauge, _by_evident_solution]
        methods.append(_by_evident_factor)
    for method in methods:
        basis = attempt("solving the linear equation", LINEAR_ODE_WORK * operator.order, partial(method, operator))
        if basis is not None:
            return basis
    return None


def particular_solution(operator: Operator, rhs: Element, basis: Basis) -> Element:
    """One solution of ``operator(v) = rhs``."""
    found = undetermined_coefficients(operator, rhs)
    if found is not None:
        return found
    t, field, n = operator.t, operator.field, operator.order
    if n > 1 and not operator.coefficients[0]:
        lower = Operator(operator.coefficients[1:], t)
        if (lower_basis := solution_basis(lower)) is not None:
            return integrate(particular_solution(lower, rhs, lower_basis), t)
    pairs = zip(basis, varied_constants(operator, basis))
    return sum((field.read(solution) * integrate(slope * rhs, t) for solution, slope in pairs), field.zero)


def varied_constants(operator: Operator, basis: Basis) -> list[Element]:
    """The derivatives of the constants in the variation of parameters, for the right-hand side 1."""
    t, field, n = operator.t, operator.field, operator.order
    field.prepare(*basis)
    columns = [derivatives(field.read(solution), t, n) for solution in basis]
    wronskian = _special_wronskian(operator, basis)
    if wronskian is None:
        return invert(columns, field)[-1]
    minors = ([column[:-1] for column in columns if column is not left_out] for left_out in columns)
    return [(-1) ** (n - 1 - k) * determinant(minor, field) / wronskian for k, minor in enumerate(minors)]


def _special_wronskian(operator: Operator, basis: Basis) -> Element | None:
    """The Wronskian of multiples of special functions, which their derivatives would hide."""
    t, field = operator.t, operator.field
    if all(len(solution.atoms(sp.hyper)) == 1 and not solution.has(sp.Integral) for solution in basis):
        # The series start with 1, so near their centre the Wronskian is that of their factors.
        factors = [field.read(solution.replace(sp.hyper, lambda *_: sp.S.One)) for solution in basis]
        leading = determinant([derivatives(factor, t, len(basis)) for factor in factors], field)
        if leading and not leading.diff(t) + operator.coefficients[-2] * leading:
            return leading
    known = {
        (sp.airyai, sp.airybi): lambda z: 1 / sp.pi,
        (sp.besselj, sp.bessely): lambda z: 2 / (sp.pi * z),
        (sp.besseli, sp.besselk): lambda z: -1 / z,
        (besselj_tilde, bessely_tilde): lambda z: 2 / (sp.pi * z),
        (besseli_tilde, besselk_tilde): lambda z: -1 / z,
    }
    for kinds, formula in known.items() if len(basis) == 2 else ():
        calls = [solution.atoms(kind) for solution, kind in zip(basis, kinds)]
        if all(len(found) == 1 for found in calls):
            first, second = (found.pop() for found in calls)
            factor, z = basis[0] / first, first.args[-1]
            if factor == basis[1] / second:
                return t.field.read(factor**2 * formula(z)) * t.field.read(z).diff(t)
    return None


def undetermined_coefficients(operator: Operator, rhs: Element) -> Element | None:
    """A solution of ``operator(v) = rhs`` that is built from the kernels at hand."""
    t, field = operator.t, operator.field
    if not rhs:
        return rhs

    def search() -> Element | None:
        kernels = moving_kernels([rhs, *operator.coefficients], [t])
        leading = operator.polynomial_coefficients[-1]
        seen = without_constant_factor((rhs * leading).denominator, [t])
        for below in dict.fromkeys([field.one, seen, seen * leading]):
            top = max(map(sum, (rhs * leading * below).split(kernels))) + operator.order
            monomials = (m for group in islice(monomials_by_degree(kernels), top + 1) for m in group)
            terms = [monomial / below for monomial in islice(monomials, PARTICULAR_TERMS)]
            for relation in constant_relations([*([operator(term)] for term in terms), [-rhs]], [t]):
                if len(terms) in relation:
                    return combine(relation, terms)
        return None

    if any(kernel.kind in ("arbitrary", "integral") for kernel in rhs.kernels_in(t)) and rhs.size == 2:
        return None
    return attempt("seeking a particular solution", LINEAR_ODE_WORK / 4, search)


def _times(factor: Element, basis: Basis | None) -> Basis | None:
    written = readable(factor)
    return None if basis is None else [merged_product([written, solution]) for solution in basis]


def _by_constant_form(operator: Operator) -> Basis | None:
    form, t = constant_form(operator), operator.t
    if form is None:
        return None
    return _times(exp_integral(form.rate, t), constant_basis(form.operator, readable(integrate(form.slope, t))))


def _by_missing_term(operator: Operator) -> Basis | None:
    return None if operator.coefficients[0] else _reduce_order(operator, operator.field.zero, operator.field.one)


def _reduce_order(operator: Operator, rate: Element, polynomial: Element) -> Basis | None:
    """All solutions, given the one ``exp(integral(rate))*polynomial``."""
    t, field = operator.t, operator.field
    lower = solution_basis(Operator(operator.gauged(rate + polynomial.diff(t) / polynomial).coefficients[1:], t))
    if lower is None:
        return None
    known = exp_integral(rate, t) * polynomial
    field.prepare(*lower)
    solutions = [known, *(known * integrate(field.read(slope), t) for slope in lower)]
    return [readable(without_constant_factor(solution, [t])) for solution in solutions]


def _as_symmetric_power(operator: Operator) -> Basis | None:
    t, field, n = operator.t, operator.field, operator.order
    if n == 2:
        return None
    potential, invariant = potential_and_invariant(operator)
    root = None if invariant else solution_basis(Operator([potential, field.zero, field.one], t))
    if root is None:
        return None
    return _times(exp_integral(operator.trace_rate, t), [root[0] ** (n - 1 - k) * root[1] ** k for k in range(n)])


def _by_right_factors(operator: Operator, split: bool = False) -> Basis | None:
    t = operator.t
    if split and not any(f.degree(t) == 2 for f in operator.polynomial_coefficients[-1].factors()):
        return None
    found = hyperexponential_solutions(operator, split)
    if len(found) == operator.order:
        solutions = [exp_integral(rate, t) * polynomial for rate, polynomial in found]
        real = list(_real_parts(operator, solutions))
        chosen = real if len(real) == len(solutions) else solutions
        return [readable(without_constant_factor(solution, [t])) for solution in chosen]
    found.sort(key=lambda pair: (len(pair[0].used), pair[0].size + pair[1].size))
    return _reduce_order(operator, *found[0]) if found else None


def _real_parts(operator: Operator, solutions: list[Element]) -> Iterator[Element]:
    """Independent ones among the real and imaginary parts, if those are solutions."""
    if not any(solution.has_imaginary_unit for solution in solutions):
        return
    unit = operator.field.read(sp.I)
    parts = [part for solution in solutions for part in solution.coefficients(unit) if part and not operator(part)]
    dependent = {max(relation) for relation in constant_relations([[part] for part in parts], [operator.t])}
    yield from (part for place, part in enumerate(parts) if place not in dependent)


def _by_left_factor(operator: Operator) -> Basis | None:
    found = hyperexponential_solutions(operator.adjoint()) if operator.order > 2 else []
    return _integrate_once(operator, *found[0]) if found else None


def _integrate_once(operator: Operator, rate: Element, polynomial: Element) -> Basis | None:
    """With the integrating factor ``exp(integral(rate))*polynomial`` the equation is ``lower(v) = constant/factor``."""
    t, field = operator.t, operator.field
    bend = rate + polynomial.diff(t) / polynomial
    lower = [field.one]
    for coefficient in reversed(operator.coefficients[1:-1]):
        lower.insert(0, coefficient - lower[0].diff(t) - bend * lower[0])
    basis = solution_basis(Operator(lower, t))
    if basis is None:
        return None
    last = particular_solution(Operator(lower, t), 1 / (exp_integral(rate, t) * polynomial), basis)
    return [*basis, readable(without_constant_factor(last, [t]))]


def _by_kovacic(operator: Operator) -> Basis | None:
    if operator.order > 2:
        return None
    basis = dihedral_solutions(operator.gauged(operator.trace_rate).coefficients[0], operator.t)
    if basis is None:
        return None
    special = _by_special_functions(operator) if basis[0].has(sp.Integral) else None
    return special or _times(exp_integral(operator.trace_rate, operator.t), basis)


def _by_special_functions(operator: Operator) -> Basis | None:
    return (special_functions.second_order if operator.order == 2 else special_functions.higher_order)(operator)


def _by_gauge(operator: Operator) -> Basis | None:
    reduced = operator.gauged(operator.trace_rate)
    basis = solution_basis(reduced) if reduced.is_rational else None
    return basis and _times(exp_integral(operator.trace_rate, operator.t), basis)


def _by_rational_variable(operator: Operator) -> Basis | None:
    """Take a kernel as the new variable, if the coefficients are rational in it."""
    t, field = operator.t, operator.field
    reduced = operator.gauged(operator.trace_rate)
    kernels = moving_kernels([*operator.coefficients, *reduced.coefficients], [t])
    choices = [kernel.element for kernel in kernels if kernel.kind != "symbol"]
    choices += [k.element / field.kernels[k.index + 1].element for k in kernels if k.kind == "sin"]
    choices += [k.element * t**operator.order for k in kernels if k.kind == "exp" and k.expr.is_Pow]
    for choice in choices:
        slope = choice.diff(t)
        new = field.dummy("z", like=choice)
        for rate in (field.zero, operator.trace_rate - (operator.order - 1) * slope.diff(t) / (2 * slope)):
            moved = [_through(c, choice, t, new) for c in operator.gauged(rate).in_variable(slope)]
            coefficients = [c for c in moved if c is not None]
            if len(coefficients) == len(moved):
                basis = solution_basis(Operator(coefficients, new), change_variable=False)
                if basis is not None:
                    back = {new.symbol: readable(choice)}
                    return _times(exp_integral(rate, t), [substitute(solution, back) for solution in basis])
    return None


def _through(element: Element, function: Element, t: Element, new: Element) -> Element | None:
    """The element as a rational function of ``new``, which stands for the function, if it is one."""
    top = function.kernel.element
    if function.size == 2 and function.degree(top) == 1 and not function.kernel.degree:
        direct = element.subs({top: new * top / function})
        if not direct.depends_on(t):
            return direct
    inverse = local_inverse(function, t, new)
    if inverse is None and function.kernel.kind == "cos":
        inverse = t.field.read(sp.atan(new.symbol)) if function.kernels[0].argument == t else None
    result = None if inverse is None else without_variables(element.subs({t: inverse}), [t])
    return result if result is not None and result.is_rational_in(new) else None


def _by_evident_solution(operator: Operator) -> Basis | None:
    found = _evident_solution(operator)
    return found and _reduce_order(operator, *found)


def _by_evident_factor(operator: Operator) -> Basis | None:
    found = _evident_solution(operator.adjoint())
    return found and _integrate_once(operator, *found)


def _evident_solution(operator: Operator) -> tuple[Element, Element] | None:
    """The rate and the cofactor of a solution: a low polynomial in the kernels, times 1 or ``exp(+-t)``."""
    t, field = operator.t, operator.field
    kernels = moving_kernels(operator.coefficients, [t])
    terms = [m for group in islice(monomials_by_degree(kernels), 3) for m in group]
    for rate, below in [(0, field.one), (1, field.one), (-1, field.one), (0, operator.polynomial_coefficients[-1])]:
        gauged, scaled = operator.gauged(field(rate)), [term / below for term in terms]
        for relation in constant_relations([[gauged(term)] for term in scaled], [t]):
            return field(rate), combine(relation, scaled)
    return None
