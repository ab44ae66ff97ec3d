"""Eigenvalue problems: closed forms give the eigenvalues, and a count by oscillation shows that none is missing."""
