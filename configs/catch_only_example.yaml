# A catch-only assessment to start from. The three stocks are SIMULATED, not real.
# Their catches come from the Richards model itself, fished at a known F with 8% lognormal noise:
#   snapper   F rises steadily to 1.9 F_MSY
#   mackerel  F peaks at 1.7 F_MSY, then falls to 0.45 F_MSY
#   sardine   F rises to 0.8 F_MSY and stays there
# The true MSY of each is given as an outside estimate, to show how near the method comes.
study: catch_only
title: Catch-only assessment of three simulated stocks
notes:
  - The catches are simulated. These are not real stocks.

catches:
  file: catch_only_example_simulated.csv  # columns: species, year, catch (tonnes)
  years: [1985, 2024]

species:  # k is the von Bertalanffy growth rate; b is the length-weight exponent
  - {name: Simulated snapper, k: 0.2, b: 3.0, outside_msy: {value: 12000, source: true value}}
  - {name: Simulated mackerel, k: 0.6, b: 3.1, outside_msy: {value: 40000, source: true value}}
  - {name: Simulated sardine, k: 1.0, b: 2.9, outside_msy: {value: 90000, source: true value}}
