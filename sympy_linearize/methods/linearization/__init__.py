"""One ordinary equation: the tests for linearizability, the point and contact maps, and their solutions."""
