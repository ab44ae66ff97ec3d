"""Equations with absolute values and signs, solved on each side of their zeros."""
