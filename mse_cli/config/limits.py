"""The largest input that is accepted. Each is far above real use; past it the refusal is quick."""

SCENARIO_BYTES = 20_000_000
TABLE_BYTES = 500_000_000  # for a workbook, once unpacked
TABLE_ROWS = 5_000_000
TABLE_CELLS = 100_000_000
LINE_LENGTH = 1_000_000  # of a CSV file
PUBLISHED_CELLS = 100_000
NESTING = 40
VALUES = 1_000_000  # in one YAML file, with aliases expanded
EXTENDS_DEPTH = 20
NAME_LENGTH = 200
AGES = 200
YEARS = 1_000
LATEST_YEAR = 9999
FLEETS = 200
REPLICATES = 10_000_000
STRATEGIES = 5_000
OPERATING_MODELS = 2_000
STATISTICS = 500
DRAWS = 20_000
DRAWN_VALUES = 800_000  # in all models together, so that the resolved scenario stays within VALUES
RESULT_BYTES = 16 * 2**30  # the estimated memory for a run's results
