"""Exponentials, logarithms and roots, with the relations between them.

A kernel is added only if the field does not hold its value already. Where that depends on a branch,
as in ``sqrt(x*y) = sqrt(x)*sqrt(y)``, the branch is the one at the field's base point.
"""

from fractions import Fraction
from itertools import product
from math import floor, lcm, prod

import sympy as sp

from ...support.bounds import LARGEST_MULTIPLE, LONGEST_INDEX
from ...support.budget import current_limits, refuse, spend
from ...support.errors import UndecidedError
from ..base_point import argument_value, base_value, is_negative
from ..element import AbstractField, Element, Kernel
from ..linear.lattice import RationalSpan, rational_combination, summands
from ..numeric import Number, mp
from ..readable import readable
from ..size import spend_on_primes

# Heuristic. The largest trial divisor of a number under a root, as full factoring may not return.
TRIAL_DIVISION = 10_000

# Exponents of the irreducible polynomials and primes in an element, whose sign is left out.
Exponents = dict[Element, Fraction]


class Powers:
    def __init__(self, field: AbstractField) -> None:
        self.field = field
        self._exponentials: list[Kernel] = []
        self._logarithms: dict[Kernel, Exponents] = {}
        self._roots: dict[Kernel, Exponents] = {}
        self._long_powers: dict[tuple[Element, Fraction], Element] = {}
        self._remote: dict[Element, Element] = {}
        self._known_roots: dict[tuple[Element, int], Element] = {}

    def exp(self, argument: Element) -> Element:
        return prod(map(self._exp_of_term, summands(argument)), start=self.field.one)

    def _exp_of_term(self, term: Element) -> Element:
        field = self.field
        if not field.imaginary_exponents and term.has_imaginary_unit:
            unit = field.read(sp.I)
            real, imaginary = term.coefficients(unit)
            sine, cosine = field.sin_cos(imaginary)
            return self.exp(real) * (cosine + unit * sine)
        logarithms = [kernel for kernel in term.kernels if kernel.kind == "log"]
        known = [(k.argument, k.element) for k in self._exponentials]
        known += [(k.element, k.argument) for k in logarithms]
        weights = rational_combination(term, [exponent for exponent, _ in known])
        # Rates such as 0.001 and 2.5 are related too, but by powers that nobody would want.
        remote = any(
            max(abs(w.numerator), w.denominator) > LONGEST_INDEX for w in (weights or [])[: len(self._exponentials)]
        )
        if remote:
            sign = 1 if term.content() > 0 else -1
            if sign * term not in self._remote:
                self._remote[sign * term] = self._new_exponential(sign * term, logarithms, opaque=True)
            return self._remote[sign * term] ** sign
        if weights is not None:
            return prod((self.power(value, w) for (_, value), w in zip(known, weights) if w), start=field.one)
        if len(logarithms) > 1 and term.denominator.size > 2:
            logarithm = logarithms[-1].element
            part = term.coefficients(logarithm)[-1] * logarithm ** term.degree(logarithm)
            if part != term:
                return self._exp_of_term(part) * self.exp(term - part)
        multiple = term.content().numerator
        if abs(multiple) > LARGEST_MULTIPLE:
            multiple = 1 if multiple > 0 else -1
        return self._new_exponential(term / multiple, logarithms) ** multiple

    def _new_exponential(self, exponent: Element, logarithms: list[Kernel], opaque: bool = False) -> Element:
        field = self.field
        if len(logarithms) == 1 and logarithms[0] not in (ratio := exponent / logarithms[0].element).kernels:
            expr = logarithms[0].expr.args[0] ** sp.factor_terms(ratio.as_expr())
        elif any(kernel.kind in ("sin", "cos") for kernel in exponent.denominator.kernels):
            expr = sp.exp(readable(exponent))  # The canonical form of a tangent has sin**2 - 1 below the line.
        else:
            expr = sp.exp(exponent.as_expr())
        kernel = Kernel(
            "exp",
            expr,
            (exponent,),
            lambda derivation: derivation(exponent) * kernel.element,
            lambda: mp.exp(argument_value(exponent)),
            opaque=opaque or exponent.denominator.size > 2 or any(k.opaque for k in exponent.kernels),
        )
        self._exponentials.append(kernel)
        return field.adjoin(kernel)

    def log(self, argument: Element) -> Element:
        field = self.field
        if not argument:
            raise ZeroDivisionError("the logarithm of an expression that is identically zero")
        for kernel in self._logarithms:
            if kernel.argument == argument:
                return kernel.element
        exponents = self._exponents(argument)
        result, rest = field.zero, argument
        for base in [base for base in exponents if base.size == 2 and base.used]:
            if base.kernel.kind == "exp":
                power = exponents.pop(base)
                result, rest = result + power * base.kernel.argument, rest / self.power(base, power)
        weights = RationalSpan(self._logarithms.values()).weights(exponents)
        if weights is not None:
            result += sum(weight * kernel.element for weight, kernel in zip(weights, self._logarithms))
        elif len(exponents) == 1 and (power := next(iter(exponents.values()))) != 1 and _is_plain(exponents):
            result += power * self.log(next(iter(exponents)))
        elif rest is argument:
            return self._new_logarithm(argument, exponents)
        else:
            result += self.log(rest)
        turns = mp.im(mp.log(base_value(argument)) - base_value(result)) / mp.pi
        offset = Fraction(float(turns)).limit_denominator(1000)
        return result + offset * field.read(sp.I) * field.read(sp.pi) if offset else result

    def _new_logarithm(self, argument: Element, exponents: Exponents) -> Element:
        kernel = Kernel(
            "log",
            sp.log(argument.as_expr(), evaluate=False),
            (argument,),
            lambda derivation: derivation(argument) / argument,
            lambda: mp.log(base_value(argument)),
            opaque=any(kernel.degree or kernel.opaque for kernel in argument.kernels),
        )
        self._logarithms[kernel] = exponents
        return self.field.adjoin(kernel)

    def power(self, base: Element, exponent: Element | Fraction) -> Element:
        """The principal value of ``base**exponent``."""
        rational = exponent.as_fraction() if isinstance(exponent, Element) else exponent
        if rational is None:
            return self.exp(exponent * self.log(base)) if base else base
        if abs(rational) > current_limits().degree:
            raise refuse(f"the exponent {rational}", "degree")
        if rational.denominator == 1 or not base:
            return base ** (rational.numerator if base else int(rational > 0) or -1)
        if rational.denominator > LONGEST_INDEX and base.used:
            return self._long_power(base, rational)
        if max(abs(rational.numerator), rational.denominator) > current_limits().degree:
            raise refuse(f"the exponent {rational}", "degree")
        key = (base, rational.denominator)
        if key not in self._known_roots:
            self._known_roots[key] = self._root(*key)
        return self._known_roots[key] ** rational.numerator

    def _long_power(self, base: Element, exponent: Fraction) -> Element:
        """A power such as ``y**0.3333``, whose algebraic relation has too high a degree to matter."""
        for (other, known), power in self._long_powers.items():
            for times in range(-LARGEST_MULTIPLE, LARGEST_MULTIPLE + 1) if other == base else ():
                if (rest := exponent - times * known).denominator <= LARGEST_MULTIPLE:
                    return power**times * self.power(base, rest)
        part = exponent % 1
        kernel = Kernel(
            "exp",
            base.as_expr() ** sp.Rational(part.numerator, part.denominator),
            (part * self.log(base),),
            lambda derivation: part * derivation(base) * kernel.element / base,
            lambda: mp.power(base_value(base), mp.mpf(part.numerator) / part.denominator),
            opaque=True,
        )
        self._long_powers[base, part] = self.field.adjoin(kernel)
        return kernel.element * base ** floor(exponent)

    def _exponents(self, element: Element) -> Exponents:
        content, factors = element.factor()
        spend_on_primes(content)
        primes = sp.factorrat(sp.Rational(abs(content.numerator), content.denominator), limit=TRIAL_DIVISION)
        found: Exponents = {self.field(int(prime)): Fraction(int(power)) for prime, power in primes.items()}
        for factor, power in factors:
            inner = self._roots.get(factor.kernel) if factor.size == 2 else None
            for base, exponent in ({factor: Fraction(1)} if inner is None else inner).items():
                found[base] = found.get(base, Fraction(0)) + power * exponent
        return {base: exponent for base, exponent in found.items() if exponent}

    def _root(self, radicand: Element, index: int) -> Element:
        field = self.field
        content = abs(radicand.content())
        if content != 1 and radicand.used:
            return self.power(field(content), Fraction(1, index)) * self._root(radicand / content, index)
        if radicand.used and not radicand.numerator.used and not is_negative(radicand):
            return self.power(radicand.inverse(), Fraction(-1, index))
        if index == 2 and radicand.size > 2 and all(k.degree == 2 and not k.symbols for k in radicand.kernels):
            nested = sp.sqrt(radicand.as_expr())
            if (plain := sp.sqrtdenest(nested)) != nested and all(p.base.is_Rational for p in plain.atoms(sp.Pow)):
                return field.read(plain)
        wanted = {base: power / index for base, power in self._exponents(radicand).items()}
        value = mp.power(base_value(radicand), mp.one / index)
        # By Kummer theory the degree is the least power that is a product of what the field has.
        for degree in (d for d in range(1, index) if index % d == 0):
            known = self._product_with({base: power * degree for base, power in wanted.items()})
            if known is not None:
                lower = known * self._root_of_unity(value**degree / base_value(known))
                break
        else:
            degree, lower = index, radicand
        if degree == 1:
            return lower
        # The generator is the root over its rational part, so that its relation is monic and reduced.
        outside = prod((base ** floor(power) for base, power in wanted.items()), start=field.one)
        outside /= (lower / outside**degree).denominator
        inside = lower / outside**degree
        base, exponent = radicand.as_expr(), sp.S.One
        if radicand.size == 2 and all(kernel.kind == "exp" for kernel in radicand.kernels):
            base, exponent = base.as_base_exp()
        expr = base ** (exponent / index) / outside.as_expr()
        if expr.free_symbols - inside.as_expr().free_symbols:
            # It must not be written with a symbol on which it does not depend.
            principal = mp.power(base_value(inside), mp.one / degree)
            unit = self._root_of_unity(value / base_value(outside) / principal)
            expr = unit.as_expr() * inside.as_expr() ** sp.Rational(1, degree)
        kernel = Kernel(
            "root",
            expr,
            (inside,),
            lambda derivation: derivation(inside) * kernel.element / (degree * inside),
            lambda: value / base_value(outside),
            degree,
            opaque=any(k.opaque or (k.degree and radicand.size > 2) for k in radicand.kernels),
        )
        self.add_root(kernel)
        return field.adjoin(kernel) * outside

    def add_root(self, kernel: Kernel) -> None:
        """Let later roots and logarithms use the relation of an algebraic kernel."""
        self._roots[kernel] = {base: power / kernel.degree for base, power in self._exponents(kernel.argument).items()}

    def _product_with(self, wanted: Exponents) -> Element | None:
        """An element that has these exponents, if the roots so far make one."""
        bases = {base for base, power in wanted.items() if power.denominator > 1}
        related: list[Kernel] = []
        while more := [k for k, own in self._roots.items() if k not in related and bases & own.keys()]:
            related += more
            bases.update(*(self._roots[kernel] for kernel in more))
        orders = [lcm(*(power.denominator for power in self._roots[k].values())) for k in related]
        for choice in product(*map(range, orders)):
            spend(20)
            rest = dict(wanted)
            for kernel, times in zip(related, choice):
                for base, power in self._roots[kernel].items():
                    rest[base] = rest.get(base, Fraction(0)) - times * power
            if all(power.denominator == 1 for power in rest.values()):
                factors = [*zip((kernel.element for kernel in related), map(Fraction, choice)), *rest.items()]
                return prod((base ** int(power) for base, power in factors), start=self.field.one)
        return None

    def _root_of_unity(self, value: Number) -> Element:
        turns = Fraction(float(mp.arg(value) / mp.pi)).limit_denominator(1000)
        if turns.denominator not in (1, 2, 3, 4, 6):
            raise UndecidedError(f"cannot compute with the root of unity (-1)**({turns})")
        angle = sp.pi * sp.Rational(turns.numerator, turns.denominator)
        return self.field.read(sp.cos(angle) + sp.I * sp.sin(angle))


def _is_plain(exponents: Exponents) -> bool:
    """Whether the logarithm of this power of one base is a multiple of the base's, off the cut."""
    ((base, power),) = exponents.items()
    return base.size == 2 and (abs(power) <= 1 or not base.used)
