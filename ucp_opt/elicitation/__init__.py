"""Questions, strategies, interviews, saved answers and simulation."""
