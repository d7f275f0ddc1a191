"""A network with its actions, constraints and questions, and the statement language."""
