"""Values and Taylor series of SymPy expressions, on the principal branches that ``evalf`` and ``lambdify`` take.

Where an expression has no finite value, or no series, an ``ArithmeticError`` is raised.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable, Mapping
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef, ArgumentIndexError

from ..support.bounds import DIGITS, QUADRATURE_DIGITS
from ..support.budget import spend
from ..support.errors import UndecidedError
from . import taylor
from .expressions import INFINITE, integral_parts, substitute
from .numeric import (
    Number,
    Numeral,
    float_digits,
    from_sympy,
    generic_number,
    generic_value,
    mp,
    quadrature,
    special_value,
)
from .taylor import Series

# Bears on correctness. Of exp and sin in the gate: reducing a larger one takes as many digits as it has.
LARGEST_ARGUMENT = 10**15

_RATIOS = {"sin": (1, 0), "cos": (0, 1), "tan": (1, -1), "cot": (-1, 1), "sec": (0, -1), "csc": (-1, 0)}
_RATIOS |= {f"{name}h": powers for name, powers in _RATIOS.items()}
_JACOBI = ("jacobi_sn", "jacobi_cn", "jacobi_dn")
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_BOUND = sp.Dummy("bound")


class _Shared:
    """What the evaluations of one family have in common."""

    def __init__(self, quadratures: bool, digits: int) -> None:
        self.quadratures, self.digits = quadratures, digits
        self.symbols: dict[sp.Basic, frozenset[sp.Basic]] = {}
        self.integrals: dict[Hashable, list[tuple[Number, Number]]] = {}


class Evaluation:
    """Symbols have the given series in one small quantity, and the rest generic values.

    An arbitrary function is a generic sum of exponentials. An indefinite integral has a generic value, and so
    has a definite one unless ``quadratures``: any value is that of an integral from some other lower bound.
    ``digits`` are those that the given values can be trusted to.

    >>> from sympy import exp
    >>> from sympy.abc import x
    >>> [float(c) for c in Evaluation().at({x: [mp.zero, mp.one]}).series(exp(2*x), 3)]
    [1.0, 2.0, 2.0]
    """

    def __init__(
        self, values: Mapping[sp.Symbol, Number] | None = None, quadratures: bool = True, digits: int = DIGITS
    ) -> None:
        self._given: dict[sp.Expr, Series] = {symbol: [value] for symbol, value in (values or {}).items()}
        self._parent: Evaluation | None = None
        self._shared = _Shared(quadratures, digits)
        self._known: dict[sp.Expr, tuple[int, Series]] = {}

    def at(self, changes: Mapping[sp.Symbol, Series]) -> Evaluation:
        """The same with other series for some symbols. What is free of them is not computed again."""
        child = Evaluation.__new__(Evaluation)
        child._given, child._parent, child._shared, child._known = dict(changes.items()), self, self._shared, {}
        return child

    @property
    def digits(self) -> int:
        """Those of the least exact step so far."""
        return self._shared.digits

    @property
    def tolerance(self) -> Number:
        """The relative size below which a result is rounding error."""
        return mp.mpf(10) ** -min(40, self.digits // 2 + 2)

    def value(self, expr: sp.Expr) -> Number:
        return self.series(expr, 1)[0]

    def is_real(self, number: Number) -> bool:
        return not number.imag or bool(abs(number.imag) <= self.tolerance * (abs(number) + self.tolerance))

    def real(self, expr: sp.Expr) -> Number:
        value = self.value(expr)
        if not self.is_real(value):
            raise ArithmeticError(f"{expr} is not real")
        return value.real

    def holds(self, condition: sp.Basic) -> bool:
        if condition in (sp.true, sp.false):
            return bool(condition)
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(map(self.holds, condition.args))
        if isinstance(condition, sp.Eq | sp.Ne):
            gap = abs(self.value(condition.lhs) - self.value(condition.rhs))
            return (gap <= self.tolerance) == isinstance(condition, sp.Eq)
        if not condition.is_Relational:
            raise UndecidedError(f"cannot evaluate the condition {condition}")
        return _ORDERINGS[condition.rel_op](self.real(condition.lhs), self.real(condition.rhs))

    def series(self, expr: sp.Expr, length: int) -> Series:
        if expr in self._given:
            return self._given[expr][:length]
        if self._parent is not None and self._symbols(expr).isdisjoint(self._given):
            return self._parent.series(expr, length)
        length = 1 if self._parent is None else length
        known_length, series = self._known.get(expr, (0, []))
        if known_length < length:
            spend(15 + 4 * length**2)
            _, series = self._known[expr] = length, self._compute(expr, length)
        return series[:length]

    def _symbols(self, expr: sp.Basic) -> frozenset[sp.Basic]:
        known = self._shared.symbols
        if expr not in known:
            own = frozenset([expr] if expr.is_Symbol else [])
            known[expr] = own.union(*map(self._symbols, expr.args))
        return known[expr]

    def _compute(self, expr: sp.Expr, length: int) -> Series:
        if expr.is_Add:
            return taylor.total([self.series(term, length) for term in expr.args])
        if expr.is_Mul:
            found, *factors = (self.series(factor, length) for factor in expr.args)
            for factor in factors:
                found = taylor.product(found, factor, length)
            return found
        if expr.is_Pow:
            return self._power(expr, length)
        if expr.is_Atom or isinstance(expr, sp.CRootOf | sp.Indexed):
            return [self._atom(expr)]
        if isinstance(expr, sp.Piecewise):
            piece = next((piece for piece, condition in expr.args if self.holds(condition)), sp.nan)
            return self.series(piece, length)
        if isinstance(expr, sp.Integral):
            return self._integral(expr, length)
        if isinstance(expr, sp.Subs):
            inside = {symbol: self.series(value, length) for symbol, value in zip(expr.variables, expr.point)}
            return self.at(inside).series(expr.expr, length)
        if isinstance(expr, AppliedUndef | sp.Derivative):
            return self._arbitrary(expr, length)
        if not isinstance(expr, sp.Function):
            raise UndecidedError(f"cannot evaluate {expr}")
        return self._function(expr, length)

    def _atom(self, atom: sp.Expr) -> Number:
        if atom.is_Rational:
            return mp.mpf(int(atom.p)) / int(atom.q)
        if atom.is_Float:
            self._keep_only(float_digits(atom))
            return mp.make_mpf(atom._mpf_)
        if atom in INFINITE:
            raise ArithmeticError(f"{atom} is not finite")
        return from_sympy(atom) if atom.is_number else generic_value(atom)

    def _keep_only(self, digits: int) -> None:
        self._shared.digits = min(self._shared.digits, digits)

    def _exp(self, exponent: Series, length: int) -> Series:
        if exponent[0].real < -(LARGEST_ARGUMENT**2):
            return [mp.zero]
        value = mp.exp(exponent[0] if exponent[0].real < -LARGEST_ARGUMENT else _moderate(exponent[0]))
        return taylor.growing(taylor.derivative(exponent), value, length if len(exponent) > 1 else 1)

    def _log(self, argument: Series, length: int) -> Series:
        if not argument[0]:
            raise ZeroDivisionError("the logarithm of zero")
        slope = taylor.quotient(taylor.derivative(argument), argument, length - 1) if len(argument) > 1 else []
        return taylor.antiderivative(slope, mp.log(self._off_the_cut(argument[0])), length)

    def _off_the_cut(self, number: Number) -> Number:
        """A real number without the rounding error that would decide its branch."""
        return number.real if self.is_real(number) else number

    def _power(self, power: sp.Expr, length: int) -> Series:
        base, exponent = self.series(power.base, length), self.series(power.exp, length)
        if len(exponent) > 1:
            return self._exp(taylor.product(exponent, self._log(base, length), length), length)
        if power.exp.is_Integer and power.exp.p > 0 and len(base) > 1:
            return taylor.natural_power(base, int(power.exp), length)
        if not base[0] and exponent[0].real <= 0:
            raise ZeroDivisionError("a negative power of zero")
        value = self._off_the_cut(base[0]) ** (int(power.exp) if power.exp.is_Integer else exponent[0])
        if len(base) == 1:
            return [value]
        rate = taylor.quotient(taylor.derivative(base), base, length - 1)
        return taylor.growing([exponent[0] * c for c in rate], value, length)

    def _function(self, call: sp.Expr, length: int) -> Series:
        name = type(call).__name__
        if isinstance(call, Numeral):
            return self.series(call.args[0], 1)
        if name in ("exp", "log"):
            return (self._exp if name == "exp" else self._log)(self.series(call.args[0], length), length)
        if name in _RATIOS:
            angle = self.series(call.args[0], length)
            _moderate(angle[0])
            length, found = length if len(angle) > 1 else 1, [mp.one]
            for wave, power in zip(taylor.waves(angle, length, name.endswith("h")), _RATIOS[name]):
                found = (taylor.product if power > 0 else taylor.quotient)(found, wave, length) if power else found
            return found
        if name == "LambertW" and len(inside := self.series(call.args[0], length)) > 1 and inside[0]:
            rate = taylor.quotient(taylor.derivative(inside), inside, length - 1)
            return taylor.lambert(rate, self.value(call), length)
        if name in _JACOBI and length > 1 and len(self.series(call.args[1], 2)) == 1:
            return self._jacobi(call, length)[_JACOBI.index(name)]
        if name in ("re", "im"):
            return [getattr(mp, name)(coefficient) for coefficient in self.series(call.args[0], length)]
        if name in ("Heaviside", "DiracDelta") and (place := self.real(call.args[0])):
            return [mp.one if name == "Heaviside" and place > 0 else mp.zero]
        if name in ("floor", "ceiling"):
            place = self.real(call.args[0])
            if length > 1 and mp.isint(place):
                raise ArithmeticError(f"{call} has no series here")
            return [mp.floor(place) if name == "floor" else mp.ceil(place)]
        if name in ("Abs", "sign"):
            inside = self.series(call.args[0], length)
            if len(inside) > 1 and not (inside[0] and self.is_real(inside[0])):
                raise ArithmeticError(f"{call} has no series here")
            sign = mp.sign(self._off_the_cut(inside[0]))
            return [sign] if name == "sign" else [coefficient * mp.conj(sign) for coefficient in inside]
        return self._by_its_derivative(call, length)

    def _jacobi(self, call: sp.Expr, length: int) -> list[Series]:
        """All three at once. Each by its derivative would take a power of the length longer."""
        from ..special.elliptic import JACOBI

        values, inside = [self.value(wave(*call.args)) for wave in JACOBI[:3]], self.series(call.args[0], length)
        return taylor.jacobi(inside, values, self.value(call.args[1]), length if len(inside) > 1 else 1)

    def _by_its_derivative(self, call: sp.Expr, length: int) -> Series:
        def numbers(argument: sp.Expr) -> Number:
            if isinstance(argument, sp.Tuple):
                return list(map(numbers, argument))
            return self._off_the_cut(self.value(argument))

        if length == 1:
            value, digits = special_value(call.func, list(map(numbers, call.args)))
            if mp.mag(value) > LARGEST_ARGUMENT**2:
                raise OverflowError(f"{call} is too large beside an exponential that counts as zero")
            self._keep_only(digits)
            spend(50 if digits == DIGITS else 8000)
            return [value]
        slopes = []
        for place, argument in enumerate(call.args):
            if not isinstance(argument, sp.Tuple) and len(inner := self.series(argument, length)) > 1:
                outer = self.series(_partial_derivative(call, place), length - 1)
                slopes.append(taylor.product(outer, taylor.derivative(inner), length - 1))
        return taylor.antiderivative(taylor.total(slopes), self.value(call), length)

    def _arbitrary(self, expr: sp.Expr, length: int) -> Series:
        call, variables = (expr.expr, expr.variables) if isinstance(expr, sp.Derivative) else (expr, ())
        if not isinstance(call, AppliedUndef) or not all(variable in call.args for variable in variables):
            if (worked_out := call.diff(*variables)) == expr:
                raise UndecidedError(f"cannot evaluate {expr}")
            return self.series(worked_out, length)
        arguments, terms = [self.series(argument, length) for argument in call.args], []
        for term in range(3):
            rates = [generic_number(f"{call.name} {term} {place}") * (term - 0.7) for place in range(len(arguments))]
            weight = mp.fprod(rates[call.args.index(variable)] for variable in variables) / 4
            exponent = taylor.total([[rate * c for c in argument] for rate, argument in zip(rates, arguments)])
            terms.append([weight * c for c in self._exp(exponent, length)])
        return taylor.total(terms)

    def _integral(self, integral: sp.Expr, length: int) -> Series:
        integrand, bounds = _normal_form(integral)
        ends = [self.series(bound, length) for bound in bounds]
        if length == 1:
            if len(ends) == 1 or not self._shared.quadratures:
                return [self._from_anywhere(integrand, ends[-1][0])]
            return [self._quadrature(integrand, ends[0][0], ends[1][0])]
        if any(len(self.series(symbol, length)) > 1 for symbol in integrand.free_symbols - {_BOUND}):
            raise UndecidedError(f"cannot differentiate under {integral}")
        slopes = [
            taylor.product(self.at({_BOUND: end}).series(sign * integrand, length - 1), taylor.derivative(end), length)
            for sign, end in zip((1, -1), reversed(ends))
            if len(end) > 1
        ]
        return taylor.antiderivative(taylor.total(slopes), self.value(integral), length)

    def _from_anywhere(self, integrand: sp.Expr, upper: Number) -> Number:
        """A generic value, which agrees with those so near that they are for a difference quotient."""
        known = self._shared.integrals.setdefault(integrand, [])
        for start, value in known:
            if abs(upper - start) < 1e-20:
                return (
                    value + (upper - start) * self.at({_BOUND: [start]}).value(integrand) if upper != start else value
                )
        known.append((upper, known[0][1] if known else generic_number(str(integrand))))
        return known[-1][1]

    def _quadrature(self, integrand: sp.Expr, lower: Number, upper: Number) -> Number:
        """It goes on from the nearest upper bound that is known."""

        def height(point: Number) -> Number:
            return self.at({_BOUND: [point]}).value(integrand)

        parameters = frozenset((symbol, self.value(symbol)) for symbol in integrand.free_symbols - {_BOUND})
        known = self._shared.integrals.setdefault((integrand, lower, parameters), [(lower, mp.zero)])
        start, value = min(known, key=lambda pair: abs(pair[0] - upper))
        if start != upper:
            self._keep_only(QUADRATURE_DIGITS)
            first, last = (height(start + (upper - start) * part) for part in (1e-3, 1 - 1e-3))
            if self.is_real(first) and not self.is_real(last):
                raise ArithmeticError("an integrand turns complex")
            value += quadrature(height, start, upper)
            known.append((upper, value))
        return value


def _moderate(argument: Number) -> Number:
    if abs(argument) > LARGEST_ARGUMENT:
        raise OverflowError("an argument is too large to evaluate")
    return argument


@lru_cache(maxsize=256)
def _partial_derivative(call: sp.Expr, place: int) -> sp.Expr:
    try:
        rule = call.fdiff(place + 1)
    except ArgumentIndexError:
        rule = None
    if rule is None or isinstance(rule, sp.Derivative | sp.Subs):
        raise UndecidedError(f"cannot differentiate {call}")
    return rule


@lru_cache(maxsize=256)
def _normal_form(integral: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    """The integrand in ``_BOUND``, and the bounds."""
    integrand, variable, bounds = integral_parts(integral)
    if variable != _BOUND and _BOUND in integrand.free_symbols:
        raise UndecidedError(f"cannot differentiate under {integral}")
    return substitute(integrand, {variable: _BOUND}), bounds or [variable]
