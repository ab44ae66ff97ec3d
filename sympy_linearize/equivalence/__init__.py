"""Equivalence of second-order equations to named ones, after R. Dridi and M. Petitot (2009)."""
