"""The ways in which one step lowers the order."""
