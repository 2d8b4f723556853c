"""Stock Synthesis reports as scenarios. `importer.import_reports` is the way in."""
