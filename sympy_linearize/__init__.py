"""Solve nonlinear differential equations that are linear in disguise.

Importing the package adds the hints ``lie_linearizable`` and ``contact_linearizable`` to SymPy's
``dsolve`` and ``classify_ode``. The rest of it is loaded when it is first used.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import (
    IncompatibleSymPyError,
    InitialConditionError,
    LimitError,
    NoClosedFormError,
    NotLinearizableError,
    UndecidedError,
)
from .hints.registry import register, unregister

__version__ = "0.1.0"

_MODULES = {
    "Limits": "budget",
    "limits": "budget",
    "Linearization": "linearization.result",
    "SymmetryAlgebra": "linearization.algebra",
    "VectorField": "linearization.algebra",
    "SimpleSystem": "elimination.simple_system",
    "thomas_decomposition": "elimination.simple_system",
    "linearizability_conditions": "linearization.conditions",
    "linearizing_system": "linearization.map_systems",
    "Equivalence": "equivalence.search",
    "find_equivalence": "equivalence.search",
    "signature_index": "equivalence.signature",
    "add_target": "equivalence.dictionary",
    "remove_target": "equivalence.dictionary",
    "is_linearizable": "linearization.verbs",
    "linearize": "linearization.verbs",
    "symmetry_algebra": "linearization.verbs",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


register()
