"""Better constants for a general solution, so that ``sqrt(C1)*tan(sqrt(C1)*x)`` reads ``C1*tan(C1*x)``.

A reduction, and the elimination in a system, take the values of first integrals as constants. A textbook takes an
amplitude or a frequency. So each part of the formulas that holds constants alone is tried as a new constant.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, islice

import sympy as sp

from ...algebra.expressions import merged_product, substitute
from ...algebra.readable import length
from ...support.bounds import LONGEST_TO_RESCALE, LONGEST_TO_TIDY
from ..explicit import solve_for
from ..solution import Solution
from .inert import inert, revived
from .shortening import collected, tidy

# Heuristic. Other constants that are tried for a general solution, each of which rebuilds it.
MOST_RENAMINGS = 8


def with_natural_constants(solution: Solution) -> Solution:
    """The same family in better constants, or an open part of it that has the same analytic continuation."""
    is_one_function = solution.is_explicit and len(solution.pairs) == 1
    if is_one_function and (function := _with_free_coefficients(solution)) is not None:
        solution = replace(solution, sides=(solution.sides[0], function))
    given = sp.Tuple(*solution.sides)
    solution = replace(solution, sides=inert(given, variables_of(solution)).args).absorbed()
    for _ in range(len(solution.constants) + 1):
        sides = sp.Tuple(*solution.sides)
        if length(sides) > LONGEST_TO_RESCALE or all(sides.count(c) == 1 for c in solution.constants):
            break
        most = MOST_RENAMINGS if length(sides) < 2 * LONGEST_TO_TIDY else MOST_RENAMINGS // 2
        forms = islice(_renamed(sides, solution.constants, variables_of(solution)), most)
        best = min([sides, *forms], key=lambda form: _cost(form, solution))
        if best == sides:
            break
        solution = replace(solution, sides=best.args).absorbed()
    return replace(solution, sides=revived(sp.Tuple(*solution.sides), given).args)


def with_constants_in_order(solutions: Sequence[Solution]) -> list[Solution]:
    """The branches of one family, with their constants renumbered as they come when the last branch is printed."""
    constants = solutions[0].constants
    names = {constant.name: constant for constant in constants}
    printed = re.findall(r"\w+", sp.sstr(solutions[-1].as_equations())) if len(constants) > 1 else []
    renaming = dict(zip(dict.fromkeys(names[word] for word in printed if word in names), constants))
    if len(renaming) < len(constants):
        return list(solutions)
    return [replace(one, sides=tuple(side.xreplace(renaming) for side in one.sides)) for one in solutions]


def _with_free_coefficients(solution: Solution) -> sp.Expr | None:
    """If there are only as many coefficients as constants, they are independent, and each can be a constant."""
    function, constants, x = solution.sides[1], solution.constants, solution.space.plane[0]
    if (
        all(function.count(c) == 1 for c in constants)
        or function.has(sp.Integral)
        or length(function) > LONGEST_TO_RESCALE
    ):
        return None
    coefficients: dict[sp.Expr, sp.Symbol] = {}

    def is_general_power(node: sp.Expr) -> bool:
        """Whether it can take up a factor."""
        terms = node.base.args if node.is_Pow and node.exp.is_Rational and node.base.is_Add else [sp.S.One]
        return all(term.has(*constants) for term in terms)

    def named(node: sp.Expr) -> sp.Expr:
        if not node.has(*constants) or not isinstance(node, sp.Expr):
            return node
        if not node.has(x):
            return coefficients.setdefault(node, sp.Dummy())
        if not (node.is_Add or node.is_Mul):
            return node.func(*map(named, node.args))
        fixed, moving = node.as_independent(x, as_Add=node.is_Add)
        if node.is_Mul and is_general_power(moving):
            fixed = sp.Integer(-1 if fixed.could_extract_minus_sign() else 1)
        return node.func(named(fixed), *map(named, node.make_args(moving)))

    plain = named(collected(function, x))
    return plain.xreplace(dict(zip(coefficients.values(), constants))) if len(coefficients) == len(constants) else None


def variables_of(solution: Solution) -> list[sp.Symbol]:
    """All that is no constant in it: the coordinates, the parameter and the variables of integration."""
    bound = [integral.limits[-1][0] for integral in sp.Tuple(*solution.sides).atoms(sp.Integral)]
    return [solution.space.plane[0], *solution.space.unknowns, *filter(None, [solution.parameter]), *bound]


def _cost(sides: sp.Tuple, solution: Solution) -> int:
    """A function of a constant counts more than its length."""
    calls = (node for node in sp.preorder_traversal(sides) if _is_call(node) and node.free_symbols)
    variables = variables_of(solution)
    return length(sides) + sum(5 for call in calls if not call.has(*variables))


def _is_call(node: sp.Basic) -> bool:
    return isinstance(node, sp.Function) or bool(node.is_Pow and not node.exp.is_Integer)


def _has_root_of_a_sum(expr: sp.Expr) -> bool:
    return any(_is_call(power) and power.base.has(sp.Add) for power in expr.atoms(sp.Pow))


def _constant_parts(node: sp.Basic, constants: Sequence[sp.Symbol], variables: list[sp.Symbol]) -> Iterator[sp.Expr]:
    """The parts that hold a constant and no variable, inner ones first."""
    if not node.args or not node.has(*constants):
        return
    for argument in node.args:
        yield from _constant_parts(argument, constants, variables)
    if node.is_Add or node.is_Mul:
        yield node.func(*(argument for argument in node.args if not argument.has(*variables)))
    elif isinstance(node, sp.Expr) and not node.has(*variables):
        yield node.base ** sp.Rational(1, node.exp.q) if node.is_Pow and node.exp.is_Rational else node


def _renamed(sides: sp.Tuple, constants: Sequence[sp.Symbol], variables: list[sp.Symbol]) -> Iterator[sp.Tuple]:
    """The formulas with one part of them after another as a constant, in place of an old one."""
    parts = (
        part.as_coeff_Mul()[1] if part.as_coeff_Mul()[0] == -1 else part
        for part in _constant_parts(sides, constants, variables)
    )
    new = sp.Dummy("new", positive=True)  # Sample values go by the name, which must not come from a counter.
    ordered = sorted(dict.fromkeys(parts), key=lambda part: not any(map(_is_call, sp.preorder_traversal(part))))

    def exchanges(part: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Symbol, sp.Expr]]:
        """Each constant that the part can replace, the last first, with its value in the new one."""
        for constant in reversed(constants):
            if part.has(constant) and part != constant and (values := solve_for(part, new, constant)):
                yield part, constant, values[-1]

    searches = [(part, exchanges(part)) for part in ordered]
    first_choices = (exchange for _, search in searches for exchange in islice(search, 1))
    # In a product, the last constant may be the one that is needed elsewhere, as a frequency is.
    others = (exchange for part, search in searches if part.is_Mul for exchange in search)
    for part, constant, value in chain(first_choices, others):
        is_plain = all(power.exp.q < 3 for power in value.atoms(sp.Pow) if power.exp.is_Rational)
        if is_plain and not (_has_root_of_a_sum(part) and _has_root_of_a_sum(value)):
            changed = substitute(sides.xreplace({part: new}), {constant: value})
            if sides.has(sp.I) or not changed.has(sp.I):
                yield _tidied(changed, new, variables).xreplace({new: constant})


def _cancelled(product: sp.Expr) -> sp.Expr:
    """SymPy leaves a sum beside its own negative, as in ``(a - b)/(b - a)``."""
    sums = [base for base, _ in (factor.as_base_exp() for factor in sp.Mul.make_args(product)) if base.is_Add]
    return tidy(product) if any(-one in sums for one in sums) else product


def _tidied(sides: sp.Basic, constant: sp.Symbol, variables: list[sp.Symbol]) -> sp.Basic:
    """With each part that is free of the variables as one fraction, and the powers of the constant out of its roots."""

    @cache
    def visit(node: sp.Basic) -> sp.Basic:
        if not node.args or not node.has(constant):
            return node
        node = node.func(*map(visit, node.args))
        if node.is_Add and not node.has(*variables):
            return min(node, sp.factor_terms(tidy(node)), key=length)
        if node.is_Mul and not node.has(sp.Integral):
            fixed, moving = node.as_independent(*variables, as_Add=False)
            drawn = (sp.factor_terms(_cancelled(f.base)) ** f.exp if f.is_Pow else f for f in sp.Mul.make_args(fixed))
            return min(node, merged_product([*drawn, moving]), key=length)
        return node

    return visit(sides)
