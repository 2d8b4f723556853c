"""The largest R file that is read. Each limit is far above real use; past it the refusal is quick."""

BYTES = 1_000_000_000  # of a saved file, once unpacked; also of all its compact sequences, once written out
TEXT_BYTES = 20_000_000  # of `dput` text, once unpacked
VALUES = 3_000_000  # objects and strings in one file. A vector of numbers counts as one
NESTING = 200  # R itself is limited by its stack only. A SAM fit, with its compiled functions, needs under 100
