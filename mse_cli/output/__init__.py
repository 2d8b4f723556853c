"""Result folders: CSV, the run record, figures and the report."""
