"""Maps to linear equations that involve an integral or a derivative of the unknown. Each has its own pattern."""
