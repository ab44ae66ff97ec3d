"""What a user gives for the symbols and the arbitrary functions of a solution."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from ..algebra.evaluation import Evaluation
from ..algebra.expressions import INFINITE, carried_out, is_numerical
from ..algebra.parsing import as_value
from ..jets.problem import Problem, read_problem
from ..solutions.gate.sampling import Values
from ..solutions.gate.trial import open_symbols
from ..solutions.solution import Solution
from ..support.errors import InputError, InputTypeError
from ..support.floats import exact

ByName = Mapping[Any, Any]
"""Numbers for symbols, and formulas for arbitrary functions. A key may be a name."""


class Given(NamedTuple):
    numbers: dict[sp.Symbol, sp.Expr]
    functions: dict[UndefinedFunction, sp.Lambda]

    def values_for(self, solution: Solution, problem: Problem) -> Values:
        """Those of all the symbols in a solution and its problem, or an error that names the missing ones."""
        symbols = open_symbols(solution, problem.equations, problem.data)
        if missing := [str(symbol) for symbol in symbols if symbol not in self.numbers]:
            raise InputError(f"give values for {', '.join(missing)}")
        return {symbol: Evaluation().value(exact(self.numbers[symbol])) for symbol in symbols}

    def put_into(self, problem: Problem) -> Problem:
        """The same problem with these numbers and formulas."""
        data, funcs = replace(problem.data, kept={}), problem.equations.funcs
        ics = {one.lhs.subs(self.numbers): self._special(one.rhs) for one in data.as_equations(funcs)}
        return read_problem(list(map(self._special, problem.equations.exprs)), funcs, ics)

    def _special(self, expr: sp.Expr) -> sp.Expr:
        for head, formula in self.functions.items():
            expr = expr.replace(head, formula)
        return carried_out(expr).subs(self.numbers)


def read_given(values: ByName | None, problem: Problem, branches: Sequence[Solution]) -> Given:
    """Each key must name something in the problem or its solutions, and each arbitrary function needs a formula."""
    if not isinstance(values, Mapping | None):
        raise InputTypeError(f"values must be a dict such as {{a: 2}}, not {type(values).__name__}")
    x, heads = problem.space.plane[0], {func.func for func in problem.equations.funcs}
    symbols = {symbol.name: symbol for one in branches for symbol in open_symbols(one, problem.equations, problem.data)}
    symbols |= {symbol.name: symbol for symbol in problem.written.free_symbols - {x}}
    symbols |= {str(value): symbol for symbol, value in problem.data.kept.items()}
    arbitrary = {call.name: call.func for call in problem.written.atoms(AppliedUndef) if call.func not in heads}
    numbers, functions = {}, {}
    for key, text in (values or {}).items():
        value = text if isinstance(text, sp.Lambda) else as_value(text)
        name = key.name if isinstance(key, sp.Symbol | UndefinedFunction) else str(key)
        if isinstance(key, AppliedUndef) and key.name in arbitrary:
            functions[key.func] = sp.Lambda(key.args, value)
        elif name in arbitrary:
            functions[arbitrary[name]] = value if isinstance(value, sp.Lambda) else sp.Lambda(x, value)
        elif name not in symbols:
            raise InputError(f"the solution has no symbol {name}; it has {', '.join([*symbols, *arbitrary]) or 'none'}")
        elif isinstance(value, sp.Lambda) or not is_numerical(value) or value.has(*INFINITE):
            raise InputError(f"the value of {name} must be a finite number, not {value}")
        else:
            numbers[symbols[name]] = value
    if missing := [name for name, head in arbitrary.items() if head not in functions]:
        raise InputError(f"give a formula for the function {missing[0]}")
    return Given(numbers, functions)
