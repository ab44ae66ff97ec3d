"""The tests for linearizability, the maps, and the solutions that they pull back."""
