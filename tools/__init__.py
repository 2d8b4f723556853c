"""Scripts behind the Makefile. They are not installed."""
