"""Equations in jet coordinates: reading them, total derivatives, changes of variables."""
