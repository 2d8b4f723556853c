"""The largest scenario that is accepted. Each limit is far above real use; past it the refusal is quick."""

PUBLISHED_CELLS = 100_000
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
DRAWN_VALUES = 800_000  # in all models together, so that the resolved scenario stays within files.limits.VALUES
RESULT_BYTES = 16 * 2**30  # the estimated memory for a run's results
SEASONS = 24
AREAS = 50
GROWTH_GROUPS = 50
CELLS = 50_000  # seasons × areas × sexes × growth groups × ages
BIOLOGY_VALUES = 100_000_000  # held for one model, over its years, draws and resampled years
RESAMPLED_PAIRS = 2_500  # of a biology year and a selectivity year
BINS = 500  # of a composition
SAMPLE_SIZE = 10_000  # of a composition
