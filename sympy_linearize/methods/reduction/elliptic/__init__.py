"""Inverting the quadratures whose integrals are elliptic ones of the first kind."""
