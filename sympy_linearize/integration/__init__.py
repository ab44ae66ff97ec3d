"""Quadratures, first integrals, linear equations and flat connections."""
