"""Reading expressions: the kernels that they add to a field, and the relations between those."""
