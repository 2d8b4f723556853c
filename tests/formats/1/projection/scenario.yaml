format: 1
title: Everything at once
notes: [Invented.]
seed: 3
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
    female: {curve: two_stage_growth, l_infinity: 90.0, k1: 0.2, k2: 0.4, alpha: 2.0, beta: 1.5, t0: -0.5}
    male: {curve: von_bertalanffy, l_infinity: 80.0, k: 0.4, t0: -0.2}
  weight:
    curve: length_weight
    a: 1.0e-05
    b: 3.0
    above: {length: 60.0, a: 1.1e-05, b: 3.0}
  catch_weight: {curve: length_weight, a: 1.0e-05, b: 3.0, time: 0.5}
  spawning_weight: {file: at_age.csv, column: spawning_weight}
  maturity: {curve: logistic, of: length, at_50: 45.0, at_95: 60.0}
  spawning_time: 0.25
  recruitment:
    model: beverton_holt
    r0: 1000000.0
    ssb0: 4500.0
    steepness: 0.8
    female_share: 0.55
    multiplier:
      by_year: {2001: 1.0, 2006: 0.8}
  initial: {depletion: 0.6}
fleets:
  trawl:
    selectivity: {curve: dome, peak: 2.2, left_width: 1.0, right_width: 2.0, final: 0.3}
    share:
      by_year: {2001: 0.7, 2007: 0.5}
  line:
    selectivity: {curve: logistic, at_50: 3.0, slope: 2.0}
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
strategies:
- name: effort {number}
  rule: constant_f
  grid:
    f: [0.2]
- {name: quota, rule: constant_catch, catch: 1500.0, close_above_f: 0.5}
- {name: steps, rule: quasi_constant_catch, catch: 0.9 * msy, fraction: 0.4, ssb_limit: 1500.0, ssb_trigger: 2000.0}
- name: escape
  rule: constant_escapement
  fraction: 0.3
  ssb_limit: 900.0
  timing: {first_tac: 500.0, first_tac_years: 2}
- {name: status, rule: status_dependent, f_limit: 0.25, f_target: 0.15, cut_after_overfishing: true, ssb_limit: 1500.0, ssb_trigger: 2000.0}
- name: ramp
  rule: hockey_stick
  harvest_rate: 0.4
  minimum: 0.2
  timing: {cycle: 2, data_lag: 1, management_lag: 1, previous_tac: 550.0}
  limits: {max_rise: 0.15, max_fall: 0.1, only_above: 1800.0, floor: 300.0, cap: 800.0}
  ssb_limit: 1500.0
  ssb_trigger: 2000.0
- name: plan
  rule: schedule
  catch: {2004: 600.0, 2009: 6000.0}
- name: follow
  rule: index_target
  target: 1.1
  catch: 600.0
  power: 0.8
  estimator: {model: index, index: cpue, mean_years: 2}
- name: scaled
  rule: constant_f
  f: 0.2
  as_tac: true
  estimator: {model: index, index: cpue, tonnes_per_unit: 2000.0}
- name: trend
  rule: slope_and_target
  target: 1.0
  slope_gain: 0.5
  target_gain: 0.3
  slope_gain_down: 0.7
  target_gain_down: 0.4
  estimator: {model: index, index: cpue, slope_years: 4}
- name: fitted
  rule: hockey_stick
  f: f_msy
  ssb_trigger: 0.4 * ssb0
  timing: {first_tac: 500.0, first_tac_years: 6, cycle: 3}
  estimator:
    model: production
    index: cpue
    shape: 0
    observation_sigma: 0.2
    process_sigma: 0.1
    initial_depletion: 0.6
    priors:
      r: {median: 0.4, sigma: 0.3}
      msy: {median: 1.2, sigma: 0.3, times_top_catch: true}
statistics:
- mean_catch
- name: risk
  standard: prob1
  below: 1700.0
  years: [2005, 2009]
- {name: band, of: ssb, relative_to: 2000.0, above: 0.8, at_most: 1.1}
- {name: low, of: f_line, over_years: max, over_replicates: p10, first: replicates}
kobe:
  periods:
  - [2004, 2008]
  objectives:
  - {name: good, of: catch, at_least: 600.0}
  statistics: [mean_ssb]
selection:
  within: family
  require:
  - {statistic: risk, below: 0.9}
  rank_by:
  - {statistic: mean_catch, prefer: high, tie_within: 10.0}
baseline: ramp
output: {sample: 1}
published: {file: paper.csv, tolerance: 0.2}
