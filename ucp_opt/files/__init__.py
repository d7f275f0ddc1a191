"""Reading and writing text, YAML, JSON and spreadsheets. Knows nothing of preferences."""
