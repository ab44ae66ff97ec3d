"""Solving by a nonlocal map. The way back from its linear equation takes the quadratures of a reduction."""
