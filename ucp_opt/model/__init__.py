"""The Pyomo block of weights and constraints, and its translation into a linear program."""
