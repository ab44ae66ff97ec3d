"""Symmetries: determining systems, structure constants, and the ideal of superpositions."""
