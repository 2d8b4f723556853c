# An invented stock.
format: 1
study: reference_points
title: Reference points of a small stock
replicates: 16
years: {first: 2001, last: 2005}

stock:
  ages: {first: 1, last: 5}
  natural_mortality: 0.3
  weight: [0.4, 1.1, 2.0, 2.9, 3.6]
  maturity: [0, 0.3, 0.8, 1, 1]
  recruitment: {model: beverton_holt, r0: 1000000, steepness: 0.7}
  initial: {equilibrium_f: 0}

fleets:
  trawl: {selectivity: {curve: logistic, at_50: 2, slope: 2}}

errors: {recruitment: {sigma: 0.4}}
reference_points: {ssb_lim: 900, ssb_pa: 1250, ssb_trigger: 1250}
long_term: {years: 20, last_years: 6}
