"""Eigenvalue problems: their closed forms give the eigenvalues, and a count by oscillation says that none is missing."""
