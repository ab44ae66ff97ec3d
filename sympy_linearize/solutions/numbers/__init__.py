"""The numbers of a solution: its values on an array, and the interval on which it exists."""
