# A procedure in the form of IOTC Resolution 22/03 (bigeye), based on its operational code
# (pjumppanen/PT41F.t15.tmb.MP). To apply it to real data:
#   mse advise iotc_22_03.yaml --data catch_and_cpue.csv
#
# How it differs from the official procedure:
# - At or below 0.1 K the official F is 0.0001; here it is 0. The 15% limit applies either way.
# - The official code skips the fit if the last two index values average under 10% of the first five.
#   Here the fit is always tried, and if it fails the last TAC is kept.
# - The lags are assumed.
# - The multiplier 3.718027 was tuned to a 60% chance of Kobe green on the commission's bigeye models.
#   It is not tuned for the invented stock here.
extends: basic.yaml
title: The form of IOTC Resolution 22/03 (bigeye)
years: {first: 2001, last: 2045}

stock:
  initial: {equilibrium_f: 0}
history: [                           # the data of these years are simulated
  {year: 2001, f: 0.02}, {year: 2002, f: 0.04}, {year: 2003, f: 0.06}, {year: 2004, f: 0.08}, {year: 2005, f: 0.10},
  {year: 2006, f: 0.13}, {year: 2007, f: 0.16}, {year: 2008, f: 0.19}, {year: 2009, f: 0.22}, {year: 2010, f: 0.25},
  {year: 2011, f: 0.28}, {year: 2012, f: 0.31}, {year: 2013, f: 0.34}, {year: 2014, f: 0.37}, {year: 2015, f: 0.40},
  {year: 2016, f: 0.40}, {year: 2017, f: 0.38}, {year: 2018, f: 0.36}, {year: 2019, f: 0.34}, {year: 2020, f: 0.32},
  {year: 2021, f: 0.30}, {year: 2022, f: 0.28}, {year: 2023, f: 0.28}, {year: 2024, f: 0.28}, {year: 2025, f: 0.28}]

data:
  indices:
    cpue: {of: longline, error: {sigma: 0.15}}

strategies:
  - name: iotc_22_03
    estimator:
      model: production
      index: cpue
      method: laplace                # as in the official code
      shape: -0.16
      observation_sigma: 0.15
      priors:
        msy: {median: 0.8, sigma: 0.25, times_top_catch: true}
        carrying_capacity: {range: [4, 32], times_top_catch: true}   # 5 to 40 times the prior's MSY
        initial_depletion: {median: 1, sigma: 0.05}
        process_sigma: {median: 0.15, sigma: 0.2}
      biomass_at: last_year
      percentile: 40
      # Its reference F is −ln(1 − MSY/K), not a true Fmsy. That is why the multiplier is so large.
      # Never use this multiplier with another f_msy.
      f_msy_from: carrying_capacity
    rule: hockey_stick
    f: 3.718027 * f_msy
    ssb_limit: 0.1 * ssb0            # with a production model, ssb0 is its K
    ssb_trigger: 0.4 * ssb0
    timing: {cycle: 3, data_lag: 2, management_lag: 1}
    limits: {max_rise: 0.15, max_fall: 0.15, floor: 9}

statistics: [mean_ssb_over_ssb_msy, p_green, p_above_ssb_limit, mean_catch, catch_change]
selection: null
tuning: null
