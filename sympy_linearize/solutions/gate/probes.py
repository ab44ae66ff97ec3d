"""Values of the parameters at which a solution is tried, and the inequalities that tell the good ones from the bad.

A root, a logarithm or an inverse function takes another branch where some expression in the parameters changes its
sign. So the probes run through the patterns of signs that such expressions have. None of them depends on a name.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice, product

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ...algebra.evaluation import Evaluation
from ...algebra.numeric import Number, mp
from ...algebra.readable import length
from .sampling import Values, sample_values

# Heuristic: the sizes that are given to one parameter after another. They lie in all quadrants, and far apart.
_SIZES = (0.0713, 0.4129, 0.8931, 1.3717, 1.9319, 2.6113, 3.7117, 5.3311, 6.9319, 12.1711, 41.3117)
# Heuristic: expressions whose signs are watched, and patterns of them that are tried.
_MOST_DECIDERS, _MOST_PATTERNS = 12, 24


def _has_a_sign(symbol: sp.Symbol) -> bool:
    return bool(symbol.is_nonnegative or symbol.is_nonpositive)


def plain_probes(base: Values, signs_only: bool = False) -> Iterator[Values]:
    """Other signs, and much larger and smaller sizes."""
    if signs_only:
        yield from ({**base, symbol: -value} for symbol, value in base.items() if not _has_a_sign(symbol))
        return
    for symbol, value in base.items():
        factors = (13, 3, -1, -13) if symbol.is_integer else (12, 0.08, -1, -12)
        yield from ({**base, symbol: value * factor} for factor in factors[: 2 if _has_a_sign(symbol) else 4])
    if len(base) > 1:
        yield from (sample_values(list(base), sample) for sample in (4, 5, 18, 21))
        yield {symbol: value if _has_a_sign(symbol) else -value for symbol, value in base.items()}


def pattern_probes(base: Values, deciders: Sequence[sp.Expr]) -> list[Values]:
    """One probe for each pattern of signs of the deciders that is seen, other than that of the base."""
    symbols = [symbol for symbol in base if sp.Tuple(*deciders).has(symbol)]
    signs = islice(product(*((1,) if _has_a_sign(symbol) else (1, -1) for symbol in symbols)), 4 * _MOST_PATTERNS)
    mirrored = [{**base, **{symbol: sign * base[symbol] for symbol, sign in zip(symbols, some)}} for some in signs]
    resized = [
        {**probe, symbol: mp.sign(probe[symbol]) * size}
        for probe in (mirrored if len(symbols) < 3 else [base, mirrored[-1]])
        for symbol in symbols
        for size in _SIZES
        if not symbol.is_integer and not all(one.is_Symbol for one in deciders)
    ]
    patterns: dict[tuple[Number, ...], Values] = {}
    for probe in [base, *mirrored, *resized]:
        values = Evaluation(probe, quadratures=False)
        patterns.setdefault(tuple(_sign(decider, values) for decider in deciders), probe)
    return list(patterns.values())[1 : _MOST_PATTERNS + 1]


def _sign(expr: sp.Expr, values: Evaluation) -> Number:
    try:
        return mp.sign(values.real(expr))
    except ArithmeticError:
        return mp.zero  # It is complex there.


def deciders_among(exprs: Iterable[sp.Expr], symbols: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The shortest factors of these expressions that hold only such symbols, and the quadrants of their angles."""
    exprs = list(dict.fromkeys(exprs))
    angles = {call.args[0] for call in sp.Tuple(*exprs).atoms(TrigonometricFunction)}
    exprs += [wave(angle) for angle in angles for wave in (sp.sin, sp.cos)]
    fixed = (expr.as_independent(*expr.free_symbols - {*symbols}, as_Add=False)[0] for expr in exprs)
    factors = {factor.as_base_exp()[0] for expr in fixed for factor in sp.Mul.make_args(sp.factor_terms(expr))}
    found = [factor for factor in factors if factor.free_symbols and factor.free_symbols <= {*symbols}]
    return sorted(found, key=lambda factor: (length(factor), str(factor)))[:_MOST_DECIDERS]


def holds(condition: sp.Basic, values: Values) -> bool:
    try:
        return Evaluation(values).holds(condition)
    except ArithmeticError:
        return False  # It is complex there, and so not positive.


def separating(deciders: Sequence[sp.Expr], base: Values, right: list[Values], wrong: list[Values]) -> sp.Basic | None:
    """Inequalities that hold at the base, at none of the wrong values, and at as many of the right ones as may be."""
    candidates = [*deciders, *(first * second for first, second in combinations(deciders[:6], 2))]
    inequalities, chosen = _inequalities_at(base, candidates), []
    while wrong:
        useful = [one for one in inequalities if not all(holds(one, values) for values in wrong)]
        if not useful:
            return None
        best = min(useful, key=lambda one: [sum(holds(one, v) == (g is wrong) for v in g) for g in (right, wrong)])
        chosen.append(best)
        right, wrong = ([values for values in group if holds(best, values)] for group in (right, wrong))
    # SymPy raises an error when it compares a complex number, unless another inequality is false already.
    return sp.And(*chosen, *_inequalities_at(base, _borders_of_reality(sp.Tuple(*chosen))))


def _borders_of_reality(expr: sp.Basic) -> list[sp.Expr]:
    """The expressions in the symbols at whose zeros a root, a logarithm or an inverse function turns complex."""
    radicands = [power.base for power in expr.atoms(sp.Pow) if not power.exp.is_Integer]
    logarithms = [call.args[0] for call in expr.atoms(sp.log)]
    inverses = expr.atoms(sp.asin, sp.acos, sp.acosh, sp.atanh, sp.acoth)
    margins = [1 + sign * call.args[0] for call in inverses for sign in (1, -1)]
    return [part for part in (*radicands, *logarithms, *margins) if part.free_symbols]


def _inequalities_at(values: Values, exprs: Iterable[sp.Expr]) -> list[sp.Basic]:
    """Those that state the signs of the expressions there."""
    both = (kind(expr, 0, evaluate=False) for expr in exprs for kind in (sp.Gt, sp.Lt))
    return [inequality for inequality in both if holds(inequality, values)]
