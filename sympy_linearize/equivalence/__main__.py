"""``python -m sympy_linearize.equivalence`` recomputes the signatures in the dictionary's data file."""

from pathlib import Path

from .dictionary import regenerated

if __name__ == "__main__":
    Path(__file__).with_name("dictionary.json").write_text(regenerated(), encoding="utf-8")
