"""Maxima's ``contrib_ode`` as a peer for equations of the first order. Its answers are not checked."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import Outcome
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

IS_INSTALLED = shutil.which("maxima") is not None
# It asks about parameters, and asks again until an answer fits the question.
ANSWERS = "positive;\nnonzero;\nno;\n" * 200
# The first equation loads what the package loads lazily, off the clock.
PROGRAM = """load(contrib_ode)$ linel: 10000$ contrib_ode('diff(y, x) = y^2 + x, y, x)$
start: elapsed_real_time()$ found: errcatch(contrib_ode({equation} = 0, y, x))$ took: elapsed_real_time() - start$
status: if found = [] then "raised an error" elseif found[1] = false or found[1] = [] then "declined" else "passed"$
print("outcome", took, status)$
"""
NAMES = {"Abs": "abs", "sign": "signum", "Ei": "expintegral_ei"}


class Printer(StrPrinter):
    """Parameters and arbitrary functions get a suffix, since Maxima has a meaning for names such as ``gamma``."""

    def __init__(self, func):
        super().__init__()
        self.func = func

    def _print_Symbol(self, symbol):
        return "x" if symbol == self.func.args[0] else f"{symbol.name}_"

    def _print_Function(self, call):
        name = call.func.__name__
        name = f"{name}_" if isinstance(call, AppliedUndef) else NAMES.get(name, name)
        return "y" if call == self.func else f"{name}({self.stringify(call.args, ', ')})"

    def _print_Derivative(self, derivative):
        return f"'diff({self._print(derivative.expr)}, x, {derivative.derivative_count})"

    def _print_Pi(self, _):
        return "%pi"

    def _print_Exp1(self, _):
        return "%e"

    def _print_ImaginaryUnit(self, _):
        return "%i"


def contrib_ode(eq, func, limit):
    """The outcome for the general solution, by Maxima's own clock. It gets two more seconds to start."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "program.mac")
        program.write_text(PROGRAM.format(equation=Printer(func).doprint(eq)))
        command = ["maxima", "--very-quiet", f'--batch-string=batchload("{program}")$']
        try:
            done = subprocess.run(command, input=ANSWERS, capture_output=True, text=True, timeout=limit + 2)
        except subprocess.TimeoutExpired:
            return Outcome(f"over {limit} s", limit)
    found = re.search(r"^outcome (\S+) (.+?) *$", done.stdout, re.MULTILINE)
    return Outcome(found[2], float(found[1])) if found else Outcome("crashed", 0)
