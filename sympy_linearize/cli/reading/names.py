"""What a name means where it stands: a constant, a parameter or an arbitrary function."""

import re
from collections.abc import Collection, Sequence

import sympy as sp

from .spelling import Dialect, Unreadable
from .tokens import Token, shape
from .unknowns import ARBITRARY
from .words import is_wordlike


class Names:
    def __init__(
        self,
        tokens: list[Token],
        funcs: Sequence[sp.Expr],
        dialect: Dialect,
        parameters: Collection[str],
        functions: Collection[str] = (),
    ) -> None:
        self.dialect, self.parameters = dialect, parameters
        self.funcs = {func.name: func for func in funcs}
        self.variables = {variable.name: variable for variable in funcs[0].args}
        self.coordinates = {**self.variables, **self.funcs}
        kinds = shape(tokens)

        def names_at(pattern: str) -> set[str]:
            return {tokens[match.start(1)].text for match in re.finditer(pattern, kinds)}

        self._bare = names_at(r"(?<!O\{)(n)(?![('^]|\{\()")
        # The i of exp(i x) is imaginary, and so is that of e^(-2 i x).
        phases = re.finditer(r"(?=(f|n\^)[({]-?(?:[19c]\*?){0,2}(n))", kinds)
        self._in_phases = {tokens[m.start(2)].text for m in phases if tokens[m.start()].text.lower() in ("e", "exp")}
        calls = re.finditer(r"n'*\((n)\)", kinds)
        applied = {tokens[m.start()].text for m in calls if tokens[m.start(1)].text in self.coordinates}
        self._called = applied.union(names_at(r"(n)'+\("), functions)
        self._applies_unknowns = not applied.isdisjoint(self.funcs)

    def symbol(self, token: Token) -> sp.Expr:
        name, dialect = token.text, self.dialect
        if name in self.parameters or name in self.variables:
            return sp.Symbol(name)
        if name == "E" and dialect.is_mathematica:
            return sp.E
        if name in ("I", "i"):
            is_of_a_beam = name == "I" and "E" in self._bare and not dialect.is_mathematica
            if not is_of_a_beam and (name == dialect.imaginary_unit or name in self._in_phases):
                return sp.I
            if not is_of_a_beam and not dialect.imaginary_unit:
                problem = f"{name} may be the imaginary unit or a parameter; write sqrt(-1), or pass --param {name}"
                raise Unreadable(problem, token.position)
        self._refuse_lost_signs(token)
        return sp.Symbol(name)

    def _refuse_lost_signs(self, token: Token) -> None:
        """A name that is rather a power whose caret was lost in pasting, or that has swallowed the next factor."""
        name, (head, _, subscript) = token.text, token.text.partition("_")
        stem = name.rstrip("0123456789")
        if "∂" in name:
            raise Unreadable("a partial derivative is written as ∂u/∂x or u_x", token.position)
        if stem in self.coordinates and name[len(stem) :] not in ("0", "1" if stem in self.variables else ""):
            meant = f"{stem}^{name[len(stem) :]}"
            raise Unreadable(f"{name} may be a power or a name; write {meant}, or pass --param {name}", token.position)
        starts_as_partial = head in self.funcs and subscript[:1] in (*self.variables, *"xyzt")
        is_glued = starts_as_partial or subscript[-1:] in self.coordinates
        if is_glued and len(subscript) > 1 and not is_wordlike(subscript) and not self.dialect.is_program:
            problem = f"it is unclear where the subscript of {name} ends; put a space there, or pass --param {name}"
            raise Unreadable(problem, token.position)

    def is_euler(self, base: sp.Expr, exponent: sp.Expr) -> bool:
        """``e^2`` is a number unless ``e`` also stands alone. ``E^2`` is more often an energy."""
        if not base.is_Symbol or base.name not in ("e", "E") or base.name in (*self.parameters, *self.variables):
            return False
        return not exponent.is_Number or (base.name == "e" and "e" not in self._bare)

    def is_call(self, token: Token, opening: Token, argument: sp.Expr, is_raised: bool) -> bool:
        """Whether a name before brackets is a function, as in ``f(x)``, or a factor, as in ``a(y + 1)``."""
        name, is_program = token.text, self.dialect.is_program
        if self.dialect.is_mathematica or opening.kind == "{":
            return opening.text != "("
        if name in self.parameters:
            return False
        if argument in self.coordinates.values() or name in self._called:
            return True
        if name in self._bare:
            return False
        letter, has_derivative = re.sub(r"_.*|\d+", "", name), argument.has(sp.Derivative)
        if opening.spaced:
            is_call, is_doubtful = False, letter in ("f", "F") and not is_raised
        elif argument.is_Add:
            is_call = letter in ("f", "F")
            is_doubtful = not is_call and (is_program or letter in ARBITRARY)
        elif is_program or letter in ARBITRARY:
            is_call, is_doubtful = True, is_raised and has_derivative and not is_program
        else:
            # Brackets that a product would not need are a sign of a function.
            is_call, is_doubtful = False, not (is_raised or has_derivative or sp.denom(argument) != 1)
        if is_doubtful:
            problem = f"{name}(...) may be a function or a product; write {name}*(...), or pass --arbitrary {name}"
            raise Unreadable(problem, token.position)
        return is_call

    def may_be_a_point(self, entry: sp.Expr, opening: Token, is_derivative: bool) -> bool:
        """Whether brackets after an unknown may hold a point, as in ``y(t - a)``, and not a factor."""
        variables = set(self.variables.values())
        if opening.kind == "{" or self.dialect.is_mathematica or not entry.args:
            return True
        if entry.has(*self.funcs.values()):
            return False
        is_delay = any(not (entry - variable).has(*variables) for variable in variables)
        if opening.spaced:
            return is_delay and self._applies_unknowns
        return self._applies_unknowns or (not is_derivative and (is_delay or entry.free_symbols <= variables))
