"""The numerics of the catch-at-age fit. The model's equations reach them as a graph: see assessment/catch_at_age."""
