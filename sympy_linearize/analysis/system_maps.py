""":func:`~sympy_linearize.linearize_system`, and the verified linear image that it returns."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ..algebra.element import Element
from ..algebra.inverses import invert_map, with_polar_angles
from ..algebra.size import EquationLike
from ..jets.completion import read_system
from ..jets.data import Ics
from ..jets.problem import read_problem
from ..jets.system import System
from ..jets.validation import Unknowns, as_list
from ..methods.systems.image import LinearImage, find_image
from ..methods.systems.method import Systems
from ..methods.systems.search import Search
from ..solutions.answer import Answer, as_answer
from ..solver.table import new_table
from ..support.budget import stage
from ..support.display import Displayed, Rows
from ..support.errors import InputError


class SystemLinearization(Displayed):
    """A point map that takes a system to a linear one.

    Attributes
    ----------
    independent, dependent
        The new variables and the new unknowns, as lists of expressions in the old ones.
    funcs
        The new unknowns as applied functions of new symbols.
    linear_system
        The linear equations for ``funcs``.
    """

    def __init__(self, system: System, image: LinearImage) -> None:
        self._source = system.as_equations(), system.space.funcs
        self.independent, self.dependent, self.funcs, self.linear_system = image

    @property
    def _image(self) -> LinearImage:
        return LinearImage(self.independent, self.dependent, self.funcs, self.linear_system)

    def verify(self) -> bool:
        """Check anew, from the public attributes, that the map takes the system to the linear one."""
        return self._image.is_image_of(*self._source)

    @stage("solving the system")
    def solve(self, ics: Ics | None = None) -> Answer:
        """The solution of a system of ordinary equations, as a list with one ``Eq`` for each unknown.

        ``ics`` is as in ``dsolve``. Several branches come as a list of such lists.
        """
        if len(self.independent) > 1:
            raise InputError("only systems of ordinary equations are solved; solve the linear_system and map it back")
        problem, table = read_problem(*self._source, ics), new_table()
        method = Systems(self._image)
        solutions = method.solve(problem, table) if method.applies(problem) else table.solve(problem)
        return as_answer(solutions, problem, as_a_system=True)

    def _rows(self) -> Rows:
        names = [new.name for new in (*self.funcs[0].args, *self.funcs)]
        return [*zip(names, (*self.independent, *self.dependent)), *(("", equation) for equation in self.linear_system)]


def linearize_system(eqs: EquationLike | Sequence[EquationLike], funcs: Unknowns = None) -> SystemLinearization:
    """A verified point map that makes a system of ordinary or partial equations linear.

    Raises ``NotLinearizableError`` if there is none, and ``NoClosedFormError``, which carries the
    equations for the map, if they could not be integrated.

    >>> from sympy import Function
    >>> from sympy.abc import t, x
    >>> from sympy_linearize import linearize_system
    >>> u = Function("u")(x, t)
    >>> linearize_system([u.diff(t) - u.diff(x, 2) - u.diff(x)**2], [u]).dependent
    [exp(u(x, t))]
    """
    with stage("linearizing the system"):
        system = read_system(as_list(eqs), None if funcs is None else as_list(funcs))
        return SystemLinearization(system, find_image(system, _constants_of_motion(system)))


def _constants_of_motion(system: System) -> Iterator[list[Element]]:
    """Full sets of first integrals of an ordinary system of the first order, from its general solution."""
    space = system.space
    if len(space.independent) > 1:
        return
    search = Search(read_problem(system.as_equations(), space.funcs), new_table())
    for solution in search.first_admitted(search.by_elimination, {}):
        if solution.is_explicit and not sp.Tuple(*solution.sides).has(sp.Integral):
            rights = [space.read(one.rhs) for one in solution.as_equations()]
            levels = [space.field.dummy("level", like=right) for right in rights]
            for inverse in invert_map(rights, list(map(space.read, solution.constants)), levels):
                yield [with_polar_angles(value.subs(dict(zip(levels, space.dependent)))) for value in inverse.values()]
