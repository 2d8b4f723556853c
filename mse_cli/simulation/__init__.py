"""Random streams, the year loop over a block of replicates, and where blocks run."""
