"""Best outcomes, conversions and the staged choice under known utilities."""
