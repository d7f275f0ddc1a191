"""Text, YAML and JSON, with the line that each value came from."""
