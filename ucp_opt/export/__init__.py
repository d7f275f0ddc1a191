"""The model in other tools' formats."""
