"""Absolute values and signs in an equation, and the sides into which they split it.

The variables, the unknown and the parameters are taken to be real here.
"""

from collections.abc import Iterator

import sympy as sp
from sympy.assumptions.assume import global_assumptions
from sympy.core.function import AppliedUndef

from ..algebra.readable import length
from ..support.bounds import LARGEST_MULTIPLE, LONGEST_TO_TIDY
from ..support.floats import Formula

_ASSUMED = ("positive", "negative", "nonnegative", "nonpositive")


def in_real_symbols(expr: Formula) -> tuple[Formula, dict[sp.Expr, sp.Expr]]:
    """The expression in real symbols that keep the declared signs, and the way back."""
    atoms = sorted(expr.atoms(sp.Symbol, AppliedUndef, sp.Derivative, sp.Subs, sp.Integral), key=sp.default_sort_key)
    symbols = {}
    for atom in (atom for atom in atoms if atom.is_real is not False):
        facts = {name: True for name in _ASSUMED if getattr(atom, f"is_{name}") or _is_assumed(name, atom)}
        symbols[atom] = sp.Dummy(real=True, **facts)
    return expr.xreplace(symbols), {symbol: atom for atom, symbol in symbols.items()}


def _is_assumed(name: str, expr: sp.Expr) -> bool:
    """Whether ``assuming`` says so."""
    return bool(global_assumptions) and getattr(sp.Q, name)(expr) in global_assumptions


def settled_sign(expr: sp.Expr) -> int | None:
    """1 or -1 if the assumptions leave the expression no other sign."""
    real = in_real_symbols(expr)[0]
    if real.is_nonnegative or _is_assumed("positive", expr):
        return 1
    return -1 if real.is_nonpositive or _is_assumed("negative", expr) else None


def with_absolute_values(expr: sp.Expr) -> sp.Expr:
    """``sqrt(a**2*b)`` as ``Abs(a)*sqrt(b)``, and without the absolute values and signs that assumptions settle."""

    def is_even_root(node: sp.Expr) -> bool:
        return bool(node.is_Pow and node.exp.is_Rational and node.exp.q % 2 == 0 and not node.base.is_number)

    if any(map(is_even_root, expr.atoms(sp.Pow))):
        expr = expr.replace(is_even_root, _without_squares)
    for call in sorted(expr.atoms(sp.Abs, sp.sign), key=sp.default_sort_key):
        if (sign := settled_sign(call.args[0])) is not None:
            expr = _with_sign(expr, call.args[0], sign)
    return expr


def _without_squares(root: sp.Expr) -> sp.Expr:
    outside, inside = sp.S.One, sp.S.One
    for factor, power in _factors(root.base):
        if power.is_even and settled_sign(factor) != 1 and not factor.has(sp.I):
            outside *= sp.Abs(factor, evaluate=False) ** (power * root.exp)
        else:
            inside *= factor**power
    return root if outside == 1 else outside * inside**root.exp


def _factors(product: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Those that are written, and the repeated ones that hide in a short sum."""
    for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(product)):
        calls = {call: sp.Dummy() for call in base.atoms(sp.Function, sp.Derivative, sp.Subs, sp.Integral)}
        plain, back = base.xreplace(calls), {symbol: call for call, symbol in calls.items()}
        exponents = [abs(inner.exp) for inner in plain.atoms(sp.Pow)]
        is_short = all(e.is_Integer and e <= LARGEST_MULTIPLE for e in exponents) and length(plain) < LONGEST_TO_TIDY
        if not (plain.is_Add and exponents and is_short) or plain.is_number or plain.has(sp.I, sp.Float):
            yield base, power
            continue
        for part, side in zip(sp.together(plain).as_numer_denom(), (power, -power)):
            content, factors = (part, []) if part.is_number else sp.sqf_list(part)
            yield from ((factor.xreplace(back), times * side) for factor, times in [(content, 1), *factors])


def _with_sign(expr: sp.Expr, switch: sp.Expr, sign: int) -> sp.Expr:
    """The expression where the switch has this sign, which may settle that of a linear function of it too."""
    replacements, (offset, shape) = {}, switch.as_independent(*switch.free_symbols, as_Add=True)
    for call in expr.atoms(sp.Abs, sp.sign):
        own_offset, own_shape = call.args[0].as_independent(*call.free_symbols, as_Add=True)
        ratio = sp.S.One if call.args[0] == switch else sp.cancel(call.args[0] / switch)
        gap = sp.S.Zero
        if not ratio.is_number and shape != 0 and (ratio := sp.cancel(own_shape / shape)).is_number:
            gap = own_offset - ratio * offset
        if ratio.is_number and ratio.is_real and (gap * ratio * sign).is_nonnegative:
            replacements[call] = sign * sp.sign(ratio) * (call.args[0] if isinstance(call, sp.Abs) else 1)
    return expr.xreplace(replacements)


def switches(expr: sp.Expr, *variables: sp.Expr) -> list[sp.Expr]:
    """The arguments of absolute values and signs that depend on the variables, inner ones first."""
    arguments = {call.args[0] for call in expr.atoms(sp.Abs, sp.sign) if call.has(*variables)}
    return sorted(arguments, key=lambda argument: (argument.count(sp.Abs) + argument.count(sp.sign), str(argument)))


def sides(expr: sp.Expr, *variables: sp.Expr) -> Iterator[tuple[tuple[sp.Expr, ...], sp.Expr]]:
    """Each side as the expressions that are positive on it, and what the expression is there."""
    for switch in switches(expr, *variables)[:1]:
        for sign in (1, -1):
            yield from (
                ((sign * switch, *rest), one) for rest, one in sides(_with_sign(expr, switch, sign), *variables)
            )
        return
    yield (), expr
