"""The ways to solve a problem. Each returns solutions or declines, and hands its subproblems back to the table."""
