"""The real solutions of ``w'**2 = a*w**4 + b*w**2 + c``, in Jacobi's functions (DLMF 22.13 and 22.19(ii)).

Of the twelve quotients of ``sn``, ``cn``, ``dn`` and 1, the one is taken that has ``0 < m < 1``, and no phase if the
motion starts at rest or at its centre. Those forms are analytic in the data, so symbols may have any value.
"""

from typing import NamedTuple

import sympy as sp

from ....special.elliptic import JACOBI, elliptic_f
from ....special.jacobi import jacobi_am, jacobi_cn, jacobi_dn, jacobi_sn
from .motion import Motion, root_of, short

HALF_TANGENT = "tan"
"""``sn*dn/cn``, which is the tangent of half the amplitude at twice the argument."""
_FALLING = ("cn", "dn", "ns")


class Wave(NamedTuple):
    """``amplitude*shape(rate*time + phase, m)``, where the shape is Glaisher's name of a quotient."""

    shape: str
    amplitude: sp.Expr
    rate: sp.Expr
    m: sp.Expr
    phase: sp.Expr = sp.S.Zero

    def _at(self, time: sp.Symbol, times: int = 1) -> tuple[sp.Expr, sp.Expr]:
        return times * self.rate * time + times * self.phase, self.m

    def parts(self, time: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        """The numerator and the denominator of the shape, which are finite on the real line."""
        sn, cn, dn = (function(*self._at(time)) for function in (jacobi_sn, jacobi_cn, jacobi_dn))
        if self.shape == HALF_TANGENT:
            return sn * dn, cn
        letters = {"s": sn, "c": cn, "d": dn, "n": sp.S.One}
        return letters[self.shape[0]], letters[self.shape[1]]

    def squares(self, time: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        """Those of the square of the shape."""
        if self.shape == HALF_TANGENT:
            cosine: sp.Expr = jacobi_cn(*self._at(time, 2))
            return 1 - cosine, 1 + cosine
        above, below = self.parts(time)
        return above**2, below**2

    def value(self, time: sp.Symbol) -> sp.Expr:
        above, below = self.parts(time)
        return self.amplitude * above / below

    def primitive(self, time: sp.Symbol) -> sp.Expr | None:
        """DLMF 22.14(i), in forms that are continuous as far as the wave is."""
        sn, cn, dn, am = (function(*self._at(time)) for function in JACOBI)
        k, complement = root_of(self.m), sp.sqrt(short(1 - self.m))
        forms = {
            "sn": lambda: (-1 / k, sp.asinh(short(k / complement) * cn)),
            "cn": lambda: (1 / k, sp.asin(k * sn)),
            "dn": lambda: (1, am),
            "cd": lambda: (1 / k, sp.atanh(k * sn)),
            "sd": lambda: (-1 / (k * complement), sp.asin(k * cn / dn)),
            "nc": lambda: (1 / complement, sp.asinh(complement * sn / cn)),
            "dc": lambda: (1, sp.atanh(sn)),
            "sc": lambda: (1 / complement, sp.log((dn + complement) / cn)),
            "ns": lambda: (-1, sp.atanh(cn / dn)),
            HALF_TANGENT: lambda: (-1, sp.log(cn)),
        }
        if self.shape not in forms or self.m in (0, 1):
            return None
        weight, function = forms[self.shape]()
        return short(weight * self.amplitude / self.rate) * function

    def angle(self, time: sp.Symbol) -> sp.Expr | None:
        """``atan`` of a wave that has poles, continued through them."""
        if self.shape not in ("sc", HALF_TANGENT):
            return None
        sign = -1 if self.amplitude.could_extract_minus_sign() else 1
        size, place = sign * self.amplitude, self._at(time, 1 if self.shape == "sc" else 2)
        sn, cn, am = (function(*place) for function in (jacobi_sn, jacobi_cn, jacobi_am))
        if self.shape == "sc":
            return sign * (am + sp.atan(short(size - 1) * sn * cn / (1 + short(size - 1) * sn**2)))
        return sign * (am / 2 + sp.atan(short(size - 1) * sn / (short(size + 1) - short(size - 1) * cn)))


def even_wave(motion: Motion) -> Wave | None:
    """``None`` for data in symbols that are neither at rest nor at the centre, whose phase has no one formula."""
    setting, (c, _, b, _, a) = motion.setting, motion.coefficients
    if motion.is_at_rest:
        return _from_rest(motion, motion.height)
    if setting.has_data and setting.sign(motion.height) == 0:
        return _from_the_centre(motion, motion.speed)
    if not setting.has_data and (amplitude := setting.exchange(motion.at)) is not None:
        return _plainest(_from_rest(motion.with_new_constants(), amplitude))
    if setting.has_data and not motion.is_numerical:
        return None
    signs = [setting.sign(number) for number in (a, b, c, b * b - 4 * a * c)]
    if signs[0] == signs[2] == 1 and not (signs[1] == -1 and signs[3] == 1 and _is_outside(motion)):
        wave = _from_the_centre(motion, root_of(c))
    else:
        # The largest turning point.
        gap = _positive_root(b * b - 4 * a * c, motion) * (signs[0] or 1)
        wave = _plainest(_from_rest(motion, root_of((gap - b) / (2 * a))))
    return _with_phase(wave, motion) if setting.has_data else wave


def _is_outside(motion: Motion) -> bool:
    """Whether it is beyond the two humps of the potential."""
    _, _, b, _, a = motion.coefficients
    return motion.setting.sign(2 * a * motion.height**2 + b) == 1


def _positive_root(square: sp.Expr, motion: Motion) -> sp.Expr:
    root = root_of(square)
    return -root if motion.setting.sign(root) == -1 else root


def _wave(shape: str, amplitude: sp.Expr, square_rate: sp.Expr, scaled_m: sp.Expr) -> Wave:
    return Wave(shape, amplitude, root_of(square_rate), short(scaled_m / square_rate))


def _from_rest(motion: Motion, amplitude: sp.Expr) -> Wave:
    """The shape solves ``f'**2 = (f**2 - 1)*(p*f**2 - q)``."""
    sign, (_, _, b, _, a) = motion.setting.sign, motion.coefficients
    p = short(a * amplitude**2)
    q = short(-b - p)
    if sign(p) == -1:
        if sign(q) != -1:
            return _wave("cn", amplitude, q - p, -p)
        is_outer = sign(q - p) == 1 or not motion.is_numerical  # Its rate is real for every amplitude.
        return _wave("dn", amplitude, -p, q - p) if is_outer else _wave("nd", amplitude, -q, p - q)
    if sign(q) != 1:
        return _wave("nc", amplitude, p - q, -q)
    return _wave("cd", amplitude, q, p) if sign(q - p) == 1 else _wave("dc", amplitude, p, q)


def _plainest(wave: Wave) -> Wave:
    """A quarter period later, where the phase is to be found anyway."""
    return wave._replace(shape={"cd": "sn", "dc": "ns"}.get(wave.shape, wave.shape))


def _from_the_centre(motion: Motion, speed: sp.Expr) -> Wave:
    """``R`` is ``(speed**2 - p*w**2)*(speed**2 - q*w**2)/speed**2``, with ``p > q`` if they are real."""
    sign, (_, _, b, _, a) = motion.setting.sign, motion.coefficients
    product = short(a * speed**2)
    if sign(b * b - 4 * product) == -1:
        square_rate = root_of(product)
        wave = _wave(HALF_TANGENT, speed, square_rate, square_rate / 2 - b / 4)
    else:
        gap = _positive_root(b * b - 4 * product, motion)
        p, q = (gap - b) / 2, (-gap - b) / 2
        if sign(p) != 1:
            wave = _wave("sc", speed, -q, gap)
        else:
            wave = _wave("sd", speed, gap, -q) if sign(q) == -1 else _wave("sn", speed, p, q)
    return wave._replace(amplitude=short(speed / wave.rate))


def _with_phase(wave: Wave, motion: Motion) -> Wave:
    """The phase lies in the first quarter period, and the signs of the amplitude and the rate do the rest."""
    sign = motion.setting.sign
    side = sign(motion.height) or 1
    value = side * motion.height / wave.amplitude
    if wave.shape == HALF_TANGENT:
        phase = first_kind(2 * sp.atan(short(value)), wave.m) / 2
    elif wave.shape == "dn":
        phase = first_kind(sp.asin(root_of((1 - value**2) / wave.m)), wave.m)
    else:
        inverse = {"s": sp.asin, "c": sp.acos}.get(wave.shape.replace("n", ""), sp.atan)
        phase = first_kind(inverse(short(1 / value if wave.shape[0] == "n" else value)), wave.m)
    direction = side * (sign(motion.speed) or 1) * (-1 if wave.shape in _FALLING else 1)
    return wave._replace(amplitude=side * wave.amplitude, rate=direction * wave.rate, phase=phase)


def first_kind(angle: sp.Expr, m: sp.Expr) -> sp.Expr:
    return sp.asinh(sp.tan(angle)) if m == 1 else elliptic_f(angle, m)
