"""Equations that are linear as they stand."""
