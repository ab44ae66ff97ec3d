"""Polynomial rings, from FLINT when it is installed and from SymPy otherwise."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from .interface import Context, Monomial, Polynomial, split_terms
from .sympy_backend import SymPyContext

try:
    from flint import fmpq_mpoly_ctx, fmpz_mpoly_ctx

    HAVE_FLINT = hasattr(fmpz_mpoly_ctx, "append_gens")  # python-flint 0.7 and later
except ImportError:
    HAVE_FLINT = False

_use_flint = ContextVar(
    "use_flint", default=HAVE_FLINT and os.environ.get("SYMPY_GROUND_TYPES", "auto") in ("auto", "flint")
)


def uses_flint() -> bool:
    """Whether a new field computes with FLINT."""
    return _use_flint.get()


@contextmanager
def without_flint() -> Iterator[None]:
    """Make the fields that are created inside the block compute with SymPy alone."""
    token = _use_flint.set(False)
    try:
        yield
    finally:
        _use_flint.reset(token)


class Ring:
    """Integer polynomials in ``size`` generators. A later generator is the greater one."""

    def __init__(self, size: int, flint: bool) -> None:
        self.size = size
        self.flint = flint
        self._names = names = tuple(f"g{index}" for index in reversed(range(size)))
        self.context: Context = fmpz_mpoly_ctx.get(names, "lex") if flint else SymPyContext(names)
        self.gens: Sequence[Polynomial] = self.context.gens()[::-1]
        self.zero: Polynomial = self.context.constant(0)
        self.one: Polynomial = self.context.constant(1)

    def degrees(self, polynomial: Polynomial) -> Monomial:
        return polynomial.degrees()[::-1]

    def used(self, polynomial: Polynomial) -> list[int]:
        """The indices of the generators that occur, in increasing order."""
        if polynomial.is_constant():
            return []
        return [index for index, degree in enumerate(polynomial.degrees()[::-1]) if degree]

    def terms(self, polynomial: Polynomial) -> list[tuple[Monomial, int]]:
        return [(tuple(map(int, powers[::-1])), int(number)) for powers, number in polynomial.terms()]

    def derivative(self, polynomial: Polynomial, index: int) -> Polynomial:
        return polynomial.derivative(self.size - 1 - index)

    def resultant(self, first: Polynomial, second: Polynomial, index: int) -> Polynomial:
        return first.resultant(second, self.size - 1 - index)

    def evaluate(self, polynomial: Polynomial, values: dict[int, int]) -> Polynomial:
        return polynomial.subs({self.size - 1 - index: value for index, value in values.items()})

    def coefficients(self, polynomial: Polynomial, index: int) -> list[Polynomial]:
        """The coefficients of the powers of one generator, lowest first."""
        found = []
        while not polynomial.is_zero():
            polynomial, remainder = divmod(polynomial, self.gens[index])
            found.append(remainder)
        return found

    def split(self, polynomial: Polynomial, indices: list[int]) -> dict[Monomial, Polynomial]:
        """The coefficients of the monomials in several generators, by their exponents."""
        groups = split_terms(polynomial.terms(), [self.size - 1 - index for index in indices])
        return {key: self.context.from_dict(group) for key, group in groups.items()}

    def factor(self, polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
        """The content and the irreducible factors, in an order that both back ends share."""
        if polynomial.is_constant():
            return (0 if polynomial.is_zero() else int(polynomial.leading_coefficient())), []
        try:
            content, factors = polynomial.factor()
        except OverflowError:
            content, factors = self._factor_over_rationals(polynomial)
        content, normalised = int(content), []
        for factor, power in factors:
            if factor.leading_coefficient() < 0:
                factor, content = -factor, content * (-1) ** int(power)
            normalised.append((factor, int(power)))
        normalised.sort(key=lambda item: (len(item[0]), list(item[0].terms())))
        return content, normalised

    def _factor_over_rationals(self, polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
        """python-flint 0.9 fails to sort integer factors whose coefficients pass a machine word."""
        context = fmpq_mpoly_ctx.get(self._names, "lex")
        content, factors = context.from_dict(dict(polynomial.terms())).factor()
        integral = [({powers: number.p for powers, number in f.terms()}, power) for f, power in factors]
        return content.p, [(self.context.from_dict(terms), power) for terms, power in integral]


@cache
def ring_of(size: int, flint: bool) -> Ring:
    return Ring(size, flint)
