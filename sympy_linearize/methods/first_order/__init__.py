"""Equations of the first order, given as such or at the end of a reduction."""
