"""Putting the hints into SymPy's tables, and taking them out again."""

from __future__ import annotations

import inspect
import threading
from collections.abc import Callable
from dataclasses import dataclass

import sympy
import sympy.solvers.ode as package
from sympy.solvers.ode import ode, single, systems

from ..support.errors import IncompatibleSymPyError
from .dispatch import (
    Helper,
    Match,
    unwrapped,
    wrap_classify_sysode,
    wrap_desolve,
    wrap_dsolve_system,
    wrap_helper_simplify,
)
from .request import settings
from .solvers import (
    ContactLinearizable,
    FirstOrderClosedForm,
    LieLinearizable,
    LieReducible,
    LinearClosedForm,
    MethodSolver,
    NonlocalLinearizable,
)

SOLVERS: list[type[MethodSolver]] = [
    LieLinearizable,
    ContactLinearizable,
    LieReducible,
    NonlocalLinearizable,
    LinearClosedForm,
    FirstOrderClosedForm,
]
"""The hints, in the order in which ``classify_ode`` lists them."""


@dataclass(frozen=True)
class _State:
    """Everything in SymPy that registering changes."""

    solver_map: dict[str, type[single.SingleODESolver]]
    package_hints: tuple[str, ...]
    module_hints: tuple[str, ...]
    desolve: Callable[..., Match]
    helper_simplify: Helper
    dsolve_system: Callable[..., object]
    classify_sysode: Callable[..., Match]

    @classmethod
    def current(cls) -> _State:
        functions = ode._desolve, ode._helper_simplify, systems.dsolve_system, ode.classify_sysode
        return cls(dict(single.solver_map), package.allhints, ode.allhints, *functions)

    def install(self) -> None:
        # The table is changed in place, since other modules hold it. Only order says what comes first.
        for name, solver in self.solver_map.items():
            single.solver_map.pop(name, None)
            single.solver_map[name] = solver
        for name in single.solver_map.keys() - self.solver_map.keys():
            del single.solver_map[name]
        package.allhints, ode.allhints = self.package_hints, self.module_hints
        ode._desolve, ode._helper_simplify = self.desolve, self.helper_simplify
        systems.dsolve_system, ode.classify_sysode = self.dsolve_system, self.classify_sysode

    def replace(self, before: _State) -> None:
        """Install this state, or on any interruption put back the one before."""
        try:
            self.install()
        except BaseException:
            before.install()
            raise


_lock = threading.Lock()


def register(default: bool = True, prefer: bool = False) -> None:
    """Add the hints to ``classify_ode`` and ``dsolve``. Importing the package does this.

    With ``default=False``, ``dsolve`` uses them only when they are named. With ``prefer=True``,
    all our methods go before SymPy's own, and ``classify_ode`` lists all our hints.
    Calling it again is harmless.
    """
    with _lock:
        _check_sympy()
        before = _State.current()
        stock = _without_hints(before)
        ours = {solver.hint: solver for solver in SOLVERS}
        integrals = tuple(f"{hint}_Integral" for hint, solver in ours.items() if solver.has_integral)
        hints = (*ours, *stock.module_hints, *integrals) if default else (*stock.module_hints, *ours, *integrals)
        table = {**ours, **stock.solver_map} if default else {**stock.solver_map, **ours}
        for_one = wrap_desolve(stock.desolve, (*ours, *integrals)), wrap_helper_simplify(stock.helper_simplify)
        for_systems = wrap_dsolve_system(stock.dsolve_system), wrap_classify_sysode(stock.classify_sysode)
        _State(table, hints, hints, *for_one, *for_systems).replace(before)
        settings.default, settings.prefer = default, prefer


def unregister() -> None:
    """Take the hints out, and leave SymPy as it was before the package was imported."""
    with _lock:
        before = _State.current()
        _without_hints(before).replace(before)


def _without_hints(state: _State) -> _State:
    """The state less our entries, which are known by name, as a reload forgets all else. Other plugins' are kept."""
    ours = {name for solver in SOLVERS for name in (solver.hint, f"{solver.hint}_Integral")}
    package_hints, module_hints = (
        tuple(hint for hint in hints if hint not in ours) for hints in (state.package_hints, state.module_hints)
    )
    table = {name: solver for name, solver in state.solver_map.items() if name not in ours}
    functions = state.desolve, state.helper_simplify, state.dsolve_system, state.classify_sysode
    return _State(table, package_hints, module_hints, *map(unwrapped, functions))


def _check_sympy() -> None:
    def starts_with(function: object, *names: str) -> bool:
        return callable(function) and tuple(inspect.signature(function).parameters)[: len(names)] == names

    table = getattr(single, "solver_map", None)
    requirements = {
        "single.solver_map": isinstance(table, dict) and getattr(ode, "solver_map", None) is table,
        "ode.allhints": all(isinstance(getattr(module, "allhints", None), tuple) for module in (package, ode)),
        "ode._desolve": starts_with(getattr(ode, "_desolve", None), "eq", "func", "hint"),
        "systems.dsolve_system": starts_with(getattr(systems, "dsolve_system", None), "eqs", "funcs"),
        "ode.classify_sysode": callable(getattr(ode, "classify_sysode", None)),
        "ode._helper_simplify": starts_with(
            getattr(ode, "_helper_simplify", None), "eq", "hint", "match", "simplify", "ics"
        ),
    }
    missing = [name for name, fits in requirements.items() if not fits]
    if missing:
        raise IncompatibleSymPyError(
            f"the hints cannot be registered: in SymPy {sympy.__version__}, {', '.join(missing)} "
            "is missing or has changed. SymPy has been left as it was."
        )
