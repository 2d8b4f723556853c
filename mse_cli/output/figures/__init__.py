"""The building blocks of figures."""
