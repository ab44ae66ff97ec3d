"""The solutions of systems of ordinary equations, and their gate."""
