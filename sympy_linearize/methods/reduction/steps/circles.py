"""Equations of order 2 with the algebra so(3), whose solutions are the circles of one radius on a sphere.

One field of the algebra fixes a given point, and one a given solution. The group takes any point on a solution to any
other, so the angle between the two fields, measured by Killing's form, is always the same. That is an equation for
the curve, found with no quadrature. This algebra has no real subalgebra of dimension 2 to reduce by.
"""

from collections.abc import Sequence

from ....algebra.base_point import is_negative
from ....algebra.element import Element, without_common_factor
from ....algebra.linear.matrices import Matrix, dot
from ....algebra.roots import square_root
from ....jets.ode import ODE
from ..curves import Curve
from ..tower.tower import Tower
from .symmetries import Symmetry, killing_form


def may_have_circles(ode: ODE) -> bool:
    """A constant curvature shows as the root of a quadratic in the slope."""
    slope = ode.jets[-1]
    radicands = (kernel.argument for kernel in ode.rhs.kernels_in(slope) if kernel.kind == "root")
    return ode.order == 2 and any(radicand.degree(slope) == 2 for radicand in radicands)


def by_killing_form(ode: ODE, basis: Sequence[Symmetry], tower: Tower) -> list[Curve] | None:
    form = killing_form(basis, ode) if len(basis) == 3 else None
    if form is None or not _is_negative_definite(form):
        return None
    point = without_common_factor(_cross(*zip(*basis)))
    solution = _cross(*zip(*(symmetry.on_solutions(ode) for symmetry in basis)))
    norms = [_product(form, vector, vector) for vector in (point, solution)]
    cosine_squared = _product(form, point, solution) ** 2 / (norms[0] * norms[1])
    unit = next((part for part in reversed(solution) if part and not tower.data.vanishes(part)), None)
    if unit is None or cosine_squared.depends_on(ode.x, *ode.jets):
        return None
    centre = [ode.field.one if part is unit else tower.level(part / unit) for part in solution]
    # The fields are scaled, and so is the form, so that neither number shows in the result.
    scale = -abs(norms[0].content())
    left = _product(form, point, centre) / (scale * square_root(norms[0] / scale))
    right = square_root(cosine_squared * _product(form, centre, centre) / scale)
    right = -right if right and is_negative(left * right) else right
    return [
        Curve.graph(ode.x, left, side) for side in dict.fromkeys([right] if tower.data.anchored else [right, -right])
    ]


def _is_negative_definite(form: Matrix) -> bool:
    normal = _cross(form[0], form[1])
    minors = [form[0][0], -normal[2], dot(normal, form[2], normal[2].field)]
    return all(minor and is_negative(minor) for minor in minors)


def _cross(a: Sequence[Element], b: Sequence[Element]) -> list[Element]:
    return [a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2] for k in range(3)]


def _product(form: Matrix, a: Sequence[Element], b: Sequence[Element]) -> Element:
    field = form[0][0].field
    return dot(a, (dot(row, b, field) for row in form), field)
