# A small invented stock. Edit it to describe your own. `mse check basic.yaml` shows how mse reads it.
# Weights are in kg, numbers in single fish, biomass and catch in tonnes, rates per year.
format: 1
study: projection
title: A small stock with two fleets and the usual rules
seed: 1
replicates: 500
years: {first: 2025, last: 2045}

stock:
  ages: {first: 1, last: 8, plus_group: true}
  # A value at age is one number, a list, a curve, or a table's column: {file: biology.csv, column: m}.
  natural_mortality: 0.3
  weight: [0.5, 1.4, 2.6, 3.8, 4.9, 5.8, 6.5, 7.4]
  maturity: {curve: logistic, at_50: 3, at_95: 4.5}
  recruitment: {model: beverton_holt, r0: 2000000, steepness: 0.75}
  initial: {depletion: 0.35}         # SSB/SSB0; or {equilibrium_f: 0.2}, or {numbers: [...]}

fleets:
  longline: {share: 0.6, selectivity: {curve: logistic, at_50: 3, at_95: 5}}
  seine: {share: 0.4, selectivity: {curve: dome, peak: 2, left_width: 1, right_width: 2}}
allocation: catch                    # the shares divide the catch. Write `f` to divide F.

history:                             # the years before management, each with its F or catch
  - {year: 2025, catch: 1400}

errors:                              # lognormal; sigma is the standard deviation of the log
  recruitment: {sigma: 0.5, autocorrelation: 0.3}
  ssb_estimate: {sigma: 0.2, autocorrelation: 0.5}
  implementation: {sigma: 0.1}

strategies:                          # the candidate management procedures
  - {name: "quota_{catch}", rule: constant_catch, grid: {catch: [1000, 1200, 1400]}}
  - {name: f_msy, rule: constant_f, f: f_msy}
  - name: ramp
    rule: hockey_stick
    f: 0.6 * f_msy
    ssb_limit: 0.1 * ssb0
    ssb_trigger: 0.4 * ssb0
    timing: {cycle: 3, data_lag: 1}
    limits: {max_rise: 0.15, max_fall: 0.15}

statistics:
  - mean_catch                       # a standard statistic, by name
  - aav
  - p_green
  - {name: risk, of: ssb, below: 0.2 * ssb0}    # one of your own

selection:
  require: [{statistic: risk, at_most: 0.1}]
  rank_by: [{statistic: mean_catch, prefer: high}]

tuning:                              # for `mse tune basic.yaml`
  - {strategy: ramp, parameter: f, range: [0.2 * f_msy, 2 * f_msy], statistic: p_green, years: [2036, 2040], target: 0.6}
