"""SymPy's marks, and Hypothesis settings that make every run the same."""

import gc
import sys

from hypothesis import HealthCheck, Phase, settings

# With this, sympy.testing.pytest makes slow and XFAIL into pytest's own marks.
sys._running_pytest = True

settings.register_profile(
    "quick",
    max_examples=8,
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=200)
settings.load_profile("quick")

collect_ignore_glob = ["*/__main__.py", "doc/conf.py", "tests/benchmarks"]


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes minutes; run with -m slow")
    config.addinivalue_line("markers", "nocache_fail: fails without SymPy's cache")
    config.addinivalue_line("markers", "tooslow: too slow to run at all")


def pytest_collection_finish():
    # The collector would else walk through all of SymPy again and again, for a twelfth of the run.
    gc.freeze()
    gc.set_threshold(50_000)
