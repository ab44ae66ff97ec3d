"""Relative differential invariants of ``y'' = f(x, y, p)``, computed on the concrete equation.

An invariant of weight ``(r, s)`` is the coefficient of ``dx**r*(dy - p*dx)**s``. Tresse's ``f_pppp`` and
Liouville's invariant are the first two. Any nonzero one serves as a reference, which defines
covariant derivatives along the solutions and along ``p``, and so an unending supply of others.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..algebra.element import Element
from ..jets.ode import ODE

WEIGHTS = {
    "tresse": (-2, 3),
    "liouville": (2, 1),
    "along solutions": (2, 0),
    "along p": (-2, 2),
    # The rest are invariant under maps t = t(x) only.
    "cubic": (-1, 2),
    "torsion": (1, 1),
    "foliation": (-1, 1),
    "dx": (1, 0),
    "x": (0, 0),
}

# The invariants that each groupoid adds to those of the next larger one.
SEEDS = {
    7: ["tresse", "liouville", "along solutions", "along p"],
    5: ["cubic", "torsion", "foliation"],
    3: ["dx"],
    1: ["x"],
}


@dataclass(frozen=True)
class Word:
    """A seed with covariant derivatives applied, left to right: ``D`` along solutions, ``p`` along ``p``."""

    seed: str
    steps: str = ""

    @property
    def weight(self) -> tuple[int, int]:
        r, s = WEIGHTS[self.seed]
        return r + self.steps.count("D") - self.steps.count("p"), s + self.steps.count("p")

    def then(self, step: str) -> Word:
        return Word(self.seed, self.steps + step)


def swapped(ode: ODE) -> ODE:
    """The equation for the inverse function, in the same coordinates."""
    (x, y), p = ode.base, ode.jets[1]
    return ODE(ode.space, 2, -(p**3) * ode.rhs.subs({x: y, y: x, p: 1 / p}))


class Invariants:
    def __init__(self, ode: ODE, reference: str = "") -> None:
        self.ode, self.reference = ode, reference
        self.p = ode.jets[1]
        self._f_p = ode.rhs.diff(self.p)
        self._known: dict[Word, Element] = {}

    def __getitem__(self, word: Word) -> Element:
        if word not in self._known:
            self._known[word] = self._derivative(word) if word.steps else self._seed(word.seed)
        return self._known[word]

    def _connection(self) -> tuple[Element, Element]:
        """The logarithmic derivatives, along solutions and along ``p``, of the reference as a density."""
        if Word("", "D") not in self._known:
            value, (r, s) = self[Word(self.reference)], WEIGHTS[self.reference]
            self._known[Word("", "D")] = (2 * self.ode.total(value) / value + s * self._f_p) / (2 * r + s)
            self._known[Word("", "p")] = value.diff(self.p) / value / (r - s)
        return self._known[Word("", "D")], self._known[Word("", "p")]

    def _derivative(self, word: Word) -> Element:
        lower = Word(word.seed, word.steps[:-1])
        value, (r, s), (along, across) = self[lower], lower.weight, self._connection()
        if word.steps[-1] == "p":
            return value.diff(self.p) - (r - s) * across * value
        return self.ode.total(value) + (s * self._f_p - (2 * r + s) * along) * value / 2

    def _seed(self, name: str) -> Element:
        ode, p, y, f_p, total = self.ode, self.p, self.ode.y, self._f_p, self.ode.total
        if name in ("dx", "x"):
            return ode.field.one if name == "dx" else ode.x
        if name in ("tresse", "cubic"):
            return f_p.diff(*[p] * (3 if name == "tresse" else 2))
        if name == "torsion":
            return f_p.diff(y) - total(f_p.diff(p))
        if name == "liouville":
            f_y, f_pp, f_py = ode.rhs.diff(y), f_p.diff(p), f_p.diff(y)
            inner = total(f_pp) - 4 * f_py
            return total(inner) - f_p * inner - 3 * f_y * f_pp + 6 * f_y.diff(y)
        along, across = self._connection()
        if name == "foliation":
            return across
        if name == "along p":
            return across.diff(p) + across**2
        # The potential of the variational equation, less the Schwarzian derivative of the reference.
        return total(f_p - along) / 2 + (along**2 - f_p**2) / 4 - ode.rhs.diff(y)
