"""The modules that pickles of earlier releases name, and that have moved since.

Each former name is served by an empty module, which loads the present one when something is looked up in it.
"""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType

MOVED = {
    "budget": "support.budget",
    "equivalence.result": "equivalence.equivalence",
    "errors": "support.errors",
    "linearization.result": "analysis.point_and_contact_maps",
    "maps": "analysis.linearize",
    "reduction.integrals": "analysis.first_integrals",
    "reduction.nonlocal_routes.result": "analysis.nonlocal_maps",
    "reduction.result": "analysis.order_reduction",
    "reduction.similarity": "partial.similarity",
    "symmetry.result": "symmetry.symmetry_algebra",
    "systems.result": "analysis.system_maps",
    "verbs": "analysis.symmetries",
}
"""From the former path to the present one. It has every module that held a public name."""


def serve_former_modules(package: ModuleType) -> None:
    """Let ``import`` and ``pickle`` find the former modules of this package."""
    for former, present in MOVED.items():
        stand_in = ModuleType(f"{package.__name__}.{former}")
        vars(stand_in)["__getattr__"] = partial(_look_up, f"{package.__name__}.{present}")
        sys.modules[stand_in.__name__] = stand_in
        if "." not in former:
            setattr(package, former, stand_in)


def _look_up(module: str, name: str) -> object:
    if name.startswith("__"):  # Tools ask every module for its __file__, which must load nothing.
        raise AttributeError(name)
    return getattr(import_module(module), name)
