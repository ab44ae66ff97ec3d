"""Solving a first integral for one coordinate."""

from collections.abc import Sequence

from ...algebra.element import Element, common_denominator, power_product
from ...algebra.roots import isolate
from ...integration.risch_norman import Primitive


def solved(relation: Element, symbol: Element) -> list[Element]:
    """Candidates for the values of a symbol. Logarithms are joined, and so are powers such as ``u*u**r``."""
    relation = relation.numerator
    kernels = relation.kernels_in(symbol)
    if len(kernels) > 1 and all(kernel.kind == "log" for kernel in kernels):
        parts = relation.split(kernels)
        rest = parts.pop((0,) * len(kernels), relation.field.zero)
        weights = {kernels[powers.index(1)].argument: part for powers, part in parts.items() if sum(powers) == 1}
        if len(weights) == len(parts) and (scale := common_scale(list(weights.values()))):
            product = (Primitive(relation.field.zero, weights) * scale).exponential()
            return isolate(product - relation.field.exp(-rest * scale), symbol)
    if len(kernels) > 1 and kernels[-1].kind == "exp" and len(parts := relation.split(kernels)) == 2:
        (above, first), (below, second) = parts.items()
        power = power_product(kernels, (a - b for a, b in zip(above, below)), relation.field.one)
        return isolate(relation.field.log(power) - relation.field.log(-second / first), symbol)
    return isolate(relation, symbol)


def common_scale(weights: Sequence[Element]) -> Element | None:
    """The factor that makes the weights coprime integers, if their ratios are rational."""
    ratios = [weight / weights[0] for weight in weights]
    if any(ratio.as_fraction() is None for ratio in ratios):
        return None
    return common_denominator(ratios, weights[0].field) / weights[0]
