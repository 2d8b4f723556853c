"""Each kind of study, in a folder of its own."""
