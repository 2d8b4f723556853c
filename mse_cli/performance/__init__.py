"""Statistics, Kobe matrices, comparisons and selection."""
