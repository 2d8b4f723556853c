"""The schema, and reading YAML and tables into it."""
