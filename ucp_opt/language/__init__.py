"""The parsers of statements and requirements, and linear forms."""
