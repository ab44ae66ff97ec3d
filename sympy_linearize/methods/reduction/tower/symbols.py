"""What each new symbol of a reduction stands for."""

from collections.abc import Callable

from ....algebra.element import Element
from ....algebra.field import Field
from ....jets.ode import ODE


class Symbols:
    """New coordinates and constants of integration, each as a function of older symbols."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.meanings: dict[Element, Element] = {}
        """Each new symbol, in older ones. That of a constant is a first integral."""
        self.inverses: dict[Element, Callable[[], Element]] = {}
        """The meanings of angles and of some constants, which are seldom asked for."""
        self.constants: list[Element] = []
        """The constants of integration that the data leave free."""
        self.natural: set[Element] = set()
        """Those that have the meaning which a textbook gives them, as the slope of Clairaut's lines has."""

    def new_constant(self) -> Element:
        self.constants.append(self.field.dummy(f"C{len(self.constants):03}"))
        return self.constants[-1]

    def free_constant(self, meaning: Callable[[], Element]) -> Element:
        """A new constant whose first integral is dear to compute, and is given by a function."""
        constant = self.new_constant()
        self.inverses[constant] = meaning
        return constant

    def constants_in(self, *elements: Element) -> list[Element]:
        """The free constants that any of these elements holds, oldest first."""
        return [constant for constant in self.constants if any(one.depends_on(constant) for one in elements)]

    def in_coordinates(self, element: Element, ode: ODE) -> Element:
        """The element on the jets of an equation, with each new symbol replaced by what it stands for."""
        while new := [z for z in (*self.meanings, *self.inverses) if element.depends_on(z) and z not in ode.jets]:
            element = element.subs({z: self.meanings[z] if z in self.meanings else self.inverses[z]() for z in new})
        return element
