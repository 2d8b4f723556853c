# For a stock with no assessment: growth, mortality, maturity and past catches are enough to test ICES's
# data-limited rules. The values are invented. Replace those marked "yours".
format: 1
study: projection
title: Data-limited rules for a stock known by its life history and catches
notes:
  - The stock's size is a guess. Each operating model has a different size, so compare their results.
replicates: 500
years: {first: 2006, last: 2055}                                            # yours: from the first year of catches

stock:
  ages: {first: 1, last: 20, plus_group: true}                              # yours: about the oldest age seen
  natural_mortality: 0.25                                                   # yours, per year
  length: {curve: von_bertalanffy, l_infinity: 90, k: 0.17, t0: -0.5}       # yours, in cm
  length_cv: 0.1
  weight: {curve: length_weight, a: 1.0e-5, b: 3}                           # yours, for kg and cm
  maturity: {curve: logistic, of: length, at_50: 50, at_95: 60}             # yours, in cm
  recruitment: {model: beverton_holt, steepness: 0.7}
  initial: {depletion: 1}                                                   # yours: SSB/SSB0 at the start

fleets:
  fishery:
    selectivity: {curve: logistic, of: length, at_50: 45, at_95: 55}        # yours, in cm

# Yours, in tonnes. Management starts after the last year.
catch_since: {
  2006: 600, 2007: 800, 2008: 1100, 2009: 1400, 2010: 1700, 2011: 2000, 2012: 2300, 2013: 2400, 2014: 2500, 2015: 2400,
  2016: 2300, 2017: 2200, 2018: 2100, 2019: 2000, 2020: 1900, 2021: 1900, 2022: 1800, 2023: 1800, 2024: 1700, 2025: 1700}

# Yours: guesses at the unfished SSB in tonnes. Each is an operating model, so the results show how much it matters.
# Start near 15 times the mean catch, and adjust them until the report's SSB at the start of management is plausible.
operating_models:
  name: "ssb0 {ssb0}"
  grid: {stock.recruitment.ssb0: [27000, 32000, 40000]}

errors:
  recruitment: {sigma: 0.4, autocorrelation: 0.3}
  implementation: {sigma: 0.1}

data:
  indices:
    survey: {of: fishery, error: {sigma: 0.2}}
  lengths:
    fishery: {sample_size: 200, bins: {first: 20, last: 110}}               # yours: 1 cm bins that cover the catch

# By default, these rules use ICES's timing and stability clause.
strategies:
  - name: rfb
    rule: rfb
    multiplier: 0.95                                                        # yours: 0.9 if k is 0.2 to 0.32
    estimator: {index: survey, l_infinity: 90}                              # yours, in cm
  - {name: rb, rule: rb, estimator: {index: survey}}
  - {name: chr, rule: chr, estimator: {index: survey, l_infinity: 90}}      # yours, in cm
  - {name: two_over_three, rule: two_over_three, estimator: {index: survey}}
  - {name: f_msy, rule: constant_f, f: f_msy}                               # what perfect knowledge would give

statistics: [mean_catch, mean_catch_over_msy, aav, mean_ssb_over_ssb0, p_above_20_percent_ssb0, p_green]
