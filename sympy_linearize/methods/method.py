"""What a method is, and the table through which every problem and every subproblem goes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from ..jets.equations import Unread
from ..jets.problem import Problem
from ..solutions.answer import general_solution
from ..solutions.solution import Solution
from ..support.budget import check_clock, logger
from ..support.errors import Declined, LimitError, NoClosedFormError, NoMethodError

if TYPE_CHECKING:
    from ..solutions.fitting.fit import Fit


class Method:
    """A way to solve problems of one kind."""

    is_part_of_reduction = False
    """Whether a reduction has it among its own routes, and so need not hand it the equations that it comes to."""

    def applies(self, problem: Problem) -> bool:
        """Whether it is worth trying. This integrates nothing."""
        raise NotImplementedError

    def matches(self, problem: Problem) -> bool:
        """Whether ``classify_ode`` is to list its hint. The test may be dearer than trying."""
        return self.applies(problem)

    def solve(self, problem: Problem, table: Table) -> list[Solution]:
        """At least one solution, each past the gate. Subproblems go to the ``table``.

        It raises ``Declined`` if it finds none, and ``InitialConditionError`` if there is none.
        """
        raise NotImplementedError


class BranchMethod(Method):
    """A method for one equation that is solved for its highest derivative. It need only find a general solution."""

    def applies(self, problem: Problem) -> bool:
        return problem.branch is not None and problem.ode.order == problem.equations.order and self.takes(problem)

    def takes(self, problem: Problem) -> bool:
        """Whether it applies to ``problem.ode``."""
        raise NotImplementedError

    def general(self, problem: Problem, table: Table) -> list[Solution]:
        """Candidates for the branches of the general solution."""
        raise NotImplementedError

    def fit(self, fit: Fit, table: Table) -> None:
        """Give the fitter what it needs to meet the data. A method overrides this if it can ease that work."""
        fit.by_solving(self.general(fit.problem, table))

    def solve(self, problem: Problem, table: Table) -> list[Solution]:
        if not problem.data:
            return general_solution(problem, self.general(problem, table))
        from ..solutions.fitting.search import fitted

        return fitted(problem, lambda fit: self.fit(fit, table))


class Table:
    """Methods by name, in the order in which they are tried. Each is made, and so loaded, when its turn first comes."""

    def __init__(self, makers: Mapping[str, Callable[[], Method]]) -> None:
        self._makers = {name: cache(maker) for name, maker in makers.items()}

    def __getitem__(self, name: str) -> Method:
        return self._makers[name]()

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def where(self, is_kept: Callable[[str], bool]) -> Table:
        """The table of the methods whose names pass a test."""
        return Table({name: maker for name, maker in self._makers.items() if is_kept(name)})

    def solve(self, problem: Problem) -> list[Solution]:
        """The solutions by the first method that does not decline. If all do, the error that says most is raised."""
        declines: list[NotImplementedError] = []
        for name in self:
            try:
                if self[name].applies(problem):
                    return [replace(one, method=one.method or name) for one in self[name].solve(problem, self)]
            except (Declined, LimitError) as error:
                check_clock()
                logger.debug("%s declines: %s", name, error)
                declines.append(error)
        if not declines and isinstance(problem.equations, Unread):
            raise problem.equations.obstacle
        got_somewhere = (e for e in declines if isinstance(e, NoClosedFormError) and not isinstance(e, NoMethodError))
        no_method = NoMethodError("no method applies", problem.equations.as_equations())
        raise next(got_somewhere, declines[0] if declines else no_method)
