"""A sine with its cosine, or an exponential with its mirror, combined as a textbook would."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ...algebra.expressions import free_dummies
from ...algebra.masks import Masks
from ...algebra.readable import length
from ...support.bounds import LARGEST_GROWTH
from ..values import is_finite


class Pair(NamedTuple):
    """The ``angle`` is 0 at one end of the data and ``width`` at the other, if any. ``rest`` is their difference."""

    angle: sp.Expr
    hyperbolic: bool
    rest: sp.Expr
    width: sp.Expr

    @property
    def _has_two_ends(self) -> bool:
        return is_finite(self.width) and self.width != 0 and not free_dummies(self.width)

    @property
    def functions(self) -> tuple[sp.Expr, sp.Expr]:
        """Between two ends, exponentials are weighted by the values there, in which nothing cancels."""
        if not self.hyperbolic:
            return sp.cos(self.angle), sp.sin(self.angle)
        if self._has_two_ends:
            return sp.sinh(self.rest) / sp.sinh(self.width), sp.sinh(self.angle) / sp.sinh(self.width)
        return sp.exp(self.angle), sp.exp(-self.angle)

    def combination(self, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        plain = first * self.functions[0] + second * self.functions[1]
        if not self.hyperbolic:
            return min([plain, *self._between_the_ends(first, second)], key=length)
        if self._has_two_ends:
            return next(self._hyperbolic_between_the_ends(first, second), plain)
        if first == 0 or second == 0:
            return plain
        masks = Masks()
        a, b = masks.read(first), masks.read(second)
        return masks.write(a + b) * sp.cosh(self.angle) + masks.write(a - b) * sp.sinh(self.angle)

    def _between_the_ends(self, start: sp.Expr, slope: sp.Expr) -> Iterator[sp.Expr]:
        if not self._has_two_ends:
            return
        masks, width = Masks(), self.width
        a, b, cosine, sine = map(masks.read, (start, slope, sp.cos(width), sp.sin(width)))
        end = a * cosine + b * sine
        if masks.is_zero(b * cosine - a * sine) and not masks.is_zero(a):
            yield start * sp.cos(self.rest) / sp.cos(width)
        elif not masks.is_zero(sine):
            if masks.is_zero(end - a):
                yield start * sp.cos(sp.factor_terms(self.angle - width / 2)) / sp.cos(width / 2)
            yield (start * sp.sin(self.rest) + masks.write(end) * sp.sin(self.angle)) / sp.sin(width)

    def _hyperbolic_between_the_ends(self, start: sp.Expr, end: sp.Expr) -> Iterator[sp.Expr]:
        """The forms that are better than the plain one, best first."""
        masks, angle, width = Masks(), self.angle, self.width
        a, b, growth, cosh = map(masks.read, (start, end, sp.exp(width), sp.cosh(width)))
        if masks.is_zero(b - a * growth):
            yield start * sp.exp(angle)
        if masks.is_zero(a - b * growth):
            yield start * sp.exp(-angle)
        if width.is_number and width.is_real and abs(width) > 30 * LARGEST_GROWTH:
            # Even sinh(width) is too large for a float, so each end gets an exponential that decays from it.
            (near, far), small = (sp.exp(-sp.sign(width) * way) for way in (angle, self.rest)), sp.exp(-abs(width))
            yield ((start - end * small) * near + (end - start * small) * far) / (1 - small**2)
        if masks.is_zero(b - a * cosh):
            yield min(start, end / sp.cosh(width), key=length) * sp.cosh(angle)
        if masks.is_zero(a - b * cosh):
            yield min(end, start / sp.cosh(width), key=length) * sp.cosh(self.rest)
        if masks.is_zero(b - a):
            yield start * sp.cosh(sp.factor_terms(angle - width / 2)) / sp.cosh(width / 2)
