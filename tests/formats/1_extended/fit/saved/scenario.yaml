format: 1
study: fit
title: A small stock to fit
notes: []
seed: 1
published: []
replicates: 4
years: {first: 2001, last: 2015}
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
history:
- {year: 2001, catch: 300.0}
- {year: 2002, catch: 500.0}
- {year: 2003, catch: 700.0}
- {year: 2004, catch: 800.0}
- {year: 2005, catch: 800.0}
- {year: 2006, catch: 750.0}
- {year: 2007, catch: 600.0}
- {year: 2008, catch: 450.0}
- {year: 2009, catch: 350.0}
- {year: 2010, catch: 300.0}
- {year: 2011, catch: 300.0}
- {year: 2012, catch: 300.0}
errors:
  recruitment: {sigma: 0.3, bias: 1.0, autocorrelation: 0.0}
  reference_points: {}
data:
  indices:
    survey:
      of: ssb
      error: {sigma: 0.1, bias: 1.0, autocorrelation: 0.0}
      hyperstability: 1.0
      creep: 0.0
      observed:
        2001: 1.02
        2002: 0.91
        2003: 0.88
        2004: 0.69
        2005: 0.63
        2006: 0.48
        2007: 0.45
        2008: 0.37
        2009: 0.43
        2010: 0.45
        2011: 0.55
        2012: 0.57
  ages:
    trawl:
      sample_size: 50.0
      observed:
        2004: [7.0, 15.0, 13.0, 6.0, 9.0]
        2008: [10.0, 19.0, 12.0, 5.0, 4.0]
        2012: [8.0, 18.0, 12.0, 7.0, 5.0]
      pool_ends: true
reference_points: {}
fit:
  estimate: [stock.recruitment.r0, fleets.trawl.selectivity.at_50]
  priors: {}
  draws: 30
  peels: 5
operating_models:
- {name: all, weight: 1.0}
strategies:
- {name: steady, rule: constant_f, f: f_msy}
statistics:
- name: mean_catch
  of: catch
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- name: aav
  of: catch
  over_years: aav
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: low
  condition_last: false
- name: mean_ssb_over_ssb_msy
  of: ssb
  relative_to: ssb_msy
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- name: min_ssb_over_ssb0
  of: ssb
  relative_to: ssb0
  over_years: min
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- name: mean_f_over_f_msy
  of: f
  relative_to: f_msy
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: low
  condition_last: false
- name: p_green
  of: green
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- above: 0.4 * ssb_msy
  name: p_above_ssb_limit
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
output: {sample: 5, quantile_replicates: 2000}
