format: 1
study: projection
title: A structured stock
notes: []
seed: 1
published: []
replicates: 8
years: {first: 2001, last: 2012}
seasons: [0.5, 0.5]
areas: [inshore, offshore]
stock:
  ages: {first: 1, last: 5, plus_group: true}
  sexes: 1
  natural_mortality: [0.4, 0.3, 0.25, 0.25, 0.25]
  length: [22.0, 34.0, 43.0, 50.0, 55.0]
  length_cv: 0.1
  weight:
    by_year:
      2001: [0.4, 1.1, 2.0, 2.9, 3.6]
      2006: [0.4, 1.0, 1.9, 2.7, 3.4]
    interpolate: false
  maturity: [0.0, 0.3, 0.8, 1.0, 1.0]
  spawning_time: 0.0
  movement:
    inshore: {offshore: 0.3}
    offshore: {inshore: 0.05}
  recruitment:
    model: beverton_holt
    r0: 1000000.0
    steepness: 0.7
    multiplier: 1.0
    female_share: 0.5
    settlement:
    - {share: 1.0, season: 1, area: inshore}
  initial: {equilibrium_f: 0.1}
fleets:
  trawl:
    area: offshore
    selectivity: [0.2, 0.8, 1.0, 1.0, 1.0]
    share: 0.7
    retention: 1.0
    discard_mortality: 0.5
  nets:
    area: inshore
    selectivity: [0.5, 1.0, 1.0, 0.6, 0.3]
    share: 0.3
allocation: f
max_f: 5.0
when_unattainable: cap
history:
- {year: 2001, catch: 400.0}
- {year: 2002, catch: 450.0}
- {year: 2003, catch: 450.0}
- {year: 2004, catch: 500.0}
- {year: 2005, catch: 550.0}
- {year: 2006, catch: 550.0}
- {year: 2007, catch: 500.0}
catch_since: {2007: 500.0}
errors:
  recruitment: {sigma: 0.3, bias: 1.0, autocorrelation: 0.0}
  reported_catch:
    sigma:
      by_year: {2001: 0.1, 2009: 0.05}
      interpolate: false
    bias: 1.0
    autocorrelation: 0.0
  reference_points: {}
data:
  indices:
    survey:
      of: ssb
      q: 0.0003
      error: {sigma: 0.15, bias: 1.0, autocorrelation: 0.0}
      hyperstability: 1.0
      creep: 0.0
    cpue:
      lag: 1
      of: trawl
      q: 0.0003
      error: {sigma: 0.2, bias: 1.0, autocorrelation: 0.0}
      hyperstability: 1.0
      creep: 0.0
  lengths:
    nets:
      sample_size: 100.0
      bins: [10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0, 45.0, 50.0, 55.0, 60.0, 65.0, 70.0]
      pool_ends: true
      first_capture: 25.0
reference_points: {}
operating_models:
- {name: all, weight: 1.0}
strategies:
- name: rfb
  rule: rfb
  estimator:
    index: {survey: 2.0, cpue: 1.0}
    l_infinity: 65.0
  multiplier: 0.95
- name: package
  rule: constant_by_fleet
  measures:
    effort_cap: 1.1
    closures:
      spring:
        seasons: [1]
        areas: [inshore]
        displaced: 0.5
    size_limit: {trawl: 36.0}
  catch: {trawl: 350.0, nets: 150.0}
statistics:
- name: mean_catch
  of: catch
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- name: p_green
  of: green
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- name: mean_discards
  of: discards
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  condition_last: false
kobe:
  periods: []
  objectives: []
  statistics: []
output: {sample: 1, quantile_replicates: 2000}
