"""Systems of ordinary or partial equations: the test for linearizability, and the map."""
