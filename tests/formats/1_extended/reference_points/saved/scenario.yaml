format: 1
study: reference_points
title: Reference points of a small stock
notes: []
seed: 1
published: []
replicates: 16
long_term: {years: 20, last_years: 6}
years: {first: 2001, last: 2005}
stock:
  ages: {first: 1, last: 5, plus_group: true}
  sexes: 1
  natural_mortality: 0.3
  weight: [0.4, 1.1, 2.0, 2.9, 3.6]
  maturity: [0.0, 0.3, 0.8, 1.0, 1.0]
  spawning_time: 0.0
  recruitment: {model: beverton_holt, r0: 1000000.0, steepness: 0.7, multiplier: 1.0, female_share: 0.5}
  initial: {equilibrium_f: 0.0}
fleets:
  trawl:
    selectivity: {curve: logistic, time: 0.0, at_50: 2.0, slope: 2.0, of: age}
allocation: f
max_f: 5.0
when_unattainable: cap
history: []
errors:
  recruitment: {sigma: 0.4, bias: 1.0, autocorrelation: 0.0}
  reference_points: {}
data:
  indices: {}
reference_points: {ssb_lim: 900.0, ssb_pa: 1250.0, ssb_trigger: 1250.0}
operating_models:
- {name: all, weight: 1.0}
