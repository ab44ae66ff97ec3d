"""The real solutions of the algebraic and transcendental equations that data give."""
