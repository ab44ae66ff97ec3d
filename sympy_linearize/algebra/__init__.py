"""Exact differential fields: rational functions in symbols and kernels, and their zero test."""
