format: 1
study: projection
title: Everything at once
notes: [Invented.]
seed: 3
published:
- title: paper
  tolerance: 0.2
  columns: [strategy, mean_catch, status, note]
  rows:
  - [ramp, "650", reproduced, Invented.]
replicates: 10
years: {first: 2001, last: 2012}
stock:
  ages: {first: 1, last: 4, plus_group: true}
  sexes: 2
  natural_mortality:
    by_year:
      2001: 0.25
      2008: [0.4, 0.3, 0.25, 0.2]
    interpolate: true
  length:
    female:
      curve: two_stage_growth
      time: 0.0
      l_infinity: 90.0
      k1: 0.2
      k2: 0.4
      alpha: 2.0
      beta: 1.5
      t0: -0.5
    male: {curve: von_bertalanffy, time: 0.0, l_infinity: 80.0, k: 0.4, t0: -0.2}
  weight:
    curve: length_weight
    time: 0.0
    a: 1.0e-05
    b: 3.0
    above: {length: 60.0, a: 1.1e-05, b: 3.0}
  catch_weight: {curve: length_weight, time: 0.5, a: 1.0e-05, b: 3.0}
  spawning_weight: [0.4, 1.1, 2.0, 3.9]
  maturity: {curve: logistic, time: 0.0, at_50: 45.0, at_95: 60.0, of: length}
  spawning_time: 0.25
  recruitment:
    model: beverton_holt
    r0: 1000000.0
    steepness: 0.8
    ssb0: 4500.0
    multiplier:
      by_year: {2001: 1.0, 2006: 0.8}
      interpolate: false
    female_share: 0.55
  initial: {depletion: 0.6}
fleets:
  trawl:
    selectivity:
      curve: dome
      time: 0.0
      peak: 2.2
      left_width: 1.0
      right_width: 2.0
      final: 0.3
      of: age
    share:
      by_year: {2001: 0.7, 2007: 0.5}
      interpolate: false
  line:
    selectivity: {curve: logistic, time: 0.0, at_50: 3.0, slope: 2.0, of: age}
    share: 0.3
    catch_weight: 3.0
allocation: catch
max_f: 1.2
f_ages: [2, 3]
when_unattainable: cap
history:
- {year: 2001, catch: 500.0}
- {year: 2002, catch: 900.0}
- {year: 2003, f: 0.2}
errors:
  recruitment: {sigma: 0.2, bias: 1.05, autocorrelation: 0.3, last_residual: 0.1}
  initial_numbers: {cv: 0.2, bias: 0.9, autocorrelation: 0.4}
  ssb_estimate: {sigma: 0.2, bias: 1.05, autocorrelation: 0.3, last_residual: 0.1}
  f_estimate: {sigma: 0.2, bias: 1.05, autocorrelation: 0.3, last_residual: 0.1}
  reported_catch: {sigma: 0.2, bias: 1.05, autocorrelation: 0.3, last_residual: 0.1}
  implementation: {sigma: 0.2, bias: 1.05, autocorrelation: 0.3, last_residual: 0.1, applies_to: catch}
  reference_points:
    msy: {sigma: 0.2, bias: 1.05, autocorrelation: 0.3, last_residual: 0.1}
data:
  catch: {2000: 450.0}
  indices:
    cpue:
      of: line
      error: {sigma: 0.2, bias: 1.05, autocorrelation: 0.3, last_residual: 0.1}
      hyperstability: 0.8
      creep: 0.02
      observed: {2000: 1.3, 2001: 1.2, 2002: 1.0}
      scale_years: [2000, 2001]
reference_points: {ssb_msy: 1800.0}
reference_years: [2002, 2004]
operating_models:
- {name: base, weight: 2.0}
- name: drawn
  weight: 1.0
  draws:
    values:
      stock.recruitment.steepness: [0.6, 0.9]
    order: random
strategies:
- name: ramp
  rule: hockey_stick
  estimator: {model: shortcut, slope_years: 5}
  timing: {cycle: 2, data_lag: 1, management_lag: 1, previous_tac: 550.0}
  as_tac: false
  limits: {max_rise: 0.15, max_fall: 0.1, only_above: 1800.0, closure_overrides: false, floor: 300.0, cap: 800.0}
  harvest_rate: 0.4
  ssb_trigger: 2000.0
  ssb_limit: 1500.0
  minimum: 0.2
- name: fitted
  rule: hockey_stick
  estimator:
    model: production
    index: cpue
    shape: 0.0
    initial_depletion: 0.6
    observation_sigma: 0.2
    process_sigma: 0.1
    priors:
      msy: {median: 1.2, sigma: 0.3, times_top_catch: true}
      r: {median: 0.4, sigma: 0.3}
    biomass_at: next_year
    percentile: 50.0
    f_msy_from: biomass_msy
  timing: {cycle: 3, data_lag: 0, management_lag: 0, first_tac: 500.0, first_tac_years: 6}
  as_tac: false
  f: f_msy
  ssb_trigger: 0.4 * ssb0
  minimum: 0.0
statistics:
- name: mean_catch
  of: catch
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- below: 1700.0
  name: risk
  of: ssb
  years: [2005, 2009]
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: low
  condition_last: false
- above: 0.8
  at_most: 1.1
  name: band
  of: ssb
  relative_to: 2000.0
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  condition_last: false
- name: low
  of: f_line
  over_years: max
  over_replicates: p10
  first: replicates
  over_models: pooled
  condition_last: false
kobe:
  periods:
  - [2004, 2008]
  objectives:
  - {at_least: 600.0, name: good, of: catch}
  statistics:
  - name: mean_ssb
    of: ssb
    over_years: mean
    over_replicates: mean
    first: years
    over_models: pooled
    prefer: high
    condition_last: false
selection:
  within: family
  require:
  - {below: 0.9, statistic: risk}
  rank_by:
  - {statistic: mean_catch, prefer: high, tie_within: 10.0}
baseline: ramp
output: {sample: 1, quantile_replicates: 2000}
