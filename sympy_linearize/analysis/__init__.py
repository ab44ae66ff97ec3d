"""The public functions that study an equation: its maps, symmetries, reductions and first integrals."""
