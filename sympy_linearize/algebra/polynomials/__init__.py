"""Sparse integer polynomials and their two back ends. The only code that knows FLINT."""
