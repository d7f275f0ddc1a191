"""Checks, best outcomes and the staged choice under known utilities."""
