format: 1
study: projection
title: ''
notes: []
seed: 1
published: []
replicates: 20
years: {first: 2001, last: 2005}
stock:
  ages: {first: 1, last: 6, plus_group: true}
  sexes: 1
  natural_mortality: 0.25
  weight: [0.4, 1.1, 2.0, 2.9, 3.6, 4.4]
  maturity: [0.0, 0.2, 0.7, 1.0, 1.0, 1.0]
  spawning_time: 0.0
  recruitment: {model: beverton_holt, r0: 1000000.0, steepness: 0.7, multiplier: 1.0, female_share: 0.5}
  initial: {equilibrium_f: 0.2}
fleets:
  trawl:
    selectivity: [0.2, 0.8, 1.0, 1.0, 0.8, 0.6]
    share: 1.0
allocation: f
max_f: 5.0
when_unattainable: cap
history: []
errors:
  recruitment: {sigma: 0.5, bias: 1.0, autocorrelation: 0.3}
  ssb_estimate: {sigma: 0.2, bias: 1.0, autocorrelation: 0.0}
  implementation: {sigma: 0.1, bias: 1.0, autocorrelation: 0.0}
  reference_points: {}
data:
  indices: {}
reference_points: {}
operating_models:
- {name: all, weight: 1.0}
strategies:
- name: quota
  rule: constant_catch
  estimator: {model: shortcut, slope_years: 5}
  timing: {cycle: 1, data_lag: 0, management_lag: 0}
  as_tac: false
  catch: 503.7581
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
- name: mean_ssb
  of: ssb
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
kobe:
  periods: []
  objectives: []
  statistics: []
output: {sample: 1, quantile_replicates: 2000}
tuning:
- statistic: mean_ssb
  strategy: quota
  parameter: catch
  range: [100.0, 2000.0]
  target: [4000.0]
