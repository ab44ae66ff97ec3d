"""The table of methods, and ``solve_ode`` with its result."""
