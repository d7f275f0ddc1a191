"""What every other package uses: errors, limits, names, numbers, progress and results."""
