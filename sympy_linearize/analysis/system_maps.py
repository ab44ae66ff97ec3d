""":func:`~sympy_linearize.linearize_system`, and the verified linear image that it returns."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain

import sympy as sp

from ..algebra.element import Element
from ..algebra.expressions import fresh_names, names_in, substitute
from ..algebra.linear.matrices import relations
from ..algebra.readable import readable
from ..algebra.size import EquationLike
from ..elimination.ranking import Derivative, Ranking, divides, orders_of_total
from ..integration.quadrature import without_variables
from ..jets.change import Change, maps_solutions
from ..jets.completion import read_system
from ..jets.data import Ics
from ..jets.system import System
from ..jets.validation import Unknowns, as_list
from ..methods.linearization.search import find_map
from ..methods.systems.maps import PointMap, affine_maps, levels_and_inverse, mapping_system, rectifying_maps
from ..methods.systems.problem import LinearImage
from ..methods.systems.solving import Answer, constants_of_motion, solve_system
from ..methods.systems.verdict import SystemTest, as_ode, is_linear
from ..support.budget import logger, stage
from ..support.display import Displayed, Rows
from ..support.errors import NoClosedFormError, NotLinearizableError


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

    def __init__(
        self,
        system: System,
        independent: Sequence[Element],
        dependent: Sequence[Element],
        funcs: list[sp.Expr],
        equations: list[sp.Eq],
    ) -> None:
        self._source = system.as_equations(), system.space.funcs
        self.independent, self.dependent = ([system.space.to_user(e) for e in new] for new in (independent, dependent))
        self.funcs, self.linear_system = funcs, equations

    def verify(self) -> bool:
        """Check anew, from the public attributes, that the map takes the system to the linear one."""
        with stage("verifying the map"):
            return maps_solutions(*self._source, self.independent, self.dependent, self.linear_system, self.funcs)

    def solve(self, ics: Ics | None = None) -> Answer:
        """The solution of a system of ordinary equations, as a list with one ``Eq`` for each unknown.

        ``ics`` is as in ``dsolve``. Several branches come as a list of such lists.
        """
        return solve_system(*self._source, ics, self._image, is_map_first=True)

    def _image(self) -> LinearImage:
        return LinearImage(self.independent[0], self.dependent, self.funcs, self.linear_system)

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
    return _linearization(eqs, funcs, by_solving=True)


def _linearization(
    eqs: EquationLike | Sequence[EquationLike], funcs: Unknowns, by_solving: bool
) -> SystemLinearization:
    """A system of the first order may get its map ``by_solving`` it."""
    with stage("linearizing the system"):
        system = read_system(as_list(eqs), None if funcs is None else as_list(funcs))
        test = SystemTest(system)
        verdict = test.verdict()
        if not verdict.linearizable:
            raise NotLinearizableError(f"no point transformation makes the system linear: {verdict.reason}")
        structure = None
        if (ode := as_ode(system)) is not None:
            found = find_map(ode, "point", verdict)
            maps: Iterable[PointMap] = [([found.t], [found.u])]
        elif is_linear(system):
            maps = [(system.space.independent, system.space.dependent)]
        elif system.initial_data.dimension == len(system.space.funcs):
            maps = rectifying_maps(system)
            if by_solving and len(t := system.space.independent) == 1:
                maps = chain(maps, ((t, integrals) for integrals in constants_of_motion(system)))
        else:
            structure = test.structure
            maps = [] if structure is None else affine_maps(structure)
        for independent, dependent in maps:
            if (result := _linear_image(system, independent, dependent)) is not None:
                return result
        equations = system.as_equations() if structure is None else mapping_system(system, structure)
        raise NoClosedFormError("a linearizing map exists, and no closed form for it was found", equations)


def solve_by_any_way(eqs: Sequence[EquationLike], funcs: Sequence[sp.Expr] | None, ics: Ics | None) -> Answer:
    """A system of ordinary equations by elimination, or else by a linearizing map."""

    @cache
    def image() -> LinearImage | None:
        try:
            return _linearization(eqs, funcs, by_solving=False)._image()
        except NotLinearizableError as error:
            logger.debug("%s", error)
            return None

    return solve_system(eqs, funcs, ics, image)


def _linear_image(system: System, independent: list[Element], dependent: list[Element]) -> SystemLinearization | None:
    """The image, if it is linear. Each new derivative is free, or a combination of the free ones before it."""
    field, space, ranking = system.field, system.space, Ranking()
    change, taken = Change(system, independent, dependent), names_in(*system.as_equations(), *space.funcs)
    names = fresh_names("z" if independent[1:] else "t", taken | {"z"})
    variables = [sp.Symbol(next(names)) for _ in independent]
    names = fresh_names("w", taken | ({"w"} if dependent[1:] else set()))
    funcs = [sp.Function(next(names))(*variables) for _ in dependent]
    levels, inverse = levels_and_inverse(independent, system.base)

    def in_new_variables(element: Element) -> sp.Expr | None:
        old = [*system.base, *map(space.coordinate, space.derivatives_in(element))]
        found = without_variables(element.subs(inverse or {}), old)
        if found is None or not (found.subs(dict(zip(levels, independent))) - element).vanishes():
            return None
        return substitute(readable(found), {level.symbol: z for level, z in zip(levels, variables)})

    def gradient(element: Element) -> dict[Element, Element]:
        return {z: element.diff(z) for z in (*space.independent, *map(space.coordinate, space.derivatives_in(element)))}

    def written(derivative: Derivative) -> sp.Expr:
        return funcs[derivative[0]].diff(*zip(variables, derivative[1]))

    free: list[Derivative] = []
    leaders: list[Derivative] = []
    equations, gradients = [], list(map(gradient, independent))
    for order in range(2 * max(sum(leader[1]) for leader in system.rules) + 1):
        level = [(k, orders) for k in range(len(dependent)) for orders in orders_of_total(order, len(variables))]
        for derivative in sorted(level, key=ranking):
            if any(divides(leader, derivative) for leader in leaders):
                continue
            value = change.value(derivative)
            found = relations([*gradients, gradient(value)], field)
            if not found:
                free.append(derivative)
                gradients.append(gradient(value))
                continue
            weights = {d: -found[0][k] for k, d in enumerate(free, len(independent)) if k in found[0]}
            rest = value - sum((weight * change.value(d) for d, weight in weights.items()), field.zero)
            coefficients = [in_new_variables(element) for element in (rest, *weights.values())]
            if None in coefficients:
                return None
            leaders.append(derivative)
            terms = zip(coefficients, chain([1], map(written, weights)))
            equations.append(sp.Eq(written(derivative), sp.Add(*(sp.Mul(*term) for term in terms)), evaluate=False))
        if order >= max(sum(leader[1]) for leader in system.rules):
            result = SystemLinearization(system, independent, dependent, funcs, equations)
            if equations and result.verify():
                return result
    return None
