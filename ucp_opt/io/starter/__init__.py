"""A first problem file, made from a table."""
