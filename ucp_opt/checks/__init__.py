"""Whether a problem is valid, and means what its author thinks."""
