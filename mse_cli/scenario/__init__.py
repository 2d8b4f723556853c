"""The scenario language: sections, values at age, thresholds, overlays and grids."""
