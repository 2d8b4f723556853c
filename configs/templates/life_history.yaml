# For a stock with no assessment: growth, mortality, maturity and a guess at depletion are enough.
# The values are invented. Replace those marked "yours".
format: 1
study: projection
title: A stock known only by its life history and a guess at depletion
notes:
  - The stock's size is arbitrary, so read catches relative to MSY and biomass relative to SSB0.
replicates: 500
years: {first: 2026, last: 2050}

stock:
  ages: {first: 1, last: 20, plus_group: true}                              # yours: about the oldest age seen
  natural_mortality: 0.25                                                   # yours, per year
  length: {curve: von_bertalanffy, l_infinity: 90, k: 0.2, t0: -0.5}        # yours, in cm
  weight: {curve: length_weight, a: 1.0e-5, b: 3}                           # yours, for kg and cm
  maturity: {curve: logistic, of: length, at_50: 50, at_95: 60}             # yours, in cm
  recruitment: {model: beverton_holt, ssb0: 100000, steepness: 0.7}         # ssb0 only sets the scale

fleets:
  fishery:
    selectivity: {curve: logistic, of: length, at_50: 45, at_95: 55}        # yours, in cm

# Yours: SSB now over unfished SSB. Each guess is an operating model, so the results show how much it matters.
operating_models:
  name: "depletion {depletion}"
  grid: {stock.initial.depletion: [0.2, 0.35, 0.5]}

errors:
  recruitment: {sigma: 0.6, autocorrelation: 0.3}
  ssb_estimate: {sigma: 0.3, autocorrelation: 0.7}
  implementation: {sigma: 0.15}

strategies:
  - {name: "catch {catch}", rule: constant_catch, grid: {catch: [0.6 * msy, 0.8 * msy, msy]}}
  - {name: f_spr40, rule: constant_f, f: f_spr40}
  - {name: ramp, rule: hockey_stick, f: f_msy, ssb_limit: 0.1 * ssb0, ssb_trigger: 0.4 * ssb0, as_tac: true}

statistics: [mean_catch_over_msy, aav, mean_ssb_over_ssb0, p_above_20_percent_ssb0, p_green]
