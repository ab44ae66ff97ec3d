"""The steps from typed text to expressions: spelling, tokens, derivatives, the unknowns, names and the grammar."""
