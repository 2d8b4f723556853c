"""The largest R file that is read. Each limit is far above real use; past it the refusal is quick."""

BYTES = 500_000_000  # of a saved file, once unpacked; also of all its compact sequences, once written out
TEXT_BYTES = 20_000_000  # of `dput` text, once unpacked
VALUES = 2_000_000  # objects and strings in one file. A vector of numbers counts as one
NESTING = 200  # a SAM fit needs about 25, and an FLom with its compiled functions about 75
