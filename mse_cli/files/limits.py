"""The largest file that is read. Each limit is far above real use; past it the refusal is quick."""

SCENARIO_BYTES = 20_000_000
TABLE_BYTES = 500_000_000  # for a workbook, once unpacked
TABLE_ROWS = 5_000_000
TABLE_CELLS = 100_000_000
LINE_LENGTH = 1_000_000  # of a CSV file
NESTING = 40
VALUES = 1_000_000  # in one YAML file, with aliases expanded
