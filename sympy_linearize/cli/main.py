"""The arguments of the command line, and its run."""

import argparse
import logging
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

import sympy as sp

from .. import __version__
from ..algebra.parsing import checked_text
from ..support.bounds import LONGEST_TEXT
from ..support.budget import Limits, limits, logger, stage
from ..support.errors import Declined, InputError, LimitError
from .parser import parse_conditions, parse_equations, parse_list, parse_names
from .report import Report

_EPILOG = """examples:
  python -m sympy_linearize "y'' + 3*y*y' + y^3 = 0"
  python -m sympy_linearize "y y'' + y'^2 = 0" --ics "y(0) = -2, y'(0) = 1"
  python -m sympy_linearize "y'' = exp(y)" --solve
  python -m sympy_linearize "y'' + a y y' + b y^3" --conditions a,b
  python -m sympy_linearize "u_t = u_xx + u_x^2"

exit codes:
  0 linearized and solved    1 not linearizable    2 bad input, or data that no solution meets
  3 undecided, or no closed form was found    4 beyond the limits
  With --solve, 0 is solved by any method, and an ordinary equation that is not solved gives 3.
"""


def _arguments() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m sympy_linearize",
        description="Solve a nonlinear differential equation by its symmetries, and tell if it is linear in disguise.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("equation", help="the equation, several joined by ';', or - to read standard input")
    parser.add_argument("--ics", metavar="DATA", help='initial or boundary data, such as "y(0)=1, y\'(0)=0"')
    parser.add_argument("--solve", action="store_true", help="exit with 0 if any method solves the equation")
    parser.add_argument("--kind", choices=("point", "contact"), help="try only this kind of transformation")
    parser.add_argument(
        "--conditions",
        metavar="NAMES",
        nargs="?",
        const="",
        help="find for which values of these parameters and functions (default: all) it is linearizable",
    )
    parser.add_argument(
        "--func", action="append", default=[], metavar="NAME", help="an unknown, such as y, y(t) or u(x,t)"
    )
    parser.add_argument("--var", metavar="NAME", help="the independent variable")
    parser.add_argument(
        "--param", action="append", default=[], metavar="NAMES", help="names that are parameters, such as I or max"
    )
    parser.add_argument(
        "--arbitrary", action="append", default=[], metavar="NAMES", help="names that are arbitrary functions"
    )
    parser.add_argument("--seconds", type=float, default=Limits.seconds, help="the time limit (default: %(default)s)")
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--latex", action="store_true", help="print the formulas as LaTeX")
    formats.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--version", action="version", version=__version__)
    return parser


class _Progress(logging.Handler):
    """Shows the current stage on one line, once the work has taken a second."""

    def __init__(self) -> None:
        super().__init__()
        self.start = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        if (elapsed := time.monotonic() - self.start) > 1:
            print(f"\r\033[K{elapsed:.0f} s: {record.getMessage()[:70]}", end="", file=sys.stderr, flush=True)


@contextmanager
def _progress() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    handler, level = _Progress(), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        print("\r\033[K", end="", file=sys.stderr, flush=True)


def _investigate(options: argparse.Namespace, report: Report, show: Callable[[], None]) -> None:
    is_piped = options.equation == "-"
    text = checked_text(sys.stdin.read(LONGEST_TEXT + 1)).strip() if is_piped else options.equation.lstrip(" ")
    parameters = parse_names(options.param)
    eqs, funcs = parse_equations(text, options.func, options.var, parameters, parse_names(options.arbitrary))
    report.add_equations(eqs, funcs)
    is_system = len(eqs) > 1 or len(funcs) > 1 or len(funcs[0].args) > 1
    if is_system and (options.conditions is not None or options.kind == "contact"):
        raise InputError("--conditions and contact maps are for one ordinary equation")
    if options.ics and len(funcs[0].args) > 1:
        raise InputError("--ics is for ordinary equations")
    ics = parse_conditions(options.ics, funcs, sp.Tuple(*eqs), parameters) if options.ics else None
    report.add_data(ics or {})
    show()  # Whoever sees a misreading need not wait for its answer.
    if is_system:
        report.add_system(eqs, funcs, ics, options.solve)
    elif options.conditions is not None:
        unknowns = parse_list(options.conditions, funcs[0], eqs[0]) if options.conditions else None
        report.add_conditions(eqs[0], funcs[0], unknowns, options.kind or "point")
    else:
        report.add_ode(eqs[0], funcs[0], options.kind, ics, options.solve)


def _print(text: str, stream: TextIO) -> None:
    """A character that the stream cannot take is written as an escape."""
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def main(arguments: Sequence[str] | None = None) -> int:
    # An equation may start with a minus sign, which argparse would take for an option.
    words = [
        f" {word}" if word[:1] == "-" and word[:2] != "--" and word not in ("-", "-h") else word
        for word in (sys.argv[1:] if arguments is None else arguments)
    ]
    options, report = _arguments().parse_args(words), Report()

    def show() -> None:
        if not options.json and (text := report.new_text(options.latex)):
            _print(text, sys.stdout)

    try:
        with _progress(), limits(seconds=options.seconds), stage("starting"):
            _investigate(options, report, show)
    except (InputError, Declined, LimitError) as error:
        report.add_error(error)
    except KeyboardInterrupt:
        return 130
    if options.json:
        print(report.as_json())
        return report.status
    show()
    for entries in (report.entries, *report.entries.get("branches", [])):
        if "error" in entries:
            _print(f"error: {entries['error']}", sys.stderr)
    return report.status
