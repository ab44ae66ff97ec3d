"""Differential elimination: rankings, Janet bases, Hilbert series, the Thomas decomposition."""
