"""Linear ordinary differential equations, solved in closed form."""
