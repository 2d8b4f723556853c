"""The result tables of a projection."""
