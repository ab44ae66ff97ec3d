"""Linear algebra: over a field, over its constants, and over the rationals."""
