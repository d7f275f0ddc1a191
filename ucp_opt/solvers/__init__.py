"""Linear programs and the solvers that take them. Knows nothing of preferences."""
