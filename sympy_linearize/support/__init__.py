"""Errors, limits and the count of work, display and pickling. It knows no mathematics."""
