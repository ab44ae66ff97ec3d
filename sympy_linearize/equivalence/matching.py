"""The map between two equations, from the equality of their invariants. Nothing is integrated."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice
from typing import Any

from ..algebra.element import Element
from ..algebra.roots import isolate
from ..elimination.algebraic import PartialSolution
from ..jets.ode import ODE
from .invariants import SEEDS, Invariants, Word


class Source:
    """The invariants of the given equation under one of the groupoids 1, 3, 5 and 7."""

    def __init__(self, ode: ODE, groupoid: int) -> None:
        self.ode, self.groupoid = ode, groupoid
        self.seeds = [seed for larger, seeds in SEEDS.items() if larger >= groupoid for seed in seeds]
        self.invariants = Invariants(ode)
        references = ["dx"] if groupoid < 5 else [s for s in ("tresse", "liouville", "torsion", "cubic") if s in self.seeds]
        self.invariants.reference = next((r for r in references if not self.invariants[Word(r)].vanishes()), "")
        # Coordinates that occur inside a kernel stay symbols, which is as generic as numbers are.
        inside = [k for k in ode.rhs.kernels if k.kind != "symbol"]
        numbers = zip((ode.x, *ode.jets), (23, 37, 61))
        self._point = {z: number for z, number in numbers if not any(k.element.depends_on(z) for k in inside)}
        self._samples: dict[Word, Any] = {}

    def sample(self, word: Word) -> Any:
        """An invariant at one generic point, as a SymPy expression."""
        if word not in self._samples:
            value = self.invariants[word]
            self._samples[word] = value.subs(self._point).as_expr()
            if value and self._samples[word] == 0:
                raise ZeroDivisionError("the sample point is not generic")
        return self._samples[word]


class Matcher:
    """Solves "invariant of the target = invariant of the source" for the target's point and parameters.

    The two scales of the frame are unknowns too. ``value`` gives the source's invariants in the
    target's field.
    """

    def __init__(self, source: Source, target: ODE, parameters: Sequence[Element], value: Callable[[Word], Element]) -> None:
        self.target, self.parameters, self._value = target, list(parameters), value
        self._invariants = Invariants(target, source.invariants.reference)
        field = target.field
        self._scales = field.dummy("a"), field.dummy("b")
        self.coordinates = [target.jets[1], target.y, target.x]
        # A kernel is an unknown of its own. Only the relations of the algebraic ones are kept.
        kernels = target.rhs.kernels_in(*self.coordinates, *parameters)
        self._kernels: dict[Element, Element] = {}
        self._unknowns = [*self._scales[::-1], *self.coordinates, *self.parameters]
        self._relations: list[Element] = []
        self._plain(sum((kernel.element for kernel in kernels), field.zero))
        start = PartialSolution(self._unknowns).requiring(nonzero=[*self._scales, self._plain(target.rhs.denominator)])
        self.branches = [start] if start else []
        self._order = count()
        self._queue: list[tuple[int, int, Word]] = []
        self._seen: set[tuple[Element, tuple[int, int]]] = set()
        first = [seed for seed in source.seeds if seed == source.invariants.reference or seed in ("tresse", "liouville")]
        if self._impose([Word(seed) for seed in first]):
            self._impose([Word(seed) for seed in source.seeds if seed not in first])

    def _plain(self, element: Element) -> Element:
        """The element with a symbol for each kernel that holds an unknown."""
        for kernel in element.kernels_in(*self.coordinates, *self.parameters):
            if kernel.kind != "symbol" and kernel.element not in self._kernels:
                self._kernels[kernel.element] = symbol = element.field.dummy("kernel")
                self._unknowns.insert(2, symbol)
                if kernel.degree:
                    self._relations.append(symbol**kernel.degree - self._plain(kernel.argument))
        return element.subs(self._kernels)

    def _impose(self, words: Sequence[Word]) -> bool:
        """Require some invariants to agree, and tell whether that is still possible."""
        equations, nonzero = [], []
        for word in words:
            mine, theirs = self._invariants[word], self._value(word)
            if theirs and not mine:
                self.branches = []
                return False
            r, s = word.weight
            scaled = self._plain(mine) * self._scales[0] ** r * self._scales[1] ** s
            equations.append(scaled - theirs)
            nonzero += [scaled.denominator, *([scaled] if theirs else [])]
            if theirs and word != Word(self._invariants.reference) and (mine.primitive(), word.weight) not in self._seen:
                self._seen.add((mine.primitive(), word.weight))
                for step, cost in (("p", 1), ("D", 3)):
                    heapq.heappush(self._queue, (cost * mine.size + 2 * len(word.steps) ** 2, next(self._order), word.then(step)))
        required = (branch.requiring([*equations, *self._relations], nonzero) for branch in self.branches)
        self.branches = [part for branch in required if branch for part in branch.reduced(thorough=False)]
        return bool(self.branches)

    def advance(self, steps: int) -> bool:
        """Impose the next few invariants, the shortest first. False if the equations cannot be equivalent."""
        for _ in range(steps):
            if self._queue and self.branches:
                self._impose([heapq.heappop(self._queue)[2]])
        return bool(self.branches)

    def settle(self) -> bool:
        """Eliminate to the end. False if that shows that the equations cannot be equivalent."""
        self.branches = [part for branch in self.branches for part in branch.reduced(thorough=True)]
        return bool(self.branches)

    def parameter_values(self) -> Iterator[dict[Element, Element]]:
        """Values of the parameters that the invariants allow. Of exponents, if there are any, only those."""
        inside = [c for c in self.parameters if any(kernel.depends_on(c) for kernel in self._kernels)]
        wanted = inside or self.parameters
        others = [unknown for unknown in self._unknowns if unknown not in wanted]
        for branch in self.branches:
            for point in islice(branch.points([*others, *wanted]), 4):
                if all(c in point and not point[c].depends_on(*self._unknowns) for c in wanted):
                    yield {c: point[c] for c in wanted}

    def maps(self) -> Iterator[tuple[Element, Element]]:
        """The values of the target's two variables, where the invariants fix them."""
        _, y, x = self.coordinates
        for branch in self.branches:
            for point in branch.points([]):
                for values in self._through_kernels(point):
                    if x in values and y in values and not any(values[z].depends_on(*self._unknowns) for z in (x, y)):
                        yield values[x], values[y]

    def _through_kernels(self, point: dict[Element, Element]) -> Iterator[dict[Element, Element]]:
        """Where a coordinate shows only through a kernel, as ``y`` in ``exp(y)``, invert the kernel."""
        yield point
        for kernel, symbol in self._kernels.items():
            gap = (kernel - symbol.subs(point)).subs({z: point[z] for z in self.coordinates if z in point})
            for z in self.coordinates:
                if z not in point and gap.depends_on(z):
                    for root in isolate(gap, z):
                        yield {z: root, **{unknown: value.subs({z: root}) for unknown, value in point.items()}}
