"""``python -m sympy_linearize``."""

import sys

from .cli.main import main

if __name__ == "__main__":
    sys.exit(main())
