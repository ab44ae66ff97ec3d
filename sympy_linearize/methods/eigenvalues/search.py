"""The answer to an eigenvalue problem, in its level: the condition, the formula if there is one, and the modes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count

import sympy as sp

from ...support.budget import check_clock
from ...support.errors import UndecidedError
from .checking import check_singular_ends
from .formulas import find_formula
from .posing import Posed
from .roots import Found, next_modes
from .study import Mode, Study


class Search:
    """It keeps the modes that it has found."""

    def __init__(self, posed: Posed) -> None:
        self.posed, self.study = posed, Study(posed)
        self.formula = find_formula(self.study)
        if self.formula is None:
            check_singular_ends(posed, self.study.generic.bases, self.study.typical)
        self._found: list[Found] = []

    def condition(self) -> sp.Expr:
        """A function of the level that is zero at the eigenvalues."""
        study, formula = self.study, self.formula
        if formula and self.posed.has_two_singular_ends:
            return 1 / sp.gamma(-formula.steps)
        eigenvalues = [mode.level for mode in study.special if mode.functions]
        others = [mode.level for mode in study.special if not mode.functions]
        typical = [formula.at(k, self.posed.x).level for k in (1, 2)] if formula and study.total == math.inf else []
        if not self.posed.symbols and study.total == sum(len(mode.functions) for mode in study.special):
            typical = eigenvalues
        return study.determinant.written(eigenvalues, others, typical)

    def modes(self) -> Iterator[Mode]:
        """From the lowest up."""
        study = self.study
        if study.obstacle:
            raise UndecidedError(study.obstacle)
        if study.total is None:
            raise study.needs_numbers("how many eigenvalues there are depends on")
        for number in count():
            check_clock()
            if self.formula and number < study.total:
                yield self.formula.at(number, self.posed.x)
                continue
            if not self.formula and number == len(found := self._found):
                self._found = found + next_modes(study, found)
            if number >= len(self._found):
                return
            yield self._found[number][1]
