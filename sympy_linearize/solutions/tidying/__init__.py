"""The tidier: all that rewrites a solution to read better, and leaves its meaning as it is."""
