"""The general solution of a linear system of partial equations, with its arbitrary functions."""
