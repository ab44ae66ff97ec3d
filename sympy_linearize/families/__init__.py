"""Families of equations: for which parameters and functions they are linearizable, and by which maps."""
