"""Readers and writers, with a folder for each kind of file."""
