"""Series of a function whose first argument tends to zero, from its Taylor or Laurent coefficients."""

from typing import ClassVar

import sympy as sp
from sympy.core.function import PoleError

from .function import SpecialFunction


class ExpandedAtZero(SpecialFunction):
    """It is the sum of ``coefficients(n)[k]*z**(valuation + 2*k)``."""

    valuation: ClassVar[int]
    variable_place = 0

    def coefficients(self, count: int) -> list[sp.Expr]:
        raise NotImplementedError

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: sp.Expr | None, cdir: int = 0) -> sp.Expr:
        z, *parameters = self.args
        if sp.Tuple(*parameters).has(x) or z.limit(x, 0) != 0:
            return super()._eval_nseries(x, n, logx, cdir)
        count = int(sp.ceiling((n / z.leadterm(x)[1] - self.valuation) / 2))
        terms = (c * z ** (self.valuation + 2 * k) for k, c in enumerate(self.coefficients(max(count, 1))))
        return sp.Add(*(term._eval_nseries(x, n, logx, cdir) for term in terms), sp.Order(x**n, x))

    def _eval_as_leading_term(self, x: sp.Symbol, logx: sp.Expr | None = None, cdir: int = 0) -> sp.Expr:
        limits = [argument.limit(x, 0, "-" if sp.re(cdir).is_negative else "+") for argument in self.args]
        if not sp.Tuple(*limits).has(sp.oo, -sp.oo, sp.zoo, sp.nan):
            if limits[0] == 0:
                return self.coefficients(1)[0] * self.args[0].as_leading_term(x, logx=logx, cdir=cdir) ** self.valuation
            if (value := self.func(*limits)) not in (0, sp.zoo):
                return value
        raise PoleError(f"the leading term of {self} is not known")
