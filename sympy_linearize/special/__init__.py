"""Functions that answers need and SymPy lacks. They know only SymPy and mpmath."""
