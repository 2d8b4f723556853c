"""Annual assessments at age. `flr`, `sam`, `asap` and `taf` each read one format into the same description."""
