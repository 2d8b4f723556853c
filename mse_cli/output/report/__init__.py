"""The building blocks of reports."""
