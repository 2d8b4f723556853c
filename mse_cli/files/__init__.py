"""Bytes to values that know their place: text, YAML, tables and workbooks. Nothing here knows of fish."""
