"""The programs behind every measured figure in the docs."""
